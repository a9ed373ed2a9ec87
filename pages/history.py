"""History: are correlations high now, when did they change, and do they rise when markets fall?"""

import streamlit as st

from matcorr_app import shell
from matcorr_app.text import plain
from matcorr_app.views.frame.takeaways import document_menu, reproduce_in_python
from matcorr_app.views.history import controls, sections
from matcorr_app.widgets import choice, how_computed
from matcorr_core.analysis.history.document import HistoryReport, history_script
from matcorr_core.analysis.history.fit import PREFIX
from matcorr_core.errors import InputError

VIEWS = {"Now": sections.show_now, "Breaks": sections.show_breaks, "Falling markets": sections.show_falls}

with shell.page("History", advanced=controls.advanced_controls) as toolbar:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        view = choice("View", list(VIEWS), key="history")
        controls.subject_control()
        if view != "Falling markets":
            controls.window_control()

    history = sections.current_history()
    document_menu(toolbar, lambda: HistoryReport(history).document(), PREFIX)
    try:
        VIEWS[view](history)
    except InputError as shortage:
        st.info(plain(shortage), icon=":material/timeline:")

    reproduce_in_python(history_script(history))
    how_computed(
        "**The line** takes each country's own correlations over a moving window, averages each pair over the "
        "countries, and then averages the pairs. Its last point is that plain mean. Each step back is the change in "
        "what both dates have, as in a chain-linked index, so a market that enters or leaves does not move it.\n\n"
        "**Breaks.** Every date is tried as a split, on returns divided by their volatility at the time. The best "
        "split is set against the best that chance gives when blocks of periods get random signs, so the p-value "
        "allows for the search. Both sides of a break are then searched again. Real correlations wander in spells, so "
        "a break is a change that happened, and not one that must last.\n\n"
        "**Falling markets.** The periods are split in half by the market's return. Such a split changes "
        "correlations even where nothing is lopsided, so the difference is set against the same split of data whose "
        "periods have been turned over at random."
    )
