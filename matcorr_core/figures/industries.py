"""The industries that differ most, as a pair of dots each."""

import plotly.graph_objects as go

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.document.palette import GREY, SIDES
from matcorr_core.figures.labels import plotly_text, shortened
from matcorr_core.figures.layout import legend_on_top


def industries_figure(analysis: Analysis, most: int = 12) -> go.Figure:
    """Each industry's mean correlation with the rest on both sides. Confirmed differences are in bold."""
    means = analysis.calibrated.industries.dropna().sort_values("difference", key=abs, ascending=False).head(most)
    rows = list(range(len(means)))
    labels = [plotly_text(shortened(name, 22)) for name in means.index]
    confirmed = means["pvalue"] <= analysis.calibrated.alpha
    figure = go.Figure()
    figure.add_scatter(
        x=[value for pair in means[["first", "second"]].to_numpy() for value in (*pair, None)],
        y=[row for row in rows for _ in range(3)],
        mode="lines",
        line={"color": GREY.faded(0.5).css, "width": 2},
        hoverinfo="skip",
        showlegend=False,
    )
    for column, name, colour in zip(("first", "second"), analysis.names, SIDES, strict=True):
        figure.add_scatter(
            x=means[column],
            y=rows,
            mode="markers",
            name=plotly_text(name),
            marker={"color": colour.css, "size": 11},
            hovertext=[plotly_text(f"{industry} in {name}: {mean:z.2f}") for industry, mean in means[column].items()],
            hoverinfo="text",
        )
    figure.update_yaxes(
        tickvals=rows,
        ticktext=[f"<b>{label}</b>" if bold else label for label, bold in zip(labels, confirmed, strict=True)],
        range=[len(rows) - 0.5, -0.5],
        showgrid=False,
        zeroline=False,
    )
    figure.update_xaxes(title="Mean correlation with the rest", tickformat=".2f", showgrid=True, nticks=5)
    return legend_on_top(figure, height=110 + 30 * len(rows))
