"""Tables and heatmaps as formatted Excel sheets, behind a summary that links to them."""

import io
import math
import textwrap
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from matcorr_core.document.heatmap import Category, Gradient, Heatmap
from matcorr_core.document.palette import FAINT_INK
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.section import Document
from matcorr_core.document.table import Table
from matcorr_core.figures.labels import axis_names

#: The title, the source and the caption come first.
_HEADER_ROW = 3
_DEFAULT_WIDTH, _WIDEST = 8, 80
_LINE_HEIGHT = 15
_LONGEST_NAME = 1000
_HEADER = {"bold": True, "bg_color": "#E9EDF2", "bottom": 1, "valign": "bottom"}


class Workbook:
    """Collects sheets. Text is always written as a string, so no label can become a formula or a link."""

    def __init__(self, provenance: Provenance) -> None:
        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._provenance = provenance
        self._style = cache(lambda **properties: self._book.add_format(properties))

    def add_summary(self, document: Document, sheets: Sequence[Table | Heatmap]) -> None:
        """The answer, and a link to each of ``sheets``."""
        widths = [28, 100]
        sheet = self._sheet("summary", document.title, "", widths)
        sheet.freeze_panes(0, 0)
        row = _HEADER_ROW
        for text in (document.brief.title, *document.brief.remarks):
            style = self._style(bold=row == _HEADER_ROW, text_wrap=True, valign="top")
            sheet.merge_range(row, 0, row, 1, "", style)
            sheet.write_string(row, 0, text, style)
            sheet.set_row(row, _LINE_HEIGHT * _lines(text, sum(widths)) + 6)
            row += 1
        sheet.write_row(row + 1, 0, ("Sheet", "What it holds"), self._style(**_HEADER))
        link = self._style(font_color="#0563C1", underline=1, valign="top")
        for place, item in enumerate(sheets, row + 2):
            name = _sheet_name(item.name)
            sheet.write_url(place, 0, f"internal:'{name}'!A1", link, name)
            sheet.write_string(place, 1, item.title, self._style(text_wrap=True, valign="top"))
            sheet.set_row(place, _LINE_HEIGHT * _lines(item.title, widths[1]) + 2)

    def add_table(self, table: Table) -> None:
        """A sheet with a frozen, filtered header and real numbers."""
        widths = [_width(table, heading) for heading in table.frame]
        sheet = self._sheet(table.name, table.title, table.caption, widths)
        lines = np.ones(len(table.frame), dtype=int)
        for column, heading in enumerate(table.frame):
            kind, cells = table.formats.get(heading), table.frame[heading].tolist()
            # The indent keeps text off the numbers beside it, and a heading off its filter button.
            place = {"align": "right" if kind else "left", "indent": 2 if kind else int(column > 0)}
            sheet.write_string(_HEADER_ROW, column, str(heading), self._style(**_HEADER, **place, text_wrap=True))
            content = {"num_format": kind.excel} if kind else {"text_wrap": True}
            style = self._style(**place, **content, valign="top")
            for row, cell in enumerate(cells):
                if pd.isna(cell):
                    continue
                if kind and math.isfinite(cell):
                    sheet.write_number(_HEADER_ROW + 1 + row, column, cell, style)
                else:
                    sheet.write_string(_HEADER_ROW + 1 + row, column, str(cell), style)
                    lines[row] = max(lines[row], _lines(str(cell), widths[column]))
        # Only Excel grows a row to fit wrapped text by itself.
        for row in np.flatnonzero(lines > 1).tolist():
            sheet.set_row(_HEADER_ROW + 1 + row, _LINE_HEIGHT * lines[row])
        sheet.set_row(_HEADER_ROW, _LINE_HEIGHT * max(map(_lines, map(str, table.frame), widths)) + 6)
        sheet.repeat_rows(_HEADER_ROW)
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table.frame), len(widths) - 1)

    def add_sign_matrix(self, heatmap: Heatmap, categories: Sequence[Category]) -> None:
        """A sheet that looks like the heatmap, with each cell's sign as a number, and the legend beneath."""
        sheet, top = self._grid(heatmap, cell_width=3), _HEADER_ROW + 1
        for row, column in np.argwhere(~np.isnan(heatmap.values)).tolist():
            self._write_mark(sheet, top + row, column + 1, categories[int(heatmap.values[row, column])])
        for row, category in enumerate(categories, top + len(heatmap.rows) + 1):
            self._write_mark(sheet, row, 1, category)
            sheet.write_string(row, 2, f" {category.label}")

    def add_matrix(self, heatmap: Heatmap, scale: Gradient) -> None:
        """A sheet that looks like the heatmap, with each cell's own number."""
        sheet = self._grid(heatmap, cell_width=7)
        style = self._style(num_format=scale.format.excel, align="center")
        for row, column in np.argwhere(np.isfinite(heatmap.values)).tolist():
            sheet.write_number(_HEADER_ROW + 1 + row, column + 1, heatmap.values[row, column], style)
        colours = scale.colours[0], scale.colours[len(scale.colours) // 2], scale.colours[-1]
        shading: dict[str, Any] = {"type": "3_color_scale" if len(scale.colours) > 2 else "2_color_scale"}
        ends = zip(("min", "mid", "max"), (scale.low, (scale.low + scale.high) / 2, scale.high), colours, strict=True)
        for end, value, colour in ends:
            # Paler than on the screen, so that the numbers stay readable.
            pale = colour.faded(min(colour.opacity, 0.6)).on_white
            shading |= {f"{end}_type": "num", f"{end}_value": value, f"{end}_color": pale}
        sheet.conditional_format(_HEADER_ROW + 1, 1, _HEADER_ROW + len(heatmap.rows), len(heatmap.columns), shading)

    def finish(self) -> bytes:
        """The XLSX file."""
        self._book.close()
        return self._buffer.getvalue()

    def _sheet(self, name: str, title: str, caption: str, widths: Sequence[int]) -> Any:
        sheet = self._book.add_worksheet(_sheet_name(name))
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.freeze_panes(_HEADER_ROW + 1, 1)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.write_string(0, 0, title, self._style(bold=True, font_size=14))
        sheet.set_row(0, 22)
        # The small print wraps within the first hundred characters' width.
        edges = np.cumsum([*widths, *[_DEFAULT_WIDTH] * 12])
        last = max(int(np.searchsorted(edges, 100)), 1)
        for row, text, bold in ((1, self._provenance.text, self._provenance.simulated), (2, caption, False)):
            style = self._style(font_color=FAINT_INK, bold=bold, text_wrap=True, valign="top")
            sheet.merge_range(row, 0, row, last, "", style)
            sheet.write_string(row, 0, text, style)
            sheet.set_row(row, _LINE_HEIGHT * _lines(text, edges[last]) + 4)
        return sheet

    def _grid(self, heatmap: Heatmap, cell_width: int) -> Any:
        """A sheet with a heatmap's names down its side and along its top."""
        rows = axis_names(heatmap.rows, heatmap.row_totals, _LONGEST_NAME)
        columns = axis_names(heatmap.columns, heatmap.column_totals, _LONGEST_NAME)
        longest_row, longest_column = (min(max(map(len, names)), 40) for names in (rows, columns))
        widths = [longest_row + 5, *[cell_width] * len(heatmap.columns)]
        sheet = self._sheet(heatmap.name, heatmap.title, heatmap.subtitle, widths)
        sheet.set_row(_HEADER_ROW, 7.5 * longest_column + 12)
        for column, label in enumerate(columns, 1):
            sheet.write_string(_HEADER_ROW, column, label, self._style(**_HEADER, rotation=90, align="center"))
        for row, label in enumerate(rows, _HEADER_ROW + 1):
            sheet.write_string(row, 0, label, self._style(bold=True))
        return sheet

    def _write_mark(self, sheet: Any, row: int, column: int, category: Category) -> None:
        style = self._style(
            bg_color=category.colour.on_white,
            font_color="#FFFFFF" if category.colour.opacity == 1 else FAINT_INK,
            align="center",
            border=1,
            border_color="#FFFFFF",
        )
        if category.crossed:
            sheet.write_string(row, column, "×", style)
        else:
            sheet.write_number(row, column, category.sign, style)


def workbook_xlsx(document: Document) -> bytes:
    """A summary, and a sheet for each table and heatmap."""
    workbook = Workbook(document.provenance)
    sheets = [item for item in document.contents if isinstance(item, Table | Heatmap)]
    workbook.add_summary(document, sheets)
    for item in sheets:
        if isinstance(item, Table):
            workbook.add_table(item)
        elif isinstance(item.scale, Gradient):
            workbook.add_matrix(item, item.scale)
        else:
            workbook.add_sign_matrix(item, item.scale)
    return workbook.finish()


def table_xlsx(table: Table, provenance: Provenance) -> bytes:
    """One table as a workbook of its own."""
    workbook = Workbook(provenance)
    workbook.add_table(table)
    return workbook.finish()


def _sheet_name(name: str) -> str:
    return name.replace("-", " ").capitalize()[:31]


def _width(table: Table, heading: str) -> int:
    longest = 0 if heading in table.formats else max((len(str(cell)) for cell in table.frame[heading]), default=0)
    return min(max(longest, min(len(str(heading)), 20), 8) + 5, _WIDEST)


def _lines(text: str, width: int) -> int:
    return 1 if len(text) <= width - 5 else len(textwrap.wrap(text, width - 5))
