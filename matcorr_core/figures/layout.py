"""The layout that the small charts share."""

import plotly.graph_objects as go


def legend_on_top(figure: go.Figure, height: int) -> go.Figure:
    """Tight margins, the legend above the plot, and no zooming by accident."""
    return figure.update_layout(
        height=height,
        margin={"l": 0, "r": 8, "t": 8, "b": 0},
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        dragmode=False,
    )
