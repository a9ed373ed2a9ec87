"""Each month's closing exchange rate, from Yahoo's daily quotes.

Yahoo's daily "close" of a rate is in fact that day's opening rate, so a month's real close is the first quote after
it. And some quotes are plainly wrong: one of them would move every stock of a country together, and so pass for
correlation.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from matcorr_core.text import count, listing

#: A quote is bad if it lies further from the median of the days around it than both of these: a share of the rate,
#: and a number of typical daily moves. A devaluation passes, because the median follows a step at once.
_LEAST_ERROR, _TYPICAL_MOVES = 0.02, 10
_DAYS_AROUND = 5
#: A wrong unit can last for weeks, and is told by its size.
_UNIT_ERROR, _DAYS_AROUND_A_UNIT = 2, 45
#: How far from a month's end a quote may be: a weekend and two holidays.
_FURTHEST = pd.Timedelta(days=5)


@dataclass(frozen=True, eq=False)
class MonthlyRates:
    """Units of a currency for one dollar, by the last day of each month, and what was done to get them."""

    closes: pd.Series
    notes: tuple[str, ...]


def monthly_rates(currency: str, days: Mapping[str, Sequence[float | None]], until: str) -> MonthlyRates:
    """The rate at the end of each month before ``until`` that has one. ``days`` holds each date's open and close."""
    table = pd.DataFrame(list(days.values()), pd.to_datetime(list(days)), ["open", "close"], dtype=float)
    table = table.where(table > 0).sort_index()
    quotes = table.stack().dropna().droplevel(1)
    is_bad = _is_bad(np.log(quotes))
    sound = quotes[~is_bad]

    closes, inexact = {}, []
    for month in pd.date_range(table.index[0], until, freq="ME"):
        after = sound[month + pd.Timedelta(days=1) : month + _FURTHEST]
        before = sound[month - _FURTHEST : month]
        if len(after):
            closes[month] = after.iloc[0]
            if after.index[0] != quotes[month + pd.Timedelta(days=1) :].index[0]:
                inexact.append(month)
        elif len(before):
            closes[month] = before.iloc[-1]
            inexact.append(month)
    notes = [*_bad_quotes_note(currency, quotes[is_bad]), *_inexact_note(currency, inexact)]
    return MonthlyRates(pd.Series(list(closes.values()), pd.DatetimeIndex(list(closes)), dtype=float), tuple(notes))


def _is_bad(logs: pd.Series) -> np.ndarray:
    """For the logarithms of the quotes in order of time, two a day."""
    typical_move = _median_around(logs.diff(2).abs(), 2 * _DAYS_AROUND).fillna(0)
    allowed = np.maximum(_TYPICAL_MOVES * typical_move, _LEAST_ERROR)
    is_spike = (logs - _median_around(logs, _DAYS_AROUND)).abs() > allowed
    is_other_unit = (logs - _median_around(logs, _DAYS_AROUND_A_UNIT)).abs() > np.log(_UNIT_ERROR)
    return (is_spike | is_other_unit).to_numpy()


def _median_around(quotes: pd.Series, days: int) -> pd.Series:
    return quotes.rolling(4 * days + 1, center=True, min_periods=1).median()


def _bad_quotes_note(currency: str, bad: pd.Series) -> list[str]:
    if bad.empty:
        return []
    days = bad[~bad.index.duplicated()]
    examples = listing((f"{quote:.4g} on {day:%Y-%m-%d}" for day, quote in days.items()), 3)
    return [
        f"The rate of {currency} was passed over on {count(len(days), 'day')}, as far from the days around: {examples}."
    ]


def _inexact_note(currency: str, months: Sequence[pd.Timestamp]) -> list[str]:
    if not months:
        return []
    named = listing(f"{month:%Y-%m}" for month in months)
    return [f"Yahoo has no sound closing rate of {currency} for {named}, so the nearest day's rate was used."]
