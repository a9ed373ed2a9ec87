"""A sheet of cells as text: what every file format becomes before its table is looked for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError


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
    """

    cells: pa.Array
    height: int
    file: str
    sheet: str = ""
    is_text: bool = False
    decimal: str | None = None
    origin: tuple[int, int] = (0, 0)
    turned: bool = False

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
        return np.add.outer(np.asarray(columns, np.intp) * self.height, np.asarray(rows, np.intp)).ravel()

    def block(self, rows: ArrayLike, columns: ArrayLike) -> pa.Array:
        """The cells of some rows and columns, column after column."""
        return self.cells.take(self.positions(rows, columns))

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
        return replace(self, cells=self.cells.take(order.ravel()), height=self.width, origin=origin, turned=True)

    def place(self, position: int) -> str:
        """Where a cell is, as the user finds it: a line of a text file, or a cell of a sheet."""
        column, row = divmod(int(position), self.height)
        if self.turned:
            column, row = row, column
        elif self.is_text:
            # A quoted cell can hold line breaks.
            above = (pc.count_substring(self.column(other)[:row], "\n") for other in range(self.width))
            row += sum(pc.sum(breaks).as_py() or 0 for breaks in above)
        row, column = row + self.origin[0] + 1, column + self.origin[1]
        if self.sheet:
            return f"{self.name}, cell {column_letters(column)}{row}"
        # A frame's column names are its first row here, but not to its owner.
        return f"{self.name}, {f'line {row}' if self.is_text else f'row {row}'}, column {column + 1}"

    def quote(self, position: int) -> str:
        """A cell's place and its text, to open a message with."""
        text = " ".join(self.cells[int(position)].as_py().split())
        return f'{self.place(position)}: "{text if len(text) <= 40 else text[:39] + "…"}"'


def joined_cells(columns: Iterable[pa.Array]) -> pa.Array:
    """Columns of text as the trimmed cells of a grid."""
    return pc.utf8_trim(pa.concat_arrays(list(columns)), " \t\r\n\u00a0\u202f\u3000\ufeff\u200b")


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
