"""The charts of the weights and of the backtest. Each title is the finding."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.portfolio import sentences
from matcorr_core.analysis.portfolio.backtest import BacktestAnalysis
from matcorr_core.analysis.portfolio.paper import PaperPortfolios
from matcorr_core.analysis.portfolio.weights import PortfolioAnalysis, confirmed_phrase
from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.document.chart import Axis, Bars, Chart, Dots, Line, Mark, Plot, Rows
from matcorr_core.document.palette import GREY, SERIES, SIDES, Colour
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import FINE_PERCENT, PERCENT
from matcorr_core.portfolio.backtest.result import below_peak, compound
from matcorr_core.portfolio.comparison import Comparison
from matcorr_core.portfolio.covariance.estimators import LABELS

MOST_ROWS = 20
_IN_THE_TABLE = "the table has all"
_STRATEGY_COLOURS = dict(zip(LABELS, cycle(SERIES), strict=False))
_GREEN, _PINK = SERIES[3], SERIES[4]


def weights_chart(portfolios: PortfolioAnalysis) -> Chart:
    """The weights with their intervals on the left; on the right their differences, against the reach of noise."""
    comparison, analysis = portfolios.comparison, portfolios.analysis
    shown = _weight_rows(comparison)
    rows, hints = _rows(comparison.industries, shown, analysis, "neither portfolio holds the others")
    bars = [
        Bars(one.weights[shown], one.name, colour, one.interval[:, shown] if comparison.has_intervals else None)
        for one, colour in zip(comparison.portfolios, _colours(portfolios), strict=True)
    ]
    weight = f"Weight, with its {portfolios.level} interval" if comparison.has_intervals else "Weight"
    plots = [
        Plot(bars, Axis(weight, PERCENT), rows, 0.55),
        Plot(_differences(comparison, shown), Axis("Difference", PERCENT), rows, 0.45),
    ]
    subtitle = _joined(portfolios.basis, portfolios.direction, *hints)
    return Chart("weights-chart", portfolios.headline, subtitle, analysis.provenance, plots)


def _differences(comparison: Comparison, shown: IntArray) -> list[Mark]:
    difference, rows = comparison.difference[shown], np.arange(len(shown))
    if not comparison.has_intervals:
        return [Dots(difference, rows, "Difference")]
    # One stroke a row, with a NaN between strokes.
    reach = np.outer(comparison.noise[shown], [-1, 1, np.nan]).ravel()
    marks: list[Mark] = [Line(reach, rows.repeat(3), "Reach of noise", GREY.faded(0.25), width=10)]
    real = comparison.beyond_noise[shown]
    if not real.all():
        marks.append(Dots(difference[~real], rows[~real], "May be noise", symbol="ring"))
    if real.any():
        marks.append(Dots(difference[real], rows[real], "Beyond noise", _PINK))
    return marks


def sources_chart(portfolios: PortfolioAnalysis) -> Chart:
    """Each difference in weight, split into what volatilities and what correlations make."""
    comparison, analysis = portfolios.comparison, portfolios.analysis
    moved = np.maximum(np.abs(comparison.from_volatilities), np.abs(comparison.from_correlations))
    order = portfolios.most_moved
    shown = order[moved[order] >= sentences.INVISIBLE / 2][:MOST_ROWS]
    rows, hints = _rows(comparison.industries, shown, analysis, "the others do not move")
    marks: list[Mark] = [
        Bars(comparison.from_volatilities[shown], "From volatilities", GREY),
        Bars(comparison.from_correlations[shown], "From correlations", _GREEN),
    ]
    plot = Plot(marks, Axis("Part of the difference in weight", PERCENT), rows)
    subtitle = _joined(portfolios.basis, portfolios.direction, portfolios.unconfirmed, *hints)
    return Chart("weight-sources-chart", sentences.sources_sentence(comparison), subtitle, analysis.provenance, [plot])


def risk_chart(portfolios: PortfolioAnalysis) -> Chart:
    """The volatility of each portfolio and of equal weights, above that of each industry alone."""
    comparison, analysis = portfolios.comparison, portfolios.analysis
    volatility = np.sum([one.industry_volatilities for one in comparison.portfolios], axis=0)
    largest = comparison.order[:MOST_ROWS]
    shown = largest[np.argsort(volatility[largest])]
    names = ["Least risky portfolio", "Equal weights", "", *(comparison.industries[position] for position in shown)]
    bars = [
        Bars([one.volatility, one.equal_weight_volatility, np.nan, *one.industry_volatilities[shown]], one.name, colour)
        for one, colour in zip(comparison.portfolios, _colours(portfolios), strict=True)
    ]
    subtitle = _joined(
        portfolios.basis,
        "Under the two portfolios is each industry held alone, the calmest first.",
        "The weights were built on these same dates, which flatters them.",
        _not_drawn(len(shown), len(comparison.industries)),
    )
    plot = Plot(bars, Axis("Volatility a year", FINE_PERCENT), Rows(names))
    return Chart("risk-chart", sentences.risk_headline(comparison), subtitle, analysis.provenance, [plot])


def paper_chart(found: PaperPortfolios) -> Chart:
    """The four published portfolios, for the industries whose weights the correlations move most."""
    analysis = found.analysis
    moved = np.abs(found.weights[0, 0] - found.weights[0, 1])
    shown = np.argsort(-moved)[:MOST_ROWS]
    rows = Rows([found.industries[position] for position in shown])
    plots = []
    for variances, weights in zip(analysis.names, found.weights, strict=True):
        bars = [
            Bars(own[shown], f"Correlations of {name}", colour)
            for own, name, colour in zip(weights, analysis.names, SIDES, strict=True)
        ]
        axis = Axis(f"At the variances of {variances}", PERCENT, _padded(found.weights[..., shown]))
        plots.append(Plot(bars, axis, rows))
    subtitle = _joined(found.basis, _not_drawn(len(shown), len(found.industries)))
    return Chart("paper-weights-chart", found.headline, subtitle, analysis.provenance, plots)


def volatility_chart(backtest: BacktestAnalysis, provenance: Provenance) -> Chart:
    """Each strategy's realised volatility."""
    volatility = backtest.volatility
    bars = [
        Bars(volatility.where(volatility.index == strategy), colour=colour, numbered=True)
        for strategy, colour in _STRATEGY_COLOURS.items()
    ]
    measure = "Volatility a year" if len(backtest.shown) == 1 else "Volatility a year, mean over countries"
    axis = Axis(measure, FINE_PERCENT, (0, 1.15 * volatility.max()))
    plot = Plot(bars, axis, Rows(list(LABELS.values())))
    subtitle = _joined(backtest.margin_sentence, backtest.terms)
    return Chart("backtest-volatility", backtest.headline, subtitle, provenance, [plot], height=230)


