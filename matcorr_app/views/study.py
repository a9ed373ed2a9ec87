"""Save study and Open study."""

from functools import partial

import streamlit as st

from matcorr_app import state
from matcorr_app.widgets import download, refusing
from matcorr_core.export.study import EXTENSION, open_study, save_study, study_name


def save_study_button() -> None:
    """Download the data and every choice as one file."""
    panel = state.panel()
    download(
        "Save study",
        partial(save_study, panel, state.settings()),
        study_name(panel),
        key="save-study",
        icon=":material/save:",
        width="stretch",
    )


def open_study_form() -> None:
    """Open a saved study. A file that cannot be opened changes nothing."""

    def opened() -> None:
        if file := st.session_state["study-file"]:
            with refusing():
                state.load(*open_study(file.getvalue(), file.name))

    st.file_uploader(f"A study that you saved earlier (.{EXTENSION})", key="study-file", on_change=opened)
