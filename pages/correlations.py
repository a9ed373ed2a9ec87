"""Correlations: within one side, which industries (or periods) are correlated?"""

import streamlit as st

from matcorr_app import shell, state
from matcorr_app.text import plain
from matcorr_app.views.correlations.within import choose_subject, current_within, show_pictures, show_tables
from matcorr_app.views.data.selection import market_control
from matcorr_app.views.frame.takeaways import reproduce_in_python
from matcorr_app.widgets import headline, how_computed, show_notes
from matcorr_core.analysis.within.script import within_script

with shell.page("Correlations", advanced=True):
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        position, axis = choose_subject()
        market_control()

    within = current_within(position, axis)
    headline(within.headline)
    st.markdown(plain(within.basis))
    show_pictures(within, position)
    show_notes(within.notes)
    show_tables(within)

    reproduce_in_python(within_script(within, state.panel(), state.settings()))
    how_computed(
        "The paper's one-sample test pools the side's countries, fills the gaps and removes the correlation along "
        "the other dimension (whitening). It then divides each pair's covariance by its standard error, and flags "
        "the pairs that stand out, allowing for their number. It assumes independent countries, so treat a pair "
        "near the threshold with care.\n\n"
        "Between periods, the headline comes from a test that shuffles whole periods instead. That keeps the shocks "
        "that markets share, and so asks only whether returns depend on their own past."
    )
