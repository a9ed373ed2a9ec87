"""The Export menu: report, workbook, every file, and a script."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from matcorr_app import state
from matcorr_app.widgets import download
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.export.bundle import bundle_zip, workbook_xlsx
from matcorr_core.export.report import report_html
from matcorr_core.export.script import SCRIPT_NAME
from matcorr_core.export.sections import Section, gather_sections
from matcorr_core.studies.file import save_study, study_name

Writer = Callable[[Analysis, Sequence[Section]], bytes | str]

_FILES: tuple[tuple[str, str, str, Writer], ...] = (
    ("Report (HTML)", "report", "html", report_html),
    ("Workbook (Excel)", "workbook", "xlsx", workbook_xlsx),
    ("All pictures and tables (zip)", "exports", "zip", bundle_zip),
)


def export_menu(toolbar: DeltaGenerator, analysis: Analysis) -> None:
    """Files that cover the whole analysis, whichever page they are taken from."""
    with toolbar.popover("Export", icon=":material/ios_share:", type="primary", key="export"):
        backtest = st.checkbox("Include the backtest (slower)", key="export-backtest", persist_state="session")
        for label, stem, extension, write in _FILES:
            name = analysis.provenance.file_name(stem, extension)
            download(label, partial(_make, write, analysis, backtest), name, key=stem, width="stretch")
        st.caption("Each takes a few seconds to make.")


def reproduce_in_python(script: str) -> None:
    """The script, folded away, with the study file that it reads."""
    panel = state.panel()
    with st.expander("Reproduce in Python", icon=":material/code:"):
        st.code(script, language="python", wrap_lines=True)
        with st.container(horizontal=True, vertical_alignment="center"):
            download("Script", lambda: script, SCRIPT_NAME, key="script")
            download("Its data", partial(save_study, panel, state.settings()), study_name(panel), key="script-data")
            st.caption("Put both in one folder, and run the script where matcorr is installed.")


def _make(write: Writer, analysis: Analysis, backtest: bool) -> bytes | str:
    return write(analysis, gather_sections(analysis, backtest=backtest))
