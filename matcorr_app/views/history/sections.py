"""The three views of the History page."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from matcorr_app import state
from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.history.controls import break_control
from matcorr_app.widgets import (
    headline,
    show_notes,
    show_picture,
    show_section,
    show_side_by_side,
    show_table,
    show_warnings,
)
from matcorr_core.analysis.history import movers
from matcorr_core.analysis.history.breaks import Breaks, scan_options
from matcorr_core.analysis.history.falls import Falls, falls_options
from matcorr_core.analysis.history.fit import History, fit_history
from matcorr_core.analysis.history.settings import HistorySettings
from matcorr_core.analysis.history.standing import level_chart, line_table, standing_section, standing_table
from matcorr_core.analysis.settings import Method, Settings
from matcorr_core.document.section import Section
from matcorr_core.errors import InputError
from matcorr_core.inference.time.breaks import correlation_breaks
from matcorr_core.inference.time.down_markets import down_market_test

_fitted = remembered(fit_history, "Following the correlations…")
_scanned = remembered(correlation_breaks, "Searching for breaks…")
_tested = remembered(down_market_test, "Comparing falls with rises…")


def current_history() -> History:
    """The history that the session's settings choose. Only a new subject, window or selection refits it."""
    settings = state.settings()
    choices = settings.history
    bearing_on_the_fit = Settings(
        settings.selection,
        Method(remove_market=settings.method.remove_market),
        history=HistorySettings(choices.group, choices.country, choices.window),
    )
    return replace(_fitted(state.panel(), bearing_on_the_fit), settings=settings)


def show_now(history: History) -> None:
    """Where correlation stands, at once; then the breaks on its chart, when the scan has found them."""
    section = standing_section(history)
    headline(section.sentences[0])
    st.markdown(plain(" ".join(section.sentences[1:])))
    show_warnings(section.warnings)
    chart_slot, below_chart = st.empty(), st.container()
    scan_key = (history.data.fingerprint, *scan_options(history).values())
    is_scanned = st.session_state.get("history-scanned") == scan_key
    if is_scanned:
        _show_marked_chart(history, chart_slot, below_chart)
    else:
        with chart_slot:
            # Its buttons need other keys than those of the chart that replaces it.
            show_picture(replace(level_chart(history), name="history-line-only"), titled=False)
    show_table(standing_table(history), history.provenance, titled=True)
    show_notes(section.notes)
    _show_movers(history)
    with st.expander("Every point of the chart"):
        show_table(line_table(history), history.provenance)
    if not is_scanned:
        _show_marked_chart(history, chart_slot, below_chart)
        st.session_state["history-scanned"] = scan_key


def show_breaks(history: History) -> None:
    """The verdicts, the chart and the table; then one break's before and after."""
    breaks = _current_breaks(history)
    show_section(replace(breaks.section(), warnings=history.doubts), history.provenance)
    if breaks.shown is None:
        return
    around = breaks.shown.section()
    st.subheader(around.title, anchor=False)
    break_control(breaks)
    show_warnings(around.warnings)
    if around.pictures:
        st.markdown(plain(" ".join(around.sentences)))
        *sides, change = around.pictures
        show_side_by_side(sides)
        show_picture(change, width=900)
        show_table(around.tables[0], history.provenance, titled=True)
        show_notes(around.notes)


def show_falls(history: History) -> None:
    """The verdict, the industries, and both heatmaps."""
    result = _tested(history.data, **falls_options(history)).at_level(history.settings.thresholds.alpha)
    falls = Falls(history, result)
    section = falls.section()
    show_section(replace(section, warnings=(*history.doubts, *section.warnings)), history.provenance)
    in_falls, in_rises, pairs = falls.by_pair
    show_side_by_side([in_falls, in_rises])
    show_table(pairs, history.provenance, titled=True)


def _current_breaks(history: History) -> Breaks:
    scan = _scanned(history.data, **scan_options(history))
    return Breaks(history, scan.at_level(history.settings.thresholds.alpha))


def _show_marked_chart(history: History, chart_slot: DeltaGenerator, below_chart: DeltaGenerator) -> None:
    with below_chart:
        try:
            breaks = _current_breaks(history)
        except InputError as error:
            chart = level_chart(history)
            show_notes([f"No breaks are marked. {error}"])
        else:
            chart = breaks.chart()
            if breaks.found:
                st.markdown(f"{plain(breaks.headline)} **Breaks**, above, shows each one's before and after.")
    with chart_slot:
        show_picture(chart, titled=False)


def _show_movers(history: History) -> None:
    section = Section.attempted(movers.TITLE, partial(movers.movers_section, history))
    st.subheader(section.title, anchor=False)
    st.markdown(plain(" ".join([*section.sentences, *section.warnings])))
    for table in section.tables:
        show_table(table, history.provenance, titled=True)
    show_notes(section.notes)
