"""The frame around every page: title, sidebar, and the place where errors become messages.

Each page opens this itself. A router in ``app.py`` would be skipped by a cold deep link into ``pages/``.
"""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from matcorr_app import saving, state
from matcorr_app.text import plain
from matcorr_app.views.frame.sidebar import page_link, sidebar
from matcorr_core.errors import InputError, MatcorrWarning

#: Inline, because Streamlit fetches its named icons from the web.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2">'
    '<path d="M0 0h1v2h1V1H0z" fill="#D55E00"/><path d="M1 0h1v1H0v1h1z" fill="#0072B2"/></svg>'
)
_LOG = logging.getLogger(__name__)
#: What the theme has no setting for. The default side margins cost a laptop an eighth of its width; captions and
#: the text of charts are too faint for WCAG AA; and in the dark theme no blue suits both a white label and a link.
_STYLE = """<style>
.stMainBlockContainer {padding-inline: 2.2rem; max-width: 1240px}
.heatmap-label text, .xtick text, .ytick text, .infolayer text, .bartext {fill: currentColor !important}
[data-testid="stCaptionContainer"] {opacity: 0.78}
button[kind^="primary"], [data-tag] {background: #0072B2 !important; border-color: #0072B2; color: white !important}
.nav-section {margin: 0.35rem 0.5rem 0; font-size: 0.8rem; font-weight: 600; opacity: 0.78}
.wrapped {display: none; overflow-x: auto; font-size: 0.8rem}
.wrapped table {width: 100%; border-collapse: collapse}
.wrapped :is(th, td) {padding: 0.3rem; border-bottom: 1px solid #80848c55; vertical-align: bottom}
@media (max-width: 1000px) {.stColumn {min-width: 100% !important}}
</style>"""


@contextmanager
def page(title: str, *, advanced: Callable[[], None] | None = None, purpose: str = "") -> Iterator[DeltaGenerator]:
    """Run a page's body inside the frame, giving it the row of its title to add buttons to.

    ``advanced`` draws the settings in a menu there, and ``purpose`` is a line beside the title.
    """
    st.set_page_config(page_title=f"{title} · matcorr", page_icon=_ICON, layout="wide", initial_sidebar_state=240)
    st.html(_STYLE)
    # Every such warning is also a note on its result, and the pages show those.
    warnings.simplefilter("ignore", MatcorrWarning)
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    with messages():
        saving.synchronise()
        sidebar()
        with toolbar:
            st.title(title, anchor=False, width="content")
            if state.panel().simulated:
                st.badge("Simulated data", icon=":material/science:", color="orange")
            if purpose:
                st.caption(purpose, width=295)
            st.space("stretch")
            if advanced:
                with st.popover("Advanced", icon=":material/tune:"):
                    advanced()
    # Always in the layout, so that a message coming or going does not rebuild everything below it.
    with st.container(gap="xsmall"):
        _show_news()
    with messages(link_to_data=title != "Data"):
        yield toolbar
    with messages():
        saving.synchronise()


def _show_news() -> None:
    """What callbacks and the saving of the study have left for the user to read."""
    refusal, notice = st.session_state.pop("refusal", None), st.session_state.pop("notice", None)
    if refusal:
        st.error(plain(refusal))
    if notice:
        st.warning(plain(notice))
    if saving.fault():
        st.warning(plain(f"Your latest changes are not saved. {saving.fault()} Or use Save study in the sidebar."))


@contextmanager
def messages(*, link_to_data: bool = False) -> Iterator[None]:
    """Show an error as one message, and carry on after the block."""
    try:
        yield
    except InputError as error:
        st.error(plain(error))
        if link_to_data:
            page_link("Data", "Change the data, groups or dates")
    except Exception:
        _LOG.exception("A page failed")
        st.error(
            "matcorr hit a fault of its own here. Your data is still loaded. Try other settings; the details are in "
            "the window where matcorr was started, should you want to report it."
        )
