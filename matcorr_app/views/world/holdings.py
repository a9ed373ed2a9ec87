"""Take today's holdings, pasted or uploaded."""

import streamlit as st

from matcorr_app import state
from matcorr_app.widgets import download, refusing
from matcorr_core.export.csv_file import csv_text
from matcorr_core.panel import Panel
from matcorr_core.portfolio.world.matching import match_holdings
from matcorr_core.readers.formats.files import File
from matcorr_core.readers.holdings import holdings_template, read_holdings
from matcorr_core.text import count

#: The key of the page's choice of view, which is also its name in the address.
VIEW = "world"
_HOLDINGS = "world.holdings"


def holdings_menu(panel: Panel) -> None:
    """A button that opens the form, and says whether there are holdings."""
    holdings = state.read(_HOLDINGS)
    label = "Add your holdings" if holdings is None else f"Your holdings ({len(holdings.positions):,})"
    # A new key closes the menu, and empties its form, once holdings have been taken.
    with st.popover(label, icon=":material/account_balance_wallet:", key=f"world-menu-{_round()}"):
        holdings_form(panel, "menu")
        if holdings is not None:
            remove = f"Remove the {count(len(holdings.positions), 'position')} in use"
            st.button(remove, icon=":material/delete:", type="tertiary", on_click=state.change, args=(_HOLDINGS, None))


def holdings_form(panel: Panel, place: str) -> None:
    """A box to paste into, an upload and a template. ``place`` tells two forms on one page apart."""
    pasted, uploaded = (f"world-{place}-{part}-{_round()}" for part in ("pasted", "uploaded"))
    with st.form(f"world-{place}", border=False):
        st.text_area(
            "Paste from Excel: a list of country, industry and weight, or a grid. Percent, decimals or money.",
            placeholder=f"{panel.countries[0]}\t{panel.industries[0]}\t12.5%",
            height=130,
            key=pasted,
        )
        st.form_submit_button("Use these holdings", type="primary", on_click=_take_pasted, args=(panel, pasted))
    st.file_uploader("Or upload a CSV or Excel file", key=uploaded, on_change=_take_uploaded, args=(panel, uploaded))
    download(
        "Template with every country and industry",
        lambda: csv_text(holdings_template(panel)).encode("utf-8-sig"),
        "holdings-template.csv",
        key=f"world-{place}-template",
        type="tertiary",
    )


def _take_pasted(panel: Panel, key: str) -> None:
    _take(File("What was pasted", st.session_state[key].encode()), panel)


def _take_uploaded(panel: Panel, key: str) -> None:
    upload = st.session_state[key]
    if upload is not None:
        _take(File(upload.name, upload.getvalue()), panel)


def _take(file: File, panel: Panel) -> None:
    """Holdings that cannot be used leave the earlier ones in place."""
    with refusing():
        holdings = read_holdings(file, panel)
        match_holdings(holdings, panel)
        state.change(_HOLDINGS, holdings)
        st.session_state["world-round"] = _round() + 1
        st.session_state[VIEW] = "Trades"


def _round() -> int:
    return st.session_state.get("world-round", 0)
