"""Take a table's dates, labels and numbers out of its cells."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel.countries import plain_key
from matcorr_core.readers import limits
from matcorr_core.readers.cells.dates import date_style, read_days
from matcorr_core.readers.cells.numbers import read_numbers
from matcorr_core.readers.formats.grid import COMPACT, distinct
from matcorr_core.readers.observations import Label, Observations
from matcorr_core.readers.options import CHOICES, COLUMN_ROLES, FileOptions
from matcorr_core.readers.report import FileReport, Preview
from matcorr_core.readers.tables.finding import Table
from matcorr_core.readers.tables.headers import Column, best_fields
from matcorr_core.readers.tables.histories import Histories
from matcorr_core.readers.tables.layout import find_layout, header_of
from matcorr_core.readers.tables.roles import Layout
from matcorr_core.readers.tables.row_labels import constant_words, row_labels
from matcorr_core.readers.tables.securities import gap_codes, market_values, shareholder_values
from matcorr_core.readers.tables.value_columns import long_column, melted_close, series_columns
from matcorr_core.readers.vocabulary import says_log_returns
from matcorr_core.text import listing

_NO_DAY = np.iinfo(COMPACT).min
_PREVIEW_ROWS = 6


@dataclass(frozen=True, eq=False)
class Extract:
    """A table's observations as written, and what its header says of them.

    Attributes
    ----------
    observations : Observations
        With the further column ``has_percent_sign``. Its labels run through the first of ``columns``, then the next.
    remarks : list of str
        What the table says of all its values, such as a title about log returns.
    heading : str
        A header that all columns share, which may name their market.
    code : str
        Words that stand in every row, which may name the table's one series.
    is_crsp : bool
        Whether the table comes from the Center for Research in Security Prices, which covers US stocks.
    """

    table: Table
    layout: Layout
    columns: list[Column]
    observations: Observations
    preview: Preview
    remarks: list[str]
    heading: str
    code: str
    is_crsp: bool


def extract(table: Table, options: FileOptions, report: FileReport) -> Extract:
    """Every value that a table holds. A row without a value is kept only for its market value."""
    preview, whole = _preview(table), table
    report.previews.append(preview)
    layout = find_layout(table, options, report)
    _show_roles(preview, table, layout, layout.value_columns)
    histories, labels = _histories(table, layout, options, report)
    chosen, field = options.value_column, ""
    if layout.is_long and "field" not in layout.roles:
        chosen = melted_close(histories, layout, labels, report)
        if options.value_column and not chosen and not layout.called(options.value_column):
            known = listing(preview.names, 12)
            raise InputError(f"{table.grid.name} has no column called {options.value_column}. Choose from {known}.")
    if "field" in layout.roles:
        table, field = _one_field(table, layout, chosen, report)
        histories, labels = _histories(table, layout, replace(options, value_column=None), report)
    if layout.is_long:
        columns, heading = [long_column(histories, layout, report)], ""
    else:
        columns, heading = series_columns(histories, layout, report)
    columns = _without_repeats(table, [replace(one, field=field or one.field) for one in columns], report)
    limits.check_count(table.grid.name, len(labels) * len(columns), "series", limits.SERIES)
    observations = _observations(histories, layout, columns, labels, report)
    _show_roles(preview, table, layout, [column.position for column in columns])
    _report_columns(table, layout, preview, report)

    is_crsp = layout.named("permno") is not None or any("CRSP" in cell for row in table.prose for cell in row)
    logs = [text for text in (table.grid.sheet, *table.titles[:1]) if says_log_returns(text)]
    code = constant_words(table, [column for column in layout.filled if column not in preview.roles])
    return Extract(whole, layout, columns, observations, preview, logs, heading, code, is_crsp)


def _histories(table: Table, layout: Layout, options: FileOptions, report: FileReport) -> tuple[Histories, list[Label]]:
    series, labels = row_labels(table, layout, report)
    date_columns = table.date_columns[:1] if layout.is_long else table.date_columns
    days = {column: _days(table, layout, column, options, report) for column in date_columns}
    return Histories(table, series, days, options), labels


def _observations(
    histories: Histories, layout: Layout, columns: list[Column], labels: list[Label], report: FileReport
) -> Observations:
    table, field = histories.table, columns[0].field
    cells = table.grid.positions(table.rows, [column.position for column in columns])
    numbers = read_numbers(table.grid, cells, histories.options, report, gap_codes(layout, field))
    if layout.is_long:
        values = shareholder_values(numbers.values, field, histories, layout, report)
    else:
        values = np.abs(numbers.values) if plain_key(field) == "prc" else numbers.values
    rows = {
        "label": np.add.outer(np.arange(len(columns)) * len(labels), histories.series, dtype=COMPACT).ravel(),
        "day": np.concatenate([histories.days[column.date_column] for column in columns]),
        "value": values,
        "grid": np.zeros(len(cells), COMPACT),
        "cell": cells,
        "has_percent_sign": numbers.has_percent_sign,
    }
    kept = ~np.isnan(values)
    weights = market_values(histories, layout, report) if layout.is_long and "ticker" in layout.roles else None
    if weights is not None:
        rows["weight"] = weights
        kept |= weights > 0
    if not layout.is_long:
        labels = [_merged(column.label, label) for column in columns for label in labels]
    return _dated(Observations(labels, rows, [table.grid]).take(kept), table, report)


def _dated(observations: Observations, table: Table, report: FileReport) -> Observations:
    """Without the values in the first row whose own date is blank, as Bloomberg's is. Any others are refused."""
    undated = np.flatnonzero(observations["day"] == _NO_DAY)
    if not len(undated):
        return observations
    later = undated[observations["cell"][undated] % table.grid.height != table.rows[0]]
    if len(later):
        raise InputError(f"{observations.quote(later[0])} has no date beside it. Write one like 2020-01-31.")
    place = observations.place(undated[0]).removeprefix(f"{table.grid.file}, ")
    report.note(f"Values in the first row have no date beside them ({place}), and were left out.")
    return observations.take(observations["day"] != _NO_DAY)


