"""From each pair's statistic under every arrangement to p-values for pairs, industries and the whole."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray

#: (positions of pairs, arrangements) -> signed statistics shaped (pairs, arrangements).
PairStatistics = Callable[[IntArray, FloatArray], FloatArray]

#: An arrangement that equals the observed one but for rounding must count as a tie.
_TIE = 1 - 1e-9
#: Statistics are computed this many at a time, which fits the processor's cache at any number of industries.
CHUNK = 2**17


@dataclass(frozen=True, eq=False)
class Family:
    """Hypotheses tested together: each one's absolute statistic, and its p-value alone and after step-down."""

    statistics: FloatArray
    unadjusted: FloatArray
    family_wise: FloatArray

    @property
    def false_discovery(self) -> FloatArray:
        """Benjamini and Hochberg's adjusted p-values."""
        falling = np.argsort(-self.unadjusted)
        scaled = self.unadjusted[falling] * len(falling) / np.arange(len(falling), 0, -1)
        return np.minimum.accumulate(scaled)[np.argsort(falling)]


@dataclass(frozen=True, eq=False)
class Evidence:
    """What resampling found. ``maxima`` (of |t|) and ``shifts`` (|mean t|) hold one value an arrangement."""

    pairs: Family
    industries: Family
    maxima: FloatArray
    shifts: FloatArray


def weigh_evidence(statistics: PairStatistics, arrangements: FloatArray, members: IntArray) -> Evidence:
    """Run ``statistics`` over all arrangements. ``members``, shaped (2, pairs), holds each pair's industries.

    An industry's statistic is the sum of its pairs', over its root mean square across the arrangements.
    Only industries that are in some pair get one.
    """
    members = np.unique(members, return_inverse=True)[1].reshape(members.shape)
    count, draws = len(members[0]), arrangements.shape[1]
    sums = np.zeros((members.max() + 1, draws))

    def tallied(pairs: IntArray) -> FloatArray:
        rows = statistics(pairs, arrangements)
        for (first, second), row in zip(members.T[pairs], rows, strict=True):
            sums[first] += row
            sums[second] += row
        return rows

    pairs, maxima = step_down(statistics(np.arange(count), arrangements[:, :1])[:, 0], tallied, draws)
    scaled = ratio(sums, np.sqrt(np.mean(sums**2, axis=1, keepdims=True)))
    industries, _ = step_down(scaled[:, 0], lambda rows: scaled[rows], draws)
    return Evidence(pairs, industries, maxima, np.abs(sums.sum(axis=0)) / (2 * count))


def maxima_and_shifts(
    statistics: PairStatistics, arrangements: FloatArray, pairs: int
) -> tuple[FloatArray, FloatArray]:
    """The part of the `Evidence` that the verdict needs, at a fraction of the cost of the whole."""
    maxima, sums = np.zeros((2, arrangements.shape[1]))
    step = max(CHUNK // len(sums), 1)
    for start in range(0, pairs, step):
        rows = statistics(np.arange(start, min(start + step, pairs)), arrangements)
        sums += rows.sum(axis=0)
        np.maximum(maxima, np.abs(rows, out=rows).max(axis=0), out=maxima)
    return maxima, np.abs(sums) / pairs


def verdict_pvalue(maxima: FloatArray, shifts: FloatArray, *, market_removed: bool) -> float:
    """Removing the market sets the mean correlation near zero on both sides, so no shift is left to look for."""
    return combined_pvalue(maxima) if market_removed else combined_pvalue(maxima, shifts)


def step_down(observed: FloatArray, rows: Callable[[IntArray], FloatArray], draws: int) -> tuple[Family, FloatArray]:
    """Westfall and Young's max-t p-values, and each arrangement's largest |t|.

    A hypothesis is compared with the largest statistic among itself and all weaker ones, so one pass from
    the weakest up needs only a running maximum, and never holds more than a few ``rows`` at once.
    """
    rising = np.argsort(np.abs(observed), kind="stable")
    statistics, alone, together = np.empty((3, len(rising)))
    maxima, step = np.zeros(draws), max(CHUNK // draws, 1)
    for start in range(0, len(rising), step):
        chunk = rising[start : start + step]
        sizes = np.abs(rows(chunk))
        statistics[chunk] = sizes[:, 0]
        for position, row in zip(chunk, sizes, strict=True):
            bar = row[0] * _TIE
            alone[position] = np.count_nonzero(row >= bar)
            together[position] = np.count_nonzero(np.maximum(maxima, row, out=maxima) >= bar)
    together[rising[::-1]] = np.maximum.accumulate(together[rising[::-1]])
    return Family(statistics, alone / draws, together / draws), maxima


def tail_shares(statistics: FloatArray) -> FloatArray:
    """For each arrangement, the share of all that are at least as large. The first is the p-value."""
    return (len(statistics) - np.searchsorted(np.sort(statistics), statistics * _TIE)) / len(statistics)


def combined_pvalue(*statistics: FloatArray) -> float:
    """The p-value of the smallest of several p-values, on the same arrangements.

    With few arrangements, each statistic's winner ties for first place, and 4 countries against 4 could
    then hardly ever reach 5%. The tie goes to the arrangement that stands out by more standard deviations.
    """
    smallest = np.min([tail_shares(values) for values in statistics], axis=0)
    standing = np.max([ratio(values - values.mean(), values.std()) for values in statistics], axis=0)
    tied = (smallest == smallest[0]) & (standing >= standing[0] - (1 - _TIE))
    return float(np.mean((smallest < smallest[0]) | tied))


def ratio(numerator: FloatArray, denominator: FloatArray | float) -> FloatArray:
    """The quotient, and 0 where the denominator, a quantity of order 1 or more, is zero but for rounding."""
    return numerator / np.where(denominator > 1e-10, denominator, np.inf)
