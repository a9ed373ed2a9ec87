"""A table's columns as numbers in order of time, to judge them by before they are read."""

import math
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.readers.cells.numbers import SENTINELS, rough_numbers
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.tables.finding import Table

_MOST_CELLS = 500_000
_FEWEST_ROWS = 400
#: A long table is judged on runs of this many rows, spread over all of it.
_RUN = 40


@dataclass(frozen=True)
class Histories:
    """``series`` numbers the labels of a table's rows, and ``days`` holds the rows' days under each date column."""

    table: Table
    series: IntArray
    days: dict[int, IntArray]
    options: FileOptions

    def of(self, positions: list[int], date_column: int) -> FloatArray:
        """A row of numbers for each column, oldest first. NaN stands between two series, and where rows are skipped."""
        order = np.lexsort((self.days[date_column], self.series))
        most_rows = max(_MOST_CELLS // len(positions), _FEWEST_ROWS)
        stride = math.ceil(len(order) / most_rows)
        kept = np.flatnonzero(np.arange(len(order)) // _RUN % stride == 0)
        rows = order[kept]
        cells = self.table.grid.block(self.table.rows[rows], positions)
        numbers = rough_numbers(cells, self.options).reshape(len(positions), -1)
        numbers[np.isin(numbers, SENTINELS)] = np.nan
        breaks = np.flatnonzero((np.diff(kept) > 1) | (np.diff(self.series[rows]) != 0)) + 1
        return np.insert(numbers, breaks, np.nan, axis=1)

    def per_year(self, date_column: int) -> float:
        """Roughly how many dates a year has. Numbered periods count as months."""
        steps = np.diff(np.unique(self.days[date_column]).astype(float))
        if self.table.style == "count" or not len(steps):
            return 12
        return min(365 / float(np.median(steps)), 252)


def typical(values: FloatArray) -> FloatArray:
    """The `median` size."""
    return median(np.abs(values))


def median(values: FloatArray) -> FloatArray:
    """The upper median along the last axis, without the gaps. Unlike NumPy's, it is quiet where all are gaps."""
    if not values.shape[-1]:
        return np.full(values.shape[:-1], np.nan)
    ordered = np.sort(values, axis=-1)
    middle = (~np.isnan(values)).sum(axis=-1, keepdims=True) // 2
    return np.take_along_axis(ordered, middle, axis=-1)[..., 0]
