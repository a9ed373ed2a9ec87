"""Overview: what do these data say?"""

import streamlit as st

from matcorr_app import shell
from matcorr_app.cached import current_analysis
from matcorr_app.views.compare.verdict import in_focus, show_verdict
from matcorr_app.views.data.downloads import offer_real_data
from matcorr_app.views.data.examples import reveal_truth
from matcorr_app.views.frame.sidebar import PAGES
from matcorr_app.views.frame.takeaways import export_menu, reproduce_in_python
from matcorr_app.widgets import how_computed, show_notes, show_picture
from matcorr_core.analysis.compare.charts import industries_chart
from matcorr_core.analysis.compare.heatmaps import sign_heatmap
from matcorr_core.analysis.compare.script import comparison_script

with shell.page("Overview", advanced=True) as toolbar:
    analysis = current_analysis()
    export_menu(toolbar, analysis)
    show_verdict(analysis)

    left, right = st.columns([13, 7], gap="medium")
    with left:
        show_picture(sign_heatmap(in_focus(analysis.findings)))
    with right:
        show_picture(industries_chart(analysis))
        offer_real_data()
    reveal_truth(analysis)
    show_notes(analysis.notes)

    for column, title in zip(st.columns(3), ("Compare", "Portfolio", "Checks"), strict=True):
        column.page_link(PAGES[title].script, label=PAGES[title].question, icon=PAGES[title].icon)

    reproduce_in_python(comparison_script(analysis))
    how_computed(
        "Each cell is a pair of industries, and alike industries are placed together. A **confirmed** pair differs "
        "by more than reshuffling your own data can explain, allowing for the number of pairs. **Paper only** marks "
        "what the rule of Chen, Yang, Xu, Xia, Wang and Shen flags in addition; on real markets that rule flags too "
        "much. **No difference found** does not mean equal, and **not testable** means too little data to say."
    )
