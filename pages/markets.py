"""Markets: how do all my markets and regions stand against each other?"""

import streamlit as st

from matcorr_app import shell
from matcorr_app.views.frame.advanced import resampling_settings
from matcorr_app.views.frame.takeaways import document_menu, reproduce_in_python
from matcorr_app.views.markets import sections
from matcorr_app.widgets import choice, how_computed
from matcorr_core.analysis.markets.document import PREFIX, MarketsReport, markets_script

VIEWS = {"Ranking": sections.show_ranking, "Across countries": sections.show_across, "Groups": sections.show_groups}

with shell.page("Markets", advanced=resampling_settings) as toolbar, sections.needing_countries():
    markets = sections.current_markets()
    document_menu(toolbar, lambda: MarketsReport.of(markets).document(), PREFIX)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        view = choice("View", list(VIEWS), key="markets-view")
        if view == "Across countries":
            sections.industry_control(markets)
        sections.grouping_control(markets)
    with shell.messages(link_to_data=True), sections.needing_countries():
        VIEWS[view](markets)

    reproduce_in_python(markets_script(markets))
    how_computed(
        "**Ranking.** A country's plain mean is the average correlation over its own pairs of industries. That "
        "flatters a country that holds only industries that move together everywhere, or that traded only in "
        "turbulent years. *Like for like* corrects for both, from what the other countries show.\n\n"
        "**Across countries.** Each cell is the correlation of two countries over the periods that both have. No "
        "nearest peers, clusters or outliers are named, because such findings seldom last from one half of a "
        "history to the other.\n\n"
        "**Groups.** The countries are dealt into groups at random, thousands of times. The groups differ if the "
        "real ones stand further apart than nearly all of those: in their general level of correlation, in one "
        "industry, or in one pair. Every two groups are then tested as on Compare, allowing for how many there are."
    )
