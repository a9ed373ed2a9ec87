"""Correlations: within one market or group, which industries move together?"""

import streamlit as st

from matcorr_app import shell, state
from matcorr_app.views.correlations import results
from matcorr_app.views.data.selection import market_control
from matcorr_app.views.frame.advanced import all_settings
from matcorr_app.views.frame.takeaways import reproduce_in_python
from matcorr_app.widgets import choice, how_computed
from matcorr_core.analysis.within.script import within_script

with shell.page("Correlations", advanced=all_settings):
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        results.subject_control()
        between = choice("Between", ("Industries", f"{state.panel().frequency.period.capitalize()}s"), key="between")
        market_control()
    results.dates_control()

    observed = results.current_observed()
    axis = "industries" if between == "Industries" else "periods"
    if axis == "industries":
        results.show_industries(observed)
    else:
        results.show_periods(observed)

    reproduce_in_python(within_script(observed, axis, state.panel(), state.settings()))
    how_computed(
        "**A correlation** is what Excel's CORREL gives over the periods that both series have, 24 at least. For a "
        "group it is the plain average of its countries' own.\n\n"
        "**The published test** pools the countries, fills the gaps and removes the correlation along the other "
        "dimension (whitening), so its numbers are not the plain ones. It divides each pair's covariance by its "
        "standard error, and flags the pairs that stand out, allowing for their number. It assumes independent "
        "countries, so treat a pair near the threshold with care.\n\n"
        "**Between periods**, the headline comes from a test that shuffles whole periods. That keeps the shocks "
        "that markets share, and so asks only whether returns depend on their own past."
    )
