"""A Document as PowerPoint slides: one finding a slide, with the finding as its title."""

import io
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from matcorr_core.document.palette import FAINT_INK, INK
from matcorr_core.document.section import Document, Picture, Section
from matcorr_core.document.table import Table
from matcorr_core.figures.files import Printed, printed

#: Lengths are in points, on a 16:9 slide.
_WIDTH, _HEIGHT, _MARGIN = 960, 540, 40
_INNER = _WIDTH - 2 * _MARGIN
_BODY_TOP, _BODY_BOTTOM = 128, 496
_SMALLEST_TABLE_TYPE, _CAPTION_TYPE = 10, 10
_EMU_A_POINT = 12_700
#: Windows and macOS have it, and LibreOffice brings a font of the same widths, so lines break alike everywhere.
_FONT = "Arial"
#: The width of an average letter, as a share of the type's size.
_LETTER, _BOLD_LETTER = 0.5, 0.55
_TITLE_AND_CONTENT, _TITLE_ONLY = 1, 5
#: PowerPoint's table style "No Style, No Grid".
_PLAIN_TABLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\ufffe\uffff]")


def slides_pptx(document: Document, drawn: Mapping[Picture, Printed] | None = None) -> bytes:
    """The answer first; then each section's pictures, and its first table, which can be edited.

    ``drawn`` brings the pictures to a process that has not drawn them itself.
    """
    deck = _Deck(document)
    deck.add_sentences(document.brief.title, document.title, document.brief.remarks)
    for section in document.sections:
        for picture in section.pictures:
            deck.add_picture(picture, drawn[picture] if drawn else printed(picture))
        if section.tables:
            deck.add_table(section, section.tables[0])
        warnings = [warning for warning in section.warnings if warning not in document.brief.warnings]
        if warnings:
            deck.add_sentences(f"Take care: {section.title}", "", warnings)
    return deck.finish()


class _Deck:
    """Collects slides. Text always goes in as the content of a run, so no label can become markup."""

    def __init__(self, document: Document) -> None:
        # python-pptx is slow to import, and most sessions make no slides.
        from pptx import Presentation

        self._document = document
        self._deck = Presentation()
        self._deck.slide_width, self._deck.slide_height = _emu(_WIDTH, _HEIGHT)
        properties = self._deck.core_properties
        properties.title = _CONTROL_CHARACTERS.sub(" ", document.title)[:255]
        properties.author = properties.last_modified_by = properties.comments = ""
        for layout in (_TITLE_AND_CONTENT, _TITLE_ONLY):
            title = self._deck.slide_layouts[layout].placeholders[0]
            title.left, title.top, title.width, title.height = _emu(_MARGIN, 18, _INNER, 66)

    def add_sentences(self, title: str, subtitle: str, sentences: Sequence[str]) -> None:
        body = self._slide(_TITLE_AND_CONTENT, title, subtitle, self._document.provenance.text).placeholders[1]
        height = _BODY_BOTTOM - _BODY_TOP
        body.left, body.top, body.width, body.height = _emu(_MARGIN, _BODY_TOP, _INNER, height)
        size = _size_to_fit(sentences, _INNER - 40, 0.7 * height, 20)
        _write(body.text_frame, sentences, size)
        for paragraph in body.text_frame.paragraphs:
            paragraph.space_before = _emu(0.6 * size)[0]

    def add_picture(self, picture: Picture, drawn: Printed) -> None:
        """The slide has the title and the source as text of its own, so they are cropped from the picture."""
        slide = self._slide(_TITLE_ONLY, picture.title, picture.subtitle, picture.provenance.text)
        image = slide.shapes.add_picture(io.BytesIO(drawn.files["png"]), 0, 0)
        image.crop_top, image.crop_bottom = drawn.heading_share, drawn.footer_share
        aspect = image.width / (image.height * (1 - drawn.heading_share - drawn.footer_share))
        height = min(_BODY_BOTTOM - _BODY_TOP, _INNER / aspect)
        left = (_WIDTH - height * aspect) / 2
        image.left, image.top, image.width, image.height = _emu(left, _BODY_TOP, height * aspect, height)
        image.element.nvPicPr.cNvPr.set("descr", _CONTROL_CHARACTERS.sub(" ", picture.title))

    def add_table(self, section: Section, table: Table) -> None:
        """As many of the table's first rows as fit, in smaller type if that makes room for all, and its caption."""
        caption_height = _row_heights([[table.caption]], np.array([_INNER]), _CAPTION_TYPE)[0] if table.caption else 0
        room = _BODY_BOTTOM - _BODY_TOP - caption_height
        text = table.as_text(40)
        rows = [[str(heading) for heading in text.columns], *text.to_numpy().tolist()]
        widths = _column_widths(rows)
        size = 13 if sum(widths) < 95 else 11
        widths = widths * _INNER / widths.sum()
        heights = _row_heights(rows, widths, size)
        in_small_type = _row_heights(rows, widths, _SMALLEST_TABLE_TYPE)
        if len(text) == len(table.frame) and in_small_type.sum() <= room < heights.sum():
            size, heights = _SMALLEST_TABLE_TYPE, in_small_type
        fitting = max(int((heights.cumsum() <= room).sum()), min(2, len(rows)))
        subtitle = f"{table.title}."
        if fitting - 1 < len(table.frame):
            subtitle += f" The first {fitting - 1} of {len(table.frame):,} rows; the workbook has all."
        title = section.sentences[0] if section.sentences else table.title
        slide = self._slide(_TITLE_ONLY, title, subtitle, self._document.provenance.text)
        _write(slide.notes_slide.notes_text_frame, section.remarks[1:], 12)
        if table.caption:
            box = slide.shapes.add_textbox(*_emu(_MARGIN, _BODY_TOP + room, _INNER, caption_height))
            _write(box.text_frame, [table.caption], _CAPTION_TYPE, FAINT_INK)

        place = _emu(_MARGIN, _BODY_TOP, _INNER, heights[:fitting].sum())
        grid = slide.shapes.add_table(fitting, len(widths), *place).table
        grid._tbl.tblPr[0].text = _PLAIN_TABLE
        for column, width in zip(grid.columns, _emu(*widths), strict=True):
            column.width = width
        for number, (row, cells) in enumerate(zip(grid.rows, rows, strict=False)):
            row.height = _emu(heights[number])[0]
            for cell, heading, content in zip(row.cells, text.columns, cells, strict=True):
                _write(cell.text_frame, [content], size, bold=number == 0, right=heading in table.formats)
                if heading not in table.formats and heading != text.columns[0]:
                    # This keeps a text off the numbers on its left.
                    cell.margin_left = _emu(16)[0]
                if number % 2 == 0:
                    cell.fill.solid()
                    cell.fill.fore_color.rgb = _rgb("#f3f5f8" if number else "#dfe5ec")

    def finish(self) -> bytes:
        buffer = io.BytesIO()
        self._deck.save(buffer)
        return buffer.getvalue()

    def _slide(self, layout: int, title: str, subtitle: str, source: str) -> Any:
        slide = self._deck.slides.add_slide(self._deck.slide_layouts[layout])
        title_size = _size_to_fit([title], _INNER - 20, 60, 24, _BOLD_LETTER)
        _write(slide.shapes.title.text_frame, [title], title_size, bold=True)
        for text, top, height, size in ((subtitle, 84, 40, 13), (source, _BODY_BOTTOM + 6, 32, 10)):
            if text:
                box = slide.shapes.add_textbox(*_emu(_MARGIN, top, _INNER, height))
                _write(box.text_frame, [text], _size_to_fit([text], _INNER - 20, height - 6, size), FAINT_INK)
        return slide


