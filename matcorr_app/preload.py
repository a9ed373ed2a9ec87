"""Have the browser fetch its chart library, which takes it seconds, while Python is still importing matcorr's."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st


@contextmanager
def preloading_charts() -> Iterator[None]:
    """On a session's first run, show an empty chart until the block ends. Import the library inside the block."""
    slot = st.empty()
    if "preloaded" not in st.session_state:
        st.session_state["preloaded"] = True
        blank = {"xaxis": {"visible": False}, "yaxis": {"visible": False}}
        slot.plotly_chart({"data": [{"type": "scatter"}], "layout": blank}, height=10, config={"staticPlot": True})
    yield
    slot.empty()
