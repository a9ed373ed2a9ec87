"""How often each test fires on random groups."""

import plotly.graph_objects as go

from matcorr_core.document.palette import GREY, SERIES
from matcorr_core.figures.layout import legend_on_top
from matcorr_core.inference.checks.placebo import Placebo
from matcorr_core.text import level_text, share_text


def placebo_figure(placebos: dict[str, Placebo], alpha: float) -> go.Figure:
    """A bar for each test, and a line at the share that chance alone gives."""
    shares = [placebo.alarms(alpha) / len(placebo.pvalues) for placebo in placebos.values()]
    figure = go.Figure()
    figure.add_bar(
        x=shares,
        y=["{}<br>{} against {}".format(name, *placebo.sizes) for name, placebo in placebos.items()],
        orientation="h",
        marker_color=SERIES[1].css,
        text=[share_text(share) for share in shares],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
        showlegend=False,
    )
    figure.add_vline(
        alpha,
        line={"color": GREY.css, "dash": "dot", "width": 2},
        name=f"Chance alone ({level_text(alpha)})",
        showlegend=True,
    )
    figure.update_xaxes(title="Random splits called different", tickformat=".0%", range=[0, 1.08], dtick=0.25)
    figure.update_yaxes(autorange="reversed")
    return legend_on_top(figure, height=100 + 50 * len(shares))
