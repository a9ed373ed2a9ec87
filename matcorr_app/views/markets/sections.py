"""The three views of the Markets page, and their controls."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import streamlit as st

from matcorr_app import saving, state
from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.frame.sidebar import PAGES, page_link
from matcorr_app.widgets import (
    control,
    show_notes,
    show_picture,
    show_section,
    show_table,
    show_words,
)
from matcorr_core.analysis.compare.kinds.groups import Groups, between_groups
from matcorr_core.analysis.markets.across import across_section, chosen_industry
from matcorr_core.analysis.markets.fit import GROUPING_LABELS, Markets, fit_markets, groupings_for
from matcorr_core.analysis.markets.groups import groups_section, groups_verdict
from matcorr_core.analysis.markets.ranking import ranking_section
from matcorr_core.document.table import Table
from matcorr_core.inference.calibrated import ManyGroupsResult, many_groups_test
from matcorr_core.inference.calibrated.preparation import TooFewCountriesError
from matcorr_core.panel import Panel

_WHOLE_MARKETS = "Whole markets"
#: The heatmap opens any two groups; only the clearest differences get a button as well.
_MOST_BUTTONS = 6
_CLICKED = "markets-clicked-groups"


def _with_contrasts(panel: Panel, resamples: int, seed: int) -> ManyGroupsResult:
    """The test with its contrasts worked out, so that the progress that is shown covers them."""
    result = many_groups_test(panel, resamples, seed)
    _ = result.contrasts
    return result


_fitted = remembered(fit_markets, "Ranking the countries…")
_tested = remembered(_with_contrasts, "Testing the groups…")


@contextmanager
def needing_countries() -> Iterator[None]:
    """Too few countries are no mistake, so they get advice and not an error."""
    try:
        yield
    except TooFewCountriesError as shortage:
        st.info(plain(shortage), icon=":material/public:")
        page_link("Data", "Load or group countries")


def current_markets() -> Markets:
    """The session's countries, ranked."""
    return _fitted(state.panel(), state.settings())


def grouping_control(markets: Markets) -> None:
    """How the countries are grouped, where there is more than one way."""
    groupings = {GROUPING_LABELS[name]: name for name in groupings_for(markets.panel)}
    if len(groupings) > 1:
        _select("Group by", "markets.grouping", groupings, markets.grouping)


def industry_control(markets: Markets) -> None:
    """Whole markets, or one industry."""
    industries = {_WHOLE_MARKETS: None} | {name: name for name in markets.data.industries}
    _select("Returns of", "markets.industry", industries, chosen_industry(markets))


def _select(label: str, path: str, options: dict[str, str | None], chosen: str | None) -> None:
    """A select box over the labels of ``options``, since one that holds None shows as empty."""
    shows = next(text for text, value in options.items() if value == chosen)

    def changed(text: str) -> None:
        state.change(path, options[text])

    control(st.selectbox, label, list(options), key=path, shows=shows, then=changed, width=250)


def show_ranking(markets: Markets) -> None:
    """Every country, with its interval."""
    show_section(ranking_section(markets), markets.provenance)


def show_across(markets: Markets) -> None:
    """The heatmap between countries, with who diversifies most beside it."""
    section = across_section(markets, chosen_industry(markets))
    show_words(section)
    by_country, *others = section.tables
    left, right = st.columns([13, 7], gap="medium")
    with left:
        show_picture(section.pictures[0], titled=False)
    with right:
        show_table(by_country, markets.provenance, titled=True)
    show_notes(section.notes)
    for table in others:
        show_table(table, markets.provenance, titled=True)
    for extra in section.extras:
        if isinstance(extra, Table):
            with st.expander(extra.title):
                show_table(extra, markets.provenance)


def show_groups(markets: Markets) -> None:
    """The verdict on all groups. A click on two of them opens Compare."""
    clicked = st.session_state.pop(_CLICKED, None)
    if clicked:
        _open_on_compare(markets, *clicked)
    result = groups_verdict(markets, _tested)
    section = groups_section(markets, result)
    show_words(section)
    widths = (2, 3) if len(section.pictures) > 1 else 1
    for column, picture in zip(st.columns(widths, gap="medium"), section.pictures, strict=True):
        with column:
            show_picture(picture, titled=False, width=400, on_click=partial(_remember_click, list(result.groups)))
    with st.container(horizontal=True, vertical_alignment="center"):
        hint = "Click a cell to open it on Compare, or:" if len(result.groups) > 2 else "Open on Compare:"
        st.markdown(hint, width="content")
        clearest = section.tables[0].frame[["Group", "Other group"]].head(_MOST_BUTTONS)
        for position, (first, second) in enumerate(clearest.itertuples(index=False)):
            if st.button(plain(f"{first} against {second}"), key=f"open-groups-{position}"):
                _open_on_compare(markets, first, second)
    show_table(section.tables[0], markets.provenance, titled=True)
    show_notes(section.notes)


def _remember_click(groups: list[str], row: str, column: str) -> None:
    """A callback cannot change the page, so the next run does."""
    if row != column:
        st.session_state[_CLICKED] = sorted((row, column), key=groups.index)


def _open_on_compare(markets: Markets, first: str, second: str) -> None:
    state.switch_mode(Groups.mode)
    state.compare(between_groups(markets.data, first, second))
    st.switch_page(PAGES["Compare"].script, query_params=saving.address())
