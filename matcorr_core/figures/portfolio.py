"""Two portfolios' weights, industry by industry."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from matcorr_core.analysis.portfolio.weights import PortfolioAnalysis
from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.document.palette import GREY, SERIES, SIDES, Colour
from matcorr_core.figures.labels import plotly_text, shortened
from matcorr_core.figures.layout import legend_on_top
from matcorr_core.portfolio.equal_variances import EqualVariances

MOST_ROWS = 20
FLAG = "◆"


def weights_figure(portfolios: PortfolioAnalysis) -> go.Figure:
    """The weights with their intervals on the left, and the differences with theirs on the right."""
    comparison, flagged = portfolios.comparison, portfolios.analysis.flagged_industries
    rows = _shown(comparison.order, comparison.beyond_noise | np.isin(comparison.industries, list(flagged)))
    names = (plotly_text(shortened(portfolio.name, 20)) for portfolio in comparison.portfolios)
    titles = ("Weight, with its interval" if comparison.has_intervals else "Weight", " minus ".join(names))
    figure = _two_panels(comparison.industries, rows, flagged, titles, (0.6, 0.4))
    for portfolio, colour in zip(comparison.portfolios, _colours(portfolios), strict=True):
        bars = _bars(portfolio.name, comparison.industries, rows, portfolio.weights, colour.faded(0.6))
        figure.add_trace(bars.update(error_x=_whiskers(portfolio.weights, portfolio.interval, rows, colour)), 1, 1)

    difference = comparison.difference
    for name, chosen, symbol in (
        ("Beyond noise", comparison.beyond_noise[rows], "circle"),
        ("May be noise", ~comparison.beyond_noise[rows], "circle-open"),
    ):
        figure.add_scatter(
            name=name if comparison.has_intervals else "Difference",
            x=difference[rows[chosen]],
            y=np.flatnonzero(chosen),
            mode="markers",
            marker={"symbol": symbol, "size": 10, "color": GREY.css},
            error_x=_whiskers(difference, comparison.difference_interval, rows[chosen], GREY),
            customdata=[plotly_text(comparison.industries[row]) for row in rows[chosen]],
            hovertemplate="%{customdata}: %{x:+.1%}<extra></extra>",
            row=1,
            col=2,
        )
    return figure


def risk_figure(portfolios: PortfolioAnalysis) -> go.Figure:
    """Each industry's share of the money, beside its share of the variance."""
    comparison, flagged = portfolios.comparison, portfolios.analysis.flagged_industries
    rows = comparison.order[:MOST_ROWS]
    figure = _two_panels(comparison.industries, rows, flagged, ("Share of the money", "Share of the risk"))
    for portfolio, colour in zip(comparison.portfolios, _colours(portfolios), strict=True):
        for column, shares in enumerate((portfolio.weights, portfolio.risk_contributions), 1):
            bars = _bars(portfolio.name, comparison.industries, rows, shares, colour)
            figure.add_trace(bars.update(showlegend=column == 1), 1, column)
    return figure.update_xaxes(matches="x")


def equal_variances_figure(paper: EqualVariances, flagged: Collection[str]) -> go.Figure:
    """The paper's four portfolios, for the industries whose weights the correlations move most."""
    moved = np.abs(paper.weights[:, 0] - paper.weights[:, 1]).sum(axis=0)
    rows = _shown(np.argsort(-moved), np.isin(paper.industries, list(flagged)))
    titles = [f"Weight at the variances of {plotly_text(shortened(name))}" for name in paper.names]
    figure = _two_panels(paper.industries, rows, flagged, titles)
    for panel, side in np.ndindex(2, 2):
        name = f"Correlations of {paper.names[side]}"
        bars = _bars(name, paper.industries, rows, paper.weights[panel, side], SIDES[side])
        figure.add_trace(bars.update(showlegend=panel == 0), 1, panel + 1)
    return figure.update_xaxes(matches="x")


def _colours(portfolios: PortfolioAnalysis) -> tuple[Colour, Colour]:
    """A side keeps the colour that it has everywhere, so a country beside its own side needs a third."""
    (first, _), (second, _) = portfolios.covariance_options
    return (SIDES[first] if first != second else SERIES[3]), SIDES[second]


def _shown(order: IntArray, important: BoolArray) -> IntArray:
    """As many of ``order`` as fit, in that order. The important ones get their places first."""
    return order[np.sort(np.argsort(~important[order], kind="stable")[:MOST_ROWS])]


def _two_panels(
    industries: Sequence[str],
    rows: IntArray,
    flagged: Collection[str],
    titles: Sequence[str],
    widths: Sequence[float] = (0.5, 0.5),
) -> go.Figure:
    figure = make_subplots(cols=2, shared_yaxes=True, column_widths=list(widths), horizontal_spacing=0.04)
    names = [industries[row] for row in rows]
    figure.update_yaxes(
        tickvals=list(range(len(rows))),
        ticktext=[plotly_text(shortened(name)) + (f" {FLAG}" if name in flagged else "") for name in names],
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    figure.update_xaxes(tickformat=".1~%", showgrid=True, zeroline=True, zerolinecolor=GREY.css)
    for column, title in enumerate(titles, 1):
        figure.update_xaxes(title_text=title, row=1, col=column)
    return legend_on_top(figure, max(100 + 23 * len(rows), 300)).update_layout(bargap=0.25)


def _bars(name: str, industries: Sequence[str], rows: IntArray, values: FloatArray, colour: Colour) -> go.Bar:
    return go.Bar(
        name=plotly_text(shortened(name, 44)),
        x=values[rows],
        y=np.arange(len(rows)),
        orientation="h",
        marker={"color": colour.css, "line_width": 0},
        customdata=[plotly_text(industries[row]) for row in rows],
        hovertemplate="%{customdata}: %{x:.1%}",
    )


def _whiskers(values: FloatArray, interval: FloatArray, rows: IntArray, colour: Colour) -> dict[str, Any]:
    below, above = (values - interval[0])[rows], (interval[1] - values)[rows]
    return {"array": above, "arrayminus": below, "color": colour.css, "thickness": 1.5, "width": 0}
