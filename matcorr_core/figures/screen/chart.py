"""Draw a Chart for the screen."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from matcorr_core.document.chart import Axis, Band, Bars, Chart, Dots, Guide, Line, Mark, Plot, Rows, whisker_lengths
from matcorr_core.document.palette import GREY
from matcorr_core.figures.labels import margin_pixels, plotly_text, shortened, text_pixels

#: Plotly's own plain description of a trace, a shape or an axis.
Options = dict[str, Any]

_NARROW_PLOT_PIXELS = 600
#: What Plotly keeps clear above the legend and below the axis.
_PADDING_PIXELS = 24
_SYMBOLS = {"circle": "circle", "ring": "circle-open", "diamond": "diamond"}


def chart_figure(chart: Chart) -> go.Figure:
    """The plots and their legend. The page shows the title itself, where it can wrap."""
    has_rows = any(isinstance(plot.y, Rows) for plot in chart.plots)
    layout: Options = {
        "height": chart.pixels_high + _PADDING_PIXELS,
        "margin": _margins(chart),
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "tracegroupgap": 0},
        "showlegend": bool(chart.legend),
        "hovermode": "closest" if has_rows else "x unified",
        "barmode": "overlay",
        "dragmode": False,
        "shapes": [],
    }
    traces, legend = [], chart.legend
    for position, plot in enumerate(chart.plots):
        number = str(position + 1) if position else ""
        layout[f"xaxis{number}"], layout[f"yaxis{number}"] = _axes(chart, position, number)
        for mark in plot.marks:
            entry = {"name": plotly_text(mark.name), "showlegend": mark in legend}
            if isinstance(mark, Guide):
                layout["shapes"] += _guide(mark, number, entry)
            else:
                place = {"xaxis": f"x{number}", "yaxis": f"y{number}", "legendgroup": entry["name"]}
                traces.append(_trace(mark, plot) | entry | place)
    return go.Figure(traces, layout)


def _margins(chart: Chart) -> Options:
    """Room for the legend's first line, and for the labels and titles of the outer axes."""
    left = 0
    for plot in chart.plots if chart.stacked else chart.plots[:1]:
        if isinstance(plot.y, Rows):
            left = max(left, margin_pixels(shortened(name, 40) for name in plot.y.names) + 12)
        else:
            left = max(left, 80 if plot.y.title else 68)
    return {"l": left, "r": 28, "t": 42 if chart.legend else 8, "b": 64}


def _axes(chart: Chart, position: int, number: str) -> tuple[Options, Options]:
    plot = chart.plots[position]
    across = _axis(plot.x, _holds_dates(plot)) | {"anchor": f"y{number}"}
    if isinstance(plot.y, Rows):
        down = _rows(plot.y) | {"showticklabels": not chart.repeats_rows(position)}
        across |= {"showgrid": True, "zeroline": True, "zerolinecolor": GREY.css, "nticks": 6}
    else:
        down = _axis(plot.y)
    down["anchor"] = f"x{number}"
    start, end = _domain(chart, position)
    if chart.stacked:
        down["domain"] = [1 - end, 1 - start]
        across |= {"matches": "x" if position else None, "showticklabels": position == len(chart.plots) - 1}
    else:
        across["domain"] = [start, end]
    return across, down


def _domain(chart: Chart, position: int) -> tuple[float, float]:
    """Where a plot starts and ends, as shares of the chart."""
    shares = [plot.share for plot in chart.plots]
    gap = 0.05 if chart.stacked or chart.repeats_rows(len(shares) - 1) else 0.1
    if chart.inner_names():
        gap = 0.04 + max(text_pixels(shortened(name, 40)) for name in chart.inner_names()) / _NARROW_PLOT_PIXELS
    scale = (1 - gap * (len(shares) - 1)) / sum(shares)
    start = scale * sum(shares[:position]) + gap * position
    return start, min(start + scale * shares[position], 1)


def _holds_dates(plot: Plot) -> bool:
    places = (mark.x for mark in plot.marks if isinstance(mark, Line | Band | Dots))
    return any(isinstance(pd.Index(x), pd.DatetimeIndex) for x in places)


def _axis(axis: Axis, dates: bool = False) -> Options:
    options: Options = {"title": {"text": plotly_text(axis.title)}, "automargin": True, "tickangle": 0}
    if dates:
        return options
    unit = "%" if axis.format.is_percent else "f"
    options |= {"tickformat": f".4~{unit}", "hoverformat": f".{axis.format.decimals}{unit}"}
    if axis.logarithmic:
        return options | {"type": "log", "dtick": 1, "tickformat": ",~g"}
    return options | {"range": axis.range}