def _one_field(table: Table, layout: Layout, chosen: str | None, report: FileReport) -> tuple[Table, str]:
    """The rows of a melted table that hold the chosen field, or else the best one, and that field."""
    codes, fields = table.grid.distinct(table.rows, layout.roles["field"])
    if chosen and layout.called(chosen):
        chosen = None
    candidates = [Column(code, table.date_columns[0], Label(), field) for code, field in enumerate(fields)]
    best = best_fields(table, candidates, chosen, report)[0]
    return replace(table, rows=table.rows[codes == best.position]), best.field


def _merged(of_column: Label, of_row: Label) -> Label:
    return Label(*(own or shared for own, shared in zip(of_column, of_row, strict=True)))


def _without_repeats(table: Table, columns: list[Column], report: FileReport) -> list[Column]:
    """A column that repeats another, name, dates and all, adds nothing. One that differs is refused later."""
    first_of: dict[Label, Column] = {}
    kept, repeated = [], []
    for column in columns:
        first = first_of.setdefault(column.label, column)
        blocks = (table.grid.block(table.rows, [c.date_column, c.position]) for c in (first, column))
        if first is not column and pa.Array.equals(*blocks):
            repeated.append(" ".join(filter(None, column.label)))
        else:
            kept.append(column)
    if repeated:
        report.note(f"Repeated columns were read once: {listing(repeated)}.")
    return kept


def _days(table: Table, layout: Layout, column: int, options: FileOptions, report: FileReport) -> IntArray:
    """Each row's day by one date column; `_NO_DAY` where that column is shorter than the others."""
    positions = table.grid.positions(table.rows, [column])
    codes, texts = table.grid.distinct(table.rows, column)
    if table.style == "year":
        finer = [layout.named("month"), layout.named("day")]
        parts = [column, *(part for part in finer if part not in (None, column))]
        cells = [table.grid.block(table.rows, [part]) for part in parts]
        quarter = layout.named("quarter")
        if len(parts) == 1 and quarter is not None:
            cells.append(pc.replace_substring_regex(table.grid.block(table.rows, [quarter]), "^[Qq]?(.)$", r"Q\1"))
        codes, texts = distinct(pc.binary_join_element_wise(*cells, "-"))
    styles = [date_style(text) for text in texts]
    is_yearly = styles[codes[0]] == "year"
    is_date = np.array([style is not None and (style == "year") == is_yearly for style in styles])
    if is_date.all():
        return read_days(table.grid, positions, codes, texts, options.date_order, report)
    days, dated = np.full(len(codes), _NO_DAY), is_date[codes]
    if not dated.any():
        return days
    codes, texts = (np.cumsum(is_date) - 1)[codes[dated]], list(itertools.compress(texts, is_date))
    days[dated] = read_days(table.grid, positions[dated], codes, texts, options.date_order, report)
    return days


def _preview(table: Table) -> Preview:
    grid, first = table.grid, int(table.rows[0])
    rows = [*range(max(first - _PREVIEW_ROWS, 0), first), *table.rows[:_PREVIEW_ROWS].tolist()]
    shown = {row + 1 if grid.turned else grid.line(row): grid.row(row) for row in rows}
    roles = dict.fromkeys(table.date_columns, "date")
    # Under a column of years, other columns may hold the months.
    dates = len(table.rows) if table.style == "year" else len(grid.distinct(table.rows, table.date_columns[0])[1])
    return Preview(grid.name, shown, Layout(header_of(table)).addresses(), roles, dates, grid.turned)


def _show_roles(preview: Preview, table: Table, layout: Layout, values: list[int]) -> None:
    dates = table.date_columns[:1] if layout.is_long else table.date_columns
    preview.roles = {column: role for role, column in layout.roles.items()}
    preview.roles |= dict.fromkeys(dates, "date") | dict.fromkeys(values, "value")


def _report_columns(table: Table, layout: Layout, preview: Preview, report: FileReport) -> None:
    report.guess("layout", "long" if layout.is_long else "wide", CHOICES["layout"])
    roles = {"date": table.date_columns[0], **layout.roles}
    if layout.is_long and "value_column" not in report.guesses:
        roles["value"] = next(column for column, role in preview.roles.items() if role == "value")
    for role in COLUMN_ROLES:
        if role in roles or (layout.is_long and role != "value"):
            report.guess(f"{role}_column", preview.names[roles[role]] if role in roles else "", preview.names)
    # The columns that were passed over among a wide table's values have notes of their own.
    noted = set(preview.roles) if layout.is_long else {*preview.roles, *layout.value_columns}
    unused = [layout.name(column) for column in layout.filled if column not in noted]
    if unused:
        report.note(f"Columns not used: {listing(unused, 10)}.")
