"""Compare: do two groups, two countries or two date ranges differ, and where?"""

import streamlit as st

from matcorr_app import shell
from matcorr_app.cached import current_analysis
from matcorr_app.views.compare.results import explain, published_control, show_calibrated, show_published
from matcorr_app.views.data.selection import market_control, mode_control, side_controls
from matcorr_app.views.frame.advanced import all_settings
from matcorr_app.views.frame.takeaways import export_menu, reproduce_in_python
from matcorr_core.analysis.compare.script import comparison_script

with shell.page("Compare", advanced=all_settings) as toolbar:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        mode_control()
        market_control()
        published = published_control()
    side_controls(members=False)

    analysis = current_analysis()
    export_menu(toolbar, analysis)
    if published:
        show_published(analysis)
    else:
        show_calibrated(analysis)

    reproduce_in_python(comparison_script(analysis))
    explain(analysis)
