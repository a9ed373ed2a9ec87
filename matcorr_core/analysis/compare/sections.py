"""The sections of a comparison, and the chart of its industries."""

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.heatmaps import correlation_heatmap, difference_heatmap, lead_heatmap, sign_heatmap
from matcorr_core.analysis.compare.tables import industries_table, pairs_table, paper_industries_table
from matcorr_core.analysis.compare.verdict import paper_settings_sentence, verdict
from matcorr_core.analysis.wording import CITATION
from matcorr_core.document.chart import Axis, Chart, Dots, Line, Plot, Rows
from matcorr_core.document.heatmap import MOST_NAMED
from matcorr_core.document.palette import GREY, SIDES
from matcorr_core.document.section import Section
from matcorr_core.text import count, listing

DIFFERENCES, PUBLISHED = "The comparison, pair by pair", "The published test"
PUBLISHED_CAUTION = (
    "It assumes independent countries that are alike within a group, and so flags too much on real markets."
)
_MOST_INDUSTRIES = 14


def differences_section(analysis: Analysis) -> Section:
    """The calibrated findings."""
    findings = analysis.findings
    close_up = findings.where_found() if len(findings.industries) > MOST_NAMED else findings
    found = () if close_up is findings else (sign_heatmap(close_up, "heatmap-found"),)
    return Section(
        DIFFERENCES,
        (verdict(analysis).headline, f"The hypothesis tested: {analysis.calibrated.null_hypothesis}"),
        analysis.doubts,
        pictures=(*found, lead_heatmap(findings), industries_chart(analysis)),
        tables=(pairs_table(findings), industries_table(analysis)),
        notes=analysis.calibrated_notes,
        extras=(difference_heatmap(findings), correlation_heatmap(findings, 0), correlation_heatmap(findings, 1)),
    )


def published_section(analysis: Analysis) -> Section:
    """The published test's own findings and numbers."""
    findings = analysis.paper_findings
    return Section(
        PUBLISHED,
        (verdict(analysis).paper, f"{paper_settings_sentence(analysis)} {PUBLISHED_CAUTION}", CITATION),
        pictures=(sign_heatmap(findings),),
        notes=analysis.paper_notes,
        extras=(pairs_table(findings), paper_industries_table(analysis)),
    )


def industries_chart(analysis: Analysis) -> Chart:
    """Each industry's mean correlation with the rest on both sides: the confirmed first, then the furthest apart."""
    result = analysis.calibrated
    means = result.industries.dropna(subset="difference").sort_values("difference", key=abs, ascending=False)
    is_confirmed = means["pvalue"] <= result.alpha
    confirmed = list(means.index[is_confirmed])
    shown = means.iloc[np.argsort(~is_confirmed.to_numpy(), kind="stable")[:_MOST_INDUSTRIES]]
    rows, ends = np.arange(len(shown)), shown[["first", "second"]].to_numpy()
    breaks = np.full(len(shown), np.nan)
    links = Line(np.column_stack([ends, breaks]).ravel(), rows.repeat(3), colour=GREY.faded(0.5))
    colours = SIDES if confirmed else [colour.faded(0.55) for colour in SIDES]
    dots = [Dots(ends[:, side], rows, analysis.names[side], colours[side]) for side in (0, 1)]
    # An axis cut to the dots would stretch any gap across the picture.
    reach = min(ends.min() - 0.05, 0), max(ends.max() + 0.05, 0.2 if result.market_removed else 1)
    axis = Axis(analysis.findings.qualified("Mean correlation with the other industries"), range=reach)

    subtitle = "{} against {}, over the pairs that could be tested.".format(*analysis.names)
    if confirmed:
        subtitle += " Names in bold are confirmed."
    if len(shown) < len(means):
        subtitle += f" {len(shown)} of {count(len(means), 'industry')} are drawn."
    plot = Plot([links, *dots], axis, Rows(list(shown.index), confirmed))
    return Chart("industries-chart", _industries_title(analysis, confirmed), subtitle, analysis.provenance, [plot])


def _industries_title(analysis: Analysis, confirmed: list[str]) -> str:
    if len(confirmed) == 1:
        return f"{confirmed[0]} differs in how closely it moves with the other industries"
    if confirmed:
        named = listing(confirmed) if len(confirmed) <= 5 else count(len(confirmed), "industry")
        return f"{named} differ in how closely they move with the other industries"
    title = "No industry's mean correlation differs reliably between {} and {}".format(*analysis.names)
    return f"{title}, though the two differ in other ways" if analysis.calibrated.reject else title
