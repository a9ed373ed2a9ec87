"""The tests' settings, shared by every page that shows a test."""

import streamlit as st

from matcorr_app import state
from matcorr_app.widgets import setting
from matcorr_core.analysis.wording import ADJUSTMENTS, FILLS, WHITENINGS
from matcorr_core.inference.paper.variants import OFFERED_VARIANTS
from matcorr_core.inference.paper.whitening import ORDERED
from matcorr_core.text import level_text

_LEVELS = (0.001, 0.01, 0.05, 0.1)
_RESAMPLES = (999, 9999, 99999)


def resampling_settings() -> None:
    """What every calibrated test takes. A study may hold a value that is not on offer, so each list takes it in."""
    setting(
        st.segmented_control,
        "Significance level",
        "thresholds.alpha",
        sorted({*_LEVELS, state.read("thresholds.alpha")}),
        format_func=level_text,
        required=True,
        help="How often you accept being told of a difference that is not there.",
    )
    resamples = sorted({*_RESAMPLES, state.read("method.resamples")})
    setting(st.selectbox, "Random reshuffles", "method.resamples", resamples, format_func="{:,}".format)
    setting(st.number_input, "Seed", "method.seed", min_value=0, help="The same seed gives the same answer.")


def all_settings() -> None:
    """All the settings of the verdict and of the published test."""
    verdict, paper = st.columns(2, gap="medium", width=620)
    with verdict:
        st.markdown("**The verdict**")
        resampling_settings()
        setting(
            st.radio, "When confirming pairs", "thresholds.adjustment", list(ADJUSTMENTS), format_func=ADJUSTMENTS.get
        )
        setting(
            st.toggle,
            "Stronger test",
            "method.robust",
            help="Finds more of the real differences, with no more false alarms. Off gives the earlier test.",
        )
    with paper:
        st.markdown("**The published test**")
        _paper_settings()


def _paper_settings() -> None:
    method = state.settings().method
    setting(
        st.selectbox,
        "Whitening",
        "method.whitening",
        list(dict.fromkeys([*(variant.whitening for variant in OFFERED_VARIANTS), method.whitening])),
        format_func=WHITENINGS.get,
        help="How the correlation between one period and the next is removed before testing.",
    )
    setting(
        st.number_input,
        "Bandwidth",
        "method.bandwidth",
        min_value=0,
        value=None,
        placeholder="Chosen from the data",
        disabled=method.whitening not in ORDERED,
        help="How many earlier periods each period may be correlated with.",
    )
    setting(st.selectbox, "Gap filling", "method.fill", list(FILLS), format_func=FILLS.get)
    setting(
        st.number_input,
        "Threshold for a pair (τ)",
        "thresholds.tau",
        min_value=min(0.5, state.read("thresholds.tau")),
        step=0.5,
        format="%g",
        help="A higher threshold flags fewer pairs. The published value is 4.",
    )
    setting(st.toggle, "Subtract each series' mean", "method.center")
    if any(variant.ranks for variant in OFFERED_VARIANTS):
        setting(st.toggle, "Use ranks", "method.ranks", help="Keeps a few extreme returns from deciding the result.")
