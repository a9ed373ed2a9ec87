"""The charts of the weights and of the backtest."""

from collections.abc import Sequence

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.portfolio.backtest import BacktestAnalysis
from matcorr_core.analysis.portfolio.weights import PortfolioAnalysis
from matcorr_core.arrays import BoolArray, IntArray
from matcorr_core.document.chart import Axis, Bars, Chart, Dots, Line, Plot, Rows
from matcorr_core.document.palette import SERIES, SIDES, Colour
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import FINE_PERCENT, PERCENT
from matcorr_core.portfolio.backtest.result import below_peak, compound
from matcorr_core.portfolio.covariance.estimators import LABELS
from matcorr_core.portfolio.equal_variances import EqualVariances

MOST_ROWS = 20


def weights_chart(portfolios: PortfolioAnalysis) -> Chart:
    """The weights with their intervals on the left, and the differences with theirs on the right."""
    comparison, analysis = portfolios.comparison, portfolios.analysis
    flagged = np.isin(comparison.industries, analysis.flagged_industries)
    shown = _shown(comparison.order, comparison.beyond_noise | flagged)
    rows, hints = _rows(comparison.industries, shown, analysis)
    bars = [
        Bars(one.weights[shown], one.name, colour, one.interval[:, shown] if comparison.has_intervals else None)
        for one, colour in zip(comparison.portfolios, _colours(portfolios), strict=True)
    ]
    difference, interval = comparison.difference[shown], comparison.difference_interval[:, shown]
    real = np.flatnonzero(comparison.beyond_noise[shown])
    rest = np.flatnonzero(~comparison.beyond_noise[shown])
    unsure = "May be noise" if comparison.has_intervals else "Difference"
    dots = [Dots(difference[rest], rest, unsure, interval=interval[:, rest], symbol="ring")]
    if len(real):
        dots.append(Dots(difference[real], real, "Beyond noise", interval=interval[:, real]))
    plots = [
        Plot(bars, Axis("Weight, with its interval" if comparison.has_intervals else "Weight", PERCENT), rows, 0.6),
        Plot(dots, Axis(" minus ".join(one.name for one in comparison.portfolios), PERCENT), rows, 0.4),
    ]
    return Chart("weights-chart", portfolios.headline, f"{portfolios.basis} {hints}", analysis.provenance, plots)


def risk_chart(portfolios: PortfolioAnalysis) -> Chart:
    """Each industry's share of the variance."""
    comparison, analysis = portfolios.comparison, portfolios.analysis
    shown = comparison.order[:MOST_ROWS]
    rows, hints = _rows(comparison.industries, shown, analysis)
    bars = [
        Bars(one.risk_contributions[shown], one.name, colour)
        for one, colour in zip(comparison.portfolios, _colours(portfolios), strict=True)
    ]
    plot = Plot(bars, Axis("Share of the risk", PERCENT), rows)
    return Chart("risk-chart", "Where the risk comes from", hints, analysis.provenance, [plot])


def equal_variances_chart(paper: EqualVariances, title: str, analysis: Analysis) -> Chart:
    """The four published portfolios, for the industries whose weights the correlations move most."""
    moved = np.abs(paper.weights[:, 0] - paper.weights[:, 1]).sum(axis=0)
    shown = _shown(np.argsort(-moved), np.isin(paper.industries, analysis.flagged_industries))
    rows, hints = _rows(paper.industries, shown, analysis)
    plots = []
    for variances, weights in zip(paper.names, paper.weights, strict=True):
        bars = [Bars(weights[side, shown], f"Correlations of {paper.names[side]}", SIDES[side]) for side in (0, 1)]
        plots.append(Plot(bars, Axis(f"Weight at the variances of {variances}", PERCENT), rows))
    return Chart("paper-weights-chart", title, hints, analysis.provenance, plots)


def volatility_chart(backtest: BacktestAnalysis, provenance: Provenance) -> Chart:
    """Each strategy's realised volatility."""
    volatility = backtest.volatility
    bars = [
        Bars(volatility.where(volatility.index == strategy), colour=colour, numbered=True)
        for strategy, colour in zip(LABELS, SERIES, strict=False)
    ]
    plot = Plot(bars, Axis("Volatility a year", FINE_PERCENT), Rows(list(LABELS.values())))
    return Chart("backtest-volatility", backtest.headline, backtest.result.description, provenance, [plot])


def growth_chart(backtest: BacktestAnalysis, provenance: Provenance) -> Chart:
    """Each strategy's growth, and its falls from a peak."""
    wealth = compound(backtest.returns)
    growth, falls = (
        [
            Line(paths.index, paths[strategy], label, colour, width=1.5)
            for (strategy, label), colour in zip(LABELS.items(), SERIES, strict=False)
        ]
        for paths in (wealth, -below_peak(wealth))
    )
    # Decades of compounding need a logarithmic axis, but it cannot show a portfolio that was lost.
    logarithmic = bool(wealth.max(axis=None) > 20 and wealth.min(axis=None) > 0)
    plots = [
        Plot(growth, y=Axis("Growth of 1", logarithmic=logarithmic), share=0.62),
        Plot(falls, y=Axis("Below peak", PERCENT), share=0.38),
    ]
    subtitle = "The money is spread equally over the countries." if len(backtest.shown) > 1 else ""
    return Chart("backtest-growth", "Growth, and falls from a peak", subtitle, provenance, plots, True, 430)


def _colours(portfolios: PortfolioAnalysis) -> tuple[Colour, Colour]:
    """A side keeps the colour that it has everywhere, so a country beside its own side needs a third."""
    (first, _), (second, _) = portfolios.covariance_options
    return (SIDES[first] if first != second else SERIES[3]), SIDES[second]


def _shown(order: IntArray, important: BoolArray) -> IntArray:
    """As many of ``order`` as fit, in that order. The important ones get their places first."""
    important_first = np.argsort(~important[order], kind="stable")
    return order[np.sort(important_first[:MOST_ROWS])]


def _rows(industries: Sequence[str], shown: IntArray, analysis: Analysis) -> tuple[Rows, str]:
    """The names, and what a reader needs to know of them."""
    names = [industries[position] for position in shown]
    confirmed = set(names) & set(analysis.flagged_industries)
    hints = ["The correlations of the industries in bold are confirmed to differ."] if confirmed else []
    if len(names) < len(industries):
        hints.append(f"{len(names)} of {len(industries):,} industries are drawn; the table has all.")
    return Rows(names, confirmed), " ".join(hints)
