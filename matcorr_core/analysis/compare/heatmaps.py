"""The heatmaps of a comparison. All of one test's share an order, so the eye can move between them."""

import numpy as np

from matcorr_core.analysis.compare.findings import Findings, Mark
from matcorr_core.arrays import FloatArray, off_diagonal
from matcorr_core.document.clustering import cluster_signs
from matcorr_core.document.heatmap import Category, Gradient, Heatmap
from matcorr_core.document.palette import CLEAR, DIVERGING, FIRST, NEUTRAL, SECOND
from matcorr_core.document.table import CORRELATION, DIFFERENCE, Measure

_PALE = 0.36
#: Each mark's colour, its sign in a spreadsheet, and its pull in the clustering.
_MARKS = {
    Mark.FIRST_HIGHER: (FIRST, 1, 1.0),
    Mark.SECOND_HIGHER: (SECOND, -1, -1.0),
    Mark.NONE_FOUND: (NEUTRAL, 0, 0.0),
    Mark.PAPER_FIRST_HIGHER: (FIRST.faded(_PALE), 0, 0.5),
    Mark.PAPER_SECOND_HIGHER: (SECOND.faded(_PALE), 0, -0.5),
    Mark.NOT_TESTABLE: (CLEAR, 0, 0.0),
}
CORRELATION_SCALE = Gradient(DIVERGING, -1, 1, CORRELATION, "opposed", "together")


def sign_heatmap(findings: Findings, name: str = "heatmap") -> Heatmap:
    """The signature picture: where the two sides differ, and which is higher."""
    # The three basic colours are always explained; the others only when they appear.
    marks = [mark for mark in findings.legend if mark <= Mark.NONE_FOUND or findings.count(mark)]
    scale = tuple(
        Category(findings.legend[mark], *_MARKS[mark][:2], crossed=mark == Mark.NOT_TESTABLE) for mark in marks
    )
    title = "Where industry correlations differ: {} against {}".format(*findings.names)
    return _heatmap(findings, name, title, np.searchsorted(marks, findings.marks).astype(float), scale)


def difference_heatmap(findings: Findings) -> Heatmap:
    """The size of every difference, whether or not it is significant."""
    first, second = findings.names
    reach = max(np.ceil(np.nanmax(np.abs(findings.difference)) * 20) / 20, 0.05)
    scale = Gradient(DIVERGING, -reach, reach, DIFFERENCE, f"higher in {second}", f"higher in {first}")
    return _heatmap(findings, "difference", f"Correlation in {first} minus {second}", findings.difference, scale)


def correlation_heatmap(findings: Findings, position: int) -> Heatmap:
    """One side's correlations."""
    name, title = (
        f"correlations-{('first', 'second')[position]}",
        f"Industry correlations in {findings.names[position]}",
    )
    return _heatmap(findings, name, title, findings.correlations[position], CORRELATION_SCALE)


def _heatmap(
    findings: Findings, name: str, title: str, values: FloatArray, scale: tuple[Category, ...] | Gradient
) -> Heatmap:
    details = (
        *(
            Measure(side, matrix, CORRELATION)
            for side, matrix in zip(findings.names, findings.correlations, strict=True)
        ),
        Measure("Difference", findings.difference, DIFFERENCE),
        findings.evidence[0],
    )
    pulls = np.array([_MARKS[mark][2] for mark in Mark])[findings.marks]
    industries = findings.industries
    blanks = " Blank pairs are not testable." if np.isnan(values).any() else ""
    return Heatmap(
        findings.prefix + name,
        title,
        findings.basis + blanks,
        findings.provenance,
        industries,
        industries,
        off_diagonal(values),
        scale,
        details,
    ).clustered(cluster_signs(pulls, findings.difference))
