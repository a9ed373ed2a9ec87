"""The close-up of one pair of industries, chosen from lists or by a click on the heatmap."""

from functools import partial

import plotly.graph_objects as go
import streamlit as st

from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.widgets import control, show_chart
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.analysis.compare.pair import pair_detail, pair_sentence
from matcorr_core.figures.pair import countries_figure, rolling_figure


def choose_pair(industry: str, other: str) -> None:
    """Make this the pair that is shown."""
    st.session_state["pair"] = (industry, other)


def show_pair(analysis: Analysis) -> None:
    """The chosen pair; until there is one, the pair with the strongest evidence."""
    industries = analysis.findings.industries
    pair = st.session_state.get("pair")
    if not pair or not set(pair) <= set(industries):
        pair = tuple(industries[positions[0]] for positions in analysis.findings.ranked_pairs())

    def choose(position: int, name: str) -> None:
        chosen = list(pair[::-1] if name == pair[1 - position] else pair)
        chosen[position] = name
        choose_pair(*chosen)

    for position, (column, label) in enumerate(zip(st.columns(2, gap="xsmall"), ("Industry", "With"), strict=True)):
        then = partial(choose, position)
        control(column.selectbox, label, industries, key=f"pair-{position}", shows=pair[position], then=then)
    st.markdown(plain(pair_sentence(analysis, *pair)))
    countries, rolling = _drawn(analysis.fit, *pair)
    show_chart(countries, "Each country's correlation for this pair, by side", key="pair-countries")
    show_chart(rolling, "This pair's rolling correlation on each side", key="pair-rolling")
    st.caption("Click a cell of the heatmap to see its pair here.")


def _figures(fit: Fit, industry: str, other: str) -> tuple[go.Figure, go.Figure]:
    detail = pair_detail(fit, industry, other)
    return countries_figure(detail), rolling_figure(detail)


_drawn = remembered(_figures, "Drawing the pair…")
