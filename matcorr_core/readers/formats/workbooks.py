"""The sheets of an Excel workbook, as grids."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial

import pyarrow as pa
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from matcorr_core.errors import InputError
from matcorr_core.readers import limits
from matcorr_core.readers.cells.numbers import number_text
from matcorr_core.readers.formats.files import ZIP_FAULTS, damaged, open_zip
from matcorr_core.readers.formats.grid import Grid, NoTableError, joined_cells
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport
from matcorr_core.text import listing

#: The address of a cell that is not empty, in a sheet's XML.
_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_LONGEST_TAG = 1000


def workbook_grids(data: bytes, options: FileOptions, report: FileReport) -> Iterator[Grid]:
    """The visible sheets, or the one that was chosen."""
    if data.startswith(b"PK"):
        _check_extent(open_zip(report.name, data), report.name)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        cells = 0
        for name in _sheet_names(workbook, options, report):
            sheet = workbook.get_sheet_by_name(name)
            if sheet.start is not None:
                limits.check_cells(f"{report.name}, sheet {name}", sheet.height, sheet.width, limits.WORKBOOK_CELLS)
                cells += sheet.height * sheet.width
                limits.check_count(report.name, cells, "cell", limits.CELLS)
                yield _grid(sheet, sheet.start, report.name)
    except CalamineError as error:
        raise damaged(report.name) from error


def _sheet_names(workbook: CalamineWorkbook, options: FileOptions, report: FileReport) -> list[str]:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    report.sheets = tuple(sheet.name for sheet in sheets)
    if options.sheet is not None:
        names = [name for name in report.sheets if name.casefold() == str(options.sheet).casefold()]
        if names:
            return names
        raise InputError(
            f"{report.name} has no sheet called {options.sheet}. Choose from {listing(report.sheets, 12)}."
        )
    hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]
    if hidden:
        report.note(f"Hidden sheets were left out: {listing(hidden)}.")
    unwanted = {str(name).casefold() for name in options.skip_sheets}
    skipped = [name for name in report.sheets if name.casefold() in unwanted]
    if skipped:
        report.note(f"Sheets left out on request: {listing(skipped)}.")
    return [name for name in report.sheets if name not in hidden and name not in skipped]


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """calamine lays a sheet out in full, so one stray cell far away could take all memory. Look first."""
    parts = archive.namelist()
    if "xl/workbook.xml" not in parts:
        raise NoTableError(f"{name} is not an XLSX, XLSM or XLS workbook. Save its table as XLSX or CSV.")
    for part in parts:
        rows, letters = 0, set[bytes]()
        try:
            with archive.open(part) as stream:
                overlap = b""
                for chunk in iter(partial(stream.read, limits.MEGABYTE), b""):
                    addresses = _CELL.findall(overlap + chunk)
                    if addresses:
                        columns, numbers = zip(*addresses, strict=True)
                        letters.update(columns)
                        rows = max(rows, *map(int, set(numbers)))
                    overlap = chunk[-_LONGEST_TAG:]
        except ZIP_FAULTS as error:
            raise damaged(name) from error
        limits.check_cells(
            f"A sheet of {name}", rows, max(map(_column_number, letters), default=0), limits.WORKBOOK_CELLS
        )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters.upper())))


def _grid(sheet: CalamineSheet, origin: tuple[int, int], file: str) -> Grid:
    rows = sheet.to_python()
    # A label merged down several rows stands for each of them.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        first, column = top - origin[0], left - origin[1]
        if 0 <= first < sheet.height and 0 <= column < sheet.width:
            for row in rows[first + 1 : first + 1 + bottom - top]:
                row[column] = rows[first][column]
    columns = (
        pa.array([number_text(cell) if isinstance(cell, float) else str(cell) for cell in column], pa.string())
        for column in zip(*rows, strict=True)
    )
    return Grid(joined_cells(columns), len(rows), file, sheet.name, origin=origin)
