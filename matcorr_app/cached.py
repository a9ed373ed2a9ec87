"""Slow calls, remembered for the session that made them."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

import streamlit as st

from matcorr_app import state
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit, fit_sides
from matcorr_core.panel import Panel

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

MOST_ENTRIES = 4


def remembered(
    function: Callable[Arguments, Result], progress: str, *, most: int = MOST_ENTRIES
) -> Callable[Arguments, Result]:
    """``function``, keeping its last few results. Sessions share nothing, and a session's results end with it."""
    keys: dict[str | type, Callable] = {
        Panel: lambda panel: panel.fingerprint,
        Fit: lambda fit: repr((fit.panel.fingerprint, fit.selection, fit.method)),
        Analysis: lambda analysis: repr((analysis.fit.panel.fingerprint, analysis.settings)),
    }
    cache = st.cache_resource(scope="session", max_entries=most, show_spinner=progress or False, hash_funcs=keys)
    return cast("Callable[Arguments, Result]", cache(function))


fitted = remembered(fit_sides, "Running the tests…")


def current_analysis() -> Analysis:
    """The analysis of the session's data under its settings. Only a new selection or method refits."""
    settings = state.settings()
    return Analysis(fitted(state.panel(), settings.selection, settings.method), settings)
