"""The sidebar: links to the pages, and which data, sides and dates are in use."""

from typing import NamedTuple

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.views.data.study import save_study_button
from matcorr_core.analysis.compare.kinds import kind_of
from matcorr_core.analysis.settings import Selection
from matcorr_core.figures.labels import shortened
from matcorr_core.panel import Panel
from matcorr_core.text import count


class Page(NamedTuple):
    """A page's script, its icon and the question that it answers."""

    script: str
    icon: str
    question: str


PAGES = {
    "Overview": Page("app.py", ":material/home:", "What do these data say?"),
    "Data": Page("pages/data.py", ":material/database:", "What am I analysing?"),
    "Correlations": Page("pages/correlations.py", ":material/grid_on:", "What moves together within one side?"),
    "Compare": Page("pages/compare.py", ":material/compare:", "Where exactly do the two sides differ?"),
    "Portfolio": Page("pages/portfolio.py", ":material/pie_chart:", "What does it do to my weights?"),
    "Checks": Page("pages/checks.py", ":material/fact_check:", "How far can I trust this?"),
    "Simulation": Page("pages/simulation.py", ":material/casino:", "What could my data detect?"),
}


def sidebar() -> None:
    """Draw the sidebar."""
    panel = state.panel()
    with st.sidebar:
        st.markdown("## matcorr", anchors=False)
        with st.container(gap="xsmall"):
            for title, page in PAGES.items():
                st.page_link(page.script, label=title, icon=page.icon, width="stretch")
        st.space("xxsmall")
        lines = [f"**{plain(shortened(panel.source or 'Own data', 70))}**", *_in_use(panel, state.settings().selection)]
        st.markdown("  \n".join(f":small[{line}]" for line in lines))
        save_study_button()
        _warn_before_reload()


def _in_use(panel: Panel, selection: Selection) -> list[str]:
    kind = kind_of(selection)
    colours = zip(selection.sides, ("orange", "blue"), strict=True)
    lines = [f":{colour}[■] {plain(kind.side_label(side))}" for side, colour in colours]
    if kind.scope(selection):
        lines.append(plain(kind.scope(selection)))
    chosen = panel.industries if selection.industries is None else selection.industries
    lines.append(count(len(chosen), "industry"))
    lines.append(plain(f"{selection.start or panel.period_labels[0]} to {selection.end or panel.period_labels[-1]}"))
    if state.settings().method.remove_market:
        lines.append("Market return removed")
    return lines


def _warn_before_reload() -> None:
    if state.is_unsaved():
        st.caption("Your data lives in this tab only. Save the study to keep it past a reload.")
    handler = "event => event.preventDefault()" if state.is_unsaved() else "null"
    st.html(f"<script>window.onbeforeunload = {handler};</script>", unsafe_allow_javascript=True)
