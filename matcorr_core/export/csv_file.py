"""Tables as CSV files that Excel opens correctly."""

import pandas as pd

from matcorr_core.document.provenance import SIMULATED, Provenance
from matcorr_core.document.table import Table

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def csv_text(frame: pd.DataFrame) -> str:
    """Numbers at full precision. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    guarded = frame.apply(lambda column: column if column.dtype.kind in "biufM" else column.map(_as_text))
    return str(guarded.rename(columns=_as_text).to_csv(index=False, lineterminator="\n"))


def table_csv(table: Table, provenance: Provenance) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accented and Chinese labels."""
    frame = table.frame.assign(Data=SIMULATED) if provenance.simulated else table.frame
    return csv_text(frame).encode("utf-8-sig")


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
