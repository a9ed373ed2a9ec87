"""Make the correlations of countries with gaps comparable with the others', without filling anything.

Correlations rise and fall everywhere at once, so markets that start late share an error: that of the years they
missed. And fewer periods give a noisier correlation. Either would set a group with gaps apart from one without.
No correction takes any notice of the groups, so a permutation test on the outcome stays exact.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray, observed_mean
from matcorr_core.inference.calibrated.correlations import (
    as_squares,
    common_periods,
    fisher_z,
    pair_positions,
    standardised,
)
from matcorr_core.inference.calibrated.pvalues import ratio

#: However the fit comes out, a complete country is given at least this share of the mean variance.
_LEAST_VARIANCE = 0.1


@dataclass(frozen=True, eq=False)
class Weighted:
    """Fisher's z and its weight, both shaped (countries, pairs), and both 0 where a country lacks a pair."""

    z: FloatArray
    weights: FloatArray

    def of_pairs(self, chosen: BoolArray) -> Self:
        """Only the chosen pairs."""
        return type(self)(self.z[:, chosen], self.weights[:, chosen])


@dataclass(frozen=True, eq=False)
class Shares:
    """A table of z, scaled so that each pair's weights sum to 1, and so does its weighted sum of squares.

    Attributes
    ----------
    weights, terms : ndarray, shape (pairs, countries)
        The weights, and the weights times the centred z.
    countries : ndarray
        How many have each pair.
    """

    weights: FloatArray
    terms: FloatArray
    countries: IntArray

    @classmethod
    def of(cls, table: Weighted, prior_degrees: int = 0) -> Self:
        """Each sum of squares first gains ``prior_degrees`` times the variance that all pairs have in common."""
        totals = table.weights.sum(axis=0)
        countries = np.count_nonzero(table.weights, axis=0)
        weights = table.weights / totals
        centred = table.z - np.sum(weights * table.z, axis=0)
        squares = np.sum(weights * centred**2, axis=0)
        common_variance = squares @ totals / np.sum(countries - 1)
        squares += prior_degrees * common_variance / totals
        return cls(weights.T, ratio(weights * centred, np.sqrt(squares)).T, countries)


def misses_periods(values: FloatArray) -> bool:
    """Whether any series has some periods and not all."""
    missing = np.isnan(values)
    return bool((missing.any(axis=2) & ~missing.all(axis=2)).any())


def weighted_z(values: FloatArray, correlations: FloatArray) -> Weighted:
    """Each country's z, less how much higher z ran across all countries in the periods behind it."""
    z = fisher_z(correlations)
    if misses_periods(values):
        z = z - _level_of_own_periods(values, correlations)
    return _weighted(values, z)


def net_of_level(values: FloatArray, own: Weighted) -> Weighted:
    """Each country's z less its general level. Less of it is noise that all pairs share, so it is weighed anew."""
    levels, _ = additive_fit(own.z, own.weights)
    return _weighted(values, np.where(own.weights > 0, own.z - levels[:, None], np.nan))


def additive_fit(table: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The a and b of the weighted least-squares fit of table_ij = a_i + b_j, with b at a mean of 0.

    A column with no weight gets 0.
    """
    shares = ratio(weights, weights.sum(axis=0))
    weighted = weights * table
    normal = np.diag(weights.sum(axis=1)) - shares @ weights.T
    by_row = np.linalg.lstsq(normal, weighted.sum(axis=1) - shares @ weighted.sum(axis=0), rcond=1e-10)[0]
    by_column = np.sum(shares * (table - by_row[:, None]), axis=0)
    covered = weights.any(axis=0)
    mean = by_column[covered].mean()
    return by_row + mean, np.where(covered, by_column - mean, 0)


def _weighted(values: FloatArray, z: FloatArray) -> Weighted:
    weights = _precisions(values, z) if misses_periods(values) else 1.0 - np.isnan(z)
    return Weighted(np.nan_to_num(z), weights)


def _precisions(values: FloatArray, z: FloatArray) -> FloatArray:
    """1 / (a + b/T) for a correlation over T periods, scaled; the line is fitted to z's squared deviations.

    For elliptical returns b is a third of the kurtosis. It is held to that, or a real difference between a side
    with gaps and one without would be written off as noise.
    """
    kurtosis = float(np.nanmean(np.square(standardised(values) ** 2)))
    periods = common_periods(values)
    known = ~np.isnan(z)
    squares = np.square(z - observed_mean(z, axis=0))[known]
    shortfalls = 1 / periods[known] - 1 / periods.max()
    spread = shortfalls - shortfalls.mean()
    slope = np.clip(ratio(spread @ squares, spread @ spread), 0, kurtosis / 3)
    complete = max(squares.mean() - slope * shortfalls.mean(), _LEAST_VARIANCE * squares.mean())
    weights = np.zeros_like(z)
    weights[known] = 1 / (1 + ratio(slope * shortfalls, complete))
    return weights


def _level_of_own_periods(values: FloatArray, correlations: FloatArray) -> FloatArray:
    """For each country's pair, the mean over its periods of how high z ran in all countries."""
    scores = standardised(values)
    present = 1.0 - np.isnan(scores)
    known = 1.0 - np.isnan(correlations)
    # A pull on r is one on z once it is divided by 1 - r².
    slopes = as_squares(known - np.nan_to_num(correlations) ** 2, values.shape[1])
    scales = np.sum(present * (slopes @ present), axis=1) / 2
    pulls = ratio(period_pulls(scores, correlations, known), scales)
    _, by_period = additive_fit(pulls, (scales > 0).astype(float))
    rows, columns = pair_positions(values.shape[1])
    return ratio((present * by_period @ present.mT)[:, rows, columns], common_periods(scores))


def period_pulls(scores: FloatArray, correlations: FloatArray, weights: FloatArray) -> FloatArray:
    """For each country and period, the weighted sum over the pairs present of x_i x_j - r (x_i² + x_j²) / 2."""
    present, filled = 1.0 - np.isnan(scores), np.nan_to_num(scores)
    products = as_squares(weights, scores.shape[1]) @ filled
    squares = as_squares(weights * np.nan_to_num(correlations), scores.shape[1]) @ present
    return np.sum(filled * products - filled**2 * squares, axis=1) / 2
