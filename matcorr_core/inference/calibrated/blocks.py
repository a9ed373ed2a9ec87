"""A side's cross-products, summed over blocks of consecutive periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.inference.calibrated.correlations import standardised

_DAMPING = 1.5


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

    @property
    def blocks(self) -> FloatArray:
        """In how many blocks each pair is observed."""
        return np.sum(self.periods > 0, axis=1, dtype=float)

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


def block_starts(periods: int, length: int) -> IntArray:
    """The first period of each block. Those that are left over are spread among the blocks."""
    return np.linspace(0, periods, periods // length, endpoint=False).astype(int)


def block_moments(sides: Sequence[FloatArray], length: int, *, damped: bool = False) -> list[BlockMoments]:
    """Each side's moments. For each pair, a period counts only if every side has the pair in it.

    If ``damped``, each country's product and square q are divided by 1 + 1.5 q, which takes the skew out of them.
    """
    _, industries, periods = sides[0].shape
    starts = block_starts(periods, length)
    scores = [standardised(side) for side in sides]
    present = [(~np.isnan(side)).astype(float) for side in scores]
    scores = [np.nan_to_num(side, copy=False) for side in scores]
    terms = _damped_terms if damped else _plain_terms
    sums: list[list[FloatArray]] = [[] for _ in sides]
    # One industry at a time against the later ones, so that no array holds every pair in every period.
    for row in range(industries - 1):
        countries = [_against_later(marks, marks, row) for marks in present]
        shared = np.min(countries, axis=0) > 0
        for side, marks in enumerate(present):
            weights = shared / np.maximum(countries[side], 1)
            products, squares = terms(scores[side], marks, row)
            sums[side].append(np.add.reduceat([products * weights, squares * weights, shared], starts, axis=2))
    return [BlockMoments(*np.concatenate(side, axis=1)) for side in sums]


def _plain_terms(scores: FloatArray, present: FloatArray, row: int) -> tuple[FloatArray, FloatArray]:
    squares = scores[:, row:] ** 2
    both = _against_later(squares, present[:, row:], 0) + _against_later(present[:, row:], squares, 0)
    return _against_later(scores, scores, row), both / 2


def _damped_terms(scores: FloatArray, present: FloatArray, row: int) -> tuple[FloatArray, FloatArray]:
    own, later = scores[:, row, None], scores[:, row + 1 :]
    squares = (own**2 + later**2) / 2
    weights = present[:, row, None] * present[:, row + 1 :] / (1 + _DAMPING * squares)
    return np.sum(own * later * weights, axis=0), np.sum(squares * weights, axis=0)


def _against_later(left: FloatArray, right: FloatArray, row: int) -> FloatArray:
    """Summed over countries, and shaped (later industries, periods)."""
    return np.einsum("ct,cjt->jt", left[:, row], right[:, row + 1 :])
