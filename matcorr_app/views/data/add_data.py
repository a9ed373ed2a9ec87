"""The Add data tab: newer files or a fresh download join the study, with the user's consent to any revision."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.views.data import upload_state
from matcorr_app.views.data.reading_questions import ask
from matcorr_app.views.data.reading_words import choice_words
from matcorr_app.views.data.upload_state import Upload
from matcorr_app.widgets import control, refusing, show_notes, show_table, show_warnings
from matcorr_core.document.provenance import Provenance
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.readers import File
from matcorr_core.readers.options import CHOICES
from matcorr_core.sources.downloads.job import CacheUse, Options
from matcorr_core.sources.downloads.request import Request, service_of
from matcorr_core.studies.newer_data import update_from_download, update_from_files
from matcorr_core.studies.update import Update
from matcorr_core.text import count

#: The tab's label, and the key of the Data page's tabs.
ADD_DATA, TABS = "Add data", "data-tab"


@dataclass(frozen=True)
class Addition:
    """Newer data on its way into the study whose data, as it came, is ``target``.

    It waits to be read until it has an ``update``, which waits for consent, or a ``problem``. A refresh has no files.
    """

    target: Panel
    upload: Upload
    detect: bool = False
    update: Update | None = None
    problem: InputError | None = None


@dataclass(frozen=True)
class Outcome:
    """What to say of the update that gave the study the data ``result``."""

    result: Panel
    sentence: str
    warnings: Sequence[str]
    notes: Sequence[str]


def add_data_section() -> None:
    """The ways to add data, then a question, the revisions, or what was added."""
    study = state.study()
    if study.panel.simulated:
        st.info("Real returns cannot join simulated ones. Upload your data as a study of its own first.")
        return
    if study.origin.download:
        _refresh_button(study.origin.download)
    # A new key empties the uploader, so that last month's file is not added again with the next.
    key = f"add-files-{st.session_state.get('additions', 0)}"
    st.file_uploader(
        f"New periods, countries or industries for this study, which ends in {study.original.period_labels[-1]}",
        accept_multiple_files=True,
        key=key,
        on_change=lambda: start([File(file.name, file.getvalue()) for file in st.session_state[key]]),
    )
    addition = current()
    if addition and addition.upload.files and study.origin.had_rate_file:
        _rate_uploader(f"{key}-rate")
    if addition is None:
        _show_outcome()
    elif addition.problem:
        ask(addition.problem, addition.upload, _override, key="add-")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("The study has not been changed.", width="content")
            st.button("Cancel", on_click=_finish, type="tertiary")
    elif addition.update:
        _ask_consent(addition.update)
    else:
        with st.spinner(f"Reading {count(len(addition.upload.files), 'file')}…"):
            _read(addition)
        st.rerun()
    if addition and addition.upload.files:
        _reading_controls(addition)


def start(files: Sequence[File]) -> None:
    """From a callback, begin to add files to the study in use, and turn to this tab."""
    st.session_state["addition"] = Addition(state.study().original, Upload(files)) if files else None
    st.session_state[TABS] = ADD_DATA


def offer(files: Sequence[File]) -> None:
    """Beside files that are too little for a study of their own, a button that adds them to the one in use."""

    def moved() -> None:
        upload_state.start(())
        start(files)

    if not state.panel().simulated:
        st.button(f"Add to {plain(state.study().title)}", on_click=moved, type="primary", key="add-offer")


def current() -> Addition | None:
    """The addition that is under way for the study in use."""
    addition: Addition | None = st.session_state.get("addition")
    if addition and addition.target is not state.study().original:
        _finish()
        return None
    return addition


def _finish() -> None:
    st.session_state.update(addition=None, additions=st.session_state.get("additions", 0) + 1)


def _read(addition: Addition) -> None:
    try:
        _take(
            addition,
            update_from_files(state.study(), addition.upload.files, addition.upload.options, detect=addition.detect),
        )
    except InputError as error:
        # A traceback would keep every table of the failed reading in memory.
        error.__traceback__ = error.__cause__ = error.__context__ = None
        st.session_state["addition"] = replace(addition, problem=error)


def _rate_uploader(key: str) -> None:
    def taken() -> None:
        file = st.session_state[key]
        _override({"risk_free": File(file.name, file.getvalue()) if file else None})

    st.file_uploader("The risk-free rate, with the new dates in it", key=key, on_change=taken)
    st.button("The new returns are net of it already", on_click=_override, args=({"risk_free": 0.0},))


def _refresh_button(request: Request) -> None:
    service, addition = service_of(request), current()
    # After a failure, what has arrived is kept, and only the rest is fetched.
    cache: CacheUse = "resume" if addition and addition.problem and not addition.upload.files else "refresh"
    slot = st.empty()
    is_clicked = slot.button(f"Refresh from {service.name}", type="primary", icon=":material/refresh:", key="refresh")
    st.caption(plain(service.terms))
    if not is_clicked:
        return
    addition = Addition(state.study().original, Upload(()))
    options = Options(cache, progress=lambda share, step: slot.progress(share, plain(step)))
    try:
        _take(addition, update_from_download(state.study(), request, options))
    except InputError as error:
        st.session_state["addition"] = replace(addition, problem=error)
    st.rerun()


def _take(addition: Addition, update: Update) -> None:
    if len(update.revisions.frame):
        st.session_state["addition"] = replace(addition, update=update)
    else:
        _apply(update, accept_revisions=False)


def _apply(update: Update, *, accept_revisions: bool) -> None:
    # The user may have changed a choice while the update waited for her consent.
    update = replace(update, study=state.study())
    study, warnings = update.applied(accept_revisions=accept_revisions)
    state.keep(study)
    state.forget_replaced()
    st.session_state["outcome"] = Outcome(
        study.original, update.outcome(accept_revisions), warnings, update.newer.notes
    )
    _finish()


def _ask_consent(update: Update) -> None:
    def answer(accept_revisions: bool) -> None:
        with refusing():
            _apply(update, accept_revisions=accept_revisions)

    revised = count(len(update.revisions.frame), "return")
    st.warning(plain(f"The new data adds {update.summary}, and revises {revised}. Nothing has been changed yet."))
    with st.container(horizontal=True):
        st.button("Accept the revisions", on_click=answer, args=(True,), type="primary")
        st.button("Keep the stored values", on_click=answer, args=(False,), help="Adds only what the study lacks.")
        st.button("Cancel", on_click=_finish, type="tertiary")
    show_table(update.revisions, Provenance.of(update.study.original))
    show_notes(update.newer.notes)


def _reading_controls(addition: Addition) -> None:
    def read_afresh(detect: bool) -> None:
        st.session_state["addition"] = Addition(addition.target, addition.upload, detect)

    def override(keyword: str, value: str | None) -> None:
        _override({keyword: value or None})

    with st.expander("Read these files another way", icon=":material/tune:"):
        label = "They are of another kind than the study's first files, so set my earlier answers aside"
        control(st.checkbox, label, key="add-detect", shows=addition.detect, then=read_afresh)
        with st.container(horizontal=True):
            for keyword, label in (("values", "The numbers are"), ("unit", "Unit of the new returns")):
                shows, then = getattr(addition.upload.options, keyword), partial(override, keyword)
                options = {"index": None, "format_func": partial(choice_words, keyword), "placeholder": "As before"}
                control(st.selectbox, label, CHOICES[keyword], key=f"add-{keyword}", shows=shows, then=then, **options)
            shows, then = addition.upload.options.country or "", partial(override, "country")
            control(st.text_input, "Country, if they hold only one", key="add-country", shows=shows, then=then)


def _override(changes: Mapping[str, Any], file: str = "") -> None:
    addition: Addition = st.session_state["addition"]
    st.session_state["addition"] = Addition(addition.target, addition.upload.overridden(changes, file), addition.detect)


def _show_outcome() -> None:
    outcome: Outcome | None = st.session_state.get("outcome")
    if outcome is None or outcome.result is not state.study().original:
        st.caption(
            "Your groups, renames, limits, holdings and reading answers are kept. The file can hold just the new "
            "rows or the whole history; index levels must begin with the period before."
        )
        return
    st.success(plain(outcome.sentence))
    show_warnings(outcome.warnings)
    show_notes(outcome.notes)
