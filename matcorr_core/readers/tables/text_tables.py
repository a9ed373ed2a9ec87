"""A list without dates, such as tickers with their country and industry."""

from collections.abc import Sequence

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.readers.formats.files import Source, single_file
from matcorr_core.readers.formats.opening import grids_of
from matcorr_core.readers.labels.series_names import are_markets
from matcorr_core.readers.observations import clean_label
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.vocabulary import role_of, role_rank
from matcorr_core.text import listing

_TOP_ROWS = 30
#: In such a list, the code that a person types beats a database's own number.
_PREFERRED = ("ticker", "symbol")


def read_labels(source: Source) -> dict[str, tuple[str, str]]:
    """The country and industry of each series, from a table with a row for each.

    Its columns go by their headers if those are known. Otherwise the series come first, a column of countries is
    recognised, and the next is the industry. The country may be missing. An unknown header labels no series.
    """
    file = single_file(source)
    grid = next(iter(grids_of(file, FileOptions(), FileReport(file.name))), None)
    rows = [[clean_label(cell) for cell in grid.row(row)] for row in range(grid.height)] if grid else []
    rows = [row for row in rows if sum(map(bool, row)) > 1]
    roles = [role_of(cell) for cell in rows[0]] if rows else []
    if "industry" in roles:
        header, *rows = rows
        columns = _columns_by_role(header)
        industry, country = columns["industry"], columns.get("country")
        series = columns.get("ticker", columns.get("name", 0))
    else:
        series, *others = [at for at in range(len(roles)) if any(row[at] for row in rows)] or [0]
        countries = [at for at in others if len(others) > 1 and are_markets(row[at] for row in rows)]
        country = countries[0] if countries else others[0] if len(others) == 2 else None
        industry = next((at for at in others if at != country), series)
    if not rows or series == industry:
        raise InputError(f"{file.name} holds no labels. Give it a row a series: its name, its country, its industry.")
    labels: dict[str, tuple[str, str]] = {}
    for row in rows:
        label = "" if country is None else row[country], row[industry]
        if row[series] and labels.setdefault(row[series], label) != label:
            raise InputError(f"{file.name} gives {row[series]} two different labels. Keep one row a series.")
    return labels


def read_text_table(source: Source, required: Sequence[str] = ("ticker", "country", "industry")) -> pd.DataFrame:
    """The columns for the ``required`` roles, and ``group`` if there is one, as text. The index is the row's number."""
    file = single_file(source)
    for grid in grids_of(file, FileOptions(), FileReport(file.name)):
        for top in range(min(grid.height, _TOP_ROWS)):
            columns = _columns_by_role(grid.row(top))
            if set(required) <= columns.keys():
                roles = [role for role in dict.fromkeys([*required, "group"]) if role in columns]
                cells = {role: map(clean_label, grid.column(columns[role])[top + 1 :].to_pylist()) for role in roles}
                numbers = range(grid.origin[0] + top + 2, grid.origin[0] + grid.height + 1)
                frame = pd.DataFrame({role: list(texts) for role, texts in cells.items()}, numbers, dtype=str)
                return frame[(frame != "").any(axis=1)]
    raise InputError(f"{file.name} has no header row with {listing(required)}. Give it those columns.")


def _columns_by_role(header: Sequence[str]) -> dict[str | None, int]:
    """The column with the best name for each role."""
    ranked = sorted(range(len(header)), key=lambda at: (header[at].lower() not in _PREFERRED, role_rank(header[at])))
    return {role_of(header[column]): column for column in reversed(ranked)}
