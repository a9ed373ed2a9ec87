"""Tables and sign matrices as formatted Excel sheets."""

import io
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from matcorr_core.analysis.provenance import Provenance
from matcorr_core.analysis.table import Table
from matcorr_core.figures.heatmap import Category, Heatmap

#: The title and the source line come first, then a blank row.
_HEADER_ROW = 3
_WIDEST_COLUMN = 90
_HEADER = {"bold": True, "bg_color": "#E9EDF2", "bottom": 1, "valign": "bottom"}


class Workbook:
    """Collects sheets. Text is always written as a string, so no label can become a formula or a link."""

    def __init__(self, provenance: Provenance) -> None:
        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._provenance = provenance
        self._style = cache(lambda **properties: self._book.add_format(properties))

    def add_table(self, table: Table) -> None:
        """A sheet with a frozen, filtered header and real numbers."""
        sheet = self._sheet(table.name, table.title, table.caption)
        for column, heading in enumerate(table.frame):
            kind, cells = table.formats.get(heading), table.frame[heading].tolist()
            style = self._style(num_format=kind.excel) if kind else self._style(text_wrap=True, valign="top")
            header = self._style(**_HEADER, text_wrap=True, align="center" if kind else "left")
            sheet.write_string(_HEADER_ROW, column, str(heading), header)
            for row, cell in enumerate(cells, _HEADER_ROW + 1):
                if pd.isna(cell):
                    continue
                if kind and math.isfinite(cell):
                    sheet.write_number(row, column, cell, style)
                else:
                    sheet.write_string(row, column, str(cell), style)
            longest = 0 if kind else max((len(str(cell)) for cell in cells), default=0)
            sheet.set_column(column, column, min(max(longest, min(len(str(heading)), 20), 10) + 3, _WIDEST_COLUMN))
        sheet.set_row(_HEADER_ROW, 32)
        sheet.freeze_panes(_HEADER_ROW + 1, 1)
        sheet.repeat_rows(_HEADER_ROW)
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table.frame), len(table.frame.columns) - 1)

    def add_sign_matrix(self, heatmap: Heatmap, categories: Sequence[Category]) -> None:
        """A sheet that looks like the heatmap, with each cell's sign as a number, and the legend beneath."""
        sheet = self._sheet(heatmap.name, heatmap.title, heatmap.subtitle)
        size, top = len(heatmap.rows), _HEADER_ROW + 1
        for position, label in enumerate(heatmap.rows):
            sheet.write_string(_HEADER_ROW, position + 1, label, self._style(**_HEADER, rotation=90, align="center"))
            sheet.write_string(top + position, 0, label, self._style(bold=True))
        for row, column in np.argwhere(~np.isnan(heatmap.values)).tolist():
            self._write_mark(sheet, top + row, column + 1, categories[int(heatmap.values[row, column])])
        for row, category in enumerate(categories, top + size + 1):
            self._write_mark(sheet, row, 1, category)
            sheet.write_string(row, 2, f" {category.label}")
        longest = min(max(map(len, heatmap.rows)), 40)
        sheet.set_column(0, 0, longest + 3)
        sheet.set_column(1, size, 3)
        sheet.set_row(_HEADER_ROW, 6 * longest + 12)
        sheet.freeze_panes(top, 1)

    def finish(self) -> bytes:
        """The XLSX file."""
        self._book.close()
        return self._buffer.getvalue()

    def _sheet(self, name: str, title: str, caption: str) -> Any:
        sheet = self._book.add_worksheet(name.replace("-", " ").capitalize()[:31])
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.write_string(0, 0, title, self._style(bold=True, font_size=14))
        sheet.write_string(
            1, 0, self._provenance.text, self._style(font_color="#5C6370", bold=self._provenance.simulated)
        )
        sheet.write_string(2, 0, caption, self._style(font_color="#5C6370"))
        return sheet

    def _write_mark(self, sheet: Any, row: int, column: int, category: Category) -> None:
        style = self._style(
            bg_color=category.colour.on_white,
            font_color="#FFFFFF" if category.colour.opacity == 1 else "#5C6370",
            align="center",
            border=1,
            border_color="#FFFFFF",
        )
        if category.crossed:
            sheet.write_string(row, column, "×", style)
        else:
            sheet.write_number(row, column, category.sign, style)


def table_xlsx(table: Table, provenance: Provenance) -> bytes:
    """One table as a workbook of its own."""
    workbook = Workbook(provenance)
    workbook.add_table(table)
    return workbook.finish()
