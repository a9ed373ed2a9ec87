"""The frame around every page: title, sidebar, and the place where errors become messages.

Each page opens this itself. A router in ``app.py`` would be skipped by a cold deep link into ``pages/``.
"""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.views.frame.advanced import advanced_settings
from matcorr_app.views.frame.sidebar import PAGES, sidebar
from matcorr_core.errors import InputError, MatcorrWarning

#: Inline, because Streamlit fetches its named icons from the web.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2">'
    '<path d="M0 0h1v2h1V1H0z" fill="#D55E00"/><path d="M1 0h1v1H0v1h1z" fill="#0072B2"/></svg>'
)
_LOG = logging.getLogger(__name__)
#: What the theme has no setting for. The default side margins cost a laptop an eighth of its width, and Plotly
#: picks the colour of a cell's number without regard to what shows through the cell.
_STYLE = """<style>
.stMainBlockContainer {padding-inline: 2.2rem; max-width: 1240px}
.heatmap-label text {fill: currentColor !important}
</style>"""


@contextmanager
def page(title: str, *, advanced: bool = False) -> Iterator[DeltaGenerator]:
    """Run a page's body inside the frame, giving it the row of its title to add buttons to.

    ``advanced`` puts the tests' settings there.
    """
    st.set_page_config(page_title=f"{title} · matcorr", page_icon=_ICON, layout="wide", initial_sidebar_state=240)
    st.html(_STYLE)
    # Every such warning is also a note on its result, and the pages show those.
    warnings.simplefilter("ignore", MatcorrWarning)
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    with messages():
        sidebar()
        with toolbar:
            st.title(title, anchor=False, width="content")
            if state.panel().simulated:
                st.badge("Simulated data", icon=":material/science:", color="orange")
            st.space("stretch")
            if advanced:
                with st.popover("Advanced", icon=":material/tune:"):
                    advanced_settings()
    # Always in the layout, so that a message coming or going does not rebuild everything below it.
    slot = st.empty()
    if refusal := st.session_state.pop("refusal", None):
        slot.error(plain(refusal))
    elif notice := st.session_state.pop("notice", None):
        slot.warning(plain(notice))
    with messages(link_to_data=title != "Data"):
        yield toolbar


@contextmanager
def messages(*, link_to_data: bool = False) -> Iterator[None]:
    """Show an error as one message, and carry on after the block."""
    try:
        yield
    except InputError as error:
        st.error(plain(error))
        if link_to_data:
            st.page_link(PAGES["Data"].script, label="Change the data, groups or dates", icon=PAGES["Data"].icon)
    except Exception:
        _LOG.exception("A page failed")
        st.error(
            "matcorr hit a fault of its own here. Your data is still loaded. Try other settings; the details are in "
            "the window where matcorr was started, should you want to report it."
        )
