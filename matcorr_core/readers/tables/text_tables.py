"""A list without dates, such as tickers with their country and industry."""

from collections.abc import Sequence

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.readers.formats.files import Source, gather_files
from matcorr_core.readers.formats.opening import grids_of
from matcorr_core.readers.observations import clean_label
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.vocabulary import role_of, role_rank
from matcorr_core.text import listing

_TOP_ROWS = 30
#: In such a list, the code that a person types beats a database's own number.
_PREFERRED = ("ticker", "symbol")


def read_text_table(source: Source, required: Sequence[str] = ("ticker", "country", "industry")) -> pd.DataFrame:
    """The columns for the ``required`` roles, and ``group`` if there is one, as text. The index is the row's number."""
    file = gather_files(source)[0]
    for grid in grids_of(file, FileOptions(), FileReport(file.name)):
        for top in range(min(grid.height, _TOP_ROWS)):
            header = grid.row(top)
            ranked = sorted(
                range(grid.width), key=lambda at: (header[at].lower() not in _PREFERRED, role_rank(header[at]))
            )
            columns = {role_of(header[column]): column for column in reversed(ranked)}
            if set(required) <= columns.keys():
                roles = [role for role in dict.fromkeys([*required, "group"]) if role in columns]
                cells = {role: map(clean_label, grid.column(columns[role])[top + 1 :].to_pylist()) for role in roles}
                numbers = range(grid.origin[0] + top + 2, grid.origin[0] + grid.height + 1)
                frame = pd.DataFrame({role: list(texts) for role, texts in cells.items()}, numbers, dtype=str)
                return frame[(frame != "").any(axis=1)]
    raise InputError(f"{file.name} has no header row with {listing(required)}. Give it those columns.")
