"""The form that describes an experiment."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from matcorr_app.cached import current_analysis, remembered
from matcorr_app.views.simulation.run import forget_cancellation
from matcorr_core.inference.paper.variants import VARIANTS, Variant
from matcorr_core.simulation.fitted import FittedExperiment
from matcorr_core.simulation.scenario import Scenario
from matcorr_core.simulation.tables import Plan, fitted_plan
from matcorr_core.text import count

_NOISES = {"normal": "Normal", "t3": "Heavy tails (t3)", "laplace": "Laplace", "gamma": "Skewed (gamma)"}
_TESTS = {
    (2, 1): "Two groups, industries in blocks (Model 1)",
    (2, 2): "Two groups, fading correlation (Model 2)",
    (1, 1): "One group",
}
_SIGNALS = {"support": "Scaled to the sample", "fixed-support": "Fixed at 0.12"}
_QUICK_METHODS = ("oracle", "sample", "banded", "vector")

_fitted = remembered(FittedExperiment.from_sides, "Fitting the model to your data…", most=1)


def choose_experiment(fitted: bool) -> tuple[Plan, int, int]:
    """Draw the form, and return the plan, the number of replications and the seed that were last submitted."""
    prefix = "fitted" if fitted else "paper"

    def field(widget: Callable[..., Any], label: str, *args: Any, **options: Any) -> Any:
        return widget(label, *args, key=f"{prefix}-{label}", persist_state="session", **options)

    with st.expander("Change the experiment", icon=":material/tune:"), st.form(prefix, border=False):
        if not fitted:
            with st.container(horizontal=True):
                samples, model = field(st.selectbox, "Test", list(_TESTS), format_func=_TESTS.get, width=350)
                sizes = [
                    field(st.number_input, label, min_value=fewest, value=usual)
                    for label, fewest, usual in (
                        ("Countries a group", 1, 10),
                        ("Industries", 8, 50),
                        ("Periods", 5, 50),
                    )
                ]
        with st.container(horizontal=True):
            noise = field(st.selectbox, "Returns", list(_NOISES), index=int(fitted), format_func=_NOISES.get)
            if not fitted:
                support = field(st.selectbox, "Signal in the pairs to find", list(_SIGNALS), format_func=_SIGNALS.get)
            replications = field(st.number_input, "Runs", min_value=10, value=50 if fitted else 100, step=50)
            seed = field(st.number_input, "Seed", min_value=0)
        keys = field(st.multiselect, "Methods", list(VARIANTS), _QUICK_METHODS, format_func=lambda k: VARIANTS[k].label)
        st.form_submit_button("Run", type="primary", on_click=forget_cancellation)
    variants = [variant for key, variant in VARIANTS.items() if key in keys]
    if fitted:
        return _fitted_plan(noise, variants), replications, seed
    countries, industries, periods = sizes
    scenarios = [Scenario(samples, m, countries, industries, periods, noise, model) for m in ("size", "power", support)]
    shape = f"{count(countries, 'country')}, {count(industries, 'industry')}, {count(periods, 'period')}"
    return Plan.of(f"{_TESTS[samples, model]}: {shape}. {_NOISES[noise]}", scenarios, variants), replications, seed


def _fitted_plan(noise: str, variants: list[Variant]) -> Plan:
    analysis = current_analysis()
    experiment = _fitted(*analysis.fit.tested, analysis.fit.method.fill)
    title = f"Independent countries with the correlations of {' and '.join(analysis.names)}. {_NOISES[noise]}"
    caveat = (
        "The fitted difference includes your sample's noise, and real countries are neither independent nor alike, "
        "so these rates flatter the published test. The Checks page tries it on your own countries."
    )
    return fitted_plan(replace(experiment, noise=noise, notes=(caveat, *experiment.notes)), title, variants)