def _write(
    frame: Any, paragraphs: Sequence[str], size: int, colour: str = INK, *, bold: bool = False, right: bool = False
) -> None:
    frame.word_wrap = True
    body = frame._txBody
    if paragraphs:
        body.clear_content()
    for text in paragraphs:
        paragraph = _blank_paragraph(size, colour, bold, right)
        # An empty cell would fall back on a larger type, and stretch its row.
        paragraph.r_lst[0].text = _CONTROL_CHARACTERS.sub(" ", text) or " "
        body.append(paragraph)


def _blank_paragraph(size: int, colour: str, bold: bool, right: bool) -> Any:
    """Styled in one step. Setting each property through python-pptx would be a third of a deck's time."""
    from pptx.oxml import parse_xml
    from pptx.oxml.ns import nsdecls

    return parse_xml(
        f'<a:p {nsdecls("a")}><a:pPr algn="{"r" if right else "l"}"/><a:r><a:rPr sz="{100 * size}" b="{bold:d}">'
        f'<a:solidFill><a:srgbClr val="{_rgb(colour)}"/></a:solidFill><a:latin typeface="{_FONT}"/>'
        "</a:rPr><a:t/></a:r></a:p>"
    )


def _column_widths(rows: list[list[str]]) -> np.ndarray:
    """In letters. A heading may wrap between its words, and so may a sentence."""
    headings = [max(len(heading) // 2, *map(len, heading.split() or [""])) for heading in rows[0]]
    longest = np.array([headings, *([len(cell) for cell in row] for row in rows[1:])]).max(axis=0)
    return np.minimum(longest, 70) + 4.0


def _row_heights(rows: list[list[str]], widths: np.ndarray, size: int) -> np.ndarray:
    lines = [max(_lines(cell, width - 23, size) for cell, width in zip(row, widths, strict=True)) for row in rows]
    return 1.2 * size * np.array(lines) + 8


def _size_to_fit(paragraphs: Sequence[str], width: float, height: float, largest: int, letter: float = _LETTER) -> int:
    for size in range(largest, 8, -1):
        if 1.2 * size * sum(_lines(text, width, size, letter) for text in paragraphs) <= height:
            return size
    return 8


def _lines(text: str, width: float, size: int, letter: float = _LETTER) -> int:
    return len(textwrap.wrap(text, max(int(width / (letter * size)), 1))) or 1


def _emu(*points: float) -> list[Any]:
    return [round(length * _EMU_A_POINT) for length in points]


def _rgb(colour: str) -> Any:
    from pptx.dml.color import RGBColor

    return RGBColor.from_string(colour.removeprefix("#").upper())
