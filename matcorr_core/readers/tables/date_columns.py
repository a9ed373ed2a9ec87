"""Find where a grid keeps its dates: in one column, in several, or along a row."""

from collections import Counter
from collections.abc import Collection
from itertools import dropwhile, islice, takewhile

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import plain_key
from matcorr_core.readers.cells.dates import STYLES, date_style
from matcorr_core.readers.cells.numbers import is_missing, is_number
from matcorr_core.readers.formats.grid import Grid, NoTableError, column_letters, spread
from matcorr_core.readers.vocabulary import is_summary, role_of, role_rank

_TOP_ROWS = 60
_SAMPLE_CELLS = 30
_MOST_SETTINGS = 4
_SURE = ("written", "digits")


def upright(grid: Grid) -> Grid:
    """``grid``, turned if its dates run along a row."""
    top = np.arange(min(grid.height, _TOP_ROWS))
    cells = np.array(grid.block(top, np.arange(grid.width)).to_pylist(), object).reshape(grid.width, len(top))
    for row in top[:-1]:
        if _ends_in_dates(cells[:, row]):
            return grid if _ends_in_dates(cells[:, row + 1]) else grid.turn(int(row))
    return grid


def find_date_columns(grid: Grid, chosen: str | None, others: Collection[str] = ()) -> tuple[list[int], str]:
    """The columns of dates, the main one first, and the main one's style.

    A number can be a date or a value, so it counts as a date only in the first column or under a name for dates.
    ``others`` names the columns that the caller says hold something else.
    """
    found: list[tuple[float, bool, int, int, int, str]] = []
    is_first = True
    for column in range(grid.width):
        cells = grid.column(column)
        is_filled = pc.not_equal(cells, "")
        if not pc.all(is_filled).as_py():
            cells = cells.filter(is_filled)
        if len(cells) < 2:
            continue
        styles = Counter(map(date_style, _sample(cells)))
        style = max(STYLES, key=styles.__getitem__)
        # A short table can have more lines of prose than of data.
        if styles[style] > styles.total() * (0.1 if is_first and style in _SURE else 0.4):
            top = cells[:_TOP_ROWS].to_pylist()
            names = [text for text in top if role_of(text) == "date"]
            keys = {plain_key(text) for text in (*top, f"column {column_letters(column)}")}
            if chosen and plain_key(chosen) in keys:
                return [column], style
            # A stock's number can look like a spreadsheet's date.
            is_code = not names and style != "written" and role_of(top[0]) == "ticker"
            if is_code or not keys.isdisjoint(map(plain_key, others)):
                continue
            only_dates = sum(styles[sure] for sure in _SURE) >= 0.8 * styles.total() and not styles["serial"]
            is_named = style == "written" or bool(names)
            if is_named or (style != "count" and is_first) or (style == "digits" and only_dates):
                rank = min(map(role_rank, [*names, ""]))
                # A whole date under a name for dates beats all else; a year or a count is only part of one.
                lead = rank if names and style in (*_SURE, "serial") else np.inf
                found.append((lead, not is_named, STYLES.index(style), rank, column, style))
        is_first = is_first and style == "count" and styles[style] > 0
    if chosen:
        raise InputError(f"{grid.name} has no column of dates called {chosen}. Check the name.")
    if not found:
        raise NoTableError(
            f"{grid.name} holds no table with a column of dates. It needs a header row, then rows like "
            "2020-01-31,Japan,Banks,0.012 under date,country,industry,return."
        )
    found.sort()
    style = found[0][-1]
    columns = [column for *_, column, other in found if other == style]
    return [column for column in columns if not _is_setting(grid, column)] or columns[:1], style


def _is_setting(grid: Grid, column: int) -> bool:
    """Whether a column's few dates have no number beside them, like the start and the end of a request."""
    cells = grid.column(column)
    filled = pc.indices_nonzero(pc.not_equal(cells, ""))
    if len(filled) > _TOP_ROWS:
        return False
    rows = [row for row in filled.to_pylist() if date_style(cells[row].as_py())]
    beside = grid.block(rows, np.arange(column + 1, min(column + 3, grid.width))).to_pylist()
    has_caption = column > 0 and all(
        text and not is_number(text) for text in grid.block(rows, [column - 1]).to_pylist()
    )
    return len(rows) <= _MOST_SETTINGS and has_caption and not any(map(is_number, beside))


def _sample(cells: pa.Array) -> list[str]:
    """From all down the column; from its top if it is mostly marks for missing, as a short series is."""
    sample = [text for text in cells.take(spread(len(cells), _SAMPLE_CELLS)).to_pylist() if not is_missing(text)]
    if 2 * len(sample) < min(len(cells), _SAMPLE_CELLS):
        return [text for text in cells[:_TOP_ROWS].to_pylist() if not is_missing(text)]
    return sample


def _ends_in_dates(row: np.ndarray) -> bool:
    """Whether a row's last cells, before any averages or totals, are different dates side by side."""
    last = islice(dropwhile(lambda text: not text or is_summary(text), reversed(row)), 12)
    return len(set(takewhile(lambda text: date_style(text) in _SURE, last))) >= 3
