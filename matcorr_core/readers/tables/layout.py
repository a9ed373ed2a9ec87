"""Work out what each column of a table holds. Long and wide tables differ only in where their labels stand."""

from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import plain_key
from matcorr_core.panel.sectors import is_known_industry
from matcorr_core.readers.cells.numbers import is_missing, is_number
from matcorr_core.readers.formats.grid import NoTableError, spread
from matcorr_core.readers.labels.series_names import are_markets
from matcorr_core.readers.observations import clean_label
from matcorr_core.readers.options import CHOICES, COLUMN_ROLES, FileOptions
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.finding import Table
from matcorr_core.readers.tables.roles import Layout, assign_roles
from matcorr_core.readers.vocabulary import field_of, field_rank, is_risk_free, role_of, says_returns
from matcorr_core.text import listing

_SAMPLE_CELLS = 20
_NO_SERIES = ("unnamed0", "index", "row", "no", "id", "obs", "year", "month", "quarter", "week", "day")


def find_layout(table: Table, options: FileOptions, report: FileReport) -> Layout:
    """The columns of labels, and which of the rest hold the values."""
    layout = Layout(_header(table))
    samples = {column: _sample(table, column) for column in range(table.grid.width) if column not in table.date_columns}
    texts = {column: sample for column, sample in samples.items() if 2 * sum(map(is_number, sample)) < len(sample)}
    assign_roles(table, layout, [column for column in samples if samples[column]], texts, options)

    free = [column for column in samples if column not in layout.roles.values() and samples[column]]
    numeric = [column for column in free if column not in texts and not _is_counter(table, layout, column)]
    fields = [column for column in free if layout.holds_values(column) and (column in numeric or column in texts)]
    layout.is_long = options.layout == "long" if options.layout else _is_long(layout, fields, numeric)
    if layout.is_long:
        if "value" not in layout.roles:
            layout.roles["value"] = _value_column(table, layout, fields, numeric)
        layout.value_columns = [layout.roles["value"]]
        _refuse_overflow(table, layout)
    else:
        # A column with a few numbers among its words is a series with faults, and is refused with its place.
        faulty = [column for column in free if any(map(is_number, texts.get(column, ())))]
        chosen = [layout.roles.pop("value")] if "value" in layout.roles else []
        layout.value_columns = sorted([*numeric, *faulty, *chosen])
    if not layout.value_columns:
        raise NoTableError(f"{table.grid.name} holds dates but no numbers. Export the table again with its values.")
    _report(table, layout, free, report)
    return layout


def _is_long(layout: Layout, fields: list[int], numeric: list[int]) -> bool:
    """Long if the rows name the whole series, or name part of it beside a column such as Return.

    A column called Index or Value beside Banks and Energy is one more series.
    """
    roles = layout.roles.keys()
    if roles & {"ticker", "name"} or roles >= {"country", "industry"}:
        return True
    if not roles & {"country", "industry"}:
        return False
    if "value" in roles:
        return True
    names = [layout.header[column] for column in numeric]
    others = [name for name in names if not (role_of(name) or field_of(name))]
    is_vague = len(others) > 1 and all(field_of(layout.header[column]) == "either" for column in fields)
    names_series = any(map(is_known_industry, others)) if "country" in roles else are_markets(others)
    return bool(fields) and not (is_vague or names_series)


def _header(table: Table) -> list[str]:
    """Of the last rows above the data, the one that names the most roles: a row of units may follow it."""

    def known(row: list[str]) -> int:
        return min(sum(bool(role_of(cell) or field_of(cell)) for cell in set(row)), 3)

    rows = [row for row in table.above[:-4:-1] if sum(map(bool, row)) > 1] or table.above[-1:]
    best = max(rows, key=lambda row: known(row) if known(row) > 1 else 0, default=[""] * table.grid.width)
    return [clean_label(cell) for cell in best]


def _sample(table: Table, column: int) -> list[str]:
    """Some of a column's cells that are not missing; none only if all are."""
    cells = table.grid.column(column).take(table.rows[spread(len(table.rows), _SAMPLE_CELLS)]).to_pylist()
    sample = [cell for cell in cells if not is_missing(cell)]
    if len(sample) > 2:
        return sample
    every = table.grid.column(column).take(table.rows).unique()[: 10 * _SAMPLE_CELLS].to_pylist()
    return [cell for cell in every if not is_missing(cell)][:_SAMPLE_CELLS]


def _is_counter(table: Table, layout: Layout, column: int) -> bool:
    """Whether a column holds row numbers or parts of the date."""
    name = layout.header[column]
    could_be = plain_key(name) in _NO_SERIES if name else column < table.date_columns[0]
    cells = _sample(table, column) if could_be else []
    # Under the name Index, row numbers start at 0 or 1 and index levels do not.
    return could_be and all(map(str.isdigit, cells)) and (name.lower() != "index" or int(cells[0]) < 2)


def _value_column(table: Table, layout: Layout, fields: Sequence[int], numeric: Sequence[int]) -> int:
    if fields:
        best = min(fields, key=lambda column: field_rank(layout.header[column]))
        names = [layout.header[column] for column in numeric]
        rivals = [name for name in names if says_returns(name) and not field_of(name)]
        if rivals and field_of(layout.header[best]) not in ("returns", "log-returns"):
            cause = (
                f"{table.grid.name} has both {rivals[0]} and {layout.header[best]}, and either may be the one to read."
            )
            raise Question(cause, "value_column", [*rivals, layout.header[best]])
        return best
    candidates = [c for c in numeric if not is_risk_free(layout.header[c]) and field_of(layout.header[c]) != "other"]
    if len(candidates) > 1:
        cause = f"{table.grid.name} has no column called return or price, and several columns of numbers."
        raise Question(cause, "value_column", [layout.name(column) for column in candidates])
    if not candidates:
        raise NoTableError(
            f"{table.grid.name} has no column of returns or index levels, only "
            f"{listing(filter(None, layout.header))}. Add a column of numbers called return."
        )
    return candidates[0]


def _refuse_overflow(table: Table, layout: Layout) -> None:
    """An unquoted 0,05 in a file of commas would otherwise be read as 0."""
    named = np.flatnonzero([bool(name) for name in layout.header])
    beyond = named[-1] + 1 if len(named) else table.grid.width
    if table.grid.is_text and beyond < table.grid.width and beyond not in layout.value_columns:
        cells = table.grid.block(table.rows, [beyond])
        first = pc.index(pc.match_substring_regex(cells, r"^[-+]?[0-9.]+%?$"), True).as_py()
        if first >= 0:
            raise InputError(
                f"{table.grid.quote(beyond * table.grid.height + table.rows[first])} lies beyond the last column of "
                "the header. Put quotation marks around any number or name that contains the separator."
            )


def _report(table: Table, layout: Layout, free: list[int], report: FileReport) -> None:
    names = [layout.name(column) for column in range(table.grid.width)]
    report.guess("layout", "long" if layout.is_long else "wide", CHOICES["layout"])
    roles = {"date": table.date_columns[0], **layout.roles}
    for role in COLUMN_ROLES:
        if role in roles or layout.is_long:
            report.guess(f"{role}_column", names[roles[role]] if role in roles else "", names)
    empty = [name for column, name in enumerate(layout.header) if name and not _sample(table, column)]
    if empty:
        report.note(f"Columns without any value: {listing(empty, 10)}.")
    spare = [*free, *(table.date_columns[1:] if layout.is_long else ())]
    unused = [names[column] for column in spare if column not in layout.value_columns]
    if unused:
        report.note(f"Columns not used: {listing(unused, 10)}.")
