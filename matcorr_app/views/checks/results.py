"""The checks, each as a card: outcome, finding, advice, and its numbers folded away."""

from collections.abc import Callable
from typing import Literal

import streamlit as st

from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.widgets import headline, show_picture, show_table
from matcorr_core.analysis.checks import conditions, filling, influence, placebo, separability
from matcorr_core.analysis.checks.check import Check, Status, checks_headline
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.verdict import verdict

_COLOURS: dict[Status, Literal["green", "orange", "red", "gray"]] = {
    Status.PASSED: "green",
    Status.PAPER_IN_DOUBT: "orange",
    Status.VERDICT_IN_DOUBT: "red",
    Status.NOT_APPLICABLE: "gray",
}
_placebos = remembered(placebo.measure_placebo, "Rerunning the tests on random groups…")
_OTHERS: tuple[tuple[Callable[..., Check], Callable[..., object]], ...] = (
    (filling.filling_check, remembered(filling.measure_filling, "Filling the gaps…")),
    (influence.influence_check, remembered(influence.measure_influence, "Leaving out one country at a time…")),
    (separability.separability_check, remembered(separability.measure_separability, "Resampling countries…")),
    (
        conditions.conditions_check,
        remembered(conditions.measure_conditions, "Measuring the published test's conditions…"),
    ),
)


def show_checks(analysis: Analysis) -> None:
    """Each check as soon as it is ready, and then the sentence above them all."""
    top = st.container()
    with st.container(border=True):
        checks = [_show_placebo(analysis)]
    for word, measure in _OTHERS:
        with st.container(border=True):
            checks.append(word(analysis, measure(analysis.fit)))
            _show_check(checks[-1], analysis)
    with top:
        headline(checks_headline(checks))
        st.caption(f"The verdict: {plain(verdict(analysis).headline)}")


def _show_placebo(analysis: Analysis) -> Check:
    usual = placebo.default_splits(analysis.fit)
    placebos = _placebos(analysis.fit, placebo.MOST_SPLITS if st.session_state.get("more_splits") else usual)
    check = placebo.placebo_check(analysis, placebos)
    _show_check(check, analysis)
    if check.chart and usual < placebo.MOST_SPLITS:
        st.toggle(f"Use up to {placebo.MOST_SPLITS} splits (slower, more precise)", key="more_splits")
    return check


def _show_check(check: Check, analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{check.title}**", width="content")
        st.badge(check.status.value, color=_COLOURS[check.status])
    st.markdown(plain(check.finding))
    if check.chart:
        show_picture(check.chart, titled=False)
    if check.table:
        with st.expander("The numbers"):
            show_table(check.table, analysis.provenance)
    st.markdown(f"**What to do.** {plain(check.advice)}")
