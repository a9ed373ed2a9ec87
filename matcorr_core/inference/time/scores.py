"""What each period says about the level and the pattern of correlations, whatever its volatility."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.inference.calibrated.blocks import block_length, block_starts
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS
from matcorr_core.inference.calibrated.pvalues import ratio
from matcorr_core.inference.time.preparation import pair_chunks

#: In periods: volatility moves faster in daily data than in monthly, and is measured as well by as many returns.
HALF_LIFE = 12
#: Past this many, blocks grow longer than the cube root. That bounds the work, and holds more of what persists.
MOST_BLOCKS = 64

#: (xy, q, where they exist) -> residuals that sum to zero over the periods of each country's pair.
_Residuals = Callable[[FloatArray, FloatArray, BoolArray], FloatArray]


@dataclass(frozen=True, eq=False)
class Scores:
    """Series whose means change when correlations do.

    Attributes
    ----------
    values, present : ndarray, shape (series, periods)
        Each series sums to zero, and is 0 where it is not present.
    influence : ndarray, shape (series, blocks, blocks)
        What the returns of the block in each column add to the sum over the block in each row. They reach other
        blocks through the mean that each country is measured against. A null distribution that ignored this would
        be too wide wherever countries enter or leave.
    """

    values: FloatArray
    present: BoolArray
    influence: FloatArray


class PatternScores:
    """A series a pair: the mean over countries of (xy - r q) / (1 + q), net of the mean over all pairs.

    Each country's pair has its own r, the one that makes its scores sum to zero. Iterating computes a few pairs at a
    time, so that no array holds every pair in every period.
    """

    def __init__(self, scaled: FloatArray) -> None:
        self._scaled = scaled
        self._level = _mean_over_pairs(scaled, _damped_residuals)

    def __iter__(self) -> Iterator[Scores]:
        starts = scan_blocks(self._scaled.shape[2])
        lengths = np.diff(starts, append=self._scaled.shape[2])
        for products, squares, present in _pair_terms(self._scaled):
            countries = present.sum(axis=0)
            has_pair = countries > 0
            residuals = _damped_residuals(products, squares, present)
            values, influence = _weighted_sums(residuals, present, ratio(np.ones(1), countries))
            values = _centred(values, has_pair)
            level = _centred(self._level.values * has_pair, has_pair)
            slopes = ratio(np.vecdot(values, level), np.vecdot(level, level))[:, None]
            exposures = slopes * np.add.reduceat(has_pair, starts, axis=1, dtype=float) / lengths
            yield Scores(values - slopes * level, has_pair, influence - exposures[..., None] * self._level.influence)


def level_scores(scaled: FloatArray) -> list[Scores]:
    """One series: the mean over every country's pairs of xy / q, where q = (x² + y²) / 2.

    Each country's pair is centred on its own mean first, so one that enters or leaves is no change.
    """
    return [_mean_over_pairs(scaled, _angular_residuals)]


def without_volatility(values: FloatArray) -> FloatArray:
    """Each series less its median, over the typical size of such deviations in the periods around.

    The period itself is left out of that size, so that a crash stays large.
    """
    scaled = np.full(values.shape, np.nan)
    exists = ~np.isnan(values).all(axis=2)
    deviations = values[exists] - np.nanmedian(values[exists], axis=1, keepdims=True)
    sizes = _sum_around(np.nan_to_num(np.abs(deviations)))
    weights = _sum_around((~np.isnan(deviations)).astype(float))
    scaled[exists] = deviations * weights / np.where(sizes > 0, sizes, np.nan)
    return scaled


@lru_cache(maxsize=32)
def scan_blocks(periods: int) -> IntArray:
    """The first period of each block."""
    return block_starts(periods, max(block_length(periods), math.ceil(periods / MOST_BLOCKS)))


def _angular_residuals(products: FloatArray, squares: FloatArray, present: BoolArray) -> FloatArray:
    return _centred(products / (squares + ~present), present)


def _damped_residuals(products: FloatArray, squares: FloatArray, _: BoolArray) -> FloatArray:
    damping = 1 / (1 + squares)
    own = ratio(np.vecdot(products, damping), np.vecdot(squares, damping))
    return (products - own[..., None] * squares) * damping


def _mean_over_pairs(scaled: FloatArray, residuals_of: _Residuals) -> Scores:
    """One series, in which every pair of every country that a period has weighs the same."""
    periods = scaled.shape[2]
    industries = np.count_nonzero(~np.isnan(scaled), axis=1)
    weights = ratio(np.ones((1, 1)), np.sum(industries * (industries - 1) / 2, axis=0))
    blocks = len(scan_blocks(periods))
    values, influence = np.zeros((1, periods)), np.zeros((1, blocks, blocks))
    has_pair = np.zeros((1, periods), dtype=bool)
    for products, squares, present in _pair_terms(scaled):
        residuals = residuals_of(products, squares, present).reshape(-1, 1, periods)
        more_values, more_influence = _weighted_sums(residuals, present.reshape(-1, 1, periods), weights)
        values += more_values
        influence += more_influence
        has_pair |= present.any(axis=(0, 1))
    return Scores(_centred(values, has_pair), has_pair, influence)


def _weighted_sums(residuals: FloatArray, present: BoolArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Add up residuals shaped (parts, series, periods) into the values and the influence of each series."""
    starts = scan_blocks(residuals.shape[2])
    values = residuals.sum(axis=0) * weights
    sums = np.add.reduceat(residuals, starts, axis=2)
    shares = ratio(np.add.reduceat(present * weights, starts, axis=2), present.sum(axis=2, keepdims=True))
    influence = -shares.transpose(1, 2, 0) @ sums.transpose(1, 0, 2)
    diagonal = np.arange(len(starts))
    influence[:, diagonal, diagonal] += np.add.reduceat(values, starts, axis=1)
    return values, influence


def _pair_terms(scaled: FloatArray) -> Iterator[tuple[FloatArray, FloatArray, BoolArray]]:
    """xy, q and where they exist, shaped (countries, pairs, periods), for a few pairs at a time. Gaps are 0."""
    for rows, columns in pair_chunks(scaled):
        first, second = scaled[:, rows], scaled[:, columns]
        squares = (first**2 + second**2) / 2
        present = squares > 0
        present &= present.sum(axis=2, keepdims=True) >= FEWEST_PERIODS
        yield np.where(present, first * second, 0), np.where(present, squares, 0), present


def _centred(values: FloatArray, present: BoolArray) -> FloatArray:
    """``values``, which are 0 where not ``present``, less their mean over the periods that are."""
    means = ratio(values.sum(axis=-1, keepdims=True), present.sum(axis=-1, keepdims=True))
    return values - means * present


def _sum_around(series: FloatArray) -> FloatArray:
    """For each period, the sum over all the others, with weights that halve every `HALF_LIFE` periods."""
    decay = 0.5 ** (1 / HALF_LIFE)
    by_period = np.ascontiguousarray(series.T)
    before, after = np.zeros((2, *by_period.shape))
    for step in range(1, len(by_period)):
        before[step] = decay * (before[step - 1] + by_period[step - 1])
        after[-step - 1] = decay * (after[-step] + by_period[-step])
    return (before + after).T
