"""The charts of a comparison."""

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.document.chart import Axis, Chart, Dots, Line, Plot, Rows
from matcorr_core.document.palette import GREY, SIDES


def industries_chart(analysis: Analysis, most: int = 14) -> Chart:
    """Each industry's mean correlation with the rest on both sides, the largest differences first."""
    means = analysis.calibrated.industries.dropna().sort_values("difference", key=abs, ascending=False).head(most)
    confirmed = list(means.index[means["pvalue"] <= analysis.calibrated.alpha])
    rows = np.arange(len(means))
    ends = means[["first", "second"]].to_numpy()
    links = Line(np.column_stack([ends, rows * np.nan]).ravel(), rows.repeat(3), colour=GREY.faded(0.5))
    dots = [Dots(ends[:, side], rows, analysis.names[side], SIDES[side]) for side in (0, 1)]
    plot = Plot([links, *dots], Axis("Mean correlation with the other industries"), Rows(list(means.index), confirmed))
    subtitle = "Names in bold are confirmed." if confirmed else ""
    return Chart("industries-chart", "The industries that differ most", subtitle, analysis.provenance, [plot])
