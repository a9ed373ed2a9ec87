"""How much the reader takes on. Each limit is checked before the memory for it is spent."""

from matcorr_core.errors import InputError
from matcorr_core.panel.limits import require_holdable, size_text
from matcorr_core.text import count

MEGABYTE = 2**20
FILE_BYTES = 200 * MEGABYTE
#: For all files together, after unpacking zip files; and for the parts of one workbook or Parquet file.
UNPACKED_BYTES = 500 * MEGABYTE
FILES = 2_000
TABLES = 2_000
COLUMNS = 50_000
#: Series in one table, and different dates or labels in one column.
SERIES = 500_000
#: Titles, remarks and footers in one sheet.
UNDATED_ROWS = 50_000
CELLS = 30_000_000
#: Cells of a workbook, or of text separated by spaces, pass through Python objects, which take several times the room.
WORKBOOK_CELLS = 10_000_000
#: A panel of more cells than this must have a return in one cell of every `SPARSEST`.
SMALL_PANEL_CELLS = 2_000_000
SPARSEST = 50

_SMALLER = "Keep only the columns and dates that you need, or use monthly data."


def check_file_size(name: str, size: int) -> None:
    """Refuse a file past `FILE_BYTES`."""
    if size > FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of {FILE_BYTES // MEGABYTE} MB a file. {_SMALLER}")


def check_unpacked_size(name: str, size: int) -> None:
    """Refuse data that unpacks to more than `UNPACKED_BYTES`."""
    if size > UNPACKED_BYTES:
        raise InputError(
            f"With {name}, the data unpacks to {size // MEGABYTE:,} MB; the limit is "
            f"{UNPACKED_BYTES // MEGABYTE} MB. {_SMALLER}"
        )


def check_count(name: str, number: int, noun: str, limit: int) -> None:
    """Refuse more files, tables, series or the like than ``limit``."""
    if number > limit:
        raise InputError(f"{name} holds {count(number, noun)} or more; the limit is {limit:,}. Load fewer at a time.")


def check_cells(name: str, rows: int, columns: int, limit: int | None = None) -> None:
    """Refuse a table of more than ``limit`` cells, `CELLS` by default."""
    limit = limit or CELLS
    if rows * columns > limit:
        raise InputError(
            f"{name} spans {count(rows, 'row')} by {count(columns, 'column')}; the limit is {limit:,} cells. "
            f"Delete any stray cell far from the table. {_SMALLER}"
        )
    check_count(name, columns, "column", COLUMNS)


def check_panel(countries: int, industries: int, periods: int, returns: int) -> None:
    """Refuse a panel that is too large, or large and nearly empty."""
    cells = countries * industries * periods
    size = size_text(countries, industries, periods)
    if cells > SMALL_PANEL_CELLS and cells > SPARSEST * returns:
        raise InputError(
            f"{count(returns, 'return')} would be spread over {size}, or {cells:,} cells, nearly all empty; the limit "
            f"is {SPARSEST} cells a return. Use the same industry names and dates in every country."
        )
    require_holdable(countries, industries, periods)
