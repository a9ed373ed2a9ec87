"""A side's cross-products, summed over blocks of consecutive periods."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.inference.calibrated.correlations import standardised
from matcorr_core.inference.calibrated.pvalues import ratio

_DAMPING = 1.5
#: (scores, where there are any) -> sums over countries, for the first industry with each later one.
_Terms = Callable[[FloatArray, FloatArray], list[FloatArray]]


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


def anchored_starts(periods: int, length: int) -> IntArray:
    """Like `block_starts`, but the last block takes what is left over, so that one more period moves no edge."""
    return length * np.arange(periods // length)


def block_moments(sides: Sequence[FloatArray], starts: IntArray) -> list[BlockMoments]:
    """Each side's moments. For each pair, a period counts only if every side has the pair in it."""
    return _joined(_block_sums(sides, starts, _plain_terms))


def damped_moments(sides: Sequence[FloatArray], starts: IntArray) -> list[BlockMoments]:
    """The same with each country's product and square q times w = 1 / (1 + 1.5 q), which takes the skew out of them.

    A damped correlation moves with the scale of the returns, at the slope k = mean w² (xy - r q). That scale is
    estimated from the same periods, so each product also carries its part in that error, -k (q - 1).
    """
    return _joined([_with_error_in_scale(side) for side in sums] for sums in _block_sums(sides, starts, _damped_terms))


def _with_error_in_scale(sums: FloatArray) -> FloatArray:
    products, squares, products_twice, squares_twice, undamped, periods = sums
    correlations = ratio(products.sum(axis=1), squares.sum(axis=1))
    slopes = ratio(products_twice.sum(axis=1) - correlations * squares_twice.sum(axis=1), periods.sum(axis=1))
    return np.array([products - slopes[:, None] * (undamped - periods), squares, periods])


def _joined(by_industry: Iterable[list[FloatArray]]) -> list[BlockMoments]:
    return [BlockMoments(*np.concatenate(side, axis=1)) for side in zip(*by_industry, strict=True)]


def _block_sums(sides: Sequence[FloatArray], starts: IntArray, terms: _Terms) -> Iterator[list[FloatArray]]:
    """Each side's sums over blocks of the mean ``terms``, and last of 1, shaped (terms + 1, pairs, blocks).

    They come for one industry at a time against the later ones, so that no array holds every pair in every period.
    """
    industries = sides[0].shape[1]
    scores = [standardised(side) for side in sides]
    present = [(~np.isnan(side)).astype(float) for side in scores]
    scores = [np.nan_to_num(side, copy=False) for side in scores]
    for row in range(industries - 1):
        countries = [_against_later(marks[:, row:], marks[:, row:]) for marks in present]
        shared = np.min(countries, axis=0) > 0
        sums = []
        for side, marks in enumerate(present):
            weights = shared / np.maximum(countries[side], 1)
            means = [term * weights for term in terms(scores[side][:, row:], marks[:, row:])]
            sums.append(np.add.reduceat([*means, shared], starts, axis=2))
        yield sums


def _plain_terms(scores: FloatArray, present: FloatArray) -> list[FloatArray]:
    squares = scores**2
    both = _against_later(squares, present) + _against_later(present, squares)
    return [_against_later(scores, scores), both / 2]


def _damped_terms(scores: FloatArray, present: FloatArray) -> list[FloatArray]:
    own, later = scores[:, :1], scores[:, 1:]
    products = own * later
    squares = (own**2 + later**2) * (present[:, :1] / 2 * present[:, 1:])
    once = 1 / (1 + _DAMPING * squares)
    damped = [np.einsum("cjt,cjt->jt", term, weights) for weights in (once, once**2) for term in (products, squares)]
    return [*damped, squares.sum(axis=0)]


def _against_later(left: FloatArray, right: FloatArray) -> FloatArray:
    """The first industry times each later one, summed over countries, and shaped (later industries, periods)."""
    return np.einsum("ct,cjt->jt", left[:, 0], right[:, 1:])
