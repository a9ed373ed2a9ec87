"""Overview: what do these data say?"""

import streamlit as st

from matcorr_app.startup import preloading_charts

with preloading_charts():
    from matcorr_app import shell, state
    from matcorr_app.cached import current_analysis
    from matcorr_app.views.compare.verdict import in_focus, show_evidence
    from matcorr_app.views.data.downloads import offer_real_data
    from matcorr_app.views.data.examples import reveal_truth
    from matcorr_app.views.frame.advanced import all_settings
    from matcorr_app.views.frame.sidebar import PAGES, page_link
    from matcorr_app.views.frame.takeaways import export_menu, reproduce_in_python
    from matcorr_app.views.overview import show_other_questions
    from matcorr_app.widgets import headline, how_computed, show_notes, show_picture
    from matcorr_core.analysis.compare.heatmaps import lead_heatmap
    from matcorr_core.analysis.compare.script import comparison_script
    from matcorr_core.analysis.compare.sections import industries_chart
    from matcorr_core.analysis.compare.verdict import verdict

PURPOSE = "matcorr tells you whether industries move together differently across markets, and what to hold."

with shell.page("Overview", advanced=all_settings, purpose=PURPOSE) as toolbar:
    if toolbar.button(
        "Use my data", icon=":material/upload:", type="primary" if state.panel().simulated else "secondary"
    ):
        st.switch_page(PAGES["Data"].script)
    analysis = current_analysis()
    export_menu(toolbar, analysis)
    words = verdict(analysis)
    headline(words.headline)

    left, right = st.columns([13, 8], gap="medium")
    with left:
        show_picture(lead_heatmap(in_focus(analysis.findings)), width=590, height=570)
    with right:
        show_evidence(analysis, words)
        with st.container(gap="xsmall"):
            page_link("Compare", "See the published test", paper="true")
            for title in ("Compare", "Portfolio", "Checks"):
                page_link(title)
        reveal_truth(analysis)
    show_notes(analysis.calibrated_notes)
    show_other_questions()
    show_picture(industries_chart(analysis))
    offer_real_data()

    reproduce_in_python(comparison_script(analysis))
    how_computed(
        "Each cell is a pair of industries, and alike industries are placed together. A **confirmed** pair differs "
        "by more than reshuffling your own data can explain, allowing for the number of pairs. Where none is, the "
        "picture shows the observed differences in pale colours. **No difference found** does not mean equal, and "
        "**not testable** means too little data to say."
    )
