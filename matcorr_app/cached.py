"""Slow calls, remembered for the session that made them."""

import threading
from collections.abc import Callable
from functools import cache
from typing import ParamSpec, TypeVar, cast

import streamlit as st

from matcorr_app import state
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit, fit_sides
from matcorr_core.analysis.compare.selection import suggested_selection
from matcorr_core.analysis.settings import Method
from matcorr_core.panel import Panel
from matcorr_core.sources.examples import simulated_world

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MOST_ENTRIES = 4
_FITTING_EXAMPLE = threading.Lock()


def remembered(
    function: Callable[Arguments, Result], progress: str, *, most: int = MOST_ENTRIES
) -> Callable[Arguments, Result]:
    """``function``, keeping its last few results. Sessions share nothing, and a session's results end with it."""
    keys: dict[str | type, Callable] = {
        Panel: lambda panel: panel.fingerprint,
        Fit: lambda fit: repr((fit.panel.fingerprint, fit.selection, fit.method)),
        Analysis: lambda analysis: repr((analysis.fit.panel.fingerprint, analysis.settings)),
    }
    decorator = st.cache_resource(scope="session", max_entries=most, show_spinner=progress or False, hash_funcs=keys)
    return cast("Callable[Arguments, Result]", decorator(function))


fitted = remembered(fit_sides, "Running the tests…")


def example_fit() -> Fit:
    """The comparison that a first visit opens on. It holds no user's data, so all sessions share it."""
    with _FITTING_EXAMPLE:
        return _example_fit()


@cache
def _example_fit() -> Fit:
    return fit_sides(simulated_world(), suggested_selection(simulated_world()), Method())


def current_analysis() -> Analysis:
    """The analysis of the session's data under its settings. Only a new selection or method refits."""
    panel, settings = state.panel(), state.settings()
    is_example = panel.simulated and panel is simulated_world()
    if is_example and (settings.selection, settings.method) == (suggested_selection(panel), Method()):
        return Analysis(example_fit(), settings)
    return Analysis(fitted(panel, settings.selection, settings.method), settings)
