"""The two views of the Compare page: the calibrated findings, and the published test's own."""

import streamlit as st

from matcorr_app.cached import remembered
from matcorr_app.text import plain
from matcorr_app.views.compare.pair import choose_pair, show_pair
from matcorr_app.views.compare.verdict import in_focus, show_evidence
from matcorr_app.widgets import choice, headline, how_computed, show_notes, show_picture, show_side_by_side, show_table
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import paper_findings
from matcorr_core.analysis.compare.fit import refit_paper
from matcorr_core.analysis.compare.heatmaps import correlation_heatmap, difference_heatmap, lead_heatmap, sign_heatmap
from matcorr_core.analysis.compare.sections import PUBLISHED_CAUTION
from matcorr_core.analysis.compare.tables import industries_table, pairs_table, paper_industries_table
from matcorr_core.analysis.compare.verdict import paper_settings_sentence, verdict
from matcorr_core.analysis.methods import compare_methods, methods_table
from matcorr_core.analysis.wording import CITATION
from matcorr_core.document.heatmap import Heatmap

_PICTURES, _TABLES = ("Signs", "Differences", "Correlations"), ("Pairs", "Industries")
_TWO_WHITENINGS, _EVERY_METHOD = "Banded and vector", "Every method"

_refitted = remembered(refit_paper, "Running the published test…")
_every_method = remembered(compare_methods, "Running every method…", most=1)


def published_control() -> bool:
    """Whether to show the published test. An address that names one of its own views switches it on."""
    asked = {st.query_params.get("picture"), st.query_params.get("table")}
    if asked & {_TWO_WHITENINGS, _EVERY_METHOD} and "paper" not in st.session_state:
        st.session_state["paper"] = True
    return st.toggle("Show the published test", key="paper", bind="query-params")


def show_calibrated(analysis: Analysis) -> None:
    """The verdict, its picture with one pair up close, and its tables."""
    words = verdict(analysis)
    with st.container(gap="xsmall"):
        headline(words.headline)
        show_evidence(analysis, words)
    picture = choice("Picture", _PICTURES, key="picture")
    findings = in_focus(analysis.findings)
    if picture == "Correlations":
        show_side_by_side([correlation_heatmap(findings, side) for side in (0, 1)])
    else:
        left, right = st.columns([13, 7], gap="medium")
        with left:
            heatmap = lead_heatmap(findings) if picture == "Signs" else difference_heatmap(findings)
            show_picture(heatmap, width=600, on_click=choose_pair)
        with right:
            show_pair(analysis)
    show_notes(analysis.calibrated_notes)
    pairs = choice("Table", _TABLES, key="table") == "Pairs"
    show_table(pairs_table(analysis.findings) if pairs else industries_table(analysis), analysis.provenance)


def show_published(analysis: Analysis) -> None:
    """The published test's sentence, pictures and tables, with a line for the verdict."""
    words = verdict(analysis)
    with st.container(gap="xsmall"):
        headline(words.paper)
        st.markdown(plain(f"{paper_settings_sentence(analysis)} {PUBLISHED_CAUTION}"))
        st.info(f"**The verdict to quote.** {plain(words.headline)}")
    picture = choice("Picture", (*_PICTURES, _TWO_WHITENINGS), key="picture")
    findings = in_focus(analysis.paper_findings)
    if picture == _TWO_WHITENINGS:
        show_side_by_side([_whitened_by(analysis, "banded", "banded"), _whitened_by(analysis, "none", "vector")])
    elif picture == "Correlations":
        show_side_by_side([correlation_heatmap(findings, side) for side in (0, 1)])
    else:
        show_picture(sign_heatmap(findings) if picture == "Signs" else difference_heatmap(findings))
    show_notes((*analysis.fit.notes, *analysis.paper_notes))
    table = choice("Table", (*_TABLES, _EVERY_METHOD), key="table")
    if table == _EVERY_METHOD:
        show_table(methods_table(_every_method(analysis.fit), analysis.settings.thresholds), analysis.provenance)
    else:
        shown = pairs_table(analysis.paper_findings) if table == "Pairs" else paper_industries_table(analysis)
        show_table(shown, analysis.provenance)
    st.caption(plain(CITATION))


def explain(analysis: Analysis) -> None:
    """How both tests are computed."""
    how_computed(
        f"**The hypothesis tested.** {plain(analysis.calibrated.null_hypothesis)}\n\n"
        "**A correlation** is what Excel's CORREL gives over the periods that both series have. For a group it is "
        "the plain average of its countries' own.\n\n"
        "**The verdict** reshuffles your own data to see how large a difference chance produces: countries between "
        "the groups when each has four or more, blocks of periods between the sides otherwise. It fills no gaps. "
        "Its p-values and intervals allow for the number of pairs.\n\n"
        "**The published test** fills the gaps, removes the correlation between periods (whitening), and sets the "
        "largest standardised difference against a theoretical limit. The vector method is the same test with no "
        "whitening."
    )


def _whitened_by(analysis: Analysis, whitening: str, name: str) -> Heatmap:
    findings = paper_findings(_refitted(analysis.fit, whitening), analysis.settings.thresholds.tau, analysis.findings)
    return sign_heatmap(findings, f"{name}-heatmap")
