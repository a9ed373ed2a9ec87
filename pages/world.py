"""World: what should I hold across all countries and industries, and what must I trade?"""

from functools import partial

import streamlit as st

from matcorr_app import shell, state
from matcorr_app.cached import remembered
from matcorr_app.views.frame.takeaways import document_menu, reproduce_in_python
from matcorr_app.views.world.backtest import current_walk, show_backtest
from matcorr_app.views.world.holdings import VIEW, holdings_menu
from matcorr_app.views.world.limits import advanced_controls, limit_controls
from matcorr_app.views.world.methods import METHODS
from matcorr_app.views.world.portfolio import show_limits, show_risk, show_trades, show_weights
from matcorr_app.widgets import choice, how_computed
from matcorr_core.analysis.world.analysis import analyse_world
from matcorr_core.analysis.world.sections import PREFIX, world_document, world_script

VIEWS = {
    "Weights": show_weights,
    "Trades": show_trades,
    "Risk": show_risk,
    "Limits": show_limits,
    "Backtest": show_backtest,
}

with shell.page("World") as toolbar:
    world = remembered(analyse_world, "", most=2)(state.panel(), state.settings())
    with toolbar:
        advanced_controls(world)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = choice("View", list(VIEWS), key=VIEW)
        holdings_menu(world.panel)
    limit_controls(world.panel)
    # The remedy for whatever goes wrong from here on is on this page.
    with shell.messages():
        script = world_script(world, backtest=view == "Backtest")
        walk = current_walk(world)
        document_menu(toolbar, partial(world_document, world, partial(walk.result, world)), PREFIX)
        VIEWS[view](world)
        reproduce_in_python(script)
        how_computed(METHODS[view])
