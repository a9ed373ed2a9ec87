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
_OTHERS: dict[str, tuple[Callable[..., Check], Callable[..., object]]] = {
    filling.TITLE: (filling.filling_check, remembered(filling.measure_filling, "Filling the gaps…")),
    influence.TITLE: (influence.influence_check, remembered(influence.measure_influence, "Leaving out countries…")),
    separability.TITLE: (separability.separability_check, remembered(separability.measure_separability, "Resampling…")),
    conditions.TITLE: (conditions.conditions_check, remembered(conditions.measure_conditions, "Measuring…")),
}


def show_checks(analysis: Analysis) -> None:
    """First the checks that can question the verdict, and so the answer; then the others, each in its own place."""
    answer = st.empty()
    st.caption(f"The verdict: {plain(verdict(analysis).headline)}")
    cards = {title: st.container(border=True) for title in (placebo.TITLE, *_OTHERS)}
    deciding = [influence.TITLE, placebo.TITLE] if placebo.bears_on_verdict(analysis.fit) else [influence.TITLE]
    checks = []
    for titles in (deciding, [title for title in cards if title not in deciding]):
        for title in titles:
            with cards[title]:
                checks.append(_run(title, analysis))
        with answer:
            headline(checks_headline(checks))


def _run(title: str, analysis: Analysis) -> Check:
    if title != placebo.TITLE:
        word, measure = _OTHERS[title]
        check = word(analysis, measure(analysis.fit))
        _show_check(check, analysis)
        return check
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
