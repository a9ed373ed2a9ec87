"""Today's portfolio: its weights, the trades to it, its risk, and what the limits cost."""

import streamlit as st

from matcorr_app.text import plain
from matcorr_app.views.world.holdings import holdings_form
from matcorr_app.widgets import (
    headline,
    how_computed,
    show_notes,
    show_picture,
    show_section,
    show_table,
)
from matcorr_core.analysis.world import charts, sections, tables, words
from matcorr_core.analysis.world.analysis import WorldAnalysis

_FORECAST = (
    "**The forecast.** Minimum variance picks the holdings whose risk the window happens to understate, so the "
    "estimate's own figure is far too low. Instead the window is cut into six blocks, and the portfolio is built "
    "again without each. The forecast is the volatility of what those portfolios earned in the blocks that they had "
    "not seen."
)


def show_weights(world: WorldAnalysis) -> None:
    """The grid, and the same weights as tables."""
    section = sections.weights_section(world)
    headline(section.sentences[0])
    st.caption(plain(section.sentences[1]))
    _show_doubts(world)
    show_picture(section.pictures[0], titled=False, width=1000)
    as_list, as_grid = st.tabs(["As a list", "As a grid with totals"], key="world-layout", on_change="rerun")
    with as_list:
        show_table(section.tables[0], world.provenance)
    if as_grid.open:
        with as_grid:
            show_table(tables.grid_table(world.portfolio), world.provenance)
    if len(world.portfolio.ineligible):
        with st.expander(plain(section.notes[0])):
            show_table(tables.ineligible_table(world.portfolio), world.provenance)
    show_notes(section.notes[1:] if len(world.portfolio.ineligible) else section.notes)
    how_computed(
        "A **holding** is one industry in one country. It is eligible if it has returns for two thirds of the window, "
        "the latest among them. There are far more holdings than periods, so the covariance is kept simple: each "
        "holding's own volatility, one world factor, and a quarter of the correlations that the factor leaves. The "
        f"weights have the least variance within your limits.\n\n{_FORECAST}"
    )


def show_trades(world: WorldAnalysis) -> None:
    """The trade list comes at once, and the curve above it when it is ready."""
    portfolio, provenance = world.portfolio, world.provenance
    if not portfolio.has_holdings:
        headline(words.weights_sentence(portfolio))
        st.markdown("Give today's holdings to see their risk, the trades that lead here, and what those cost.")
        _show_doubts(world)
        holdings_form(world.panel, "page")
        return
    answer, *details = words.trades_sentences(portfolio, world.chosen.cost_bps)
    headline(answer)
    st.markdown(plain(" ".join([*details, words.CURRENCIES])))
    _show_doubts(world)
    curve = st.container()
    show_table(tables.trades_table(portfolio, world.chosen.cost_bps), provenance, titled=True)
    if len(portfolio.unmatched):
        show_table(tables.unmatched_table(portfolio), provenance, titled=True)
    show_notes(portfolio.notes)
    how_computed(
        "**Turnover** is the share of the portfolio replaced: half of purchases plus sales. The cost is charged on "
        f"both. Today's risk is the volatility that today's weights had over the window.\n\n{_FORECAST}\n\n"
        "Holdings that were chosen on these same periods look safer than they are. So a portfolio that must stay near "
        "them is never forecast to be less risky than the optimum."
    )
    with curve:
        with st.spinner("Trying other turnovers…"):
            chart = charts.curve_chart(portfolio, provenance)
        show_picture(chart)


def show_risk(world: WorldAnalysis) -> None:
    """Where the risk comes from, and the worst periods."""
    section = sections.risk_section(world)
    headline(section.sentences[0])
    _show_doubts(world)
    show_picture(section.pictures[0], titled=False)
    shares = [tables.risk_table(world.portfolio, sort) for sort in tables.risk_sorts(world.portfolio)]
    for tab, table in zip(st.tabs([table.title for table in shares]), shares, strict=True):
        with tab:
            show_table(table, world.provenance)
    show_section(sections.losses_section(world), world.provenance)
    how_computed(
        "A holding's **share of the risk** is the covariance of what it earned with the whole portfolio, over the "
        "portfolio's variance. For the new portfolio those are the held-out returns behind the forecast.\n\n"
        "The **worst periods** apply the new weights, restored every period, to all of the data. They count "
        f"only periods in which at least half of the weights had returns.\n\n{_FORECAST}"
    )


def show_limits(world: WorldAnalysis) -> None:
    """Which limits bind, and what each costs."""
    with st.spinner("Lifting each limit in turn…"):
        section = sections.limits_section(world)
    headline(section.sentences[0])
    _show_doubts(world)
    for picture in section.pictures:
        show_picture(picture, titled=False)
    for table in section.tables:
        show_table(table, world.provenance)
    how_computed(
        "A limit **binds** where the portfolio stands exactly at it. Its **cost** is how far the forecast falls when "
        f"that limit alone is lifted and the portfolio is built again.\n\n{_FORECAST}"
    )


def _show_doubts(world: WorldAnalysis) -> None:
    """In one box, since they stand above every view."""
    if world.warnings:
        st.warning("  \n".join(map(plain, world.warnings)), icon=":material/warning:")
