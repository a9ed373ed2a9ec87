"""How the five portfolios fared out of sample."""

import pandas as pd
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from matcorr_core.document.palette import SERIES
from matcorr_core.figures.layout import legend_on_top
from matcorr_core.portfolio.backtest.result import below_peak, compound
from matcorr_core.portfolio.covariance.covariances import LABELS


def backtest_figure(volatility: pd.Series, returns: pd.DataFrame) -> go.Figure:
    """Each strategy's realised volatility on the left; on the right its growth, and its falls from a peak."""
    figure = make_subplots(
        rows=2,
        cols=2,
        specs=[[{"rowspan": 2}, {}], [None, {}]],
        column_widths=[0.3, 0.7],
        row_heights=[0.62, 0.38],
        horizontal_spacing=0.1,
        vertical_spacing=0.04,
    )
    wealth = compound(returns)
    falls = -below_peak(wealth)
    for (strategy, label), colour in zip(LABELS.items(), SERIES, strict=False):
        shared = {"name": label, "legendgroup": strategy}
        figure.add_bar(
            x=[volatility[strategy]],
            y=[label],
            orientation="h",
            marker_color=colour.css,
            texttemplate="%{x:.2%}",
            hoverinfo="skip",
            row=1,
            col=1,
            **shared,
        )
        for row, paths in enumerate((wealth, falls), 1):
            line = {"color": colour.css, "width": 1.5}
            figure.add_scatter(x=paths.index, y=paths[strategy], line=line, showlegend=False, row=row, col=2, **shared)
    figure.update_xaxes(title_text="Volatility a year", tickformat=".0%", row=1, col=1)
    figure.update_yaxes(autorange="reversed", row=1, col=1)
    figure.update_xaxes(matches="x3", showticklabels=False, row=1, col=2)
    figure.update_yaxes(title_text="Growth of 1", hoverformat=".2f", row=1, col=2)
    # Decades of compounding need a logarithmic axis, but it cannot show a portfolio that was lost.
    if wealth.max(axis=None) > 20 and wealth.min(axis=None) > 0:
        figure.update_yaxes(type="log", dtick=1, tickformat=",~g", row=1, col=2)
    figure.update_yaxes(title_text="Below peak", tickformat=".0%", hoverformat=".1%", row=2, col=2)
    return legend_on_top(figure, 430).update_layout(hovermode="x unified", barmode="overlay")
