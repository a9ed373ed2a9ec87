"""Find where a grid keeps its dates: in one column, in several, or along a row."""

from collections import Counter

import numpy as np
import pyarrow.compute as pc

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import plain_key
from matcorr_core.readers.dates import STYLES, date_style
from matcorr_core.readers.grid import Grid, NoTableError, column_letters, spread
from matcorr_core.readers.vocabulary import role_of, role_rank

_TOP_ROWS = 60
_SAMPLE_CELLS = 30
_SURE = ("written", "digits")


def upright(grid: Grid) -> Grid:
    """``grid``, turned if its dates run along a row."""
    for row in range(min(grid.height - 1, _TOP_ROWS)):
        if _ends_in_dates(grid, row):
            return grid if _ends_in_dates(grid, row + 1) else grid.turn(row)
    return grid


def find_date_columns(grid: Grid, chosen: str | None) -> tuple[list[int], str]:
    """The columns of dates, the main one first, and the main one's style.

    A number can be a date or a value, so it counts as a date only in the first column or under a name for dates.
    """
    found: list[tuple[int, int, int, str]] = []
    is_first = True
    for column in range(grid.width):
        cells = grid.column(column)
        cells = cells.filter(pc.not_equal(cells, ""))
        if len(cells) < 2:
            continue
        styles = Counter(map(date_style, cells.take(spread(len(cells), _SAMPLE_CELLS)).to_pylist()))
        style = max(STYLES, key=styles.__getitem__)
        # A short table can have more lines of prose than of data.
        if styles[style] >= styles.total() * (0.1 if is_first and style == "written" else 0.4):
            top = cells[:_TOP_ROWS].to_pylist()
            names = [text for text in top if role_of(text) == "date"]
            if chosen and plain_key(chosen) in map(plain_key, [*top, f"column {column_letters(column)}"]):
                return [column], style
            only_dates = sum(styles[sure] for sure in _SURE) >= 0.8 * styles.total() and not styles["serial"]
            if style == "written" or names or (style != "count" and is_first) or (style == "digits" and only_dates):
                found.append((STYLES.index(style), min(map(role_rank, [*names, ""])), column, style))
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
    return [column for *_, column, other in found if other == style], style


def _ends_in_dates(grid: Grid, row: int) -> bool:
    """Whether a row's last cells are different dates, side by side."""
    cells = grid.block([row], np.arange(grid.width))
    filled = pc.indices_nonzero(pc.not_equal(cells, "")).to_pylist()
    last = cells.take(filled[-12:]).to_pylist() if len(filled) >= 3 else []
    dates = [text for text in last if date_style(text) in _SURE]
    return len(set(dates)) >= 3 and last[-len(dates) :] == dates and filled[-1] - filled[-len(dates)] < len(dates)
