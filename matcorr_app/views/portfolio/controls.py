"""The choices behind a portfolio: whose it is, its covariance and its limits."""

from functools import partial
from typing import Any

import streamlit as st

from matcorr_app import state
from matcorr_app.widgets import control, setting
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.analysis.portfolio.fit import single_countries
from matcorr_core.portfolio.covariance.estimators import ESTIMATORS, LABELS
from matcorr_core.text import level_text

_COVARIANCES = " ".join(f"**{estimator.label}**: {estimator.description}." for estimator in ESTIMATORS.values())


def weight_controls(fit: Fit) -> None:
    """Whose weights, from which covariance, within which limits."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        countries = single_countries(fit)
        if countries:
            everyone = fit.kind.everyone
            country_control("Weights for", "portfolio.country", list(countries), everyone)
        setting(
            st.selectbox,
            "Covariance",
            "portfolio.estimator",
            list(ESTIMATORS),
            format_func=LABELS.get,
            help=_COVARIANCES,
            width=130,
        )
        _limit_controls(fit)


def limit_controls(fit: Fit) -> None:
    """The limits alone, for a view that uses every covariance."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _limit_controls(fit)


def country_control(label: str, path: str, countries: list[str], everyone: str) -> None:
    """Pick one of ``countries`` or none. A country chosen for other data counts as none."""
    chosen = state.read(path)
    control(
        st.selectbox,
        label,
        ["", *countries],
        key=path,
        shows=chosen if chosen in countries else "",
        then=lambda country: state.change(path, country or None),
        format_func=lambda country: country or everyone,
        width=160,
    )


def advanced_controls() -> None:
    """The blend and the bootstrap. A study may hold a value that is not on offer, so each list takes it in."""
    chosen = state.settings().portfolio
    with st.popover("Advanced", icon=":material/tune:"):
        setting(
            st.slider,
            "Pooled share of the blended covariance",
            "portfolio.pooled_share",
            0.0,
            1.0,
            step=0.05,
            format="percent",
        )
        levels = sorted({0.8, 0.9, 0.95, 0.99, chosen.confidence})
        setting(
            st.segmented_control, "Intervals", "portfolio.confidence", levels, format_func=level_text, required=True
        )
        resamples = sorted({200, 500, 2000, chosen.resamples})
        setting(st.selectbox, "Resamples", "portfolio.resamples", resamples, format_func="{:,}".format)
        setting(st.number_input, "Seed", "portfolio.seed", min_value=0, help="The same seed gives the same intervals.")


def _limit_controls(fit: Fit) -> None:
    _percent_control("Cap, %", "max_weight", None, help="The most that one industry may get.")
    _percent_control("Smallest, %", "min_weight", 0.0, help="Smaller positions are dropped, and the rest solved again.")
    industries = list(dict.fromkeys([*fit.panel.industries, *state.settings().portfolio.excluded]))
    setting(st.multiselect, "Exclude", "portfolio.excluded", industries, placeholder="No industry")
    setting(st.toggle, "Long only", "portfolio.long_only")


def _percent_control(label: str, field: str, empty: float | None, **options: Any) -> None:
    """A fraction typed in percent. Leaving the box empty, or typing 0, sets it to ``empty``."""
    fraction = getattr(state.settings().portfolio, field)
    control(
        st.number_input,
        label,
        key=f"portfolio.{field}",
        shows=round(100.0 * min(fraction, 1), 10) if fraction else None,
        then=partial(_change_limit, field, empty),
        min_value=0.0,
        max_value=100.0,
        value=None,
        step=1.0,
        format="%g",
        placeholder="None",
        width=105,
        **options,
    )


def _change_limit(field: str, empty: float | None, percent: float | None) -> None:
    state.change(f"portfolio.{field}", round(percent / 100, 12) if percent else empty)
