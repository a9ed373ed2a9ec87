"""What one browser session holds: its data and its settings.

Streamlit forgets widgets on a page switch, so these two objects are the only truth, and widgets mirror them.
"""

from dataclasses import replace
from functools import reduce
from typing import Any

import streamlit as st

from matcorr_core.analysis.compare.kinds import kind_of
from matcorr_core.analysis.compare.revision import carried_over
from matcorr_core.analysis.compare.selection import suggested_selection
from matcorr_core.analysis.settings import Selection, Settings
from matcorr_core.panel import Panel
from matcorr_core.sources.examples import simulated_world


def panel() -> Panel:
    """The data in use; the simulated example until something else is loaded."""
    if "panel" not in st.session_state:
        load(simulated_world(), unsaved=False)
    return st.session_state["panel"]


def settings() -> Settings:
    """The choices in force."""
    panel()
    return st.session_state["settings"]


def load(data: Panel, chosen: Settings | None = None, *, unsaved: bool = True) -> None:
    """Switch to other data, with fresh settings unless some are given. ``unsaved`` data warns before a reload."""
    st.session_state.update(
        settings=chosen or Settings(suggested_selection(data)), panel=data, unsaved=unsaved, other_modes={}
    )


def revise(data: Panel) -> None:
    """Switch to a regrouped, relabelled or trimmed version of the data, keeping every choice that still applies."""
    chosen, notices = carried_over(settings(), panel(), data)
    load(data, chosen)
    st.session_state["notice"] = " ".join(notices)


def is_unsaved() -> bool:
    """Whether a reload would lose data that the user brought."""
    return bool(st.session_state.get("unsaved"))


def read(path: str) -> Any:
    """One setting, named like ``thresholds.alpha``."""
    return reduce(getattr, path.split("."), settings())


def change(path: str, value: Any) -> None:
    """Replace one setting, named like ``thresholds.alpha``."""
    st.session_state["settings"] = _replaced(settings(), path.split("."), value)


def compare(other: Selection) -> None:
    """Compare what ``other`` compares, on the industries and window already chosen."""
    change("selection", settings().selection.with_sides(other))


def fit_to_window() -> None:
    """Cut any date ranges to the date window."""
    selection = settings().selection
    change("selection", kind_of(selection).within_window(selection, panel()))


def switch_mode(mode: str) -> None:
    """Go over to groups, countries or dates, with the sides that were last chosen there."""
    current = settings().selection
    st.session_state["other_modes"][current.mode] = current
    compare(st.session_state["other_modes"].get(mode) or suggested_selection(current.window(panel()), mode))
    fit_to_window()


def _replaced(owner: Any, path: list[str], value: Any) -> Any:
    name, *rest = path
    if rest:
        value = _replaced(getattr(owner, name), rest, value)
    return replace(owner, **{name: tuple(value) if isinstance(value, list) else value})
