"""How far apart a panel's dates are, and what its periods are called."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Frequency:
    """A spacing of dates: its adjective, its noun, and how many make a year."""

    name: str
    period: str
    per_year: int
    date_format: str = "%Y-%m-%d"


DAILY = Frequency("daily", "day", 252)
WEEKLY = Frequency("weekly", "week", 52)
MONTHLY = Frequency("monthly", "month", 12, "%Y-%m")
QUARTERLY = Frequency("quarterly", "quarter", 4, "%Y-%m")
YEARLY = Frequency("yearly", "year", 1, "%Y-%m")
#: Periods without dates are annualised as months, the paper's frequency.
UNDATED = Frequency("undated", "period", 12)

_LONGEST_STEP_IN_DAYS = ((4, DAILY), (18, WEEKLY), (62, MONTHLY), (200, QUARTERLY))


def frequency_of(dates: pd.Index) -> Frequency:
    """The frequency that fits the median step between sorted, distinct ``dates``."""
    if not isinstance(dates, pd.DatetimeIndex):
        return UNDATED
    if len(dates) < 2:
        return MONTHLY
    step = np.median(np.diff(dates.to_numpy()) / np.timedelta64(1, "D"))
    return next((frequency for longest, frequency in _LONGEST_STEP_IN_DAYS if step <= longest), YEARLY)


def period_labels(dates: pd.Index) -> tuple[str, ...]:
    """The shortest spelling that tells all of ``dates`` apart."""
    if isinstance(dates, pd.DatetimeIndex):
        for spelling in (frequency_of(dates).date_format, DAILY.date_format):
            labels = dates.strftime(spelling)
            if labels.is_unique:
                return tuple(labels)
    return tuple(str(date) for date in dates)
