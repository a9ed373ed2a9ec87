"""The close-up of one pair of industries, chosen from lists or by a click on the heatmap."""

from functools import partial
from typing import Any

import streamlit as st

from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.widgets import control, show_picture
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.pair import countries_chart, pair_detail, pair_sentence, rolling_chart

_detail = remembered(pair_detail, "Measuring the pair…")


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

    with st.container(gap="xsmall"):
        for position, label in enumerate(("Industry", "With")):
            options: dict[str, Any] = {"key": f"pair-{position}", "label_visibility": "collapsed"}
            control(st.selectbox, label, industries, shows=pair[position], then=partial(choose, position), **options)
    st.markdown(plain(pair_sentence(analysis, *pair)))
    detail = _detail(analysis.fit, *pair)
    show_picture(countries_chart(detail, analysis.provenance), titled=False)
    show_picture(rolling_chart(detail, analysis.provenance), titled=False)
    st.caption("Click a cell of the heatmap to see its pair here.")
