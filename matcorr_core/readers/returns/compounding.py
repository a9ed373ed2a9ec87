"""Levels or fine returns as one return a period. A return never spans a gap or a part of a period.

Every function takes rows sorted by series and day. ``country`` numbers the series that share their holidays.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.panel.frequency import DAILY, Frequency
from matcorr_core.readers.returns.periods import FORTNIGHTLY, period_numbers, run_ends, run_starts

#: The most days from one trading day to the next that holidays explain, as in China's golden weeks.
LONGEST_CLOSURE = 11
#: A market that is shut for longer still has its last close, up to this many days.
LONGEST_SHUTDOWN = 31
#: More than a long weekend.
_USUAL_CLOSURE = 6
#: Quotes are stray if the days around them have more than this many times as many.
_STRAY = 10


@dataclass(frozen=True)
class Compounded:
    """One return a series and period.

    Attributes
    ----------
    rows : ndarray
        The last input row of each return's period.
    incomplete : int
        How many periods had data but got no return, besides a series' first level.
    long_closures : int
        How often a whole market paused for longer than a long weekend, which was taken for a holiday.
    thin_days : int
        How many days with only stray or stale quotes were taken for holidays.
    shutdowns : tuple of int
        The days whose level closed a period because the whole market was shut from then into the next.
    """

    rows: IntArray
    returns: FloatArray
    incomplete: int = 0
    long_closures: int = 0
    thin_days: int = 0
    shutdowns: tuple[int, ...] = ()


@dataclass(frozen=True)
class _Calendar:
    """The trading days of all markets, one market after another, and how they cover their periods.

    Attributes
    ----------
    position : ndarray
        For each input row, its trading day, or the last one before it.
    is_trading_day : ndarray of bool
        For each input row.
    periods, days_in_period, is_whole_period, closes_period : ndarray
        For each trading day.
    """

    position: IntArray
    is_trading_day: BoolArray
    periods: IntArray
    days_in_period: IntArray
    is_whole_period: BoolArray
    closes_period: BoolArray
    long_closures: int
    thin_days: int

    @classmethod
    def of(cls, market: IntArray, days: IntArray, moved: BoolArray, source: Frequency, target: Frequency) -> Self:
        first, span = days.min(), int(np.ptp(days)) + 1
        row_keys = market * span + (days - first)
        every_key, counts = np.unique(row_keys, return_counts=True)
        # A stray or stale quote on a holiday must not turn that day into a gap in every other series.
        around = np.maximum(np.roll(counts, 1), np.roll(counts, -1))
        is_open = (_STRAY * counts >= around) & ((counts >= around) | np.isin(every_key, row_keys[moved]))
        keys = every_key[is_open | run_starts(every_key // span) | run_ends(run_starts(every_key // span))]
        markets, open_days = keys // span, keys % span + first
        steps = np.diff(open_days, prepend=first)
        follows_on = ~run_starts(markets) & (steps <= LONGEST_CLOSURE)
        closures = int((follows_on & (steps > _USUAL_CLOSURE)).sum()) if source == DAILY else 0

        periods = period_numbers(open_days, target)
        starts = run_starts(markets, periods)
        ends, number = run_ends(starts), np.cumsum(starts) - 1
        opens = follows_on | (starts & (period_numbers(_moved(open_days, source, -1), target) < periods))
        closes = ends & (np.roll(follows_on, -1) | (period_numbers(_moved(open_days, source, 1), target) > periods))
        is_whole = np.logical_and.reduceat(opens, np.flatnonzero(starts)) & closes[ends]

        position = np.searchsorted(keys[1:], row_keys, side="right")
        is_trading_day = keys[position] == row_keys
        sizes, thin_days = np.bincount(number)[number], len(every_key) - len(keys)
        return cls(position, is_trading_day, periods, sizes, is_whole[number], closes, closures, thin_days)


def returns_from_levels(
    series: IntArray, country: IntArray, days: IntArray, levels: FloatArray, source: Frequency, target: Frequency
) -> Compounded:
    """Each period's closing level over that of the period just before, minus one."""
    periods = period_numbers(days, target)
    last = np.flatnonzero(run_ends(run_starts(series, periods)))
    closing, closures, thin_days, shutdowns = last, 0, 0, last[:0]
    moved = np.diff(levels, prepend=0) != 0
    if target == DAILY:
        calendar = _Calendar.of(country, days, moved, source, target)
        is_next = (np.diff(calendar.position) <= 1) & (np.diff(days) <= LONGEST_CLOSURE)
        closures, thin_days = calendar.long_closures, calendar.thin_days
    elif target == FORTNIGHTLY:
        is_next = np.diff(days) < 1.5 * np.median(np.abs(np.diff(days, append=days[-1])))
    else:
        if source != target:
            calendar = _Calendar.of(_calendars(series, country, source), days, moved, source, target)
            at = calendar.position[last]
            closes = calendar.closes_period[at] & (calendar.periods[at] == periods[last])
            is_shut = ~closes & _precedes_shutdown(series, country, days, last)
            closing, shutdowns = last[closes | is_shut], np.unique(days[last[is_shut]])
        is_next = np.diff(periods[closing]) == 1
    is_next &= np.diff(series[closing]) == 0
    with np.errstate(over="ignore"):
        returns = levels[closing[1:]] / levels[closing[:-1]] - 1
    incomplete = len(last) - int(run_starts(series).sum()) - int(is_next.sum())
    return Compounded(closing[1:][is_next], returns[is_next], incomplete, closures, thin_days, tuple(shutdowns))


