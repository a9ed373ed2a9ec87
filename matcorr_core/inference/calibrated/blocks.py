"""A side's cross-products, summed over blocks of consecutive periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.inference.calibrated.correlations import standardised


@dataclass(frozen=True, eq=False)
class BlockMoments:
    """For standardised returns x, sums over each block of the mean across countries. All are (pairs, blocks).

    Attributes
    ----------
    products : ndarray
        Of x_i x_j.
    squares : ndarray
        Of (x_i² + x_j²) / 2, wherever both are observed.
    periods : ndarray
        Of 1.
    """

    products: FloatArray
    squares: FloatArray
    periods: FloatArray

    @property
    def correlations(self) -> FloatArray:
        """For complete data, the mean of the countries' Pearson correlations."""
        return self.products.sum(axis=1) / self.squares.sum(axis=1)

    def scores(self, correlations: FloatArray) -> FloatArray:
        """What each block says against ``correlations``; to first order, unmoved by errors in the variances."""
        return self.products - correlations[:, None] * self.squares

    def of_pairs(self, chosen: BoolArray) -> Self:
        """Only the chosen pairs."""
        return type(self)(self.products[chosen], self.squares[chosen], self.periods[chosen])


def pooled_correlations(first: BlockMoments, second: BlockMoments) -> FloatArray:
    """The correlations under the null hypothesis. Scores around each side's own would reject too often."""
    products = first.products.sum(axis=1) + second.products.sum(axis=1)
    return products / (first.squares.sum(axis=1) + second.squares.sum(axis=1))


def block_length(periods: int) -> int:
    """The cube root: long enough to hold what persists from one period to the next, and leave many blocks."""
    return round(periods ** (1 / 3))


def block_moments(sides: Sequence[FloatArray], length: int) -> list[BlockMoments]:
    """Each side's moments. For each pair, a period counts only if every side has the pair in it."""
    _, industries, periods = sides[0].shape
    rows, columns = np.triu_indices(industries, 1)
    blocks = np.array_split(np.arange(periods), periods // length)
    by_period = [standardised(side).transpose(2, 1, 0) for side in sides]
    sums = np.empty((len(sides), 3, len(rows), len(blocks)))
    for position, block in enumerate(blocks):
        present = [(~np.isnan(side[block])).astype(float) for side in by_period]
        countries = [(marks @ marks.mT)[:, rows, columns] for marks in present]
        shared = np.min(countries, axis=0) > 0
        for number, side in enumerate(by_period):
            scores, weights = np.nan_to_num(side[block]), shared / np.maximum(countries[number], 1)
            squares = scores**2 @ present[number].mT
            terms = (scores @ scores.mT)[:, rows, columns], (squares + squares.mT)[:, rows, columns] / 2
            sums[number, :, :, position] = *((term * weights).sum(axis=0) for term in terms), shared.sum(axis=0)
    return [BlockMoments(*side) for side in sums]
