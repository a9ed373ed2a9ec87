"""A risk-free rate from a number, a Series or a file, and returns in excess of it."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import DAILY, Frequency, frequency_of
from matcorr_core.readers.formats.files import Source, single_file
from matcorr_core.readers.observations import Observations
from matcorr_core.readers.options import CHOICES, ReadOptions
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.returns.compounding import compound_returns
from matcorr_core.readers.returns.measures import frequency_of_table, measured
from matcorr_core.readers.returns.periods import FORTNIGHTLY, as_index, period_numbers, spacing
from matcorr_core.readers.tables.choosing import all_tables, preferred
from matcorr_core.readers.tables.extraction import extract
from matcorr_core.readers.vocabulary import is_risk_free, says_percent, says_yearly
from matcorr_core.text import count

#: A rate that ever comes to more than this in a year may well be a yearly one already. US bills peaked at 17%.
_HIGHEST_RATE = 0.2


def read_risk_free(source: Source, unit: str | None = None, date_order: str | None = None) -> pd.Series:
    """The decimal return a period of a file's column called RF, or of its only column of numbers.

    Beside other returns, as in French's factors file, a rate shares their unit if that is plausible.
    Otherwise ``unit`` must say.
    """
    file, options = single_file(source), ReadOptions(date_order=date_order)
    report = FileReport(file.name)
    table = preferred(all_tables(file, options, report), options)[0]
    found = extract(table, options, report)
    frequency, rates = frequency_of_table(found), found.observations
    name = next((cell for row in table.above for cell in row if is_risk_free(cell)), None)
    if name and report.guesses["layout"].value == "long":
        rates = extract(table, replace(options, value_column=name), report).observations
    elif len(rates.labels) > 1:
        rates = rates.where_label(lambda label: is_risk_free(label.name))
    if not len(rates):
        raise InputError(f"{file.name} has no risk-free rate that stands out. Call the rate's column RF.")
    if unit is None and rates is not found.observations:
        others = found.observations.where_label(lambda label: not is_risk_free(label.name))
        measured(replace(found, observations=others) if len(others) else found, options, report)
        shared = report.guesses["unit"].value if "unit" in report.guesses else None
        unit = _likely_unit(name or "", shared, float(np.nanmax(rates["value"])) * frequency.per_year)
    if unit is None:
        cause = (
            f"The rate in {file.name} may be in percent a year, in decimals a year, or in either a {frequency.period}."
        )
        raise Question(cause, "risk_free_unit", CHOICES["risk_free_unit"])
    is_percent = rates["has_percent_sign"] | unit.startswith("percent")
    by_day = pd.Series(rates["value"] / np.where(is_percent, 100, 1)).groupby(rates["day"]).first().dropna()
    values = _per_period(by_day, _dates_a_year(by_day.index.to_numpy(), frequency)) if unit.endswith("year") else by_day
    return pd.Series(values.to_numpy(), as_index(by_day.index.to_numpy(), frequency), name="RF")


def excess_returns(returns: Observations, frequency: Frequency, options: ReadOptions, notes: list[str]) -> Observations:
    """``returns`` minus the rate of their period. Periods that the rate does not cover are left out."""
    given: Any = options.risk_free
    per_year = _periods_a_year(returns, frequency)
    if isinstance(given, Real):
        if not -100 < float(given) < 100:
            raise InputError(f"A risk-free rate of {given} is out of range. Give percent a year, such as 2.5.")
        notes.append(f"A risk-free rate of {float(given):g}% a year was subtracted.")
        return returns.with_columns(value=returns["value"] - _per_period(float(given) / 100, per_year))
    rates = given if isinstance(given, pd.Series) else read_risk_free(given, options.risk_free_unit, options.date_order)
    rate = _rates_on(returns["day"], rates.dropna().sort_index(), frequency, per_year)
    is_missing = np.isnan(rate)
    if is_missing.all():
        raise InputError("The risk-free rate covers none of the dates of the returns. Load a rate for those dates.")
    notes.append(f"The risk-free rate was subtracted; it averaged {np.nanmean(rate) * per_year:.2%} a year.")
    if is_missing.any():
        periods = len(np.unique(returns["period"][is_missing]))
        notes.append(f"Left out {count(periods, frequency.period)} that the risk-free rate does not cover.")
    return returns.with_columns(value=returns["value"] - rate).take(~is_missing)


def _likely_unit(name: str, shared: str | None, highest_sum: float) -> str | None:
    """By the rate's name and the unit of the returns beside it. ``highest_sum`` is a year of its highest value."""
    unit = "percent" if says_percent(name) else shared
    if unit and says_yearly(name):
        return "percent-a-year" if unit == "percent" else None
    return unit if highest_sum / (100 if unit == "percent" else 1) <= _HIGHEST_RATE else None


def _periods_a_year(returns: Observations, frequency: Frequency) -> int:
    """By the fullest series."""
    fullest = np.bincount(returns["series"]).argmax()
    return _dates_a_year(returns["day"][returns["series"] == fullest], frequency)


def _dates_a_year(days: IntArray, frequency: Frequency) -> int:
    """Days may come five or seven a week, which only the dates tell."""
    if frequency not in (DAILY, FORTNIGHTLY) or len(days) < 2:
        return frequency.per_year
    return frequency_of(as_index(days, frequency)).per_year


def _per_period(yearly: Any, per_year: int) -> Any:
    return (1 + yearly) ** (1 / per_year) - 1


def _rates_on(days: IntArray, rates: pd.Series, frequency: Frequency, per_year: int) -> FloatArray:
    """The rate for the period of each day: compounded from a finer rate, or spread evenly from a coarser one."""
    index = rates.index.to_timestamp(how="end") if isinstance(rates.index, pd.PeriodIndex) else rates.index
    if not isinstance(index, pd.DatetimeIndex) or not index.is_unique or not len(index):
        raise InputError("The risk-free rate has no dates, or repeats one. Pass a Series with one rate a date.")
    rate_days, values = index.tz_localize(None).to_numpy("M8[D]").astype(np.intp), rates.to_numpy(float)
    one_series = np.zeros_like(rate_days)
    source = spacing(one_series, rate_days)
    if frequency == FORTNIGHTLY and source != FORTNIGHTLY:
        # Fortnights have no fixed place in the calendar, so each takes the rate in force at its end.
        values = _per_period((1 + values) ** _dates_a_year(rate_days, source) - 1, per_year)
    elif source.per_year > frequency.per_year:
        whole = compound_returns(one_series, one_series, rate_days, values, source, frequency)
        rate_days, values, source = rate_days[whole.rows], whole.returns, frequency
    elif source.per_year < frequency.per_year:
        values = _per_period((1 + values) ** source.per_year - 1, per_year)
    by_period = pd.Series(values).groupby(period_numbers(rate_days, source)).last()
    return by_period.reindex(period_numbers(days, source)).to_numpy()
