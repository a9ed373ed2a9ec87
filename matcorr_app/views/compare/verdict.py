"""The verdict that Overview and Compare lead with, and the pairs that they draw."""

import streamlit as st

from matcorr_app.text import plain
from matcorr_app.widgets import headline
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import Findings
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.document.heatmap import MOST_NAMED


def show_verdict(analysis: Analysis) -> None:
    """One sentence, the two tests side by side, and why they disagree if they do."""
    words = verdict(analysis)
    with st.container(gap="xsmall"):
        headline(words.headline)
        calibrated, paper = st.columns(2, border=True, gap="xsmall")
        calibrated.markdown(f"**Calibrated verdict.** {plain(words.calibrated)}")
        paper.markdown(f"**The paper's test.** {plain(words.paper)}")
        if words.disagreement:
            st.info(plain(words.disagreement))
        if analysis.doubts:
            st.warning(f"{plain(' '.join(analysis.doubts))} This can change the verdict; see the Data page.")


def in_focus(findings: Findings) -> Findings:
    """With too many industries to name, only those in which something was found, until the user asks for all."""
    if len(findings.industries) <= MOST_NAMED or (found := findings.where_found()) is findings:
        return findings
    label = f"Show all {len(findings.industries)} industries, not only the {len(found.industries)} with a finding"
    return findings if st.toggle(label, key="all-industries", persist_state="session") else found
