"""The heatmaps of a comparison. All of one test's share an order, so the eye can move between them."""

from dataclasses import replace

import numpy as np

from matcorr_core.analysis.compare.findings import Findings, Mark
from matcorr_core.analysis.wording import closest_pair_title
from matcorr_core.arrays import FloatArray, off_diagonal
from matcorr_core.document.clustering import cluster_signs
from matcorr_core.document.heatmap import CORRELATION_SCALE, Category, Gradient, Heatmap
from matcorr_core.document.palette import CLEAR, DIVERGING, FIRST, MUTED, NEUTRAL, SECOND
from matcorr_core.document.table import CORRELATION, DIFFERENCE, Measure

#: Each mark's colour, and its sign in a spreadsheet.
_MARKS = {
    Mark.FIRST_HIGHER: (FIRST, 1),
    Mark.SECOND_HIGHER: (SECOND, -1),
    Mark.NONE_FOUND: (NEUTRAL, 0),
    Mark.NOT_TESTABLE: (CLEAR, 0),
}
#: A muted scale reaches at least this far, so that small differences are not stretched into strong colours.
_LEAST_MUTED_REACH = 0.3


def lead_heatmap(findings: Findings) -> Heatmap:
    """The confirmed pairs; where there are none, the observed differences, muted."""
    if findings.found:
        return sign_heatmap(findings)
    return replace(difference_heatmap(findings), name="heatmap", title=findings.title)


def sign_heatmap(findings: Findings, name: str = "heatmap") -> Heatmap:
    """The signature picture: where the two sides differ, and which is higher."""
    marks = [mark for mark in findings.legend if mark != Mark.NOT_TESTABLE or findings.count(mark)]
    scale = tuple(Category(findings.legend[mark], *_MARKS[mark], crossed=mark == Mark.NOT_TESTABLE) for mark in marks)
    return _heatmap(findings, name, findings.title, findings.basis, findings.marks.astype(float), scale)


def difference_heatmap(findings: Findings) -> Heatmap:
    """The size of every difference that was tested: in full colour if some pair is found, and otherwise muted."""
    first, second = findings.names
    untestable = findings.marks == Mark.NOT_TESTABLE
    difference = np.where(untestable, np.nan, findings.difference)
    least, colours = (0.05, DIVERGING) if findings.found else (_LEAST_MUTED_REACH, MUTED)
    reach = max(np.ceil(np.nanmax(np.abs(difference)) * 20) / 20, least)
    scale = Gradient(colours, -reach, reach, DIFFERENCE, f"higher in {second}", f"higher in {first}")
    subtitle = f"{findings.qualified('Observed correlation')} in {first} minus {second}"
    if findings.found:
        subtitle += f". {'Flagged' if findings.prefix else 'Confirmed'} pairs are framed. "
    else:
        subtitle += "; each difference alone may be chance. "
    if findings.count(Mark.NOT_TESTABLE):
        subtitle += "Crosses mark pairs with too little data to test. "
    heatmap = _heatmap(findings, "difference", findings.title, subtitle + findings.basis, difference, scale)
    assert heatmap.tree is not None
    crossed = untestable & ~np.eye(len(untestable), dtype=bool)
    cells = np.ix_(heatmap.tree.order, heatmap.tree.order)
    return replace(heatmap, crossed=crossed[cells], outlined=findings.support[cells] != 0)


def correlation_heatmap(findings: Findings, position: int) -> Heatmap:
    """One side's correlations."""
    correlations, side = findings.correlations[position], findings.names[position]
    title = closest_pair_title(correlations, findings.industries, side, findings.treatment)
    subtitle = f"{findings.qualified('Correlation')} of each pair of industries."
    if np.isnan(correlations).any():
        subtitle += " Blank pairs have too few returns."
    name = "correlations-second" if position else "correlations-first"
    return _heatmap(findings, name, title, subtitle, correlations, CORRELATION_SCALE)


def _heatmap(
    findings: Findings, name: str, title: str, subtitle: str, values: FloatArray, scale: tuple[Category, ...] | Gradient
) -> Heatmap:
    sides = zip(findings.names, findings.correlations, strict=True)
    details = (
        *(Measure(findings.qualified(side), matrix, CORRELATION) for side, matrix in sides),
        Measure("Difference", findings.difference, DIFFERENCE),
        findings.evidence[0],
    )
    industries, provenance = findings.industries, findings.provenance
    heatmap = Heatmap(
        findings.prefix + name,
        title,
        subtitle,
        provenance,
        industries,
        industries,
        off_diagonal(values),
        scale,
        details,
    )
    tested = np.where(findings.marks == Mark.NOT_TESTABLE, 0, findings.difference)
    return heatmap.clustered(cluster_signs(findings.support.astype(float), tested))
