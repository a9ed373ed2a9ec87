"""From the rows that a download has collected to a Panel."""

from dataclasses import replace
from typing import Any

import pandas as pd

from matcorr_core.panel import Panel
from matcorr_core.readers.options import ReadOptions
from matcorr_core.readers.reading import read_files


def panel_of(tables: list[pd.DataFrame], **overrides: Any) -> Panel:
    """`read_panel` of long tables, without its notes on their layout, which is ours and means nothing to the user."""
    reading = read_files(pd.concat(tables, ignore_index=True), ReadOptions.of(overrides))
    return replace(reading.panel, notes=reading.notes)
