"""Read one file: choose among its sheets and tables, and take the chosen ones through every step."""

import re
from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import UNDATED, Frequency
from matcorr_core.readers.cells.dates import date_style, read_days
from matcorr_core.readers.formats.files import File
from matcorr_core.readers.formats.grid import NoTableError
from matcorr_core.readers.formats.opening import grids_of
from matcorr_core.readers.labels.naming import name_series, own_name
from matcorr_core.readers.observations import Observations, series_key
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.returns.measures import measured
from matcorr_core.readers.returns.periods import FREQUENCIES, spacing
from matcorr_core.readers.tables.extraction import Extract, extract
from matcorr_core.readers.tables.finding import Table, find_tables
from matcorr_core.text import count, listing

_NO_RETURNS = re.compile(
    r"request|number of (firms|stocks)|firm size|\bBE ?/|market ?(cap|value)|\bm(kt)?cap|^weights$|volumes?$",
    re.IGNORECASE,
)
_SAMPLE_ROWS = 20_000


@dataclass(frozen=True)
class Piece:
    """One table's labelled observations: decimal returns, or levels."""

    observations: Observations
    frequency: Frequency
    are_levels: bool


def read_file(file: File, options: FileOptions, wanted: str | None, report: FileReport) -> list[Piece]:
    """Every table of a file that brings something new. ``wanted`` is the frequency to prefer."""
    tables = all_tables(file, options, report)
    pieces: dict[Table, Piece] = {}
    faults: list[NoTableError] = []
    for table in preferred(tables, options, wanted):
        try:
            found = extract(table, options, report)
        except NoTableError as fault:
            faults.append(fault)
            continue
        observations = name_series(table, found, options, report)
        if len(observations) and not any(_repeats(observations, one.observations) for one in pieces.values()):
            found = replace(found, observations=observations)
            frequency = frequency_of_table(found)
            observations, are_levels = measured(found, frequency, options, report)
            pieces[table] = Piece(observations, frequency, are_levels)
            report.frequencies.add(frequency.name)
    if not pieces:
        raise faults[0] if faults else NoTableError(f"{file.name} holds no returns or prices. Export it again.")
    _report_choice(tables, list(pieces), report)
    return list(pieces.values())


def all_tables(file: File, options: FileOptions, report: FileReport) -> list[Table]:
    """The tables on every sheet, but for sheets whose name says that they hold something else."""
    tables: list[Table] = []
    faults: dict[str, NoTableError] = {}
    for grid in grids_of(file, options, report):
        try:
            if options.sheet is None and _NO_RETURNS.search(grid.sheet) and len(report.sheets) > 1:
                raise NoTableError(f"{file.name} has no sheet of returns or prices. Choose the sheet to read.")
            tables += find_tables(grid, options, report)
        except NoTableError as fault:
            faults[grid.sheet] = fault
    if not tables:
        raise next(iter(faults.values()), NoTableError(f"{file.name} is empty. Export the table again."))
    if faults:
        report.note(f"Sheets without a table of returns or prices were left out: {listing(faults)}.")
    return tables


def preferred(tables: list[Table], options: FileOptions, wanted: str | None = None) -> list[Table]:
    """The tables to read. Of those that differ only in frequency, the one nearest to ``wanted``."""
    if options.table is None:
        return _nearest([table for table in tables if not _is_about_size(table)], wanted, options)
    chosen = [table for table in tables if str(table.number) == str(options.table)]
    if chosen:
        return chosen
    held = count(max(table.number for table in tables), "table")
    raise InputError(f"{tables[0].grid.file} has no table {options.table}. It holds {held}, counted from 1.")


def frequency_of_table(found: Extract) -> Frequency:
    """Judged on whole series, a few of them if the table is large."""
    if found.is_undated:
        return UNDATED
    labels, days = found.observations["label"], found.observations["day"]
    sampled = labels % (1 + len(labels) // _SAMPLE_ROWS) == labels[0] % (1 + len(labels) // _SAMPLE_ROWS)
    return spacing(labels[sampled], days[sampled])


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
        return any(distance(other) < distance(table) and _mostly_in(_names(table), _names(other)) for other in others)

    return [table for table in tables if not is_bettered(table)]


def _names(table: Table) -> set[str]:
    cells = (cell for row in table.above[-1:] for at, cell in enumerate(row) if at not in table.date_columns)
    return {cell.casefold() for cell in cells if cell}


def _mostly_in(some: Set[object], others: Set[object]) -> bool:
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


def _repeats(new: Observations, earlier: Observations) -> bool:
    """Whether a table is another view, such as another weighting or currency, of one that was read."""
    keys, earlier_keys = ({str(series_key(label)).casefold() for label in part.labels} for part in (new, earlier))
    if not _mostly_in(keys, earlier_keys):
        return False
    days = earlier["day"]
    return bool(np.mean((new["day"] >= days.min()) & (new["day"] <= days.max())) > 0.5)


def _report_choice(tables: list[Table], used: list[Table], report: FileReport) -> None:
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
