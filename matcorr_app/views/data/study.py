"""Save study and Open study."""

from functools import partial

import streamlit as st

from matcorr_app import state
from matcorr_app.widgets import download, refusing
from matcorr_core.studies.file import EXTENSION, open_study, save_study, study_name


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
    """Take a saved study."""

    def taken() -> None:
        if file := st.session_state["study-file"]:
            load_study(file.getvalue(), file.name)

    st.file_uploader(f"A study that you saved earlier (.{EXTENSION})", key="study-file", on_change=taken)


def load_study(content: bytes, name: str) -> None:
    """From a callback, switch to a study's data and choices. A file that cannot be opened changes nothing."""
    with refusing():
        state.load(*open_study(content, name))
