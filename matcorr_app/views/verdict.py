"""The verdict that Overview and Compare lead with."""

import streamlit as st

from matcorr_app.text import plain
from matcorr_app.widgets import headline
from matcorr_core.analysis.analysis import Analysis
from matcorr_core.analysis.verdict import verdict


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
