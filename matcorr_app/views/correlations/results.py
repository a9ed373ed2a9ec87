"""The controls, pictures and tables of the Correlations page."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from matcorr_app import shell, state
from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.frame.sidebar import page_link
from matcorr_app.widgets import (
    choice,
    control,
    date_range,
    headline,
    show_notes,
    show_picture,
    show_table,
    show_warnings,
    show_words,
)
from matcorr_core.analysis.methods import methods_table, within_methods
from matcorr_core.analysis.settings import Side, WithinSettings
from matcorr_core.analysis.within.observed import Observed, chosen_subject, observe, subjects
from matcorr_core.analysis.within.published import Published, fit_one_sample
from matcorr_core.analysis.within.serial import serial_section, why_periods_are_flagged
from matcorr_core.inference.calibrated.serial import serial_correlation_test

_observed = remembered(observe, "Measuring the correlations…")
_one_sample = remembered(fit_one_sample, "Running the published test…")
_serial = remembered(serial_correlation_test, "Shuffling the periods…", most=2)
_every_method = remembered(within_methods, "Running every method…", most=2)


def current_subject() -> Side:
    """The market or group that is looked into, with its dates."""
    return chosen_subject(state.panel(), state.settings().selection, state.settings().within)


def subject_control() -> None:
    """Choose any side, group or country. Its dates start afresh."""
    control(
        st.selectbox,
        "Market or group",
        list(subjects(state.panel(), state.settings().selection)),
        key="subject",
        shows=current_subject().name,
        then=lambda name: state.change("within", WithinSettings(name)),
        width=230,
    )


def dates_control() -> None:
    """Choose any dates."""
    subject = current_subject()

    def set_dates(ends: tuple[str, str]) -> None:
        state.change("within", WithinSettings(subject.name, *ends))

    date_range("Dates", state.panel(), key="within-dates", shows=(str(subject.start), str(subject.end)), then=set_dates)


def current_observed() -> Observed:
    """The plain correlations of the subject."""
    settings = state.settings()
    return _observed(state.panel(), current_subject(), settings.selection.industries, settings.method.remove_market)


def show_industries(observed: Observed) -> None:
    """The observed matrix, with the published test beside it under its own heading."""
    headline(observed.headline)
    show_warnings(observed.warnings)
    left, right = st.columns([11, 9], gap="medium")
    with left:
        st.subheader("As observed", anchor=False)
        show_picture(observed.heatmap(), width=570)
        show_notes(observed.notes)
    pairs, industries = st.columns([11, 9], gap="medium")
    with pairs:
        show_table(observed.pairs_table(), observed.provenance, titled=True)
    with industries:
        show_table(observed.industries_table(), observed.provenance, titled=True)
    _show_published(observed, "industries", right)


def show_periods(observed: Observed) -> None:
    """Whether returns follow their own past, with the published test on periods beside it."""
    settings = state.settings()
    serial = _serial(observed.side, settings.method.resamples, settings.method.seed).at_level(settings.thresholds.alpha)
    section = serial_section(observed, serial)
    show_words(section)
    page_link("History", "For how correlation has changed through time, see History")
    left, right = st.columns([11, 9], gap="medium")
    with left:
        st.subheader("As observed", anchor=False)
        show_picture(section.pictures[0], titled=False)
        show_notes(section.notes)
    show_table(section.tables[0], observed.provenance, titled=True)
    _show_published(observed, "periods", right, explain=not serial.reject)


def _published(observed: Observed, axis: str, whitening: str | None = None) -> Published:
    settings = state.settings()
    method = replace(settings.method, whitening=whitening or settings.method.whitening)
    return Published(observed, axis, _one_sample(observed.side, method, axis), settings.thresholds)


def _show_published(observed: Observed, axis: str, column: DeltaGenerator, *, explain: bool = False) -> None:
    """Its picture in ``column``, and its table below. Data that it cannot test costs only this part of the page."""
    published = None
    with column, shell.messages():
        st.subheader("The published one-sample test", anchor=False)
        published = _published(observed, axis)
        _show_published_picture(published)
        if explain and published.result.reject:
            st.markdown(plain(why_periods_are_flagged(published.variable)))
        show_notes(published.notes)
    if published is None:
        return
    st.subheader("The published test's own numbers", anchor=False)
    if choice("Table", ("Pairs", "Every method"), key="within-table") == "Pairs":
        show_table(published.pairs_table(), observed.provenance)
    else:
        results = _every_method(observed.side, state.settings().method, axis)
        show_table(methods_table(results, published.thresholds, comparing=False), observed.provenance)


def _show_published_picture(published: Published) -> None:
    whitened = "Banded" if published.axis == "industries" else "Whitened"
    picture = choice("Picture", ("Signs", "Correlations", f"{whitened} and vector"), key="within-picture")
    if picture == "Signs":
        heatmaps = [published.sign_heatmap()]
    elif picture == "Correlations":
        heatmaps = [published.correlation_heatmap()]
    else:
        both = ((whitened.lower(), "banded"), ("vector", "none"))
        heatmaps = [
            _published(published.observed, published.axis, how).sign_heatmap(f"{name}-signs") for name, how in both
        ]
    for heatmap in heatmaps:
        show_picture(heatmap, width=460)
