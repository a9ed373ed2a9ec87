"""The sidebar: links to the pages, and which data, sides and dates are in use."""

from itertools import groupby
from typing import NamedTuple

import streamlit as st

from matcorr_app import saving, state
from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.data.study import save_study_button
from matcorr_core.analysis.compare.kinds import kind_of
from matcorr_core.analysis.compare.selection import cut_sides
from matcorr_core.analysis.settings import Selection
from matcorr_core.errors import InputError
from matcorr_core.figures.labels import shortened
from matcorr_core.panel import Panel
from matcorr_core.text import count

_sides = remembered(cut_sides, "", most=1)


class Page(NamedTuple):
    """A page's section in the sidebar, its script, its icon and the question that it answers."""

    section: str
    script: str
    icon: str
    question: str


PAGES = {
    "Overview": Page("", "app.py", ":material/home:", "What do these data say?"),
    "Data": Page("", "pages/data.py", ":material/database:", "What am I analysing?"),
    "Correlations": Page("Explore", "pages/correlations.py", ":material/grid_on:", "Which industries move together?"),
    "Compare": Page("Explore", "pages/compare.py", ":material/compare:", "Where exactly do they differ?"),
    "Markets": Page("Explore", "pages/markets.py", ":material/leaderboard:", "How do all my markets stand?"),
    "History": Page("Explore", "pages/history.py", ":material/timeline:", "Are correlations high now?"),
    "Portfolio": Page("Invest", "pages/portfolio.py", ":material/pie_chart:", "What does it do to the weights?"),
    "World": Page("Invest", "pages/world.py", ":material/public:", "What should I hold and trade?"),
    "Checks": Page("Trust", "pages/checks.py", ":material/fact_check:", "How far can I trust this?"),
    "Simulation": Page("Trust", "pages/simulation.py", ":material/casino:", "What could my data detect?"),
}


def page_link(title: str, label: str | None = None, **address: str) -> None:
    """A link to a page, under its question unless ``label`` is given. ``address`` picks one of its views."""
    page = PAGES[title]
    st.page_link(page.script, label=label or page.question, icon=page.icon, query_params=saving.address() | address)


def sidebar() -> None:
    """Draw the sidebar."""
    panel, address = state.panel(), saving.address()
    with st.sidebar:
        st.markdown("## matcorr", anchors=False)
        with st.container(gap="xsmall"):
            for section, titles in groupby(PAGES, lambda title: PAGES[title].section):
                if section:
                    st.html(f'<div class="nav-section">{section}</div>')
                for title in titles:
                    page = PAGES[title]
                    st.page_link(page.script, label=title, icon=page.icon, width="stretch", query_params=address)
        st.space("xxsmall")
        lines = [f"**{plain(shortened(state.study().title, 70))}**", *_in_use(panel, state.settings().selection)]
        st.markdown("  \n".join(f":small[{line}]" for line in lines))
        save_study_button()


def _in_use(panel: Panel, selection: Selection) -> list[str]:
    kind = kind_of(selection)
    colours = zip(selection.sides, ("orange", "blue"), strict=True)
    lines = [f":{colour}[■] {plain(kind.side_label(side))}" for side, colour in colours]
    if kind.scope(selection):
        lines.append(plain(kind.scope(selection)))
    lines.append(_industries_line(panel, selection))
    lines.append(plain(f"{selection.start or panel.period_labels[0]} to {selection.end or panel.period_labels[-1]}"))
    if state.settings().method.remove_market:
        lines.append("Market return removed")
    return lines


def _industries_line(panel: Panel, selection: Selection) -> str:
    chosen = len(panel.industries if selection.industries is None else selection.industries)
    try:
        compared = len(_sides(panel, selection)[0][0].industries)
    except InputError:
        # The page says what is wrong with the selection.
        compared = chosen
    return count(chosen, "industry") + (f", {compared:,} on both sides" if compared < chosen else "")
