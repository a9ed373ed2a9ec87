"""What the exports say of a comparison."""

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.charts import industries_chart
from matcorr_core.analysis.compare.heatmaps import correlation_heatmap, difference_heatmap, sign_heatmap
from matcorr_core.analysis.compare.tables import industries_table, pairs_table, paper_industries_table
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.document.heatmap import MOST_NAMED
from matcorr_core.document.section import Section

DIFFERENCES, PUBLISHED = "The comparison, pair by pair", "The published test"


def differences_section(analysis: Analysis) -> Section:
    """The calibrated findings."""
    findings = analysis.findings
    close_up = findings.where_found() if len(findings.industries) > MOST_NAMED else findings
    found = () if close_up is findings else (sign_heatmap(close_up, "heatmap-found"),)
    return Section(
        DIFFERENCES,
        (verdict(analysis).headline, f"What was tested: {analysis.calibrated.null_hypothesis}"),
        analysis.doubts,
        pictures=(*found, sign_heatmap(findings), industries_chart(analysis)),
        tables=(pairs_table(findings), industries_table(analysis)),
        notes=analysis.notes,
        extras=(difference_heatmap(findings), correlation_heatmap(findings, 0), correlation_heatmap(findings, 1)),
    )


def published_section(analysis: Analysis) -> Section:
    """The published test's own findings and numbers."""
    findings = analysis.paper_findings
    caution = (
        "This test assumes independent countries that are alike within a group, and flags too much on real markets."
    )
    extras = (pairs_table(findings), paper_industries_table(analysis))
    return Section(PUBLISHED, (verdict(analysis).paper, caution), pictures=(sign_heatmap(findings),), extras=extras)
