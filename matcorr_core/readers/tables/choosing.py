"""Choose among a file's sheets and tables, and offer the other sheets when one is at fault."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from contextlib import contextmanager
from functools import cache

import numpy as np

from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import Frequency
from matcorr_core.readers.cells.dates import date_style, read_days
from matcorr_core.readers.formats.files import File
from matcorr_core.readers.formats.grid import NoTableError
from matcorr_core.readers.formats.opening import grids_of
from matcorr_core.readers.labels.origins import own_name
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.questions import LabelQuestion, Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.returns.periods import FREQUENCIES, spacing
from matcorr_core.readers.tables.finding import Table, find_tables
from matcorr_core.text import count, listing

_NO_RETURNS = re.compile(
    r"request|number of (firms|stocks)|firm size|\bBE ?/|market ?(cap|value)|\bm(kt)?cap|^weights$|volumes?$",
    re.IGNORECASE,
)


def all_tables(file: File, options: FileOptions, report: FileReport) -> list[Table]:
    """The tables on every sheet, but for sheets whose name says that they hold something else."""
    tables: list[Table] = []
    faults: dict[str, InputError] = {}
    for grid in grids_of(file, options, report):
        try:
            if options.sheet is None and _NO_RETURNS.search(grid.sheet) and len(report.sheets) > 1:
                raise NoTableError(f"{file.name} has no sheet of returns or prices. Choose the sheet to read.")
            tables += find_tables(grid, options, report)
        except InputError as fault:
            faults[grid.sheet] = fault
    for sheet, error in faults.items():
        if not isinstance(error, NoTableError):
            with offering_other_sheets(sheet, tables):
                raise error
    if not tables:
        raise next(iter(faults.values()), NoTableError(f"{file.name} is empty. Export the table again."))
    if faults:
        report.note(f"Sheets without a table of returns or prices were left out: {listing(faults)}.")
    return tables


@contextmanager
def offering_other_sheets(sheet: str, tables: Sequence[Table]) -> Iterator[None]:
    """Turn a fault in one sheet into a question that can be settled by reading the others."""
    try:
        yield
    except (NoTableError, LabelQuestion):
        raise
    except InputError as fault:
        others = list(dict.fromkeys(table.grid.sheet for table in tables if table.grid.sheet != sheet))
        if not others:
            raise
        remedy = f"Or leave out sheet {sheet}, and read {listing(others)}, with"
        if isinstance(fault, Question):
            raise fault.or_else(Question("", "skip_sheets", [sheet], remedy)) from None
        raise Question(str(fault), "skip_sheets", [sheet], remedy) from None


def preferred(tables: list[Table], options: FileOptions, wanted: str | None = None) -> list[Table]:
    """The tables to read. Of those that differ only in frequency, the one nearest to ``wanted``."""
    if options.table is None:
        return _nearest([table for table in tables if not _is_about_size(table)], wanted, options)
    chosen = [table for table in tables if str(table.number) == str(options.table)]
    if chosen:
        return chosen
    held = count(max(table.number for table in tables), "table")
    raise InputError(f"{tables[0].grid.file} has no table {options.table}. It holds {held}, counted from 1.")


def _is_about_size(table: Table) -> bool:
    return table.number > 1 and any(_NO_RETURNS.search(title) for title in table.titles[:1])


def _nearest(tables: list[Table], wanted: str | None, options: FileOptions) -> list[Table]:
    """Finer data can be compounded and coarser data cannot, so finer is nearer."""
    target = FREQUENCIES[wanted or "monthly"].per_year
    views = defaultdict(list)
    for table in tables:
        views[own_name(table)].append(table)

    @cache
    def distance(table: Table) -> tuple[bool, int]:
        rate = _rough_frequency(table, options).per_year
        return rate < target, abs(rate - target)

    def is_bettered(table: Table) -> bool:
        others = (other for other in views[own_name(table)] if other is not table)
        return any(distance(other) < distance(table) and mostly_in(_names(table), _names(other)) for other in others)

    return [table for table in tables if not is_bettered(table)]


def _names(table: Table) -> set[str]:
    cells = (cell for row in table.above[-1:] for at, cell in enumerate(row) if at not in table.date_columns)
    return {cell.casefold() for cell in cells if cell}


def mostly_in(some: Set[object], others: Set[object]) -> bool:
    """Whether more than half of ``some`` are among ``others``."""
    return 2 * len(some & others) > len(some)


def _rough_frequency(table: Table, options: FileOptions) -> Frequency:
    positions = table.grid.positions(table.rows, table.date_columns[:1])
    codes, texts = table.grid.distinct(table.rows, table.date_columns[0])
    if not all(map(date_style, texts)):
        return FREQUENCIES["monthly"]
    try:
        days = read_days(table.grid, positions, codes, texts, options.date_order, FileReport(""))
    except InputError:
        # If its dates are at fault, reading the table says so.
        return FREQUENCIES["monthly"]
    return spacing(np.zeros_like(days), days)


def report_choice(tables: list[Table], used: list[Table], report: FileReport) -> None:
    """Record which sheets and tables were read, and which were left out."""
    most = max(table.number for table in tables)
    for table in used:
        if len(report.sheets) > 1:
            report.guess("sheet", table.grid.sheet, report.sheets)
        if most > 1:
            report.guess("table", str(table.number), map(str, range(1, most + 1)))
    others = [_called(table) for table in tables if table not in used]
    if others:
        report.note(f"Read {listing(map(_called, used), 3)}, and left out {listing(others, 3)}.")


def _called(table: Table) -> str:
    title = f" ({table.titles[0][:60]})" if table.titles and not table.grid.sheet else ""
    if table.grid.sheet and table.number == 1:
        return f"sheet {table.grid.sheet}"
    return f"table {table.number}{title}{f' of sheet {table.grid.sheet}' if table.grid.sheet else ''}"
