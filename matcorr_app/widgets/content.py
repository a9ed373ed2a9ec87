"""The one way to show a sentence, a table, a picture or a whole section."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import streamlit as st
from plotly.graph_objects import Figure

from matcorr_app.text import plain
from matcorr_core.document.chart import Chart
from matcorr_core.document.heatmap import Heatmap
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.section import Picture, Section
from matcorr_core.document.table import Table
from matcorr_core.export.csv_file import table_csv
from matcorr_core.export.workbook import table_xlsx
from matcorr_core.figures.files import PICTURE_FORMATS, font_advice, picture_file
from matcorr_core.figures.labels import text_pixels
from matcorr_core.figures.screen.chart import chart_figure
from matcorr_core.figures.screen.heatmap import clicked_cell, heatmap_figure

#: Formatting is slow per cell, and nobody scrolls further. Downloads hold every row.
_MOST_ROWS = 1000
_MOST_WRAPPED_ROWS, _MOST_ROWS_WITHOUT_SCROLLING = 60, 20
#: The sidebar and the margins, and the most room that a page gives its content.
_FRAME_PIXELS, _WIDEST_PAGE = 312, 1168
_CHART_CONFIG = {"displayModeBar": False, "scrollZoom": False}


def headline(sentence: str) -> None:
    """The answer that a page leads with."""
    st.markdown(f"#### {plain(sentence)}", anchors=False)


def show_warnings(warnings: Iterable[str]) -> None:
    """Reasons to doubt what follows."""
    for warning in warnings:
        st.warning(plain(warning), icon=":material/warning:")


def show_notes(notes: Iterable[str]) -> None:
    """What was filled, left out or changed, in small print."""
    lines = [f"- {plain(note)}" for note in dict.fromkeys(notes)]
    if lines:
        st.caption("\n".join(lines))


def how_computed(markdown: str) -> None:
    """The method, folded away at the foot of a page."""
    st.expander("How this is computed", icon=":material/function:").markdown(markdown)


def download(label: str, data: Callable[[], bytes | str], file_name: str, *, key: str, **options: Any) -> None:
    """A button whose file is made only on a click. ``data`` runs outside the session, so it cannot read state."""
    options.setdefault("icon", ":material/download:")
    st.download_button(label, data, file_name, key=key, on_click="ignore", **options)


def show_table(table: Table, provenance: Provenance, *, titled: bool = False) -> None:
    """A sortable table with its caption and its CSV and XLSX downloads."""
    if titled:
        st.markdown(f"**{plain(table.title)}**")
    rows = table.frame.head(_MOST_ROWS)
    widths = {heading: _column_pixels(table, heading) for heading in rows}
    with st.container(gap=None):
        st.container(key=f"grid-{table.name}").dataframe(
            rows.style.format(dict(table.formats), na_rep=""),
            hide_index=True,
            placeholder="",
            height="content" if len(rows) <= _MOST_ROWS_WITHOUT_SCROLLING else 420,
            column_config={heading: st.column_config.Column(width=width) for heading, width in widths.items()},
            alt=table.title,
        )
        if len(rows) <= _MOST_WRAPPED_ROWS:
            st.html(_wrapped(table, sum(widths.values())))
    caption = table.caption
    if len(table.frame) > _MOST_ROWS:
        caption += f" The first {_MOST_ROWS:,} of {len(table.frame):,} rows are shown; the downloads hold all."
    if caption:
        st.caption(plain(caption))
    with st.container(horizontal=True):
        for extension, write in (("csv", table_csv), ("xlsx", table_xlsx)):
            _file_button(table.name, extension, partial(write, table, provenance), provenance)


def _wrapped(table: Table, pixels: int) -> str:
    """A grid cannot wrap its headings, so a window too narrow for its ``pixels`` gets a plain table in its place."""
    name = f"wrapped-{table.name}"
    sortable = f".st-key-grid-{table.name}"
    narrow = f"@media (max-width: {pixels + _FRAME_PIXELS}px)" if pixels < _WIDEST_PAGE else "@media all"
    numbers = (f".{name} tr > :nth-child({n})" for n, heading in enumerate(table.frame, 1) if heading in table.formats)
    style = f"{narrow} {{{sortable} {{display: none}} .wrapped.{name} {{display: block}}}}"
    style += "".join(f"{column} {{text-align: right}}" for column in numbers)
    cells = table.as_text().to_html(index=False, border=0, justify="left")
    return f'<div class="wrapped {name}">{cells}</div><style>{style}</style>'


def _column_pixels(table: Table, heading: str) -> int:
    """Streamlit sizes a column by its first rows alone, and so clips a long name further down."""
    cells = [] if heading in table.formats else table.frame[heading].head(_MOST_ROWS).dropna().unique()
    widest = max(text_pixels(str(text)) for text in (heading, "-100.00%", *cells))
    return round(1.16 * widest) + 22


def show_picture(
    picture: Picture,
    *,
    titled: bool = True,
    width: int = 640,
    height: int = 800,
    on_click: Callable[[str, str], None] | None = None,
) -> None:
    """A chart or a heatmap, with its PNG, SVG and PDF downloads.

    ``titled=False`` leaves the title to the headline above. A heatmap is as tall as suits ``width`` pixels, up
    to ``height``, and ``on_click`` gets the labels of the row and the column.
    """
    key = f"picture-{picture.name}"
    with st.container(gap="xsmall"):
        if titled:
            st.markdown(f"**{plain(picture.title)}**")
        if isinstance(picture, Chart):
            _plot(chart_figure(picture), alt=picture.title, key=key)
        else:
            _show_heatmap(picture, key, (width, height), on_click)
        captions = [picture.subtitle, font_advice(picture)]
        if isinstance(picture, Heatmap) and picture.is_crowded:
            captions.append("Drag across the picture to zoom in and see every name; double-click to zoom out.")
        if any(captions):
            st.caption(plain(" ".join(filter(None, captions))))
        with st.container(horizontal=True):
            for extension in PICTURE_FORMATS:
                _file_button(picture.name, extension, partial(picture_file, picture, extension), picture.provenance)


def _show_heatmap(
    heatmap: Heatmap, key: str, room: tuple[int, int], on_click: Callable[[str, str], None] | None
) -> None:
    def clicked() -> None:
        points = st.session_state[key].selection.points
        if points and on_click:
            row, column = clicked_cell(points[0])
            on_click(heatmap.rows[row], heatmap.columns[column])

    _plot(
        heatmap_figure(heatmap, clickable=on_click is not None, room=room),
        alt=heatmap.title,
        key=key,
        on_select=clicked if on_click else "ignore",
        selection_mode="points",
    )


def _plot(figure: Figure, **options: Any) -> None:
    # Streamlit copies a new figure to apply its theme. Without a revision, Plotly would draw the copy all over again.
    figure.layout.datarevision = 0
    st.plotly_chart(figure, config=_CHART_CONFIG, **options)


def _file_button(stem: str, extension: str, make: Callable[[], bytes], provenance: Provenance) -> None:
    name = provenance.file_name(stem, extension)
    download(extension.upper(), make, name, key=f"{stem}-{extension}", type="tertiary")


def show_side_by_side(pictures: Sequence[Picture]) -> None:
    """Two pictures, each under its title."""
    for column, picture in zip(st.columns(2, gap="medium"), pictures, strict=True):
        with column:
            show_picture(picture, width=500)


def show_words(section: Section) -> None:
    """Its first sentence as a headline, the other sentences and the warnings."""
    for sentence in section.sentences[:1]:
        headline(sentence)
    for sentence in section.sentences[1:]:
        st.markdown(plain(sentence))
    show_warnings(section.warnings)


def show_section(section: Section, provenance: Provenance) -> None:
    """All of it but the extras."""
    show_words(section)
    for picture in section.pictures:
        show_picture(picture, titled=picture.title not in section.sentences[:1])
    for table in section.tables:
        show_table(table, provenance, titled=True)
    show_notes(section.notes)
