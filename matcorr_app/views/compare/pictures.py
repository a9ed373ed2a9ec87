"""The pictures and tables of the Compare page."""

import streamlit as st

from matcorr_app.cached import remembered
from matcorr_app.views.compare.methods import show_comparison_methods
from matcorr_app.views.compare.pair import choose_pair, show_pair
from matcorr_app.views.compare.verdict import in_focus
from matcorr_app.widgets import choice, show_picture, show_side_by_side, show_table
from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.findings import paper_findings
from matcorr_core.analysis.compare.fit import refit_paper
from matcorr_core.analysis.compare.heatmaps import correlation_heatmap, difference_heatmap, sign_heatmap
from matcorr_core.analysis.compare.tables import industries_table, pairs_table, paper_industries_table

_refitted = remembered(refit_paper, "Running the paper's test…")


def show_pictures(analysis: Analysis) -> bool:
    """The chosen heatmap, and whether the user wants the paper's results alone."""
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        picture = choice("Picture", ("Signs", "Differences", "Correlations", "Banded and vector"), key="picture")
        paper_alone = st.toggle("The paper's results alone", key="paper", bind="query-params")
    if picture == "Banded and vector":
        _banded_and_vector(analysis)
        return paper_alone
    findings = in_focus(analysis.paper_findings if paper_alone else analysis.findings)
    if picture == "Correlations":
        show_side_by_side([correlation_heatmap(findings, side) for side in (0, 1)])
    else:
        left, right = st.columns([13, 7], gap="medium")
        with left:
            heatmap = sign_heatmap(findings) if picture == "Signs" else difference_heatmap(findings)
            show_picture(heatmap, on_click=choose_pair)
        with right:
            show_pair(analysis)
    return paper_alone


def show_tables(analysis: Analysis, paper_alone: bool) -> None:
    """The chosen table."""
    table = choice("Table", ("Pairs", "Industries", "Every method"), key="table")
    if table == "Pairs":
        show_table(pairs_table(analysis.paper_findings if paper_alone else analysis.findings), analysis.provenance)
    elif table == "Industries":
        show_table((paper_industries_table if paper_alone else industries_table)(analysis), analysis.provenance)
    else:
        show_comparison_methods(analysis)


def _banded_and_vector(analysis: Analysis) -> None:
    heatmaps = []
    for label, whitening in (("Banded", "banded"), ("Vector", "none")):
        result = _refitted(analysis.fit, whitening)
        findings = paper_findings(result, analysis.settings.thresholds.tau, analysis.provenance)
        heatmaps.append(sign_heatmap(findings, f"{label.lower()}-heatmap"))
    show_side_by_side(heatmaps)
