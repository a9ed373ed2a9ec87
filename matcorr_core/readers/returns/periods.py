"""Days as numbered weeks, months, quarters or years, and how far apart a series' days are."""

import numpy as np
import pandas as pd

from matcorr_core.arrays import BoolArray, IntArray
from matcorr_core.panel.frequency import DAILY, MONTHLY, QUARTERLY, UNDATED, WEEKLY, YEARLY, Frequency, as_frequency

#: Stands for any step between a week and a month. Such periods are numbered by the week in which they end.
FORTNIGHTLY = as_frequency("fortnightly")
FREQUENCIES = {frequency.name: frequency for frequency in (DAILY, WEEKLY, MONTHLY, QUARTERLY, YEARLY, UNDATED)}
#: The fewest days between two dates of a series of each frequency.
SHORTEST_STEP = {WEEKLY: 5, FORTNIGHTLY: 12, MONTHLY: 20}


def period_numbers(days: IntArray, frequency: Frequency) -> IntArray:
    """The period that holds each day; neighbouring periods differ by one. Weeks run from Monday to Sunday."""
    if frequency in (DAILY, UNDATED) or not len(days):
        return days
    if frequency in (WEEKLY, FORTNIGHTLY):
        return (days + 3) // 7
    # Calendar arithmetic is slow, and there are far fewer days than rows.
    first = days.min()
    months = np.arange(first, days.max() + 1).astype("M8[D]").astype("M8[M]").astype(np.intp)
    return (months // (12 // frequency.per_year))[days - first]


def month_ends(days: IntArray) -> IntArray:
    """The last day of each day's month."""
    return (period_numbers(days, MONTHLY) + 1).astype("M8[M]").astype("M8[D]").astype(np.intp) - 1


def as_index(last_days: IntArray, frequency: Frequency) -> pd.Index:
    """A panel's dates, from the last day observed in each period. Months and longer end on a month's end."""
    if frequency == UNDATED:
        return pd.Index(last_days)
    days = last_days if frequency in (DAILY, WEEKLY, FORTNIGHTLY) else month_ends(last_days)
    return pd.DatetimeIndex(days.astype("M8[D]")).as_unit("us")


def spacing(series: IntArray, days: IntArray) -> Frequency:
    """The frequency of some series, in any order. Gaps lengthen steps, so the short ones decide."""
    order = np.lexsort((days, series))
    steps = np.diff(days[order])[np.diff(series[order]) == 0]
    steps = steps[steps > 0] if steps.any() else np.diff(np.unique(days))
    step = np.quantile(steps, 0.25, method="lower") if len(steps) else SHORTEST_STEP[MONTHLY]
    for frequency, next_coarser in ((DAILY, WEEKLY), (WEEKLY, FORTNIGHTLY), (FORTNIGHTLY, MONTHLY)):
        if step < SHORTEST_STEP[next_coarser]:
            return frequency
    months = np.unique(period_numbers(days, MONTHLY))
    return {0: MONTHLY, 3: QUARTERLY, 12: YEARLY}.get(int(np.gcd.reduce(np.diff(months))), MONTHLY)


def run_starts(*keys: IntArray) -> BoolArray:
    """True where a row differs from the one before it in any key."""
    starts = np.ones(len(keys[0]), bool)
    starts[1:] = np.any([key[1:] != key[:-1] for key in keys], axis=0)
    return starts


def run_ends(starts: BoolArray) -> BoolArray:
    """True at the last row of each run."""
    return np.roll(starts, -1)
