"""How far apart a panel's dates are, and what its periods are called."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError


@dataclass(frozen=True)
class Frequency:
    """A spacing of dates: its name, the noun for one period, and how many make a year, to the nearest whole one."""

    name: str
    period: str
    per_year: int
    date_format: str = "%Y-%m-%d"


#: A frequency, its name, or the number of periods in a year.
FrequencyLike = Frequency | str | int

DAILY = Frequency("daily", "day", 252)
SIX_DAYS_A_WEEK = Frequency("daily, six days a week", "day", 302)
SEVEN_DAYS_A_WEEK = Frequency("daily, seven days a week", "day", 365)
WEEKLY = Frequency("weekly", "week", 52)
MONTHLY = Frequency("monthly", "month", 12, "%Y-%m")
QUARTERLY = Frequency("quarterly", "quarter", 4, "%Y-%m")
YEARLY = Frequency("yearly", "year", 1, "%Y-%m")
#: Periods without dates are annualised as months, the paper's frequency.
UNDATED = Frequency("undated", "period", 12)
#: Given to a Panel, this has it read its frequency from its dates.
FROM_DATES = Frequency("from the dates", "period", 0)

#: Saved studies hold these names.
_DATED = (
    DAILY,
    SIX_DAYS_A_WEEK,
    SEVEN_DAYS_A_WEEK,
    WEEKLY,
    Frequency("fortnightly", "fortnight", 26),
    Frequency("half-monthly", "half-month", 24),
    MONTHLY,
    QUARTERLY,
    Frequency("half-yearly", "half-year", 2, "%Y-%m"),
    YEARLY,
)
_OTHER_NAME = re.compile(r"([1-9][0-9]{0,8}) a year")
_DAYS_A_YEAR = 365.25
_DAYS_A_MONTH = _DAYS_A_YEAR / 12
#: Holidays move a mean step by less than this share, and no two named frequencies are within twice it.
_LEEWAY = 0.04


def as_frequency(given: FrequencyLike | None) -> Frequency:
    """The frequency that has this name, or this many periods a year; `FROM_DATES` for None."""
    if given is None:
        return FROM_DATES
    if isinstance(given, Frequency):
        return given
    if isinstance(given, int | np.integer) and given > 0:
        return _with_periods_a_year(int(given))
    for frequency in (*_DATED, UNDATED):
        if frequency.name == given:
            return frequency
    other = _OTHER_NAME.fullmatch(str(given))
    if other is None:
        raise InputError(
            f"There is no frequency called {given!r}. Choose daily, weekly, fortnightly, monthly, quarterly or "
            "yearly, or give the whole number of periods in a year."
        )
    return _with_periods_a_year(int(other[1]))


def frequency_of(dates: pd.Index, values: FloatArray | None = None) -> Frequency:
    """The frequency of sorted, distinct ``dates``, of which some may be missing.

    Markets with different weekends fill six or seven days a week between them, though each trades on five. Given
    the ``values``, with the dates on their last axis, the fullest series decides that.
    """
    if not isinstance(dates, pd.DatetimeIndex):
        return UNDATED
    if len(dates) < 2:
        return MONTHLY
    steps = np.diff(dates.to_numpy()) / np.timedelta64(1, "D")
    typical = np.quantile(steps, 0.5, method="lower")
    if typical < 0.75:
        days = dates.normalize().unique()
        return _with_periods_a_year(round(_trading_week(days).per_year * len(dates) / len(days)))
    if np.quantile(steps, 0.25, method="lower") < 1.5:
        return _trading_week(_dates_of_fullest_series(dates, values))
    if typical > 25 and _keep_their_place_in_the_month(dates):
        return _nearest(12 / _months_a_step(steps))
    # A longer step than these spans a missing period, unless it only spans a weekend.
    single_steps = steps[steps <= max(1.5 * typical, 6)]
    return _nearest(_DAYS_A_YEAR / single_steps.mean())


def period_labels(dates: pd.Index, frequency: Frequency) -> tuple[str, ...]:
    """The shortest spelling that suits ``frequency`` and tells all of ``dates`` apart."""
    if isinstance(dates, pd.DatetimeIndex):
        for spelling in (frequency.date_format, DAILY.date_format):
            labels = dates.strftime(spelling)
            if labels.is_unique:
                return tuple(labels)
    return tuple(str(date) for date in dates)


def _with_periods_a_year(per_year: int) -> Frequency:
    for frequency in _DATED:
        if frequency.per_year == per_year:
            return frequency
    spelling = MONTHLY.date_format if per_year < 12 else DAILY.date_format
    return Frequency(f"{per_year} a year", "period", per_year, spelling)


def _nearest(per_year: float) -> Frequency:
    for frequency in _DATED:
        if abs(per_year / frequency.per_year - 1) < _LEEWAY:
            return frequency
    return _with_periods_a_year(max(round(per_year), 1))


def _trading_week(days: pd.DatetimeIndex) -> Frequency:
    """A day of the week counts if it occurs at least half as often as the commonest, so odd Saturdays do not."""
    occurrences = np.bincount(days.day_of_week, minlength=7)
    days_a_week = int((occurrences >= max(occurrences.max() / 2, 1)).sum())
    return {6: SIX_DAYS_A_WEEK, 7: SEVEN_DAYS_A_WEEK}.get(days_a_week, DAILY)


def _dates_of_fullest_series(dates: pd.DatetimeIndex, values: FloatArray | None) -> pd.DatetimeIndex:
    if values is None or values.size == 0 or values.shape[-1] != len(dates):
        return dates
    observed = ~np.isnan(values.reshape(-1, len(dates)))
    return dates[observed[observed.sum(axis=1).argmax()]]


def _keep_their_place_in_the_month(dates: pd.DatetimeIndex) -> bool:
    """True of month ends, first working days or last Fridays; false of every fourth or sixth week."""
    angles = 2 * np.pi * np.asarray(dates.day / dates.days_in_month)
    return bool(abs(np.exp(1j * angles).mean()) > 0.8)


def _months_a_step(steps: FloatArray) -> int:
    """The most months of which nearly every step is a multiple."""
    months = np.round(steps / _DAYS_A_MONTH)
    return max(length for length in (1, 2, 3, 4, 6, 12) if np.mean(months % length == 0) >= 0.9)
