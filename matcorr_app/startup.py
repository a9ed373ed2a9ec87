"""Get the server's process ready, and use the seconds before the first page, while the browser loads its code."""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import streamlit as st
from streamlit import delta_generator, runtime

_BLANK: dict[str, Any] = {
    "data": [{"type": "scatter"}],
    "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}},
}
#: The number of glibc's option for the most heaps that a process may have.
_M_ARENA_MAX = -8


def warm_up() -> None:
    """Call before starting the server. Once it runs, a thread gets the first page ready and enables `gc`."""
    # Before its first element, Streamlit searches every loaded module to learn whether it runs in a console.
    delta_generator._use_warning_has_been_displayed = True
    _skip_search_for_components()
    _use_one_heap()
    threading.Thread(target=_prepare_first_page, daemon=True).start()


@contextmanager
def preloading_charts() -> Iterator[None]:
    """On a session's first run, show an empty chart until the block ends. Import the library inside the block.

    The browser then loads its chart library, which takes it seconds, while Python loads matcorr's.
    """
    slot = st.empty()
    if "preloaded" not in st.session_state:
        st.session_state["preloaded"] = True
        # Plotly uses pandas if it finds it loaded, even half. This waits until the warm-up has all of it.
        import pandas  # noqa: F401

        with slot.container():
            st.plotly_chart(_BLANK, height=10, config={"staticPlot": True})
            st.text("Starting matcorr…")
    yield
    slot.empty()


def _skip_search_for_components() -> None:
    """matcorr uses no custom component, and Streamlit reads every installed package for them before it listens."""
    with suppress(ImportError):
        from streamlit.components.v2.component_manager import BidiComponentManager

        BidiComponentManager.discover_and_register_components = lambda *_, **__: None  # type: ignore[method-assign]


def _use_one_heap() -> None:
    """Every run of a page has a new thread. glibc spreads threads over heaps, and each keeps what was freed in it."""
    if sys.platform == "linux":
        # Other C libraries lack the function.
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _prepare_first_page() -> None:
    while not (runtime.exists() and runtime.get_instance().state != runtime.RuntimeState.INITIAL):
        time.sleep(0.01)
    # Otherwise the server waits 5 ms for this thread at every 64 kB of a script that it sends.
    usual_turn = sys.getswitchinterval()
    sys.setswitchinterval(0.0003)
    try:
        # Every page imports the shell first, and so waits for this import instead of racing it.
        import matcorr_app.shell  # noqa: F401
        from matcorr_app.cached import example_fit
        from matcorr_app.saving import will_resume
    finally:
        gc.freeze()
        gc.enable()
        sys.setswitchinterval(usual_turn)
    if not will_resume():
        example_fit()
