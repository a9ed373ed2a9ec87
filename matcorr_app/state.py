"""What one browser session holds: its study, what of it is saved, and the study that it last replaced.

Streamlit forgets widgets on a page switch, so the study is the only truth, and widgets mirror it.
"""

from dataclasses import dataclass, field, replace
from functools import reduce
from threading import Lock
from typing import Any

import streamlit as st

from matcorr_core.analysis.compare.kinds import kind_of
from matcorr_core.analysis.compare.selection import suggested_selection
from matcorr_core.analysis.settings import Selection, Settings
from matcorr_core.panel import Panel
from matcorr_core.sources.examples import simulated_world
from matcorr_core.studies.store import Version
from matcorr_core.studies.study import Origin, Study


@dataclass
class Saved:
    """The study as it last stood with nothing to save, and its file if it has one.

    A click stops a running page at its next use of the session. So a save is recorded by changing this object in
    place, which cannot be stopped; a save that went unrecorded would look like another tab's.
    """

    study: Study | None = None
    version: Version | None = None
    lock: Lock = field(default_factory=Lock)


@dataclass(frozen=True)
class Replaced:
    """What Undo goes back to."""

    study: Study
    saved: Saved


def has_begun() -> bool:
    """Whether the session has data yet."""
    return "panel" in st.session_state


def begin() -> None:
    """Start on the simulated example, which is not worth saving until a choice is changed."""
    example = _new_study(simulated_world())
    st.session_state["example"] = example.panel
    _move_to(example, Saved(example))


def panel() -> Panel:
    """The data in use; the simulated example until something else is loaded."""
    if not has_begun():
        begin()
    return st.session_state["panel"]


def settings() -> Settings:
    """The choices in force."""
    panel()
    return st.session_state["settings"]


def study() -> Study:
    """The data and the choices, with all else that a study file holds."""
    data = panel()
    held: Study | None = st.session_state.get("study")
    return replace(held, settings=settings()) if held and held.panel is data else Study(data, settings())


def keep(changed: Study) -> None:
    """Go on with a changed state of the same study."""
    if changed.panel is not st.session_state.get("panel"):
        st.session_state["other_modes"] = {}
    st.session_state.update(study=changed, panel=changed.panel, settings=changed.settings)


def load(data: Panel, chosen: Settings | None = None, *, origin: Origin | None = None, unsaved: bool = True) -> None:
    """Start a study of other data, with fresh settings unless some are given. An example is not ``unsaved``."""
    switch_to(_new_study(data, chosen, origin))
    if not unsaved:
        st.session_state["example"] = data


def switch_to(other: Study, version: Version | None = None) -> None:
    """Leave the study in use for another, which came from the store if it has a ``version``."""
    forget_replaced()
    if has_begun():
        is_example = study().original is st.session_state.get("example") and saved().study == study()
        is_listed = version is not None and _is_on_disk()
        if not (is_listed or (is_example and saved().version is None)):
            st.session_state["replaced"] = Replaced(study(), saved())
    _move_to(other, Saved(other, version) if version else Saved())


def edit(*, original: Panel | None = None, origin: Origin | None = None, **edits: Any) -> None:
    """Change some fields of the study's `Edits`, or the data as it came, keeping every choice that still applies."""
    current = study()
    changed, notices = current.with_data(original or current.original, replace(current.edits, **edits))
    keep(replace(changed, origin=origin or changed.origin))
    tell(*notices)


def rename(name: str) -> None:
    """Give the study a name."""
    keep(replace(study(), name=name))


def take_back_update() -> None:
    """Go back to the study as it was before data was last added. That can be undone in turn."""
    current = study()
    if current.previous:
        st.session_state["replaced"] = Replaced(current, saved())
        keep(replace(current.previous, name=current.name))


def replaced() -> Replaced | None:
    """What Undo would go back to."""
    return st.session_state.get("replaced")


def undo() -> None:
    """Go back to the study that was replaced, with all its choices."""
    earlier = replaced()
    if earlier:
        _move_to(earlier.study, earlier.saved)
    forget_replaced()


def forget_replaced() -> None:
    """Stop offering Undo."""
    st.session_state.pop("replaced", None)


def saved() -> Saved:
    """What of the study in use has been saved."""
    panel()
    return st.session_state.setdefault("saved", Saved())


def is_unsaved() -> bool:
    """Whether a reload would lose data that the user brought, or her choices for it."""
    return not _is_on_disk() and study().original is not st.session_state.get("example")


def _is_on_disk() -> bool:
    return saved().version is not None and saved().study == study()


def tell(*notices: str) -> None:
    """Have the next page that is drawn begin with these sentences."""
    st.session_state["notice"] = " ".join([st.session_state.get("notice", ""), *notices]).strip()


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


def _move_to(other: Study, its_file: Saved) -> None:
    # Wherever a click stops these steps, neither study is ever paired with the other's file.
    st.session_state["saved"] = Saved()
    keep(other)
    st.session_state["saved"] = its_file


def _new_study(data: Panel, chosen: Settings | None = None, origin: Origin | None = None) -> Study:
    return Study(data, chosen or Settings(suggested_selection(data)), origin=origin or Origin())
