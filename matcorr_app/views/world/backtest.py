"""The walk forward, with its progress and a way to stop it."""

import time
from dataclasses import dataclass, field, replace

import streamlit as st

from matcorr_app.widgets import headline, show_section
from matcorr_core.analysis.world import sections
from matcorr_core.analysis.world.analysis import WorldAnalysis
from matcorr_core.portfolio.world.backtest import Progress, WorldBacktest

_SECONDS_BETWEEN_UPDATES = 0.15


@dataclass
class KeptWalk:
    """One walk forward, kept by the session because a cached call cannot move a progress bar. Exports share it."""

    key: object
    is_cancelled: bool = False
    _result: WorldBacktest | None = field(default=None, repr=False)

    @property
    def is_done(self) -> bool:
        """Whether `result` will come at once."""
        return self._result is not None

    def result(self, world: WorldAnalysis, progress: Progress | None = None) -> WorldBacktest:
        """Run it, unless that has been done."""
        if self._result is None:
            self._result = world.backtest(progress)
        return self._result


def current_walk(world: WorldAnalysis) -> KeptWalk:
    """The session's walk for these data, limits and terms. Holdings do not change it."""
    key = (world.panel.fingerprint, world.backtest_options)
    if "world-walk" not in st.session_state or st.session_state["world-walk"].key != key:
        st.session_state["world-walk"] = KeptWalk(key)
    return st.session_state["world-walk"]


def show_backtest(world: WorldAnalysis) -> None:
    """The portfolio against its rivals, out of sample."""
    walk = current_walk(world)
    if not walk.is_done and not _run(world, walk):
        return
    section = sections.backtest_section(world, walk.result(world))
    warnings = (*world.setting_warnings, *world.suspects, *section.warnings)
    show_section(replace(section, warnings=warnings), world.provenance)


def _run(world: WorldAnalysis, walk: KeptWalk) -> bool:
    """Whether the walk was finished. A click on Cancel starts the page anew, which ends this run at its next update."""
    if walk.is_cancelled:
        headline("The backtest was cancelled.")
        st.button("Run the backtest", type="primary", on_click=setattr, args=(walk, "is_cancelled", False))
        return False
    slot = st.empty()
    with slot.container():
        bar = st.progress(0.0, "Walking forward…")
        st.button("Cancel", on_click=setattr, args=(walk, "is_cancelled", True))
    started = shown = time.monotonic()

    def show(done: float) -> None:
        nonlocal shown
        if time.monotonic() - shown >= _SECONDS_BETWEEN_UPDATES:
            shown = time.monotonic()
            bar.progress(done, f"Walking forward: {done:.0%}, about {(shown - started) * (1 / done - 1):.0f} s to go")

    try:
        walk.result(world, show)
    finally:
        slot.empty()
    return True
