"""The two examples, and the truth behind the simulated one."""

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.truth import found_against_truth, has_known_truth
from matcorr_core.sources.examples import TRUTH, simulated_world, us_industries

_EXAMPLES = {
    "Simulated world": (simulated_world, "43 invented markets and 30 industries, with a planted difference."),
    "US industries": (us_industries, "12 real industries from 1949 to 2017, compared across two date ranges."),
}


def example_buttons() -> None:
    """A button and a line for each example."""
    for name, (make, description) in _EXAMPLES.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(name, on_click=lambda make=make: state.load(make(), unsaved=False), width=170)
            st.markdown(description)


def reveal_truth(analysis: Analysis) -> None:
    """On the simulated example, what was planted and how each test did."""
    if has_known_truth(analysis) and st.toggle("Reveal what was planted", key="reveal", persist_state="session"):
        st.info(f"{plain(TRUTH)}\n\n{plain(found_against_truth(analysis))}")
