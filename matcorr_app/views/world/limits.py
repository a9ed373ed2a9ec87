"""The controls for the mandate, and for the method."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.widgets import control, refusing, setting
from matcorr_core.analysis.world.analysis import WorldAnalysis
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.portfolio.world.limits import GENERAL_FIELDS, JOIN, Places, WorldLimits
from matcorr_core.portfolio.world.universe import SHORTEST_WINDOW
from matcorr_core.text import level_text

_LIMITS = "world.limits"
_PERCENT_BOX: dict[str, Any] = {"value": None, "max_value": 100.0, "step": 1.0, "format": "%g", "placeholder": "None"}
_BOX_PIXELS = 132
#: A floor below zero limits short sales.
_LOWEST = -100.0


def limit_controls(panel: Panel) -> None:
    """The usual limits in a row, and the rest behind a button."""
    limits = state.read(_LIMITS)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for sort, cap, _ in _general_fields(panel):
            _percent_input(f"{sort.capitalize()} cap, %", cap)
        _percent_input("Turnover limit, %", "max_turnover")
        setting(st.toggle, "Long only", f"{_LIMITS}.long_only")
        more = len(limits.names) + sum(getattr(limits, floor) is not None for _, floor in GENERAL_FIELDS.values())
        with st.popover(f"More limits ({more})" if more else "More limits", key="world-more"):
            _more_limits(panel, limits)


def advanced_controls(world: WorldAnalysis) -> None:
    """The window, the last date, and the terms of trading."""
    periods = f"{world.loaded.frequency.period}s"
    with st.popover("Advanced", icon=":material/tune:", key="world-advanced"):
        for label, name, shows, least in (
            (f"Window, {periods}", "window", world.window, SHORTEST_WINDOW),
            (f"The backtest rebalances every, {periods}", "rebalance_every", world.chosen.interval_for(world.panel), 1),
        ):
            path = f"world.{name}"
            control(st.number_input, label, key=path, shows=shows, then=partial(state.change, path), min_value=least)
        setting(st.number_input, "Trading cost, basis points", "world.cost_bps", min_value=0.0, step=5.0, format="%g")
        setting(
            st.toggle,
            "End where most series still have returns",
            "world.skip_thin_end",
            help="Off, the portfolio is built at the very last date, from the few series that may reach it.",
        )


def _general_fields(panel: Panel) -> list[tuple[str, str, str]]:
    """Each sort of part that the data has several of, or that has a limit to be cleared, with its two fields."""
    several = {"country": len(panel.countries) > 1, "group": len(panel.groups) > 1}
    several["industry"] = several["country"]
    return [
        (sort, *names)
        for sort, names in GENERAL_FIELDS.items()
        if several.get(sort, True) or any(state.read(f"{_LIMITS}.{name}") is not None for name in names)
    ]


def _percent_input(label: str, field: str, lowest: float = 0.0) -> None:
    path = f"{_LIMITS}.{field}"
    value = state.read(path)
    control(
        st.number_input,
        label,
        key=path,
        shows=None if value is None else round(100 * value, 8),
        then=lambda percent: state.change(path, _fraction(percent)),
        min_value=lowest,
        width=_BOX_PIXELS,
        **_PERCENT_BOX,
    )


def _more_limits(panel: Panel, limits: WorldLimits) -> None:
    with st.container(horizontal=True):
        for sort, _, floor in _general_fields(panel):
            _percent_input(f"{sort.capitalize()} floor, %", floor, _LOWEST)

    places = Places(panel)
    markets = [places.spelling(name, sort) for sort in ("country", "group") for name in places.names[sort]]
    industries = [places.spelling(name, "industry") for name in panel.industries]
    options = list(dict.fromkeys([*markets, *industries, *limits.excluded]))
    setting(st.multiselect, "Exclude", f"{_LIMITS}.excluded", options, placeholder="Countries, groups or industries")

    with st.form("world-single", border=False, clear_on_submit=True):
        st.markdown("**A limit of its own**, in place of the general one. Name both for a single holding.")
        with st.container(horizontal=True):
            st.selectbox("Country or group", markets, index=None, placeholder="All", key="world-market")
            st.selectbox("Industry", industries, index=None, placeholder="All", key="world-industry")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for label, key in (("At least, %", "world-floor"), ("At most, %", "world-cap")):
                st.number_input(label, min_value=_LOWEST, width=_BOX_PIXELS, key=key, **_PERCENT_BOX)
            st.form_submit_button("Set this limit", on_click=_submitted, args=(_set_single,))
            st.form_submit_button("Exclude it", on_click=_submitted, args=(_exclude,))

    for field, words in (("caps", "at most"), ("floors", "at least")):
        for position, (name, value) in enumerate(getattr(limits, field)):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(plain(f"{name}: {words} {level_text(value)}"), width="stretch")
                st.button(
                    "Remove", key=f"world-{field}-{position}", type="tertiary", on_click=_remove, args=(field, name)
                )


def _submitted(change: Callable[[WorldLimits, str], WorldLimits]) -> None:
    with refusing():
        name = JOIN.join(filter(None, (st.session_state["world-market"], st.session_state["world-industry"])))
        if not name:
            raise InputError("No limit was set. Choose a country, a group or an industry for it.")
        state.change(_LIMITS, change(state.read(_LIMITS), name))


def _set_single(limits: WorldLimits, name: str) -> WorldLimits:
    given = {"caps": _fraction(st.session_state["world-cap"]), "floors": _fraction(st.session_state["world-floor"])}
    changes: dict[str, Any] = {
        field: tuple((dict(getattr(limits, field)) | {name: value}).items())
        for field, value in given.items()
        if value is not None
    }
    if not changes:
        raise InputError(f"No limit was set on {name}. Give a least weight, a most, or both.")
    return replace(limits, **changes)


def _exclude(limits: WorldLimits, name: str) -> WorldLimits:
    return replace(limits, excluded=tuple(dict.fromkeys([*limits.excluded, name])))


def _remove(field: str, name: str) -> None:
    path = f"{_LIMITS}.{field}"
    state.change(path, [pair for pair in state.read(path) if pair[0] != name])


def _fraction(percent: float | None) -> float | None:
    return None if percent is None else round(percent / 100, 10)
