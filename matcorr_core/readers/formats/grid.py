"""A sheet of cells as text: what every file format becomes before its table is looked for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError
from matcorr_core.readers import limits

#: Holds any position, label or day within the limits, in half the memory of NumPy's default.
COMPACT: np.dtype = np.dtype(np.int32)
_SPACES = " \t\r\n\u00a0\u202f\u3000\ufeff\u200b"


class NoTableError(InputError):
    """A file or sheet that holds no table of dates and numbers."""


@dataclass(frozen=True)
class Grid:
    """Trimmed cells, column after column, in one Arrow array. An empty cell is the empty string.

    Attributes
    ----------
    sheet : str
        The sheet's name; empty outside a workbook.
    is_text : bool
        Whether rows are lines of text, and are called lines.
    decimal : str or None
        The decimal mark, where the format settles it.
    origin : (int, int)
        The row and column of the first cell in the file, from zero.
    turned : bool
        Whether the file's rows are this grid's columns.
    short_rows : tuple of int
        The lines of text that had fewer cells than most, and were filled up at their end.
    """

    cells: pa.Array
    height: int
    file: str
    sheet: str = ""
    is_text: bool = False
    decimal: str | None = None
    origin: tuple[int, int] = (0, 0)
    turned: bool = False
    short_rows: tuple[int, ...] = ()
    _encoded: dict[int, tuple[IntArray, pa.Array]] = field(default_factory=dict, init=False, repr=False)

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.cells) // self.height if self.height else 0

    @property
    def name(self) -> str:
        """The file, and the sheet if there is one."""
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file

    def positions(self, rows: ArrayLike, columns: ArrayLike) -> IntArray:
        """Where a block's cells are in ``cells``, column after column."""
        return np.add.outer(np.asarray(columns, COMPACT) * self.height, np.asarray(rows, COMPACT)).ravel()

    def block(self, rows: ArrayLike, columns: ArrayLike) -> pa.Array:
        """The cells of some rows and columns, column after column."""
        return self.at(self.positions(rows, columns))

    def at(self, positions: IntArray) -> pa.Array:
        """The cells at some positions; without a copy if they follow one another."""
        if len(positions) and positions[-1] - positions[0] == len(positions) - 1 and (np.diff(positions) == 1).all():
            return self.cells.slice(positions[0], len(positions))
        return self.cells.take(positions)

    def distinct(self, rows: IntArray | slice, column: int) -> tuple[IntArray, list[str]]:
        """`distinct` for part of a column. The whole column is encoded only once."""
        if column not in self._encoded:
            encoded = self.column(column).dictionary_encode()
            self._encoded[column] = encoded.indices.to_numpy(), encoded.dictionary
        codes, texts = self._encoded[column]
        limits.check_count(f"Column {column + 1} of {self.name}", len(texts), "different value", limits.SERIES)
        is_used = np.zeros(len(texts), bool)
        codes = codes[rows]
        is_used[codes] = True
        return (np.cumsum(is_used, dtype=COMPACT) - 1)[codes], texts.filter(is_used).to_pylist()

    def column(self, column: int) -> pa.Array:
        """One whole column."""
        return self.cells.slice(column * self.height, self.height)

    def row(self, row: int) -> list[str]:
        """One whole row."""
        return self.block([row], np.arange(self.width)).to_pylist()

    def turn(self, top: int) -> Self:
        """The rows from ``top`` on, as columns."""
        order = self.positions(np.arange(top, self.height), np.arange(self.width)).reshape(self.width, -1).T
        origin = (self.origin[0] + top, self.origin[1])
        return replace(
            self, cells=self.cells.take(order.ravel()), height=self.width, origin=origin, turned=True, short_rows=()
        )

    def line(self, row: int) -> int:
        """A row's number in the file. In a text file, a quoted cell above it can hold line breaks."""
        columns = range(self.width) if self.is_text and not self.turned else ()
        breaks = sum(pc.sum(pc.count_substring(self.column(column)[:row], "\n")).as_py() or 0 for column in columns)
        return int(row) + breaks + self.origin[0] + 1

    def place(self, position: int) -> str:
        """Where a cell is, as the user finds it: a line of a text file, or a cell of a sheet."""
        column, row = divmod(int(position), self.height)
        if self.turned:
            column, row = row, column
        line, column = self.line(row), column + self.origin[1]
        if self.sheet:
            return f"{self.name}, cell {column_letters(column)}{line}"
        return f"{self.name}, {'line' if self.is_text else 'row'} {line}, column {column + 1}"

    def quote(self, position: int) -> str:
        """A cell's place and its text, to open a message with."""
        text = " ".join(self.cells[int(position)].as_py().split())
        return f'{self.place(position)}: "{text if len(text) <= 40 else text[:39] + "…"}"'


def joined_cells(columns: Iterable[pa.Array | pa.ChunkedArray]) -> pa.Array:
    """Columns of text as the trimmed cells of a grid."""
    chunks = (chunk for column in columns for chunk in getattr(column, "chunks", [column]))
    return pa.concat_arrays([_trimmed(chunk) for chunk in chunks] or [pa.array([], pa.string())])


def _trimmed(cells: pa.Array) -> pa.Array:
    """Most columns have no space in them, or none at the ends of a cell. Looking is faster than trimming."""
    _, offsets, data = cells.buffers()
    if not data:
        return cells
    ends = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    # As signed bytes, everything outside ASCII is below a space too.
    is_odd = np.frombuffer(data, np.int8) <= ord(" ")
    if is_odd.any() and (is_odd.take(ends[:-1], mode="clip").any() or is_odd.take(ends[1:] - 1, mode="clip").any()):
        return pc.utf8_trim(cells, _SPACES)
    return cells


def columns_of(rows: Sequence[Sequence[str]], width: int) -> list[pa.Array]:
    """Rows of any length as ``width`` columns."""
    return [pa.array([row[at] if at < len(row) else "" for row in rows], pa.string()) for at in range(width)]


def distinct(cells: pa.Array) -> tuple[IntArray, list[str]]:
    """Each cell's number among the distinct texts, and those texts in order of first appearance."""
    encoded = cells.dictionary_encode()
    return encoded.indices.to_numpy(), encoded.dictionary.to_pylist()


def spread(size: int, most: int) -> IntArray:
    """Up to ``most`` positions, evenly spread, to judge many cells by a few."""
    return np.linspace(0, size - 1, min(size, most)).astype(np.intp)


def column_letters(column: int) -> str:
    """A spreadsheet's name for a column counted from zero."""
    rest, letter = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + letter)
