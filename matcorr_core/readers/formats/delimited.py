"""Text with a separator between its cells, as a grid."""

import csv
import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from matcorr_core.errors import InputError
from matcorr_core.readers import limits
from matcorr_core.readers.cells.dates import date_style
from matcorr_core.readers.cells.numbers import is_number
from matcorr_core.readers.formats.decoding import as_utf8
from matcorr_core.readers.formats.grid import Grid, NoTableError, columns_of, joined_cells
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport

#: In order of preference: a file with tabs or semicolons may have commas inside its numbers.
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
_SAMPLE_BYTES = 2**18
_SAMPLE_LINES = 30
_BLOCK_BYTES = limits.MEGABYTE


def text_grid(data: bytes, options: FileOptions, report: FileReport) -> Grid:
    """One row for every line, however many cells each line has."""
    name = report.name
    text = as_utf8(data, options.encoding, report)
    if not text or text.isspace():
        raise NoTableError(f"{name} is empty. Export the table again.")
    if re.match(rb"\s*(<(!doctype|html|\?xml|table)|\[?\s*\{\s*\")", text, re.IGNORECASE):
        raise NoTableError(f"{name} is a web page, XML or JSON, not a table. Save the table as CSV or XLSX.")
    lines = _sample_lines(text)
    separator = SEPARATORS.get(options.separator or "", options.separator) or _find_separator(lines)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n':
        raise InputError(f"The separator cannot be {separator!r}. Give one character, or {', '.join(SEPARATORS)}.")
    words = {mark: word for word, mark in SEPARATORS.items()}
    report.guess("separator", words.get(separator, separator), SEPARATORS)
    width = _usual_width(lines, separator)
    limits.check_cells(name, text.count(b"\n"), width)
    try:
        if separator == " ":
            columns, short = _spaced_columns(text, width, name), list[int]()
        else:
            columns, short = _columns(text, separator, width, name)
    except (pa.ArrowInvalid, csv.Error) as error:
        raise NoTableError(
            f"{name} is not a table: it has an endless line, or a quotation mark that is never closed. "
            "Export it again as CSV."
        ) from error
    decimal = "." if separator == "," else None
    grid = Grid(joined_cells(columns), len(columns[0]), name, is_text=True, decimal=decimal, short_rows=tuple(short))
    if b'"' in text:
        _refuse_open_quote(grid, separator)
    return grid


def _sample_lines(text: bytes) -> list[str]:
    """Lines from the start and the middle, since a long preamble can fill the start."""
    start = text[:_SAMPLE_BYTES].split(b"\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    middle = text[len(text) // 2 : len(text) // 2 + _SAMPLE_BYTES].split(b"\n", _SAMPLE_LINES)[1:-1]
    return [line.decode(errors="ignore") for line in start + middle if line.strip()]


def _split(line: str, separator: str) -> list[str]:
    if '"' in line and len(line) < csv.field_size_limit():
        return next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    return line.split() if separator == " " else line.split(separator)


def _find_separator(lines: list[str]) -> str:
    """The one that cuts out the most dates and numbers."""

    def score(separator: str) -> tuple[int, int]:
        split_lines = [_split(line[:400], separator) for line in lines]
        rows = [row[:12] for row in split_lines if len(row) > 1]
        if separator == " " and any(len(rows) <= 2 * sum(mark in line for line in lines) for mark in "\t;|"):
            return 0, 0
        return sum(is_number(cell) or bool(date_style(cell.strip())) for row in rows for cell in row), len(rows)

    scores = {separator: score(separator) for separator in SEPARATORS.values()}
    # Dates and names have spaces in them, so spaces must win clearly.
    scores[" "] = (scores[" "][0] // 3, 0)
    return max(scores, key=scores.__getitem__)


def _usual_width(lines: list[str], separator: str) -> int:
    widths = Counter(len(_split(line, separator)) for line in lines)
    return max(widths, key=lambda width: (width > 1, widths[width]), default=1)


def _columns(text: bytes, separator: str, width: int, name: str) -> tuple[list[pa.Array], list[int]]:
    """Arrow reads the lines of the usual width; the others, such as titles, are split here and put back.

    Returns the columns, and the rows that were too short.
    """
    odd: dict[int, str] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip"

    names = [str(column) for column in range(width)]
    table = arrow_csv.read_csv(
        pa.py_buffer(text.replace(f'{separator} "'.encode(), f'{separator}"'.encode()) if b'"' in text else text),
        arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK_BYTES),
        arrow_csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=b'"' in text,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    columns = table.columns
    if not odd:
        return columns, []
    height = table.num_rows + len(odd)
    limits.check_cells(name, height, max(line.count(separator) + 1 for line in odd.values()))
    rows = list(csv.reader(odd.values(), delimiter=separator))
    widest = max(width, *map(len, rows))
    columns += [pa.chunked_array([pa.repeat("", table.num_rows)])] * (widest - width)
    order = np.argsort(np.isin(np.arange(height), list(odd)), kind="stable").argsort()
    pairs = zip(columns, columns_of(rows, widest), strict=True)
    short = [number for number, row in zip(odd, rows, strict=True) if len(row) < width]
    return [pa.concat_arrays([*usual.chunks, rest]).take(order) for usual, rest in pairs], short


def _spaced_columns(text: bytes, width: int, name: str) -> list[pa.Array]:
    """Spaces cannot show an empty cell, so only a header may be short: by its cell above the dates."""
    limits.check_cells(name, text.count(b"\n"), width, limits.WORKBOOK_CELLS)
    rows = []
    for number, line in enumerate(text.decode().split("\n"), 1):
        row = _split(line, " ")
        if 1 < len(row) < width and date_style(row[0]) and is_number(row[-1]):
            raise InputError(
                f"{name}, line {number} has {len(row)} cells where the others have {width}. "
                "Write NA for a missing value, or save the table as CSV."
            )
        rows.append(["", *row] if len(row) == width - 1 else row)
    widest = max(width, *map(len, rows))
    limits.check_cells(name, len(rows), widest)
    return columns_of(rows, widest)


def _refuse_open_quote(grid: Grid, separator: str) -> None:
    """A quotation mark that is never closed would swallow the lines after it."""
    for position in pc.indices_nonzero(pc.match_substring(grid.cells, "\n")).to_pylist():
        swallowed = grid.cells[position].as_py().split("\n")[1].split(separator)
        if len(swallowed) > 1 and any(date_style(cell.strip('" ')) in ("written", "digits") for cell in swallowed):
            raise InputError(f"{grid.place(position)} opens a quotation mark that is never closed. Remove the mark.")
