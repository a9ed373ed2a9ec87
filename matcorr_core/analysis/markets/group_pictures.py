"""The pictures of the verdict on all groups."""

import numpy as np
import pandas as pd

from matcorr_core.analysis.markets.fit import Markets
from matcorr_core.arrays import observed_mean, off_diagonal
from matcorr_core.document.chart import Axis, Chart, Dots, Plot, Rows
from matcorr_core.document.heatmap import Category, Heatmap
from matcorr_core.document.palette import CLEAR, NEUTRAL, SERIES
from matcorr_core.document.table import DIFFERENCE, PVALUE, Measure
from matcorr_core.inference.calibrated import CalibratedResult, ManyGroupsResult
from matcorr_core.inference.calibrated.correlations import own_correlations, pair_positions
from matcorr_core.panel import Panel
from matcorr_core.text import level_text

_DIFFER = Category("Differ", SERIES[3], 1)
NONE_FOUND = Category("No difference found", NEUTRAL)
NOT_TESTABLE = Category("Not testable", CLEAR, crossed=True)


def is_broad(comparison: CalibratedResult) -> bool:
    """Whether two groups differ by a shift that their plain correlations show."""
    return comparison.pattern in ("shift", "both") and comparison.shift_sign != 0


def contrasts_heatmap(markets: Markets, result: ManyGroupsResult, title: str) -> Heatmap:
    """Which two groups differ."""
    names = list(result.groups)
    pvalues = np.full((len(names), len(names)), np.nan)
    # The contrasts run along the upper triangle.
    rows, columns = pair_positions(len(names))
    pvalues[rows, columns] = pvalues[columns, rows] = result.contrasts["pvalue"]
    scale = (_DIFFER, NONE_FOUND, NOT_TESTABLE) if result.contrasts["pvalue"].hasnans else (_DIFFER, NONE_FOUND)
    marks = np.select([pvalues <= result.alpha, pvalues > result.alpha], [0.0, 1.0], 2.0)
    subtitle = f"Each cell is two groups, judged at the {level_text(result.alpha)} level for all cells together."
    details = (Measure("p-value", pvalues, PVALUE),)
    return Heatmap(
        "markets-groups-heatmap", title, subtitle, markets.provenance, names, names, off_diagonal(marks), scale, details
    )


def countries_chart(markets: Markets, result: ManyGroupsResult, title: str, clearest: pd.Series) -> Chart:
    """Each country's level. If the ``clearest`` contrast is net of that, the industry that carries it comes first."""
    plots = [_dots_by_group(markets, result, markets.ranking["level"], Axis("All industries, like for like"))]
    subtitle = "Each dot is the mean correlation between one country's industries."
    comparison = result.comparisons.get((clearest["first"], clearest["second"]))
    if comparison and clearest["reject"] and comparison.net_industries and not is_broad(comparison):
        industry = comparison.net_industries[0]
        axis = Axis(f"{industry}, net of the country's mean", DIFFERENCE)
        plots.insert(0, _dots_by_group(markets, result, _net_of_mean(markets.data, industry), axis))
        subtitle = (
            f"Each dot is a country. On the left, the mean correlation of {industry} with its other industries, less "
            "the mean between all of them. On the right, that general level."
        )
    return Chart("markets-groups-chart", title, subtitle, markets.provenance, plots)


def _net_of_mean(data: Panel, industry: str) -> pd.Series:
    own = own_correlations(data.values)
    holds_it = np.any(np.equal(pair_positions(len(data.industries)), data.industries.index(industry)), axis=0)
    net = observed_mean(own[:, holds_it], axis=1) - observed_mean(own, axis=1)
    return pd.Series(net[:, 0], index=data.countries)


def _dots_by_group(markets: Markets, result: ManyGroupsResult, values: pd.Series, axis: Axis) -> Plot:
    marks = []
    for row, (group, countries) in enumerate(result.groups.items()):
        own = values[list(countries)].dropna().sort_values()
        # Neighbours take turns above and below the line, so that none hides another.
        heights = row + 0.15 * (np.arange(len(own)) % 3 - 1)
        marks.append(Dots(own, heights, colour=markets.colours[group], labels=list(own.index)))
    return Plot(marks, axis, Rows(list(result.groups)))
