"""Regroup countries, rename or merge industries, and keep the well-covered part, whatever data is loaded."""

import streamlit as st

from matcorr_app import cached, state
from matcorr_app.text import plain
from matcorr_app.widgets import refusing
from matcorr_core.errors import InputError
from matcorr_core.panel.countries import group_countries
from matcorr_core.panel.coverage import WELL_COVERED, well_covered, what_is_left_out
from matcorr_core.text import count, listing

_GROUPINGS = {
    "today": "Developed and emerging",
    "paper": "The paper's lists",
    "regions": "Regions",
    "euro": "Euro area",
}
_well_covered = cached.remembered(well_covered, "Looking for the well-covered part…", most=1)


def regroup_section() -> None:
    """The usual groupings in one click, and a way to move countries between groups."""
    panel = state.panel()
    ungrouped = [country for country in panel.countries if country not in panel.group_of]
    for group, members in [*panel.groups.items(), ("In no group", ungrouped)]:
        if members:
            st.markdown(f"**{plain(group)}:** {plain(listing(members, 60))}")
    with st.container(horizontal=True):
        for grouping, title in _GROUPINGS.items():
            groups = group_countries(panel.countries, grouping)
            chosen = panel.with_groups(groups).group_of
            st.button(title, on_click=state.edit, kwargs={"group_of": chosen}, disabled=len(groups) < 2)

    def move() -> None:
        countries, group = st.session_state["move-countries"], (st.session_state["move-group"] or "").strip()
        with refusing():
            if not countries or not group:
                raise InputError("Nothing was moved. Choose at least one country, and pick or type its group.")
            state.edit(group_of={**panel.group_of, **dict.fromkeys(countries, group)})

    with st.form("regroup", clear_on_submit=True, border=False):
        first, second, button = st.columns([3, 2, 1], vertical_alignment="bottom")
        first.multiselect("Move countries", panel.countries, key="move-countries")
        second.selectbox(
            "To the group", panel.groups, None, key="move-group", accept_new_options=True, placeholder="Pick or type"
        )
        button.form_submit_button("Move", on_click=move, width="stretch")
    if state.study().edits.group_of is not None:
        st.button("Restore the original groups", on_click=state.edit, kwargs={"group_of": None}, type="tertiary")


def merge_section() -> None:
    """Give one industry a new name, or several the same one."""
    study = state.study()
    panel, made = study.panel, study.edits
    held = dict(zip(panel.industries, panel.observed.any(axis=2).sum(axis=0), strict=True))

    def merge() -> None:
        chosen = st.session_state["merge-industries"]
        with refusing():
            if not chosen:
                raise InputError("Nothing was changed. Choose one industry to rename, or several to merge.")
            name = st.session_state["merge-name"].strip() or chosen[0]
            members = [old for old in study.original.industries if made.name_of(old) in chosen]
            state.edit(names={**made.names, **dict.fromkeys(members, name)})

    with st.form("merge", clear_on_submit=True, border=False):
        first, second, button = st.columns([3, 2, 1], vertical_alignment="bottom")
        first.multiselect(
            "Industries to rename or merge",
            sorted(held, key=held.__getitem__),
            format_func=lambda name: f"{name} ({count(held[name], 'country')})",
            key="merge-industries",
        )
        second.text_input("New name", key="merge-name", placeholder="The first one's name")
        button.form_submit_button("Apply", on_click=merge, width="stretch")
    st.caption("Where a country has more than one of the merged industries, their returns are averaged.")
    changed = [f"{old} is now {new}" for old, new in made.names.items() if old != new]
    if changed:
        st.caption(plain(f"{listing(changed, 20)}."))
        st.button("Restore the original names", on_click=state.edit, kwargs={"names": {}}, type="tertiary")


def well_covered_button() -> None:
    """Keep the largest well-covered part in one click, or go back to everything."""
    panel = state.panel()
    with st.container(horizontal=True, vertical_alignment="center"):
        if state.study().edits.is_trimmed:
            st.button("Restore all the data", on_click=state.edit, kwargs={"is_trimmed": False})
            st.caption("Only the well-covered part is in use.")
            return
        part = _well_covered(panel)
        if part.shape != panel.shape:
            st.button(
                "Keep the well-covered part",
                on_click=state.edit,
                kwargs={"is_trimmed": True},
                help=f"Every country and industry that stays has returns in at least {WELL_COVERED:.0%} of its cells.",
            )
            st.caption(plain(what_is_left_out(panel, part)))
