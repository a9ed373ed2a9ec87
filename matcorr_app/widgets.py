"""Controls that mirror the settings, and the one way to show a table, a heatmap or a sentence."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_core.document.heatmap import Heatmap
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import Table
from matcorr_core.errors import InputError
from matcorr_core.export.csv_file import table_csv
from matcorr_core.export.workbook import table_xlsx
from matcorr_core.figures.heatmap_files import PICTURE_FORMATS, font_advice, heatmap_file
from matcorr_core.figures.heatmap_plotly import clicked_cell, heatmap_figure

#: Formatting is slow per cell, and nobody scrolls further. Downloads hold every row.
_MOST_ROWS = 1000
_CHART_CONFIG = {"displayModeBar": False, "scrollZoom": False}


@contextmanager
def refusing() -> Iterator[None]:
    """In a callback, which runs before the page exists, keep an error for the shell to show."""
    try:
        yield
    except InputError as error:
        st.session_state["refusal"] = str(error)


def control(
    widget: Callable[..., Any],
    label: str,
    *args: Any,
    key: str,
    shows: Any,
    then: Callable[[Any], None],
    **options: Any,
) -> Any:
    """A widget that always ``shows`` a value held elsewhere, and hands the user's change to ``then``."""

    def changed() -> None:
        with refusing():
            then(st.session_state[key])

    st.session_state[key] = shows
    return widget(label, *args, key=key, on_change=changed, **options)


def setting(widget: Callable[..., Any], label: str, path: str, *args: Any, **options: Any) -> Any:
    """A widget bound to one setting: ``setting(st.toggle, "Centre", "method.center")``."""
    value = state.read(path)
    shows = list(value) if isinstance(value, tuple) else value
    return control(widget, label, *args, key=path, shows=shows, then=partial(state.change, path), **options)


def choice(label: str, options: Sequence[str], *, key: str) -> str:
    """Buttons that pick one of a page's views, the first by default. The choice is kept in the address."""
    return st.segmented_control(
        label, options, default=options[0], required=True, label_visibility="collapsed", key=key, bind="query-params"
    )


def headline(sentence: str) -> None:
    """The answer that a page leads with."""
    st.markdown(f"#### {plain(sentence)}", anchors=False)


def show_notes(notes: Iterable[str]) -> None:
    """What was filled, left out or changed, in small print."""
    if lines := [f"- {plain(note)}" for note in dict.fromkeys(notes)]:
        st.caption("\n".join(lines))


def how_computed(markdown: str) -> None:
    """The method, folded away at the foot of a page."""
    st.expander("How this is computed", icon=":material/function:").markdown(markdown)


def download(label: str, data: Callable[[], bytes | str], file_name: str, *, key: str, **options: Any) -> None:
    """A button whose file is made only on a click. ``data`` runs outside the session, so it cannot read state."""
    options.setdefault("icon", ":material/download:")
    st.download_button(label, data, file_name, key=key, on_click="ignore", **options)


def show_table(table: Table, provenance: Provenance) -> None:
    """A sortable table with its caption and its CSV and XLSX downloads."""
    rows = table.frame.head(_MOST_ROWS)
    styled = rows.style.format(dict(table.formats), na_rep="")
    st.dataframe(styled, hide_index=True, placeholder="", height="content" if len(rows) <= 12 else 420, alt=table.title)
    cut = f" The first {_MOST_ROWS:,} of {len(table.frame):,} rows are shown; the downloads hold all."
    if caption := table.caption + (cut if len(table.frame) > _MOST_ROWS else ""):
        st.caption(plain(caption))
    with st.container(horizontal=True):
        for extension, write in (("csv", table_csv), ("xlsx", table_xlsx)):
            name = provenance.file_name(table.name, extension)
            download(extension.upper(), partial(write, table, provenance), name, key=f"{table.name}-{extension}")


def show_chart(figure: Any, description: str, **options: Any) -> Any:
    """A Plotly figure, without the toolbar."""
    return st.plotly_chart(figure, config=_CHART_CONFIG, alt=description, **options)


def show_heatmap(heatmap: Heatmap, *, width: int = 640, on_click: Callable[[str, str], None] | None = None) -> None:
    """A heatmap with its PNG, SVG and PDF downloads. ``on_click`` gets the labels of the row and the column."""
    key = f"heatmap-{heatmap.name}"

    def clicked() -> None:
        for point in st.session_state[key].selection.points[:1]:
            if on_click:
                row, column = clicked_cell(point)
                on_click(heatmap.rows[row], heatmap.columns[column])

    figure = heatmap_figure(heatmap, clickable=on_click is not None, width=width)
    show_chart(figure, heatmap.title, key=key, on_select=clicked if on_click else "ignore", selection_mode="points")
    with st.container(horizontal=True, vertical_alignment="center"):
        for extension in PICTURE_FORMATS:
            name = heatmap.provenance.file_name(heatmap.name, extension)
            download(extension.upper(), partial(heatmap_file, heatmap, extension), name, key=f"{key}-{extension}")
        if heatmap.is_crowded:
            st.caption("Drag across the picture to zoom in and see every name; double-click to zoom out.")
    if advice := font_advice(heatmap):
        st.caption(plain(advice))


def show_side_by_side(heatmaps: Mapping[str, Heatmap], *, subtitles: bool = False) -> None:
    """Two heatmaps, each under its name."""
    for column, (name, heatmap) in zip(st.columns(2, gap="medium"), heatmaps.items(), strict=True):
        with column:
            st.markdown(f"**{plain(name)}**" + (f"  \n:small[{plain(heatmap.subtitle)}]" if subtitles else ""))
            show_heatmap(heatmap, width=500)
