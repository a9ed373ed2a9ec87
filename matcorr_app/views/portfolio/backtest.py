"""Would the portfolios have worked?"""

from dataclasses import replace
from functools import partial

import streamlit as st

from matcorr_app import state
from matcorr_app.views.frame.takeaways import reproduce_in_python
from matcorr_app.views.portfolio.controls import country_control
from matcorr_app.widgets import (
    control,
    headline,
    how_computed,
    setting,
    show_notes,
    show_picture,
    show_table,
    show_warnings,
)
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.analysis.portfolio.backtest import (
    BacktestAnalysis,
    analyse_backtest,
    backtest_options,
    backtest_panel,
)
from matcorr_core.analysis.portfolio.charts import growth_chart, volatility_chart
from matcorr_core.analysis.portfolio.sections import backtest_script


def show_backtest(analysis: Analysis) -> None:
    """The five portfolios, held out of sample."""
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    with controls:
        _schedule_controls(analysis.fit)
    backtest = _current_backtest(analysis.fit)
    if len(backtest.tested) > 1:
        with controls:
            country_control("Show", "portfolio.backtest_country", backtest.tested, "All countries")

    headline(backtest.headline)
    show_warnings([*analysis.doubts, *backtest.warnings])
    show_picture(volatility_chart(backtest, analysis.provenance), titled=False)
    summary, detail = backtest.tables
    show_table(summary, analysis.provenance)
    show_picture(growth_chart(backtest, analysis.provenance))
    show_table(detail, analysis.provenance, titled=True)
    show_notes(backtest.notes)
    reproduce_in_python(backtest_script(analysis))
    how_computed(
        "Each country holds five portfolios of its own industries. At every rebalancing they are built from the "
        "window before it and nothing later, and then drift with the returns until the next. An industry can be held "
        "once it has returns for two thirds of the window, and until it stops reporting or its price freezes."
        "\n\n"
        "**Pooled** borrows correlations from the country's group; when two countries or two date ranges are compared, "
        "from all the chosen countries. **Turnover** is the share of the portfolio replaced in a year. The cost is "
        "charged on purchases and on sales.\n\n"
        "Small gaps between the four covariances can be luck. Growth is not what these portfolios aim at."
    )


def _schedule_controls(fit: Fit) -> None:
    periods = f"{fit.panel.frequency.period}s"
    options = backtest_options(fit, state.settings().portfolio)
    for label, name in ((f"Window, {periods}", "window"), (f"Rebalance, {periods}", "rebalance_every")):
        path = f"portfolio.{name}"
        control(
            st.number_input,
            label,
            key=path,
            shows=options[name],
            then=partial(state.change, path),
            min_value=1,
            width=150,
        )
    setting(
        st.number_input, "Cost, basis points", "portfolio.cost_bps", min_value=0.0, step=5.0, format="%g", width=150
    )
    setting(
        st.toggle,
        "Learn the blend",
        "portfolio.learn_blend",
        help="Let Blended hold the mix of the other four portfolios that had varied least up to each date.",
    )


def _current_backtest(fit: Fit) -> BacktestAnalysis:
    """The session keeps its latest backtest itself, because a cached call cannot move a progress bar."""
    chosen, slot = state.settings().portfolio, st.empty()
    key = (fit.panel.fingerprint, backtest_panel(fit).fingerprint, backtest_options(fit, chosen))
    if st.session_state.get("backtest", (None,))[0] != key:
        try:
            backtest = analyse_backtest(fit, chosen, lambda done: slot.progress(done, "Walking forward…"))
            st.session_state["backtest"] = key, backtest
        finally:
            slot.empty()
    return replace(st.session_state["backtest"][1], country=chosen.backtest_country)