def _calendars(series: IntArray, country: IntArray, source: Frequency) -> IntArray:
    """Weekly series of one country can fall on different weekdays, so each keeps its own calendar."""
    return country if source == DAILY else series


def _precedes_shutdown(series: IntArray, country: IntArray, days: IntArray, rows: IntArray) -> BoolArray:
    """Whether each of some rows is the last before a long pause of its whole market.

    A country's only series, among other countries, is no evidence of that: the pause may be a hole in the data.
    """
    span = int(np.ptp(days)) + LONGEST_SHUTDOWN + 2
    keys = country * span + (days - days.min())
    open_keys = np.unique(keys)
    pauses = np.diff(open_keys, append=open_keys[-1])[np.searchsorted(open_keys, keys[rows])]
    sizes = np.bincount(country[run_starts(series)])
    is_whole_market = (sizes[country[rows]] > 1) | (np.count_nonzero(sizes) == 1)
    return is_whole_market & (pauses > LONGEST_CLOSURE) & (pauses <= LONGEST_SHUTDOWN)


def compound_returns(
    series: IntArray, country: IntArray, days: IntArray, returns: FloatArray, source: Frequency, target: Frequency
) -> Compounded:
    """The product of one plus each return, minus one, over the periods in which a series misses no trading day."""
    if source == target:
        return Compounded(np.arange(len(days)), returns)
    calendar = _Calendar.of(_calendars(series, country, source), days, returns != 0, source, target)
    periods = period_numbers(days, target)
    starts = run_starts(series, periods)
    first, last = np.flatnonzero(starts), np.flatnonzero(run_ends(starts))
    traded = np.add.reduceat(calendar.is_trading_day, first, dtype=np.intp)
    at = calendar.position[last]
    is_whole = calendar.is_whole_period[at] & (calendar.periods[at] == periods[last])
    is_whole &= traded == calendar.days_in_period[at]
    with np.errstate(over="ignore"):
        compounded = np.multiply.reduceat(1 + returns, first) - 1
    incomplete = int((~is_whole).sum())
    return Compounded(last[is_whole], compounded[is_whole], incomplete, calendar.long_closures, calendar.thin_days)


def _moved(days: IntArray, source: Frequency, direction: int) -> IntArray:
    """The next or the previous date of such data. A day is allowed for a holiday, such as New Year's Eve."""
    if source != DAILY:
        return days + 7 * direction
    moved = np.busday_offset(days.astype("M8[D]"), 2 * direction, "backward" if direction > 0 else "forward")
    return moved.astype(np.intp)
