"""What a table's numbers measure: returns or index levels, in percent or as decimals."""

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import Frequency
from matcorr_core.readers.formats.grid import spread
from matcorr_core.readers.observations import Observations
from matcorr_core.readers.options import CHOICES, FileOptions
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.extraction import Extract
from matcorr_core.readers.vocabulary import field_of, says_log_returns, says_percent
from matcorr_core.text import count

#: French's library, and many who follow it, write these for a missing return.
_SENTINELS = (-99.99, -999.0, -999.99, -9999.0)
#: Bounds on the typical monthly move. Shares move by 0.02 to 0.10, so between the two either unit is odd.
_LARGEST_DECIMAL, _SMALLEST_PERCENT = 0.15, 0.8
_SAMPLE_VALUES = 20_000


def measured(
    found: Extract, frequency: Frequency, options: FileOptions, report: FileReport
) -> tuple[Observations, bool]:
    """The observations as decimal simple returns or as positive levels, and whether they are levels."""
    observations = found.observations
    values = observations["value"]
    is_sentinel = np.isin(values, _SENTINELS)
    if is_sentinel.any():
        report.note(f"{values[is_sentinel][0]:g} in {count(int(is_sentinel.sum()), 'cell')}: read as missing.")
        values = np.where(is_sentinel, np.nan, values)
    kind = options.values or _kind(found, _sample(values), options)
    report.guess("values", kind, CHOICES["values"])
    if kind == "levels":
        return observations.with_columns(value=_positive(observations, values, report)), True

    if kind == "gross-returns":
        return observations.with_columns(value=values - 1), False
    signed = observations["has_percent_sign"]
    unit = "percent" if signed.any() and signed[np.abs(values) > 0].all() else options.unit
    unit = unit or _unit(found, _sample(values[~signed] if signed.any() else values), frequency)
    report.guess("unit", unit, CHOICES["unit"])
    values = values / 100 if unit == "percent" else np.where(signed, values / 100, values)
    with np.errstate(over="ignore"):
        return observations.with_columns(value=np.expm1(values) if kind == "log-returns" else values), False


def _sample(values: FloatArray) -> FloatArray:
    """Some of the values that are neither missing nor zero."""
    some = values[spread(len(values), _SAMPLE_VALUES)]
    return some[np.abs(some) > 0]


def _kind(found: Extract, sample: FloatArray, options: FileOptions) -> str:
    """Returns are often negative. Levels never are, and unlike gross returns they remember their last value."""
    said = {"log-returns" if says_log_returns(field) else field_of(field) for field in found.fields} - {None}
    returns = "log-returns" if "log-returns" in said else "returns"
    says_returns = bool(said & {"returns", "log-returns", "change"} or options.unit)
    if found.observations["has_percent_sign"].any() or not len(sample):
        return returns
    falls, typical = np.mean(sample < 0), np.median(np.abs(sample))
    choices = CHOICES["values"]
    if "levels" in said:
        if falls < 0.1 and not says_returns:
            return "levels"
        doubt = "is headed as levels or prices, but some or all of it looks like returns"
    elif falls >= 0.1 or (says_returns and (falls > 0 or typical < 0.5)):
        return returns
    elif len(sample) >= 12 and 0.9 < typical < 1.1 and _persistence(found.observations) < 0.5:
        doubt, choices = "has numbers that hover around 1, like one plus a return", ("gross-returns", "levels")
    elif typical > (20 if says_returns else 0.5) and falls < 0.01:
        return "levels"
    elif says_returns and len(sample) < 12:
        return returns
    else:
        doubt = "has hardly any negative numbers, as index levels do, but they are small enough to be returns"
    grid = found.observations.grids[0]
    raise Question(f"{grid.name} {doubt}.", "values", choices)


def _persistence(observations: Observations) -> float:
    """The correlation of each value with the one before it in its series."""
    order = np.lexsort((observations["day"], observations["label"]))
    values, is_next = observations["value"][order], np.diff(observations["label"][order]) == 0
    squared_steps, variance = np.nansum(np.diff(values)[is_next] ** 2), np.nanvar(values)
    return float(1 - squared_steps / (2 * variance * is_next.sum())) if variance > 0 and is_next.any() else 0.0


def _unit(found: Extract, sample: FloatArray, frequency: Frequency) -> str:
    """By the size of a typical move, scaled to a month; nothing can lose more than 100%."""
    if not len(sample):
        return "decimal"
    typical = float(np.median(np.abs(sample)))
    monthly = typical * np.sqrt(frequency.per_year / 12)
    is_headed = any(map(says_percent, found.fields))
    if monthly > _SMALLEST_PERCENT or (monthly > _LARGEST_DECIMAL and (is_headed or np.mean(sample < -1) > 0.03)):
        return "percent"
    if monthly <= _LARGEST_DECIMAL and not is_headed:
        return "decimal"
    grid = found.observations.grids[0]
    header = ", under a header that says percent" if is_headed else ""
    raise Question(
        f"The returns in {grid.name} may be decimals or percent: a typical one is {typical:.2g}{header}, which "
        f"could mean {100 * typical:.3g}% or {typical:.2g}% a {frequency.period}.",
        "unit",
        CHOICES["unit"],
    )


def _positive(observations: Observations, levels: FloatArray, report: FileReport) -> FloatArray:
    negative = np.flatnonzero(levels < 0)
    if len(negative):
        raise InputError(
            f"{observations.quote(negative[0])} is negative, which an index level or a price cannot be. "
            "Correct it, or say that the values are returns."
        )
    zeros = int((levels == 0).sum())
    if zeros:
        report.note(f"A level of zero in {count(zeros, 'cell')}: read as missing.")
    return np.where(levels > 0, levels, np.nan)
