"""Portfolio: what do the differences do to minimum-variance weights, and would they have worked?"""

import streamlit as st

from matcorr_app import shell
from matcorr_app.cached import current_analysis
from matcorr_app.views.frame.takeaways import export_menu
from matcorr_app.views.portfolio.backtest import show_backtest
from matcorr_app.views.portfolio.controls import advanced_controls, limit_controls, weight_controls
from matcorr_app.views.portfolio.weights import show_paper, show_risk, show_weights
from matcorr_app.widgets import choice

VIEWS = {
    "Weights": (weight_controls, show_weights),
    "Risk": (weight_controls, show_risk),
    "Backtest": (limit_controls, show_backtest),
    "The published test": (None, show_paper),
}

with shell.page("Portfolio") as toolbar:
    # Bookmarks may hold this view's earlier name.
    if st.query_params.get("portfolio") == "The paper's comparison":
        st.session_state["portfolio"] = "The published test"
    controls, show = VIEWS[choice("View", list(VIEWS), key="portfolio")]
    with toolbar:
        advanced_controls()
    analysis = current_analysis()
    export_menu(toolbar, analysis)
    if controls:
        controls(analysis.fit)
    # The remedy for whatever goes wrong from here on is on this page.
    with shell.messages():
        show(analysis)
