"""Controls that mirror the settings."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import streamlit as st

from matcorr_app import state
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel


@contextmanager
def refusing() -> Iterator[None]:
    """In a callback, which runs before the page exists, keep an error for the shell to show."""
    try:
        yield
    except InputError as error:
        st.session_state["refusal"] = str(error)


def control(
    widget: Callable[..., Any],
    label: str,
    *args: Any,
    key: str,
    shows: Any,
    then: Callable[[Any], None],
    **options: Any,
) -> Any:
    """A widget that always ``shows`` a value held elsewhere, and hands the user's change to ``then``."""

    def changed() -> None:
        with refusing():
            then(st.session_state[key])

    st.session_state[key] = shows
    return widget(label, *args, key=key, on_change=changed, **options)


def setting(widget: Callable[..., Any], label: str, path: str, *args: Any, **options: Any) -> Any:
    """A widget bound to one setting: ``setting(st.toggle, "Centre", "method.center")``."""
    value = state.read(path)
    shows = list(value) if isinstance(value, tuple) else value
    return control(widget, label, *args, key=path, shows=shows, then=partial(state.change, path), **options)


def choice(label: str, options: Sequence[str], *, key: str) -> str:
    """Buttons that pick one of a page's views, the first by default. The choice is kept in the address."""
    return st.segmented_control(
        label, options, default=options[0], required=True, label_visibility="collapsed", key=key, bind="query-params"
    )


def date_range(label: str, panel: Panel, *, key: str, shows: Sequence[str], then: Callable[[Any], None]) -> None:
    """Two of ``panel``'s periods, typed or dragged. ``then`` gets the labels of the first and the last."""
    labels = panel.period_labels
    if len(labels) < 2:
        return

    def typed(position: int, text: str) -> None:
        ends = list(shows)
        ends[position] = text.strip()
        chosen = panel.select(start=ends[0] or None, end=ends[1] or None).period_labels
        then((chosen[0], chosen[-1]))

    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        for position, name in enumerate((f"{label}: from", "to")):
            then_typed = partial(typed, position)
            control(st.text_input, name, key=f"{key}-end-{position}", shows=shows[position], then=then_typed, width=124)
        whole = labels[0], labels[-1]
        options = {"value": whole, "label_visibility": "collapsed", "width": "stretch"}
        control(st.select_slider, label, labels, key=key, shows=tuple(shows), then=then, **options)
