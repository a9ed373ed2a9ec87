"""Open one page in a new session, without a browser."""

from pathlib import Path

import streamlit as st
from streamlit.testing.v1 import AppTest

from tests.panels import quick_settings


def open_page(name, panel, **state):
    # Every AppTest has the same session id, and so would inherit the last one's results.
    st.cache_resource.clear()
    app = AppTest.from_file(Path(__file__).parents[2] / "app.py", default_timeout=120)
    for key, value in {"panel": panel, "settings": quick_settings(panel), "other_modes": {}, **state}.items():
        app.session_state[key] = value
    return app.switch_page(f"pages/{name}.py").run()
