"""The heatmaps of one side's industries or periods."""

import numpy as np

from matcorr_core.analysis.compare.heatmaps import CORRELATION_SCALE
from matcorr_core.analysis.within.analysis import SIGNS, Within
from matcorr_core.arrays import FloatArray, off_diagonal
from matcorr_core.document.clustering import cluster, cluster_signs
from matcorr_core.document.heatmap import Category, Gradient, Heatmap
from matcorr_core.document.palette import FIRST, NEUTRAL, SECOND
from matcorr_core.document.table import CORRELATION, NUMBER, Measure

_SIGN_SCALE = tuple(Category(SIGNS[sign], colour, sign) for sign, colour in ((1, FIRST), (-1, SECOND), (0, NEUTRAL)))


def within_sign_heatmap(within: Within, name: str = "signs") -> Heatmap:
    """The pairs that the paper's rule flags."""
    support = within.support
    positions = np.select([support > 0, support < 0], [0, 1], 2)
    heatmap = _heatmap(within, name, f"Correlated pairs in {within.fit.side.name}", positions, _SIGN_SCALE)
    if within.fit.axis == "periods":
        return heatmap
    return heatmap.clustered(cluster_signs(support + np.eye(len(support)), within.paper.correlation.to_numpy()))


def within_correlation_heatmap(within: Within) -> Heatmap:
    """The correlations themselves. Periods stay in their order in time."""
    correlation = within.paper.correlation.to_numpy()
    title = f"{within.variable.capitalize()} correlations in {within.fit.side.name}"
    heatmap = _heatmap(within, "correlations", title, correlation, CORRELATION_SCALE)
    return heatmap if within.fit.axis == "periods" else heatmap.clustered(cluster(correlation))


def _heatmap(
    within: Within, name: str, title: str, values: FloatArray, scale: tuple[Category, ...] | Gradient
) -> Heatmap:
    result = within.paper
    labels = tuple(result.correlation.index)
    details = (
        Measure("Correlation", result.correlation.to_numpy(), CORRELATION),
        Measure("Statistic", result.entry_statistics.to_numpy(), NUMBER),
    )
    name = f"{within.fit.axis}-{name}"
    return Heatmap(
        name, title, within.basis, within.fit.provenance, labels, labels, off_diagonal(values), scale, details
    )
