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
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.finding import Table
from matcorr_core.readers.tables.roles import Layout, assign_roles
from matcorr_core.readers.vocabulary import field_of, field_rank, is_risk_free, role_of, says_returns
from matcorr_core.text import listing

_SAMPLE_CELLS = 20
_COUNTED_ROWS, _FEWEST_COUNTED = 100, 8
_NO_SERIES = ("unnamed0", "index", "row", "no", "id", "obs", "year", "month", "quarter", "week", "day")


def find_layout(table: Table, options: FileOptions, report: FileReport) -> Layout:
    """The columns of labels, and those of the rest that may hold the values."""
    layout = Layout(header_of(table))
    layout.kinds = {column: kind for name, kind in options.columns.items() for column in layout.called(name)}
    ignored = {*table.date_columns, *(column for column, kind in layout.kinds.items() if kind == "ignore")}
    samples = {column: _sample(table, column) for column in range(table.grid.width) if column not in ignored}
    filled = [column for column in samples if samples[column]]
    said = [column for column in filled if column in layout.kinds]
    unsaid = [column for column in filled if column not in layout.kinds]
    texts = {c: samples[c] for c in unsaid if 2 * sum(map(is_number, samples[c])) < len(samples[c])}
    assign_roles(table, layout, unsaid, texts, options)

    free = [column for column in filled if column not in layout.roles.values()]
    numeric = [c for c in free if c in said or not (c in texts or _is_counter(table, layout, c, samples[c]))]
    fields = [column for column in free if layout.holds_values(column) and (column in numeric or column in texts)]
    layout.is_long = options.layout == "long" if options.layout else _is_long(layout, fields, numeric)
    chosen = layout.roles.pop("value", None)
    if layout.is_long:
        layout.value_columns = (
            [chosen] if chosen is not None else said or _value_columns(table, layout, fields, numeric)
        )
    elif chosen is not None and len(layout.called(options.value_column or "")) == 1:
        layout.value_columns = sorted({chosen, *said})
    else:
        # A column with a few numbers among its words is a series with faults, and is refused with its place.
        faulty = [column for column in free if any(map(is_number, texts.get(column, ())))]
        layout.value_columns = sorted([*numeric, *faulty, *([] if chosen is None else [chosen])])
    if not layout.value_columns:
        raise NoTableError(f"{table.grid.name} holds dates but no numbers. Export the table again with its values.")
    if layout.is_long:
        _refuse_overflow(table, layout)
    empty = [layout.header[column] for column in samples if layout.header[column] and not samples[column]]
    if empty:
        report.note(f"Columns without any value: {listing(empty, 10)}.")
    layout.filled = sorted({*filled, *ignored})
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


def header_of(table: Table) -> list[str]:
    """Of the last rows above the data, the one that names the most roles: a row of units may follow it."""

    def known(row: list[str]) -> int:
        return min(sum(bool(role_of(cell) or field_of(cell)) for cell in set(row)), 3)

    rows = [row for row in reversed(table.above[-3:]) if sum(map(bool, row)) > 1] or table.above[-1:]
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


def _is_counter(table: Table, layout: Layout, column: int, sample: list[str]) -> bool:
    """Whether a column holds row numbers or parts of the date."""
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in sample) or layout.holds_values(column):
        # Under the name Index, row numbers start at 0 or 1 and index levels do not.
        return layout.header[column].lower() == "index" and sample[0] in ("0", "1") and all(map(str.isdigit, sample))
    name = layout.header[column]
    if plain_key(name) in _NO_SERIES or (not name and column < table.date_columns[0]):
        return True
    cells = table.grid.block(table.rows[:_COUNTED_ROWS], [column]).to_pylist()
    if len(cells) < _FEWEST_COUNTED or not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return False
    numbers = np.array(cells, int)
    steps = set(np.diff(numbers))
    is_row_number = steps in ({1}, {-1}) and numbers.min() <= len(table.rows)
    is_month = steps <= {0, 1, -11} or steps <= {0, -1, 11}
    dates = table.grid.block(table.rows[:_COUNTED_ROWS], table.date_columns[:1]).to_pylist()
    is_year = all(len(cell) == 4 and cell in date for cell, date in zip(cells, dates, strict=True))
    return is_row_number or is_year or (is_month and 1 <= numbers.min() < numbers.max() <= 12)


def _value_columns(table: Table, layout: Layout, fields: Sequence[int], numeric: Sequence[int]) -> list[int]:
    """The one column that a long table's header points to, or else all that may be it."""
    if fields:
        best = min(fields, key=lambda column: field_rank(layout.header[column]))
        names = [layout.header[column] for column in numeric]
        rivals = [name for name in names if says_returns(name) and not field_of(name)]
        if rivals and field_of(layout.header[best]) not in ("returns", "log-returns"):
            cause = (
                f"{table.grid.name} has both {rivals[0]} and {layout.header[best]}, and either may be the one to read."
            )
            raise Question(cause, "value_column", [*rivals, layout.header[best]])
        return [best]
    candidates = [c for c in numeric if not is_risk_free(layout.header[c]) and field_of(layout.header[c]) != "other"]
    if not candidates:
        raise NoTableError(
            f"{table.grid.name} has no column of returns or index levels, only "
            f"{listing(filter(None, layout.header))}. Add a column of numbers called return."
        )
    return candidates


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
