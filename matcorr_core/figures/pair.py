"""One pair of industries, country by country and through time."""

import numpy as np
import plotly.graph_objects as go

from matcorr_core.analysis.compare.pair import PairDetail
from matcorr_core.document.palette import SIDES
from matcorr_core.figures.labels import plotly_text, shortened
from matcorr_core.figures.layout import legend_on_top


def countries_figure(detail: PairDetail) -> go.Figure:
    """Each country's own correlation as a dot, one row a side."""
    figure = go.Figure()
    for row, (countries, colour) in enumerate(zip(detail.by_country, SIDES, strict=True)):
        own = countries["correlation"].sort_values()
        # Neighbouring dots take turns at five heights, so that none hides another.
        offsets = np.resize([0, 0.24, -0.12, 0.12, -0.24], len(own))
        figure.add_scatter(
            x=own,
            y=row + offsets,
            mode="markers",
            marker={"color": colour.faded(0.85).css, "size": 9},
            hovertext=[plotly_text(f"{country}: {value:z.2f}") for country, value in own.items()],
            hoverinfo="text",
            showlegend=False,
        )
    names = [plotly_text(shortened(name, 18)) for name in detail.names]
    figure.update_yaxes(tickvals=[0, 1], ticktext=names, range=[1.5, -0.5], showgrid=False, zeroline=False)
    figure.update_xaxes(title="Each country's correlation", tickformat=".2f", showgrid=True, nticks=5)
    return legend_on_top(figure, height=170)


def rolling_figure(detail: PairDetail) -> go.Figure:
    """The rolling correlation on each side."""
    figure = go.Figure()
    for name, series, colour in zip(detail.names, detail.rolling, SIDES, strict=True):
        line = {"color": colour.css, "width": 2}
        figure.add_scatter(x=series.index, y=series, name=plotly_text(name), line=line, mode="lines", showlegend=False)
    figure.update_xaxes(title=f"Correlation over the last {detail.window}", nticks=6)
    figure.update_yaxes(tickformat=".2f", hoverformat=".2f")
    return legend_on_top(figure, height=210).update_layout(hovermode="x unified")
