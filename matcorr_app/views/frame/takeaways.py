"""The Export menu, and the script that reproduces a page."""

from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from matcorr_app import state
from matcorr_app.widgets import download
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.whole import whole_document
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.script import Script
from matcorr_core.document.section import Document
from matcorr_core.export.folder import REPORT, SLIDES, WORKBOOK, WholeFile, document_zip
from matcorr_core.studies.format import study_bytes


def export_menu(toolbar: DeltaGenerator, analysis: Analysis) -> None:
    """Files that cover the whole comparison, whichever page they are taken from."""
    with toolbar.popover("Export", icon=":material/ios_share:", type="primary", key="export"):
        backtest = st.checkbox("Include the backtest (slower)", key="export-backtest", persist_state="session")
        _export_buttons(partial(whole_document, analysis, backtest=backtest), "")


def document_menu(toolbar: DeltaGenerator, build: Callable[[], Document], prefix: str) -> None:
    """The same menu for a page's own document. ``build`` runs on a click, outside the session."""
    with toolbar.popover("Export", icon=":material/ios_share:", type="primary", key="export"):
        _export_buttons(build, prefix)


def _export_buttons(build: Callable[[], Document], prefix: str) -> None:
    named, study = Provenance.of(state.panel()).file_name, _study_maker()

    def make(write: Callable[[Document], bytes]) -> bytes:
        return write(build())

    def everything(document: Document) -> bytes:
        return document_zip(document, study())

    archive = WholeFile("All pictures and tables (zip)", "exports", "zip", everything)
    for label, stem, extension, write in (REPORT, SLIDES, WORKBOOK, archive):
        download(label, partial(make, write), named(prefix + stem, extension), key=stem, width="stretch")
    st.caption("Each takes a few seconds to make.")


def reproduce_in_python(script: Script) -> None:
    """The script, folded away, with the study file that it reads."""
    with st.expander("Reproduce in Python", icon=":material/code:"):
        st.code(script.text, language="python", wrap_lines=True)
        with st.container(horizontal=True, vertical_alignment="center"):
            download("Script", lambda: script.text, script.name, key="script")
            download("Its data", _study_maker(), script.study_name, key="script-data")
            st.caption("Put both in one folder, and run the script where matcorr is installed.")


def _study_maker() -> Callable[[], bytes]:
    return partial(study_bytes, state.study())
