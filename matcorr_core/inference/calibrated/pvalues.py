"""From each pair's statistic under every arrangement to p-values for pairs, industries and the whole."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.inference.calibrated.correlations import pair_positions

#: (positions of pairs, arrangements) -> signed statistics shaped (pairs, arrangements).
PairStatistics = Callable[[IntArray, FloatArray], FloatArray]

#: An arrangement that equals the observed one but for rounding must count as a tie.
_TIE = 1 - 1e-9
#: Statistics are computed this many at a time, which fits the processor's cache at any number of industries.
CHUNK = 2**18


@dataclass(frozen=True, eq=False)
class Family:
    """Hypotheses tested together: each one's absolute statistic, and its p-value alone and after step-down."""

    statistics: FloatArray
    unadjusted: FloatArray
    family_wise: FloatArray

    @property
    def false_discovery(self) -> FloatArray:
        """Benjamini and Hochberg's adjusted p-values."""
        from scipy.stats import false_discovery_control

        return false_discovery_control(self.unadjusted)


@dataclass(eq=False)
class Tally:
    """Running summaries of the pairs' t, one for each arrangement, so that all t are never held at once.

    Attributes
    ----------
    members : ndarray, shape (2, pairs)
        Each pair's two industries, numbered among those that are in some pair.
    sums : ndarray, shape (industries, arrangements)
        Of the t of each industry's pairs.
    maxima, squares : ndarray
        The largest |t|, and Σt².
    observed : ndarray
        Each pair's t in the first arrangement.
    """

    members: IntArray
    sums: FloatArray
    maxima: FloatArray
    squares: FloatArray
    observed: FloatArray

    @classmethod
    def empty(cls, members: IntArray, draws: int) -> Self:
        """Before any pair is added."""
        sums = np.zeros((members.max() + 1, draws))
        return cls(members, sums, np.zeros(draws), np.zeros(draws), np.zeros(members.shape[1]))

    @classmethod
    def of(cls, statistics: PairStatistics, arrangements: FloatArray, members: IntArray) -> Self:
        """Run ``statistics`` over all pairs and arrangements."""
        tally = cls.empty(members, arrangements.shape[1])
        for pairs in chunks(np.arange(members.shape[1]), arrangements.shape[1]):
            tally.add(pairs, statistics(pairs, arrangements))
        return tally

    def add(self, pairs: IntArray, rows: FloatArray) -> FloatArray:
        """Take in the t of ``pairs``, and hand them back."""
        self.observed[pairs] = rows[:, 0]
        self.squares += np.einsum("pa,pa->a", rows, rows)
        np.maximum(self.maxima, np.abs(rows).max(axis=0), out=self.maxima)
        for (first, second), row in zip(self.members.T[pairs].tolist(), rows, strict=True):
            self.sums[first] += row
            self.sums[second] += row
        return rows

    def followed_by(self, others: Self) -> Self:
        """These arrangements, and then those of ``others`` for the same pairs."""
        return replace(
            self,
            sums=np.hstack([self.sums, others.sums]),
            maxima=np.append(self.maxima, others.maxima),
            squares=np.append(self.squares, others.squares),
        )

    @property
    def shifts(self) -> FloatArray:
        """The mean t."""
        return self.sums.sum(axis=0) / self.members.size

    @property
    def industry_scales(self) -> FloatArray:
        """The root mean square of each industry's `sums`."""
        return np.sqrt(np.mean(self.sums**2, axis=1))

    @property
    def industries(self) -> FloatArray:
        """Each industry's statistic: its `sums` over their root mean square."""
        return ratio(self.sums, self.industry_scales[:, None])

    @property
    def largest_pair(self) -> IntArray:
        """The two industries with the largest observed |t|."""
        return self.members[:, np.abs(self.observed).argmax()]


@dataclass(frozen=True, eq=False)
class Evidence:
    """What resampling found. ``maxima`` (of |t|) and ``shifts`` (mean t) hold one value an arrangement."""

    pairs: Family
    industries: Family
    maxima: FloatArray
    shifts: FloatArray


