"""Find the tables in a grid, among titles, empty rows, totals, footers and one another."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel.countries import country_code
from matcorr_core.readers import limits
from matcorr_core.readers.cells.dates import date_style
from matcorr_core.readers.cells.numbers import is_missing, is_number
from matcorr_core.readers.formats.grid import COMPACT, Grid, NoTableError
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.date_columns import find_date_columns, upright
from matcorr_core.readers.vocabulary import is_summary, role_of
from matcorr_core.text import count

_MOST_ROWS_ABOVE = 40

Row = list[str]


@dataclass(frozen=True, eq=False)
class Table:
    """The rows of a grid that hold one table's data.

    Attributes
    ----------
    date_columns : list of int
        The main one first.
    above : list of list of str
        The rows above the data that are not empty: prose, titles and headers.
    number : int
        Its place among the tables of its sheet, from 1.
    prose : list of list of str
        The rows above the sheet's first table, which speak for all of its tables.
    """

    grid: Grid
    rows: IntArray
    date_columns: list[int]
    above: list[Row]
    number: int
    prose: list[Row]

    @property
    def style(self) -> str | None:
        """The `date_style` of its dates."""
        return date_style(self.grid.column(self.date_columns[0])[int(self.rows[0])].as_py())

    @property
    def titles(self) -> list[str]:
        """The lines above the header, the nearest first."""
        return titles_in(self.above)


def titles_in(rows: list[Row]) -> list[str]:
    """The short rows above the last one, as lines of text, the lowest first."""
    lines = [[cell for cell in row if cell] for row in rows[:-1]]
    return [" ".join(cells) for cells in reversed(lines) if len(cells) <= 2]


def find_tables(grid: Grid, options: FileOptions, report: FileReport) -> list[Table]:
    """Each run of dated rows under a header of its own. A row of numbers without a date is refused."""
    grid = upright(grid)
    columns, style = find_date_columns(grid, options.date_column, options.columns)
    is_dated = np.any([_has_date(grid, column, style) for column in columns], axis=0)
    is_filled = pc.not_equal(grid.cells, "").to_numpy(zero_copy_only=False)
    filled = is_filled.reshape(grid.width, grid.height).sum(axis=0, dtype=COMPACT)
    # A date alone above the header says when the file was exported.
    is_dated &= np.logical_or.accumulate(is_dated & (filled > 1))
    dated, others = np.arange(grid.height, dtype=COMPACT)[is_dated], np.flatnonzero(~is_dated & (filled > 0))
    if not len(dated):
        raise NoTableError(f"{grid.name} holds dates but no numbers. Export the table again with its values.")
    limits.check_count(grid.name, len(others), "undated row", limits.UNDATED_ROWS)
    tables: list[Table] = []
    skipped: list[int] = []
    for start, between in _interruptions(dated, others):
        if start == 0:
            header = _without_undated_start(grid, between, columns[0], report)
            above = [grid.row(row) for row in header[-_MOST_ROWS_ABOVE:]]
        else:
            text = [row for row in between if _is_text(grid, row, columns[0], start == len(dated), skipped)]
            above = _new_header([grid.row(row) for row in text[-_MOST_ROWS_ABOVE:]], tables[-1])
            if start == len(dated) or not above:
                skipped += text
                continue
            tables[-1] = replace(tables[-1], rows=tables[-1].rows[: start - len(dated)])
        tables.append(Table(grid, dated[start:], columns, above, len(tables) + 1, tables[0].above if tables else above))
        limits.check_count(grid.name, len(tables), "table", limits.TABLES)
    short = [row for row in grid.short_rows if is_dated[row]]
    if short:
        report.note(
            f"{count(len(short), 'line')} had fewer cells than the others, first at "
            f"line {grid.line(short[0])}. The last cells were taken to be the empty ones."
        )
    _note_skipped(grid, skipped, report)
    return tables


def _note_skipped(grid: Grid, skipped: list[int], report: FileReport) -> None:
    if skipped:
        first = next(column for column, cell in enumerate(grid.row(min(skipped))) if cell)
        quoted = grid.quote(first * grid.height + min(skipped)).removeprefix(f"{grid.file}, ")
        report.note(f"Left out {count(len(skipped), 'row')} without a date, such as a total or a footer ({quoted}).")


def _has_date(grid: Grid, column: int, style: str) -> np.ndarray:
    accepted = {"count"} if style == "count" else {"written", "digits", "serial", "year"}
    codes, texts = grid.distinct(slice(None), column)
    return np.array([date_style(text) in accepted for text in texts])[codes]


def _interruptions(dated: IntArray, others: IntArray) -> Iterator[tuple[int, list[int]]]:
    """Each run of rows without a date, and how many dated rows come before it. The first may be empty."""
    before = np.searchsorted(dated, others)
    if not len(others) or before[0]:
        yield 0, []
    starts, firsts = np.unique(before, return_index=True)
    for start, rows in zip(starts, np.split(others, firsts[1:]), strict=False):
        yield int(start), rows.tolist()


def _is_text(grid: Grid, row: int, date_column: int, is_footer: bool, skipped: list[int]) -> bool:
    """True for a row of words. A total goes on ``skipped``; other rows of numbers have lost their date."""
    cells = grid.row(row)
    if not any(is_number(cell) and date_style(cell) != "year" for cell in cells) or role_of(cells[date_column]):
        return not all(map(is_missing, cells))
    is_caption = cells[date_column] and not re.search(r"\d", cells[date_column])
    is_short = sum(map(bool, cells)) <= (2 if is_caption and grid.width > 2 else 1)
    is_remark = cells[0].startswith("# ") or (is_footer and is_short and cells[date_column])
    if is_remark or any(map(is_summary, cells)):
        skipped.append(row)
        return False
    raise _not_a_date(grid, row, date_column)


def _without_undated_start(grid: Grid, rows_above: list[int], date_column: int, report: FileReport) -> list[int]:
    """A first row of data must not pass for a header. One with a bad date is refused.

    One without any is left out: Bloomberg's add-in keeps its formula in that cell, and often saves no value for it.
    """
    if not rows_above:
        return rows_above
    *header, last = rows_above
    cells = grid.row(last)
    has_header = bool(header) and any(role_of(cell) == "date" for cell in grid.row(header[-1]))
    is_blank = is_missing(cells[date_column])
    # Whole numbers can be the names of series, but not below a row that names the dates.
    numbers = [cell for cell in cells if is_number(cell) and (not cell.isdigit() or (has_header and is_blank))]
    if (role_of(cells[date_column]) and not is_blank) or not numbers:
        return rows_above
    if not is_blank or not header or _holds_values(grid.row(header[-1])):
        raise _not_a_date(grid, last, date_column)
    place = grid.place(date_column * grid.height + last).removeprefix(f"{grid.file}, ")
    report.note(f"The first row of values has no date ({place}), and was left out.")
    return header


def _holds_values(cells: Row) -> bool:
    return any(is_number(cell) and not cell.isdigit() for cell in cells)


def _not_a_date(grid: Grid, row: int, column: int) -> InputError:
    position = column * grid.height + row
    fault = f"{grid.quote(position)} is not a date" if grid.row(row)[column] else f"{grid.place(position)} has no date"
    return InputError(f"{fault}. Write a date like 2020-01-31 there, or delete the row.")


def _new_header(rows: list[Row], previous: Table) -> list[Row]:
    """The rows above a new table; none if ``rows`` are a remark, or the same header again after a page break."""
    if not rows or not previous.above:
        return []
    header = previous.above[-1]
    cells = [cell for cell in rows[-1] if cell]
    if len(cells) == 1 and country_code(cells[0]):
        return [*rows, header]
    is_repeat = all(row in previous.above for row in rows)
    return rows if not is_repeat and len(cells) >= max(2, sum(map(bool, header)) // 2) else []
