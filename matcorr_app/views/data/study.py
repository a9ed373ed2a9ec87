"""Save study, Open study, and the studies that are kept on this computer."""

from datetime import datetime
from functools import partial
from io import BytesIO
from itertools import islice

import streamlit as st

from matcorr_app import saving, state
from matcorr_app.text import plain
from matcorr_app.widgets import control, download, refusing
from matcorr_core.errors import InputError
from matcorr_core.studies.format import EXTENSION, study_bytes, study_in, study_name
from matcorr_core.studies.store import Entry, Store
from matcorr_core.text import count

_STUDIES_LISTED = 8
_LONGEST_NAME = 120


def save_study_button() -> None:
    """Download the data and every choice as one file, and say whether a reload would lose them."""
    study = state.study()
    download(
        "Save study",
        partial(study_bytes, study),
        study_name(study),
        key="save-study",
        icon=":material/save:",
        width="stretch",
    )
    if saving.address() and not saving.fault():
        st.caption("Kept on this computer as you work.")
    elif state.is_unsaved():
        st.caption("Your data lives in this tab only. Save the study to keep it past a reload.")
    handler = "event => event.preventDefault()" if state.is_unsaved() else "null"
    st.html(f"<script>window.onbeforeunload = {handler};</script>", unsafe_allow_javascript=True)


def studies_section() -> None:
    """The studies that are kept here, and a place to drop a study file."""

    def taken() -> None:
        file = st.session_state["study-file"]
        if file:
            load_study(file.getvalue(), file.name)

    studies = saving.store()
    if studies:
        _recent_studies(studies)
        _saving_switch(studies)
    else:
        st.caption("This server keeps nothing: your data lives in this tab only. Use Save study in the sidebar.")
    st.file_uploader(f"Open a study file (.{EXTENSION})", key="study-file", on_change=taken)


def load_study(content: bytes, name: str) -> None:
    """From a callback, switch to a study's data and choices. A file that cannot be opened changes nothing."""
    with refusing():
        state.switch_to(study_in(BytesIO(content), name))


def _recent_studies(studies: Store) -> None:
    recent = studies.recent()
    if not recent:
        st.markdown("No study is kept yet. Load data or change a choice, and it is listed here.")
    shows_all = len(recent) > _STUDIES_LISTED and st.toggle(f"Show all {len(recent)} studies", key="all-studies")
    with st.container(gap="xsmall"):
        for key, used in islice(recent.items(), None if shows_all else _STUDIES_LISTED):
            _study_row(studies, studies.entry(key, used))


def _study_row(studies: Store, entry: Entry) -> None:
    version = state.saved().version
    is_open = version is not None and version.key == entry.key
    title = entry.manifest.title if entry.manifest else "A study that cannot be opened"
    with st.container(horizontal=True, vertical_alignment="center", border=True, key=f"study-{entry.key}"):
        st.markdown(f"**{plain(title)}**  \n:small[{plain(_description(entry))}]", width="stretch")
        if entry.manifest:
            label = "In use" if is_open else "Open"
            st.button(label, key=f"open-{entry.key}", on_click=_open, args=(studies, entry.key), disabled=is_open)
            # A popover closes when its key changes.
            with (
                st.popover("Rename", key=f"renaming-{entry.key}-{hash(title)}"),
                st.form(f"rename-{entry.key}", border=False),
            ):
                st.text_input("Name", title[:_LONGEST_NAME], _LONGEST_NAME, key=f"name-{entry.key}")
                st.form_submit_button("Use this name", on_click=_rename, args=(studies, entry.key, is_open))
        with st.popover("Delete", key=f"deleting-{entry.key}"):
            st.markdown(f"Delete **{plain(title)}** from this computer? This cannot be undone.")
            arguments = (studies, entry.key, is_open)
            st.button("Delete it", key=f"delete-{entry.key}", type="primary", on_click=_delete, args=arguments)


def _description(entry: Entry) -> str:
    day = "today" if entry.used.date() == datetime.now().date() else f"{entry.used:%Y-%m-%d}"
    used = f"Last used {day} at {entry.used:%H:%M}."
    if entry.manifest is None:
        return f"{entry.problem} {used}"
    data = entry.manifest.data
    first, second = entry.manifest.settings.selection.sides
    size = f"{count(len(data.countries), 'country')}, {count(len(data.industries), 'industry')}"
    return f"{first.name} against {second.name}. {size}, data up to {data.dates[-1]}. {used}"


def _open(studies: Store, key: str) -> None:
    with refusing():
        state.switch_to(*studies.open(key))


def _rename(studies: Store, key: str, is_open: bool) -> None:
    name = " ".join(st.session_state[f"name-{key}"].split())
    with refusing():
        if not name:
            raise InputError("The study keeps its name, because the new one is empty. Type a name.")
        if is_open and studies.is_on:
            state.rename(name)
        else:
            studies.rename(key, name)


def _delete(studies: Store, key: str, is_open: bool) -> None:
    with refusing():
        studies.delete(key)
        state.forget_replaced()
        if is_open:
            state.begin()
            state.tell("The study in use was deleted, so the simulated example is shown.")


def _saving_switch(studies: Store) -> None:
    control(st.toggle, "Keep my studies as I work", key="saving-switch", shows=studies.is_on, then=studies.switch)
    where = "Studies are kept in" if studies.is_on else "Nothing more is saved. The studies above stay in"
    st.caption(plain(f"{where} {studies.folder}, and never leave this computer."))
