"""The pictures of the Simulation page."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from matcorr_core.document.palette import FIRST, GREY, SECOND, SERIES
from matcorr_core.figures.layout import legend_on_top
from matcorr_core.inference.paper.gumbel import critical_value, gumbel_pvalue
from matcorr_core.simulation.cells import Cell
from matcorr_core.simulation.detectable import DIFFERENCES, POWER, Sensitivity
from matcorr_core.simulation.task import Outcome

_GUIDE = {"color": GREY.css, "dash": "dot", "width": 1.5}


def detection_figure(by_test: Mapping[str, Sensitivity]) -> go.Figure:
    """The chance of finding a pair against the size of its difference, the verdict's curve first."""
    figure = go.Figure()
    for (name, sensitivity), colour, dash in zip(by_test.items(), (SECOND, GREY), ("solid", "dash"), strict=True):
        figure.add_scatter(
            x=DIFFERENCES,
            y=sensitivity.chance(DIFFERENCES),
            name=name,
            line={"color": colour.css, "dash": dash, "width": 3},
            hovertemplate="A difference of %{x:.2f} is found %{y:.0%} of the time<extra></extra>",
        )
    figure.add_hline(POWER, line=_GUIDE)
    widest = min(1.6 * max(sensitivity.smallest or 1 for sensitivity in by_test.values()), 1)
    figure.update_xaxes(title="True difference in one pair's correlation", range=[0, widest], tickformat=".2f")
    figure.update_yaxes(title="Chance of finding it", range=[0, 1.03], tickformat=".0%")
    return legend_on_top(figure, height=330)


def rates_figure(cells: Sequence[Cell], level: float | None = None) -> go.Figure:
    """One measure by method, with two standard errors either way, the paper's figures, and a line at ``level``."""
    labels = [cell.variant.label for cell in cells]
    figure = go.Figure()
    figure.add_bar(
        x=[cell.ours.percent for cell in cells],
        y=labels,
        error_x={"array": [2 * cell.ours.standard_error for cell in cells], "color": GREY.css, "thickness": 1.5},
        orientation="h",
        name="This run",
        marker_color=SECOND.faded(0.75).css,
        hovertemplate="%{y}: %{x:.1f}%<extra></extra>",
    )
    if published := {cell.variant.label: cell.paper.percent for cell in cells if cell.paper}:
        figure.add_scatter(
            x=list(published.values()),
            y=list(published),
            mode="markers",
            name="The paper",
            marker={"color": FIRST.css, "symbol": "diamond", "size": 9},
            cliponaxis=False,
            hovertemplate="%{y} in the paper: %{x:.1f}%<extra></extra>",
        )
    if level is not None:
        figure.add_vline(100 * level, line=_GUIDE)
    figure.update_xaxes(range=[0, 104], ticksuffix="%", tickvals=[0, 50, 100], tickangle=0, showgrid=True)
    ticks = [f"{cell.variant.label}  <b>{cell.ours.percent:.0f}%</b>" for cell in cells]
    figure.update_yaxes(autorange="reversed", tickvals=labels, ticktext=ticks)
    return legend_on_top(figure, height=80 + 34 * len(cells))


def null_figure(outcome: Outcome, alpha: float) -> go.Figure:
    """How often each method's statistic passes each value when there is nothing to find, against the Gumbel limit."""
    industries = outcome.experiment.shapes[0][1]
    low, high = max(critical_value(0.9999, industries) - 3, 0), critical_value(min(alpha, 0.01) / 5, industries) + 4
    grid = np.linspace(low, high, 200)
    figure = go.Figure()
    figure.add_scatter(
        x=grid,
        y=[gumbel_pvalue(value, industries) for value in grid],
        name="Gumbel limit",
        line={"color": GREY.faded(0.45).css, "width": 8},
    )
    colours = SERIES[1:]
    for position, (variant, statistics) in enumerate(outcome.values.items()):
        lap, place = divmod(position, len(colours))
        line = {"color": colours[place].css, "width": 2, "dash": "dash" if lap else "solid"}
        figure.add_scatter(x=grid, y=(statistics >= grid[:, None]).mean(axis=1), name=variant.label, line=line)
    figure.add_vline(
        critical_value(alpha, industries), line=_GUIDE, annotation_text=" Alarm from here", annotation_position="right"
    )
    figure.update_xaxes(title="Largest statistic", hoverformat=".1f")
    figure.update_yaxes(title="Share of runs above it", range=[0, 1.03], tickformat=".0%")
    return legend_on_top(figure.update_layout(hovermode="x unified"), height=360)
