"""Today's portfolio: its weights, the trades to it, its risk, and what the limits cost."""

import streamlit as st

from matcorr_app.text import plain
from matcorr_app.views.world.holdings import holdings_form
from matcorr_app.widgets import (
    headline,
    show_notes,
    show_picture,
    show_section,
    show_table,
)
from matcorr_core.analysis.world import charts, sections, tables, words
from matcorr_core.analysis.world.analysis import WorldAnalysis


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


def _show_doubts(world: WorldAnalysis) -> None:
    """In one box, since they stand above every view."""
    if world.warnings:
        st.warning("  \n".join(map(plain, world.warnings)), icon=":material/warning:")
