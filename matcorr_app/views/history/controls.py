"""The choices on the History page."""

from dataclasses import replace

import streamlit as st

from matcorr_app import state
from matcorr_app.views.frame.advanced import resampling_settings
from matcorr_app.widgets import control, setting
from matcorr_core.analysis.history.breaks import Breaks
from matcorr_core.inference.calibrated import FEWEST_PERIODS
from matcorr_core.text import count

_SCAN_RESAMPLES = (199, 999, 9999)
#: Windows on offer, in years.
_YEARS = (0.25, 0.5, 1, 2, 3, 5, 10)
_USUAL = 0


def subject_control() -> None:
    """Choose everything, a group or a country. One country needs no choice."""
    panel, choices = state.panel(), state.settings().history
    if len(panel.countries) == 1:
        return
    subjects: dict[str, tuple[str | None, str | None]] = {"All countries": (None, None)}
    subjects |= {f"{group} (group)": (group, None) for group in panel.groups}
    subjects |= {country: (None, country) for country in panel.countries}
    label_of = {subject: label for label, subject in subjects.items()}

    def choose(label: str) -> None:
        group, country = subjects[label]
        state.change("history", replace(choices, group=group, country=country, shown_break=None))

    shown = label_of.get((choices.group, choices.country), "All countries")
    control(st.selectbox, "History of", list(subjects), key="history-of", shows=shown, then=choose, width=230)


def window_control() -> None:
    """Choose how many periods stand behind each point of the line."""
    panel, chosen = state.panel(), state.settings().history.window or _USUAL
    windows = (round(years * panel.frequency.per_year) for years in _YEARS)
    offered = {window for window in windows if FEWEST_PERIODS <= window <= len(panel.dates)}
    control(
        st.selectbox,
        "Window",
        sorted({_USUAL, chosen, *offered}),
        key="history-window",
        shows=chosen,
        then=lambda window: state.change("history.window", window or None),
        format_func=lambda window: count(window, panel.frequency.period) if window else "Automatic",
        help="A shorter window follows a change sooner, and is noisier. The tests do not depend on it.",
        width=150,
    )


def break_control(breaks: Breaks) -> None:
    """Choose the break whose heatmaps are shown."""
    if breaks.shown is None or len(breaks.found) == 1:
        return
    labels = {each.key: f"{each.label} ({each.kind})" for each in breaks.found}
    control(
        st.selectbox,
        "Before and after",
        list(labels),
        key="history-break",
        shows=breaks.shown.key,
        then=lambda key: state.change("history.shown_break", key),
        format_func=labels.get,
        width=230,
    )


def advanced_controls() -> None:
    """The settings of the two tests."""
    resampling_settings()
    resamples = sorted({*_SCAN_RESAMPLES, state.read("history.resamples")})
    setting(st.selectbox, "Random reshuffles for breaks", "history.resamples", resamples, format_func="{:,}".format)