def pair_members(industries: int, testable: BoolArray) -> IntArray:
    """The two industries of each testable pair, shaped (2, pairs), numbered among those that are in some pair."""
    members = np.array(pair_positions(industries))[:, testable]
    return np.unique(members, return_inverse=True)[1].reshape(members.shape)


def weigh_evidence(
    statistics: PairStatistics, arrangements: FloatArray, members: IntArray, readings: Sequence[FloatArray] = ()
) -> Evidence:
    """Run ``statistics`` over all arrangements, for the pairs and the industries.

    ``readings`` are other values of each pair's observed t, all signed alike. A pair or an industry is then judged
    by whichever is nearest to zero, so it is found only if every reading finds it, and in the same direction.
    """
    draws = arrangements.shape[1]
    tally = Tally.empty(members, draws)
    observed = statistics(np.arange(members.shape[1]), arrangements[:, :1])[:, 0]
    pairs, maxima = step_down(
        _most_cautious(observed, readings), lambda rows: tally.add(rows, statistics(rows, arrangements)), draws
    )
    by_industry = [np.bincount(members.ravel(), np.tile(reading, 2)).astype(float) for reading in readings]
    scaled = tally.industries
    observed = _most_cautious(scaled[:, 0], [ratio(sums, tally.industry_scales) for sums in by_industry])
    industries, _ = step_down(observed, lambda rows: scaled[rows], draws)
    return Evidence(pairs, industries, maxima, tally.shifts)


def _most_cautious(observed: FloatArray, readings: Sequence[FloatArray]) -> FloatArray:
    if not readings:
        return observed
    lowest, highest = np.min(readings, axis=0), np.max(readings, axis=0)
    nearest_to_zero = np.clip(0, lowest, highest)
    return np.minimum(np.abs(observed), np.abs(nearest_to_zero))


def chunks(positions: IntArray, draws: int) -> Iterator[IntArray]:
    """``positions`` in runs whose statistics, with so many ``draws`` each, make up about a `CHUNK`."""
    step = max(CHUNK // draws, 1)
    return (positions[start : start + step] for start in range(0, len(positions), step))


def step_down(observed: FloatArray, rows: Callable[[IntArray], FloatArray], draws: int) -> tuple[Family, FloatArray]:
    """Westfall and Young's max-t p-values, and each arrangement's largest |t|.

    A hypothesis is compared with the largest statistic among itself and all weaker ones, so one pass from
    the weakest up needs only a running maximum, and never holds more than a few ``rows`` at once.
    """
    statistics = np.abs(observed)
    rising = np.argsort(statistics, kind="stable")
    alone, together = np.empty((2, len(rising)))
    maxima = np.zeros(draws)
    for chunk in chunks(rising, draws):
        for position, row in zip(chunk, np.abs(rows(chunk)), strict=True):
            bar = min(statistics[position], row[0]) * _TIE
            np.maximum(maxima, row, out=maxima)
            alone[position] = np.count_nonzero(row >= bar)
            together[position] = np.count_nonzero(maxima >= bar)
    falling = rising[::-1]
    together[falling] = np.maximum.accumulate(together[falling])
    return Family(statistics, alone / draws, together / draws), maxima


def step_down_rows(statistics: FloatArray) -> tuple[Family, FloatArray]:
    """`step_down` on statistics that are all at hand, shaped (hypotheses, arrangements)."""
    return step_down(statistics[:, 0], lambda rows: statistics[rows], statistics.shape[1])


def tail_shares(statistics: FloatArray) -> FloatArray:
    """For each arrangement, the share of all that are at least as large. The first is the p-value."""
    order = np.argsort(statistics)
    rising, smaller = statistics[order], np.empty(len(order))
    smaller[order] = np.searchsorted(rising, rising * _TIE)
    return (len(order) - smaller) / len(order)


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
