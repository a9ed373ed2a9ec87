"""Controls for what is compared: the two sides, the industries and the date window."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from matcorr_app import state
from matcorr_app.text import plain
from matcorr_app.widgets import control, date_range, setting
from matcorr_core.analysis.compare.kinds import KINDS, kind_of
from matcorr_core.analysis.compare.kinds.countries import between_countries
from matcorr_core.analysis.compare.kinds.dates import between_dates
from matcorr_core.analysis.settings import Side

_ORDINALS = ("First", "Second")


def mode_control() -> None:
    """Choose between groups, countries and date ranges."""
    control(
        st.segmented_control,
        "Compare",
        list(KINDS),
        key="mode",
        shows=state.read("selection.mode"),
        then=state.switch_mode,
        format_func=lambda mode: KINDS[mode].label,
        required=True,
        label_visibility="collapsed",
    )


def market_control() -> None:
    """Switch the removal of each country's market return."""
    setting(
        st.toggle,
        "Remove the market",
        "method.remove_market",
        help="Nearly all industries rise and fall with their country's market. With this on, the tests ask about "
        "what is left once that is taken out, so a difference in how strongly markets drive their industries no "
        "longer counts. Portfolios always use the full returns.",
    )


def side_controls(*, members: bool = True) -> None:
    """Choose the two sides in the current mode. Without ``members``, the lists of countries are folded away."""
    controls: dict[str, Callable[[], None]] = {
        "groups": partial(_groups_controls, members),
        "countries": _country_controls,
        "ranges": _range_controls,
    }
    controls[kind_of(state.settings().selection).chosen_by]()


def window_controls() -> None:
    """Choose the dates and the industries."""
    panel, selection = state.panel(), state.settings().selection
    labels = panel.period_labels

    def set_window(window: tuple[str, str]) -> None:
        state.change("selection.start", None if window[0] == labels[0] else window[0])
        state.change("selection.end", None if window[1] == labels[-1] else window[1])
        state.fit_to_window()

    def leave_out(names: list[str]) -> None:
        state.change(
            "selection.industries", [name for name in panel.industries if name not in names] if names else None
        )

    window = selection.start or labels[0], selection.end or labels[-1]
    date_range("Dates", panel, key="window", shows=window, then=set_window)
    chosen = panel.industries if selection.industries is None else selection.industries
    kept, left_out = st.columns(2)
    control(
        kept.multiselect,
        "Industries",
        panel.industries,
        key="industries",
        shows=list(selection.industries or ()),
        then=lambda names: state.change("selection.industries", names or None),
        placeholder=f"All {len(panel.industries)}",
    )
    control(
        left_out.multiselect,
        "Industries left out",
        panel.industries,
        key="left-out",
        shows=[name for name in panel.industries if name not in chosen],
        then=leave_out,
        placeholder="None",
    )


def _groups_controls(members: bool) -> None:
    with st.container() if members else st.expander("Countries in each group"):
        for position, column in enumerate(st.columns(2)):
            with column:
                _group_controls(position)


def _group_controls(position: int) -> None:
    panel, side = state.panel(), state.settings().selection.sides[position]

    def set_side(**changes: Any) -> None:
        sides = list(state.read("selection.sides"))
        sides[position] = replace(sides[position], **changes)
        state.change("selection.sides", sides)

    def set_name(name: str) -> None:
        # A group of the data brings its countries along; a new name only renames.
        set_side(name=name.strip(), **({"countries": panel.groups[name]} if name in panel.groups else {}))

    control(
        st.selectbox,
        f"{_ORDINALS[position]} group",
        list(dict.fromkeys([*panel.groups, side.name])),
        key=f"group-name-{position}",
        shows=side.name,
        then=set_name,
        accept_new_options=True,
        help="Pick one of the data's groups, or type a name of your own.",
    )
    control(
        st.multiselect,
        f"Countries in {plain(side.name)}",
        panel.countries,
        key=f"group-countries-{position}",
        shows=list(side.countries),
        wrap=True,
        then=lambda countries: set_side(countries=tuple(countries)),
    )


def _country_controls() -> None:
    names = [side.name for side in state.settings().selection.sides]

    def set_country(position: int, country: str) -> None:
        # Picking the other side's country swaps the two.
        chosen = names[::-1] if country == names[1 - position] else list(names)
        chosen[position] = country
        state.compare(between_countries(*chosen))

    for position, column in enumerate(st.columns(2)):
        control(
            column.selectbox,
            f"{_ORDINALS[position]} country",
            state.panel().countries,
            key=f"country-{position}",
            shows=names[position],
            then=partial(set_country, position),
        )


def _range_controls() -> None:
    panel = state.panel()
    sides: tuple[Side, Side] = state.read("selection.sides")
    countries, ranges = sides[0].countries, [(str(side.start), str(side.end)) for side in sides]
    window = state.settings().selection.window(panel)

    def set_range(position: int, dates: tuple[str, str]) -> None:
        state.compare(between_dates(countries, *(dates if p == position else ranges[p] for p in (0, 1))))

    for position, ordinal in enumerate(_ORDINALS):
        then = partial(set_range, position)
        date_range(f"{ordinal} range", window, key=f"range-{position}", shows=ranges[position], then=then)
    if len(panel.countries) > 1:
        control(
            st.multiselect,
            "Countries",
            panel.countries,
            key="range-countries",
            shows=[] if countries == panel.countries else list(countries),
            then=lambda chosen: state.compare(between_dates(chosen or panel.countries, *ranges)),
            placeholder=f"All {len(panel.countries)}",
        )
