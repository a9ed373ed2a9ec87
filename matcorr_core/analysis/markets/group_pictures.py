"""The pictures of the verdict on all groups."""

import numpy as np
import pandas as pd

from matcorr_core.analysis.markets.contrasts import NONE_FOUND, NOT_TESTABLE, Finding
from matcorr_core.analysis.markets.fit import Markets
from matcorr_core.arrays import off_diagonal
from matcorr_core.document.chart import Axis, Chart, Dots, Plot, Rows
from matcorr_core.document.heatmap import Category, Heatmap
from matcorr_core.document.palette import CLEAR, NEUTRAL, SERIES
from matcorr_core.document.table import PVALUE, Measure
from matcorr_core.inference.calibrated import ManyGroupsResult
from matcorr_core.inference.calibrated.correlations import pair_positions
from matcorr_core.text import level_text

_DIFFER = Category("Differ", SERIES[3], 1)
_NONE_FOUND = Category(NONE_FOUND, NEUTRAL)
_NOT_TESTABLE = Category(NOT_TESTABLE, CLEAR, crossed=True)


def contrasts_heatmap(markets: Markets, result: ManyGroupsResult, title: str) -> Heatmap:
    """Which two groups differ."""
    names = list(result.groups)
    pvalues = np.full((len(names), len(names)), np.nan)
    # The contrasts run along the upper triangle.
    rows, columns = pair_positions(len(names))
    pvalues[rows, columns] = pvalues[columns, rows] = result.contrasts["pvalue"]
    scale = (_DIFFER, _NONE_FOUND, _NOT_TESTABLE) if result.contrasts["pvalue"].hasnans else (_DIFFER, _NONE_FOUND)
    marks = np.select([pvalues <= result.alpha, pvalues > result.alpha], [0.0, 1.0], 2.0)
    subtitle = f"Each cell is two groups, judged at the {level_text(result.alpha)} level for all cells together."
    details = (Measure("p-value", pvalues, PVALUE),)
    return Heatmap(
        "markets-groups-heatmap", title, subtitle, markets.provenance, names, names, off_diagonal(marks), scale, details
    )


def countries_chart(markets: Markets, result: ManyGroupsResult, title: str, clearest: Finding) -> Chart:
    """Each country's level. That would not show a finding in one pair or industry, so such a one comes first."""
    plots = [_dots_by_group(markets, result, markets.ranking["level"], Axis("Mean correlation, like for like"))]
    subtitle = "Each dot is the mean correlation between one country's industries."
    carrier = clearest.by_country(markets.data)
    if carrier:
        plots.insert(0, _dots_by_group(markets, result, *carrier))
        subtitle = "Each dot is a country's correlation: on the left where groups differ most, on the right overall."
    levels = markets.ranking["level"]
    grouped = levels[levels.index.isin([name for names in result.groups.values() for name in names])]
    subtitle += f" Overall, the highest is {grouped.idxmax()} and the lowest {grouped.idxmin()}."
    return Chart("markets-groups-chart", title, subtitle, markets.provenance, plots)


def _dots_by_group(markets: Markets, result: ManyGroupsResult, values: pd.Series, axis: Axis) -> Plot:
    marks = []
    for row, (group, countries) in enumerate(result.groups.items()):
        own = values[list(countries)].dropna().sort_values()
        # Neighbours take turns above and below the line, so that none hides another.
        heights = row + 0.15 * (np.arange(len(own)) % 3 - 1)
        marks.append(Dots(own, heights, colour=markets.colours[group], labels=list(own.index)))
    return Plot(marks, axis, Rows(list(result.groups)))