def _rows(rows: Rows) -> Options:
    labels = []
    for name in rows.names:
        label = plotly_text(shortened(name, 40))
        labels.append(f"<b>{label}</b>" if name in rows.bold else label)
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": labels,
        "range": [len(labels) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
    }


def _trace(mark: Mark, plot: Plot) -> Options:
    if isinstance(mark, Line):
        line = {"color": mark.colour.css, "width": mark.width, "dash": "dash" if mark.dashed else "solid"}
        hover = "all" if mark.name else "skip"
        return {"type": "scatter", "mode": "lines", "x": mark.x, "y": mark.y, "line": line, "hoverinfo": hover}
    if isinstance(mark, Band):
        return _band(mark)
    if isinstance(mark, Bars):
        return _bars(mark, plot)
    assert isinstance(mark, Dots)
    return _dots(mark, plot)


def _band(band: Band) -> Options:
    x, low, high = np.asarray(band.x), np.asarray(band.low, dtype=float), np.asarray(band.high, dtype=float)
    known = np.isfinite(low + high)
    return {
        "type": "scatter",
        "mode": "none",
        "x": np.concatenate([x[known], x[known][::-1]]),
        "y": np.concatenate([low[known], high[known][::-1]]),
        "fill": "toself",
        "fillcolor": band.colour.css,
        "hoverinfo": "skip",
    }


def _bars(bars: Bars, plot: Plot) -> Options:
    assert isinstance(plot.y, Rows)
    values = np.asarray(bars.values, dtype=float)
    places, thickness = plot.bar_places(bars)
    # Pale bars let their whiskers show.
    colour = bars.colour if bars.interval is None else bars.colour.faded(0.6)
    options = {
        "type": "bar",
        "orientation": "h",
        "x": values,
        "y": places,
        "width": thickness,
        "marker": {"color": colour.css, "line": {"width": 0}},
    }
    if bars.numbered:
        numbers = [plotly_text(plot.x.format(value)) for value in values]
        options |= {"text": numbers, "textposition": "outside", "cliponaxis": False, "constraintext": "none"}
    return options | _details(bars, values, list(plot.y.names), plot.x)


def _dots(dots: Dots, plot: Plot) -> Options:
    marker = {"color": dots.colour.css, "size": 10, "symbol": _SYMBOLS[dots.symbol]}
    options = {"type": "scatter", "mode": "markers", "x": dots.x, "y": dots.y, "marker": marker, "cliponaxis": False}
    if not isinstance(plot.y, Rows):
        return options | {"hovertext": [plotly_text(label) for label in dots.labels] or None}
    labels = list(dots.labels) or [plot.y.names[round(row)] for row in np.asarray(dots.y, dtype=float)]
    return options | _details(dots, np.asarray(dots.x, dtype=float), labels, plot.x)


def _details(mark: Bars | Dots, values: np.ndarray, labels: list[str], axis: Axis) -> Options:
    """The whiskers, and what the pointer shows."""
    series = f", {mark.name}" if mark.name else ""
    texts = [plotly_text(f"{label}{series}: {axis.format(x)}") for label, x in zip(labels, values, strict=True)]
    options: Options = {"hovertext": texts, "hoverinfo": "text"}
    if mark.interval is not None:
        below, above = whisker_lengths(values, mark.interval)
        style = {"color": mark.colour.css, "thickness": 1.5, "width": 0}
        options["error_x"] = {"array": above, "arrayminus": below, **style}
    return options


def _guide(guide: Guide, number: str, entry: Options) -> list[Options]:
    line = {"type": "line", "line": {"color": guide.colour.css, "dash": "dot", "width": 1.5}} | entry
    if guide.x is None:
        across = {"xref": f"x{number} domain", "x0": 0, "x1": 1}
        return [line | across | {"yref": f"y{number}", "y0": guide.y, "y1": guide.y}]
    upright = {"xref": f"x{number}", "yref": f"y{number} domain", "y0": 0, "y1": 1}
    shapes = [line | upright | {"x0": guide.x, "x1": guide.x}]
    if guide.span:
        shade = {"type": "rect", "fillcolor": guide.colour.faded(0.14).css, "line": {"width": 0}, "layer": "below"}
        shapes.append(shade | upright | {"x0": guide.span[0], "x1": guide.span[1]})
    return shapes
