"""The Overview's line for each of the other questions."""

from collections.abc import Callable

import streamlit as st

from matcorr_app import state
from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.frame.sidebar import page_link
from matcorr_core.analysis.history.fit import fit_history
from matcorr_core.analysis.history.standing import standing_headline
from matcorr_core.analysis.markets.document import markets_sentence
from matcorr_core.analysis.settings import Method, Settings
from matcorr_core.analysis.world.analysis import analyse_world
from matcorr_core.analysis.world.words import weights_sentence
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel


def _history(panel: Panel, settings: Settings) -> str:
    return standing_headline(fit_history(panel, settings))


def _markets(panel: Panel, settings: Settings) -> str:
    return markets_sentence(panel, settings) or "Ranking markets takes several countries that share industries."


def _world(panel: Panel, settings: Settings) -> str:
    world = analyse_world(panel, settings)
    return " ".join([weights_sentence(world.portfolio), *world.setting_warnings])


_LINES: dict[str, Callable[[Panel, Settings], str]] = {"Markets": _markets, "History": _history, "World": _world}


def show_other_questions() -> None:
    """Each page's answer in a sentence, under a link to the page."""
    chosen = state.settings()
    # No test stands behind these lines, so a new level or seed need not work them out again.
    method = Method(remove_market=chosen.method.remove_market)
    relevant = Settings(chosen.selection, method, markets=chosen.markets, history=chosen.history, world=chosen.world)
    for column, title in zip(st.columns(len(_LINES), border=True, gap="xsmall"), _LINES, strict=True):
        with column:
            page_link(title)
            st.markdown(plain(_line(title, state.panel(), relevant)))


def _answer(title: str, panel: Panel, settings: Settings) -> str:
    try:
        return _LINES[title](panel, settings)
    except InputError as error:
        return str(error)


_line = remembered(_answer, "Working it out…", most=2 * len(_LINES))
