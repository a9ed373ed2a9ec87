"""What a table's numbers measure: returns or index levels, in percent or as decimals."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import UNDATED, Frequency
from matcorr_core.readers.cells.numbers import SENTINELS
from matcorr_core.readers.formats.grid import spread
from matcorr_core.readers.observations import Observations
from matcorr_core.readers.options import CHOICES, FileOptions
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.returns.periods import FREQUENCIES, spacing
from matcorr_core.readers.tables.extraction import Extract
from matcorr_core.readers.tables.headers import Column
from matcorr_core.readers.tables.profiles import WILDEST_MONTH, wildest_move
from matcorr_core.readers.vocabulary import field_of, says_log_returns, says_percent
from matcorr_core.text import count, listing

#: Bounds on the typical monthly move. Shares move by 0.02 to 0.10, so between the two either unit is odd.
_LARGEST_DECIMAL, _SMALLEST_PERCENT = 0.15, 0.8
#: Columns whose typical moves are this many times apart are not in one unit.
_UNITS_APART = 20
#: No market gains more than this a month, on average, without ever losing.
_STEADIEST_GAIN = 0.1
_SAMPLE_VALUES, _FEWEST_JUDGED = 20_000, 12


@dataclass(frozen=True)
class Piece:
    """Labelled observations of one kind from one table: decimal simple returns, or positive levels."""

    observations: Observations
    frequency: Frequency
    are_levels: bool


def measured(found: Extract, options: FileOptions, report: FileReport, wanted: str | None = None) -> list[Piece]:
    """A table's levels and its returns. Columns are measured together unless they are seen to differ.

    A single date shows no spacing, so it has the ``wanted`` frequency.
    """
    observations, frequency = found.observations, frequency_of_table(found)
    if wanted and frequency != UNDATED and not np.ptp(observations["day"]):
        frequency = FREQUENCIES[wanted]
    values = observations["value"]
    is_sentinel = np.isin(values, SENTINELS)
    if is_sentinel.any():
        report.note(f"{values[is_sentinel][0]:g} in {count(int(is_sentinel.sum()), 'cell')}: read as missing.")
        observations = observations.with_columns(value=np.where(is_sentinel, np.nan, values))
    found = replace(found, observations=observations)
    report.frequencies.add(frequency.name)
    column_of = observations["label"] // (len(observations.labels) // len(found.columns))
    alike = defaultdict(list)
    columns = _with_own_units(found, column_of, frequency, options, report)
    for at, column in enumerate(columns):
        alike[column.kind, field_of(column.field) == "levels"].append(at)
    pieces = []
    for members in alike.values():
        rows = observations if len(alike) == 1 else observations.take(np.isin(column_of, members))
        part = replace(found, observations=rows, columns=[columns[at] for at in members])
        try:
            pieces += [_piece(part, frequency, options, report)] if len(rows) else []
        except Question as question:
            if len(alike) == 1 or options.values:
                raise
            raise _about_columns(question.cause, part, ["ignore", "levels", "percent", "decimal"]) from None
    return pieces


def frequency_of_table(found: Extract) -> Frequency:
    """Judged on whole series, a few of them if the table is large."""
    if found.table.style == "count":
        return UNDATED
    some = _some_series(found.observations)
    return spacing(some["label"], some["day"])


def _some_series(observations: Observations) -> Observations:
    labels = observations["label"]
    stride = 1 + len(labels) // _SAMPLE_VALUES
    return observations.take(labels % stride == labels[0] % stride)


def _piece(found: Extract, frequency: Frequency, options: FileOptions, report: FileReport) -> Piece:
    observations, own = found.observations, found.columns[0].kind
    values = observations["value"]
    is_said = found.columns[0].position in found.layout.kinds
    if own == "levels":
        kind = "levels"
    elif own:
        is_log = options.values == "log-returns" or any(map(says_log_returns, _words(found)))
        kind = "log-returns" if is_log else "returns"
    else:
        kind = options.values or _kind(found, _sample(values), options)
    report.guess("values", kind, CHOICES["values"])
    role = "levels" if kind == "levels" else "decimal"
    if kind == "levels":
        values = _positive(observations, values, report)
    elif kind == "gross-returns":
        values = values - 1
    else:
        signed = observations["has_percent_sign"]
        unit = own if own in CHOICES["unit"] else options.unit
        unit = "percent" if signed.any() and signed[np.abs(values) > 0].all() else unit
        role = unit or _unit(found, _sample(values[~signed] if signed.any() else values), frequency)
        report.guess("unit", role, CHOICES["unit"])
        values = values / 100 if role == "percent" else np.where(signed, values / 100, values)
    piece = Piece(observations.with_columns(value=values), frequency, kind == "levels")
    if not (options.values or is_said):
        _refuse_impossible(piece, found)
    found.preview.roles |= {column.position: role for column in found.columns}
    if kind != "log-returns":
        return piece
    with np.errstate(over="ignore"):
        return replace(piece, observations=observations.with_columns(value=np.expm1(values)))


def _with_own_units(
    found: Extract, column_of: np.ndarray, frequency: Frequency, options: FileOptions, report: FileReport
) -> list[Column]:
    """The columns, each with its unit if some hold returns in percent and others decimals."""
    columns, values = found.columns, found.observations["value"]
    if len(columns) < 2 or options.unit or not (values < 0).any():
        return columns
    to_a_month = np.sqrt(frequency.per_year / 12)
    if np.nanmax(np.abs(values)) * to_a_month < _SMALLEST_PERCENT:
        return columns
    rows = spread(len(values), max(_SAMPLE_VALUES, 200 * len(columns)))
    rows = rows[(np.abs(values[rows]) > 0) & ~found.observations["has_percent_sign"][rows]]
    sample = pd.DataFrame({"size": np.abs(values[rows]), "falls": values[rows] < 0}).groupby(column_of[rows])
    monthly = sample["size"].median() * to_a_month
    is_open = np.array([columns[at].kind in ("", "returns") for at in monthly.index], bool)
    monthly = monthly[is_open & (sample.size() >= _FEWEST_JUDGED) & (sample["falls"].mean() >= 0.1)]
    large = monthly[monthly.between(_SMALLEST_PERCENT, 100 * WILDEST_MONTH)]
    small = monthly[monthly <= _LARGEST_DECIMAL]
    if large.empty or small.empty or large.median() < _UNITS_APART * small.median():
        return columns
    are_headed = {at: any(map(says_percent, _words(replace(found, columns=[columns[at]])))) for at in monthly.index}
    if all(are_headed[at] for at in small.index):
        return columns
    if len(small) < len(large) and not all(are_headed[at] for at in large.index):
        odd = replace(found, columns=[columns[at] for at in small.index])
        cause = f"Most returns in {found.table.grid.name} are in percent, but some are far smaller."
        raise _about_columns(cause, odd, ["decimal", "percent", "ignore"])
    names = [found.preview.names[columns[at].position] for at in large.index]
    report.note(f"{listing(names)}: read as percent, though other columns hold decimals.")
    return [replace(column, kind="percent") if at in large.index else column for at, column in enumerate(columns)]


def _about_columns(cause: str, found: Extract, kinds: list[str]) -> Question:
    names = [found.preview.names[column.position] for column in found.columns]
    return Question(f"{cause} This concerns {listing(names)}.", "columns", kinds, "Say what to do with", columns=names)


def _words(found: Extract) -> list[str]:
    """What the header says of the values, such as ``Return (%)``."""
    above = [row[column.position] for row in found.table.above[-2:] for column in found.columns]
    units = [cell for cell in above if cell in ("%", "(%)")]
    # Alone in its unit, a column may say so in its name.
    names = [column.label.name for column in found.columns if column.kind or len(found.columns) == 1]
    units += ["%" for name in names if name.endswith(("%", "(%)")) and len(found.layout.value_columns) > 1]
    return [*dict.fromkeys(column.field for column in found.columns), *units, *found.remarks]


def _refuse_impossible(piece: Piece, found: Extract) -> None:
    """A guess that makes what no market could give is a wrong guess."""
    observations, period = piece.observations, piece.frequency.period
    place = found.table.grid.name
    if piece.are_levels:
        some = _some_series(observations)
        order = np.lexsort((some["day"], some["label"]))
        is_next = np.diff(some["label"][order]) == 0
        moves = _sample(np.diff(np.log(some["value"][order]))[is_next])
        has_duplicates = (np.diff(some["day"][order])[is_next] == 0).any()
        is_headed = "levels" in map(field_of, _words(found))
        if len(moves) < _FEWEST_JUDGED or has_duplicates or is_headed:
            return
        move = np.median(np.abs(moves))
        if move > wildest_move(piece.frequency.per_year):
            cause = f"Read as prices, the numbers in {place} would typically move by {move:.0%} a {period}."
            raise Question(f"{cause} No market does; check that this is the right column.", "values", CHOICES["values"])
        return
    labels, values = observations["label"], np.nan_to_num(observations["value"])
    sample = _sample(values)
    months = 12 / piece.frequency.per_year
    if len(sample) >= _FEWEST_JUDGED and np.median(np.abs(sample)) > 2 * WILDEST_MONTH * np.sqrt(months):
        cause = (
            f"Read as returns, the numbers in {place} would typically be {np.median(np.abs(sample)):.0%} a {period}."
        )
        raise Question(f"{cause} No market gives that; check their unit.", "values", CHOICES["values"])
    gains = np.bincount(labels, values > 0)
    mean = np.bincount(labels, values) / np.maximum(gains, 1)
    never_falls = (np.bincount(labels, values < 0) == 0) & (gains >= _FEWEST_JUDGED)
    impossible = np.flatnonzero(never_falls & (mean > _STEADIEST_GAIN * months))
    if len(impossible):
        name = observations.labels[impossible[0]].describe()
        cause = f"Read as returns, {name} in {place} would gain {mean[impossible[0]]:.0%} a {period} and never fall."
        remedy = "If only some series are prices, give them a column or a file of their own. Or say what all are with"
        raise Question(f"{cause} No market does.", "values", CHOICES["values"], remedy)


def _sample(values: FloatArray) -> FloatArray:
    """Some of the values that are neither missing nor zero."""
    some = values[spread(len(values), _SAMPLE_VALUES)]
    return some[np.abs(some) > 0]


def _kind(found: Extract, sample: FloatArray, options: FileOptions) -> str:
    """Returns are often negative. Levels never are, and unlike gross returns they remember their last value."""
    said = {"log-returns" if says_log_returns(field) else field_of(field) for field in _words(found)} - {None}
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
    is_headed = any(map(says_percent, _words(found)))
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
