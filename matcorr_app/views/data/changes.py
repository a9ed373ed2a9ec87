"""What changed with the last update, and the ways back from an update or from replacing the data."""

from collections.abc import Sequence

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.views.data import add_data, upload_state
from matcorr_app.widgets import show_picture, show_table, show_warnings
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.section import Section
from matcorr_core.readers import File
from matcorr_core.studies.study import Study
from matcorr_core.studies.update import changes_since_update


def undo_offer() -> None:
    """After the data was replaced: the way back, and for an upload, adding it to the earlier study instead."""
    replaced, upload = state.replaced(), upload_state.current()

    def add_instead(files: Sequence[File]) -> None:
        state.undo()
        add_data.start(files)

    # Always in the layout, so that its coming or going does not rebuild the tabs below it.
    slot = st.empty()
    if replaced is None:
        return
    earlier = replaced.study
    with slot.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(plain(_what_happened(earlier)), width="stretch")
        st.button("Undo", on_click=state.undo, icon=":material/undo:")
        if upload and upload.is_loaded and not earlier.panel.simulated:
            st.button("Add it to that study instead", on_click=add_instead, args=(upload.files,))
        st.button("Dismiss", on_click=state.forget_replaced, type="tertiary")


def _what_happened(earlier: Study) -> str:
    if earlier.previous and earlier.previous.original is state.study().original:
        return f"The last update was taken back. With it, the study had {earlier.panel.describe()}."
    return f"This replaced {earlier.title}: {earlier.panel.describe()}."


def what_changed() -> None:
    """Each finding before the last update and now, unless there was none or the next is under way."""
    study = state.study()
    if study.previous is None or add_data.current():
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("What changed", anchor=False, width="stretch")
        st.button("Take back this update", on_click=state.take_back_update, icon=":material/undo:", type="tertiary")
    sections = _sections(study)
    with st.container(border=True):
        for section in sections:
            if section.sentences:
                finding, *rest = map(plain, section.sentences)
                st.markdown(f"**{finding}** {' '.join(rest)}")
            show_warnings(section.warnings)
    for section in sections:
        for picture in section.pictures:
            show_picture(picture)
        for table in section.tables:
            show_table(table, Provenance.of(study.panel), titled=True)


def _sections(study: Study) -> tuple[Section, ...]:
    known, sections = st.session_state.get("changes", (None, ()))
    if known != study:
        with st.spinner("Comparing the study with what it was…"):
            changes = changes_since_update(study)
            sections = changes.sections if changes else ()
        st.session_state["changes"] = study, sections
    return sections
