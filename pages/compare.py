"""Compare: do two groups, two countries or two date ranges differ, and where?"""

import streamlit as st

from matcorr_app import shell
from matcorr_app.cached import current_analysis
from matcorr_app.text import plain
from matcorr_app.views.compare.pictures import show_pictures, show_tables
from matcorr_app.views.compare.verdict import show_verdict
from matcorr_app.views.data.selection import market_control, mode_control, side_controls
from matcorr_app.views.frame.takeaways import export_menu, reproduce_in_python
from matcorr_app.widgets import how_computed, show_notes
from matcorr_core.analysis.compare.script import comparison_script

with shell.page("Compare", advanced=True) as toolbar:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        mode_control()
        market_control()
    side_controls(members=False)

    analysis = current_analysis()
    export_menu(toolbar, analysis)
    show_verdict(analysis)
    paper_alone = show_pictures(analysis)
    show_notes(analysis.notes)
    show_tables(analysis, paper_alone)

    reproduce_in_python(comparison_script(analysis))
    how_computed(
        f"**What is tested.** {plain(analysis.calibrated.null_hypothesis)}\n\n"
        "**The verdict** reshuffles your own data to see how large a difference chance produces: countries between "
        "the groups when each has four or more, blocks of periods between the sides otherwise. It fills no gaps. "
        "Its p-values and intervals allow for the number of pairs.\n\n"
        "**The paper's test** fills the gaps, removes the correlation between periods (whitening), and sets the "
        "largest standardised difference against a theoretical limit. It assumes that countries are independent "
        "and alike within a group. The vector method is the same test with no whitening."
    )