def growth_chart(backtest: BacktestAnalysis, provenance: Provenance) -> Chart:
    """Each strategy's growth, and its falls from a peak."""
    wealth = compound(backtest.returns)
    growth, falls = (
        [Line(paths.index, paths[name], LABELS[name], colour, width=1.5) for name, colour in _STRATEGY_COLOURS.items()]
        for paths in (wealth, -below_peak(wealth))
    )
    # Decades of compounding need a logarithmic axis, but it cannot show a portfolio that was lost.
    logarithmic = bool(wealth.max(axis=None) > 20 and wealth.min(axis=None) > 0)
    plots = [
        Plot(growth, y=Axis("Growth of 1", logarithmic=logarithmic), share=0.62),
        Plot(falls, y=Axis("Below peak", PERCENT), share=0.38),
    ]
    spread = "The money is spread equally over the countries that could be held at each date."
    subtitle = _joined(backtest.terms, spread if len(backtest.shown) > 1 else "")
    return Chart("backtest-growth", backtest.growth_sentence, subtitle, provenance, plots, stacked=True, height=430)


def _colours(portfolios: PortfolioAnalysis) -> tuple[Colour, Colour]:
    """A side keeps the colour that it has everywhere, so a country beside its own side needs a third."""
    (first, _), (second, _) = portfolios.covariance_options
    return (SIDES[first] if first != second else _GREEN), SIDES[second]


def _weight_rows(comparison: Comparison) -> IntArray:
    """As many of the largest holdings as fit. What the headline speaks of gets its place first."""
    is_held = np.any([one.weights for one in comparison.portfolios], axis=0)
    held = comparison.order[is_held[comparison.order]]
    by_importance = np.lexsort((~comparison.beyond_noise[held], held != sentences.largest_difference(comparison)))
    return held[np.sort(by_importance[:MOST_ROWS])]


def _rows(industries: Sequence[str], shown: IntArray, analysis: Analysis, why_few: str) -> tuple[Rows, list[str]]:
    """The names, and what a reader needs to know of them. ``why_few`` explains rows that are missing despite room."""
    names = [industries[position] for position in shown]
    confirmed = set(names) & set(analysis.flagged_industries)
    hints = [f"In bold: {confirmed_phrase(analysis)}."] if confirmed else []
    reason = why_few if len(names) < MOST_ROWS else _IN_THE_TABLE
    return Rows(names, confirmed), [*hints, _not_drawn(len(names), len(industries), reason)]


def _not_drawn(drawn: int, industries: int, reason: str = _IN_THE_TABLE) -> str:
    return f"{drawn} of {industries:,} industries are drawn; {reason}." if drawn < industries else ""


def _padded(values: FloatArray) -> tuple[float, float]:
    """One range for plots that are read against each other."""
    return 1.05 * min(values.min(), 0), 1.05 * values.max()


def _joined(*texts: str) -> str:
    return " ".join(filter(None, texts))
