"""Read the arrays, DataFrames and masks that a caller passes, and catch the usual mistakes with them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import Frequency
from matcorr_core.panel.labels import as_dates, as_timestamps
from matcorr_core.text import count, listing

#: An array shaped (countries, industries, periods); one country's dates by industries; or such a table a country.
ReturnsLike: TypeAlias = ArrayLike | pd.DataFrame | Mapping[str, pd.DataFrame]

_LAYOUT = "Give it one row a date and one column of returns an industry, or pass it to read_panel first."
_DATE_HEADINGS = ("date", "dates", "day", "week", "month", "period")
#: No market's typical move is this large a month. In percent, even a bond index's is.
_LARGEST_TYPICAL_MOVE = 0.4
#: Enough numbers to tell their scale from, and too few to tell it from.
_MOST_SAMPLED, _FEWEST_SAMPLED = 10_000, 24


@dataclass(frozen=True, eq=False)
class LabelledReturns:
    """An array shaped (countries, industries, periods), with whatever labels came with it."""

    values: FloatArray
    countries: Iterable[object] | None = None
    industries: Iterable[object] | None = None
    dates: pd.Index | None = None


def labelled_returns(data: ReturnsLike) -> LabelledReturns:
    """``data`` with its axes in a panel's order. A DataFrame's rows are always its periods."""
    if isinstance(data, pd.DataFrame):
        return _from_tables([data], None)
    if isinstance(data, Mapping) and data and all(isinstance(table, pd.DataFrame) for table in data.values()):
        return _from_tables(list(data.values()), list(data))
    if isinstance(data, list | tuple) and data and all(_has_dated_rows(table) for table in data):
        return _from_tables(list(data), None)
    return LabelledReturns(_as_cube(data))


def wrong_scale(values: FloatArray, frequency: Frequency) -> str | None:
    """A sentence with the remedy, if ``values`` look like prices or like percent and not like decimal returns."""
    sample = _sample(values)
    if len(sample) < _FEWEST_SAMPLED:
        return None
    typical = float(np.median(np.abs(sample)))
    if _are_levels(sample):
        return _levels_sentence(sample)
    if typical * np.sqrt(frequency.per_year / 12) <= _LARGEST_TYPICAL_MOVE:
        return None
    return (
        f"The returns look like percent: as decimals, their typical move would be {typical:.0%} a "
        f"{frequency.period}. Divide them by 100, so that 0.05 stands for 5%."
    )


def period_mask(given: ArrayLike, dates: pd.Index, frequency: Frequency) -> BoolArray:
    """One truth value a date, from booleans or from 0 and 1. A Series that has the dates is matched by them."""
    if isinstance(given, pd.Series):
        given = _on_dates(given, dates, frequency)
    remedy = "Pass one True or False a date, such as panel.dates.isin(wanted)."
    mask = np.asarray(given)
    if mask.shape != (len(dates),):
        raise InputError(f"periods has shape {mask.shape}, for {count(len(dates), frequency.period)}. {remedy}")
    if mask.dtype != bool and not pd.Series(mask, dtype=object).isin([0, 1]).all():
        raise InputError(f"periods holds values other than True and False, or 1 and 0. {remedy}")
    return mask.astype(bool)


def _on_dates(mask: pd.Series, dates: pd.Index, frequency: Frequency) -> pd.Series:
    if not (_is_dated(mask.index) and _is_dated(dates)):
        is_reordered = len(mask) == len(dates) and dates.isin(mask.index).all()
        return mask.reindex(dates) if is_reordered else mask
    own = as_timestamps(mask.index)
    wanted = dates
    if not dates.isin(own).all():
        # A month may be dated by its first day in one place and by its last in another.
        own, wanted = own.strftime(frequency.date_format), dates.strftime(frequency.date_format)
    if not own.is_unique:
        raise InputError(f"periods has several values for one {frequency.period}. Give it one for each.")
    absent = dates[~wanted.isin(own)].strftime(frequency.date_format)
    if len(absent):
        raise InputError(
            f"periods has no value for {listing(absent, 4)}. Give it one for each date, for example with "
            "periods.reindex(panel.dates, fill_value=False)."
        )
    return mask.set_axis(own).reindex(wanted)


def _as_cube(data: Any) -> FloatArray:
    try:
        array = np.asarray(data, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The returns are not all numbers ({error}). Use NaN for a missing return.") from error
    if array.ndim == 2 and array.size:
        rows, columns = array.shape
        raise InputError(
            f"The returns have shape {array.shape}, which does not say which axis is time. For one country, pass "
            f"pandas.DataFrame(x) if the {rows:,} rows are periods, or pandas.DataFrame(x).T if the {columns:,} "
            "columns are."
        )
    if array.ndim != 3 or array.size == 0:
        raise InputError(
            f"The returns have shape {array.shape}. Pass an array shaped (countries, industries, periods) with at "
            "least one of each, or for one country a DataFrame with a row a date and a column an industry."
        )
    return array


def _from_tables(tables: list[pd.DataFrame], countries: list[str] | None) -> LabelledReturns:
    """One table a country, on all the dates and industries that any of them has."""
    tables = [_dates_by_industries(table) for table in tables]
    if len({_is_dated(table.index) for table in tables}) > 1:
        raise InputError("Some of the tables have dates and some have not. Give each its dates as its index.")
    stacked = pd.concat(tables)
    dates, industries = stacked.index.unique().sort_values(), stacked.columns
    values = _as_cube([table.reindex(index=dates, columns=industries).to_numpy().T for table in tables])
    sample = _sample(values)
    if len(sample) >= _FEWEST_SAMPLED and _are_levels(sample):
        raise InputError(_levels_sentence(sample))
    return LabelledReturns(values, countries, industries, dates)


def _dates_by_industries(table: pd.DataFrame) -> pd.DataFrame:
    """``table`` as floats, oldest first, with its dates as its index."""
    if _is_dated(table.columns) and not _is_dated(table.index):
        table = table.T
    if table.index.nlevels > 1 or table.columns.nlevels > 1:
        raise InputError(f"The DataFrame has several levels of labels. {_LAYOUT}")
    repeated = table.columns[table.columns.duplicated()].unique()
    if len(repeated):
        raise InputError(f"The industry name {listing(repeated)} is used more than once. Give each its own name.")
    date_columns = [name for name in table if _is_date_column(table[name])]
    if date_columns:
        table = table.set_index(date_columns[0])
    text = [name for name in table if not _holds_numbers(table[name])]
    if text:
        raise InputError(f"Not every value under {listing(text)} is a number or NaN. {_LAYOUT}")
    if not pd.api.types.is_integer_dtype(table.index):
        table = table.set_axis(_row_dates(table.index))
    table = table.sort_index()
    return table.set_axis(as_dates(table.index, len(table))).apply(pd.to_numeric).astype(float)


def _row_dates(labels: pd.Index) -> pd.DatetimeIndex:
    """Text counts only if it puts the year first, since 01/02/2020 is a different day in London and New York."""
    if _is_dated(labels):
        return as_timestamps(labels)
    try:
        return as_timestamps(pd.to_datetime(labels.astype(str), format="ISO8601"))
    except ValueError as error:
        raise InputError(
            f"The DataFrame's rows are labelled {listing(labels, 3)}, which are not dates like 2020-01-31. {_LAYOUT}"
        ) from error


def _is_date_column(column: pd.Series) -> bool:
    return pd.api.types.is_datetime64_any_dtype(column) or str(column.name).strip().lower() in _DATE_HEADINGS


def _holds_numbers(column: pd.Series) -> bool:
    return bool((pd.to_numeric(column, errors="coerce").notna() | column.isna()).all())


def _has_dated_rows(table: object) -> bool:
    return isinstance(table, pd.DataFrame) and _is_dated(table.index)


def _is_dated(index: pd.Index) -> bool:
    return isinstance(index, pd.DatetimeIndex | pd.PeriodIndex)


def _sample(values: FloatArray) -> FloatArray:
    """Some of the values that are neither missing nor zero, evenly spread."""
    moves = values[np.isfinite(values) & (values != 0)]
    return moves[:: len(moves) // _MOST_SAMPLED + 1]


def _are_levels(sample: FloatArray) -> bool:
    return bool(sample.min() > 0 and np.median(sample) > 0.9)


def _levels_sentence(sample: FloatArray) -> str:
    return (
        f"Every value is positive, and the typical one is {np.median(sample):,.4g}, so these look like prices or index "
        "levels and not like returns. Pass their changes, as from frame.pct_change(), or use read_panel(frame)."
    )
