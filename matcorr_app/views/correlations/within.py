"""The pictures and tables of the Correlations page."""

from dataclasses import replace

import streamlit as st

from matcorr_app import state
from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.compare.methods import show_within_methods
from matcorr_app.widgets import choice, show_picture, show_side_by_side, show_table
from matcorr_core.analysis.within.analysis import Within, fit_within
from matcorr_core.analysis.within.heatmaps import within_correlation_heatmap, within_sign_heatmap

_fitted = remembered(fit_within, "Running the test…", most=6)


def choose_subject() -> tuple[int, str]:
    """Which side, and whether its industries or its periods."""
    sides, period = state.settings().selection.sides, state.panel().frequency.period
    position = st.segmented_control(
        "Side",
        (0, 1),
        default=0,
        format_func=lambda position: plain(sides[position].name),
        required=True,
        label_visibility="collapsed",
        key="side",
        persist_state="session",
    )
    axis = choice("Between", ("Industries", f"{period.capitalize()}s"), key="between")
    return position, "industries" if axis == "Industries" else "periods"


def current_within(position: int, axis: str, whitening: str | None = None) -> Within:
    """The test on one side under the session's settings, or under another ``whitening``."""
    settings = state.settings()
    method = replace(settings.method, whitening=whitening or settings.method.whitening)
    return Within(_fitted(state.panel(), settings.selection, method, position, axis), settings.thresholds)


def show_pictures(within: Within, position: int) -> None:
    """The chosen heatmap, with the summary table beside it."""
    whitened = "Banded" if within.fit.axis == "industries" else "Whitened"
    picture = choice("Picture", ("Correlations", "Signs", f"{whitened} and vector"), key="within-picture")
    if picture.endswith("vector"):
        heatmaps = [
            within_sign_heatmap(current_within(position, within.fit.axis, whitening), f"{label.lower()}-signs")
            for label, whitening in ((whitened, "banded"), ("Vector", "none"))
        ]
        show_side_by_side(heatmaps)
        return
    left, right = st.columns([13, 7], gap="medium")
    with left:
        show_picture(within_sign_heatmap(within) if picture == "Signs" else within_correlation_heatmap(within))
    with right:
        show_table(within.summary_table(), within.fit.provenance)


def show_tables(within: Within) -> None:
    """The chosen table."""
    if choice("Table", ("Pairs", "Every method"), key="within-table") == "Pairs":
        show_table(within.pairs_table(), within.fit.provenance)
    else:
        show_within_methods(within)
