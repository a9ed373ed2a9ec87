"""The verdict that Overview and Compare lead with, and the pairs that they draw."""

from functools import partial

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.widgets import show_warnings
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Findings
from matcorr_core.analysis.compare.verdict import Verdict
from matcorr_core.document.heatmap import MOST_NAMED


def show_evidence(analysis: Analysis, words: Verdict) -> None:
    """What stands behind the headline, what could have been missed, and the published test's line."""
    for sentence in words.sentences:
        st.markdown(plain(sentence))
    show_warnings(f"{doubt} This can change the verdict." for doubt in analysis.doubts)
    if not analysis.settings.method.robust:
        st.button(
            "Use the stronger test",
            icon=":material/upgrade:",
            on_click=partial(state.change, "method.robust", True),
            help="This study uses the earlier test, and so keeps its numbers. The stronger one finds more of the real "
            "differences, with no more false alarms. You can go back under Advanced.",
        )


def in_focus(findings: Findings) -> Findings:
    """With too many industries to name, only those in which something was found, until the user asks for all."""
    found = findings.where_found() if len(findings.industries) > MOST_NAMED else findings
    if found is findings:
        return findings
    label = f"Show all {len(findings.industries)} industries, not only the {len(found.industries)} with a finding"
    return findings if st.toggle(label, key="all-industries", persist_state="session") else found
