"""Draw a Chart's plots and legend with Matplotlib."""

import textwrap
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from matcorr_core.document.chart import Axis, Band, Bars, Chart, Dots, Guide, Line, Mark, Plot, Rows, whisker_lengths
from matcorr_core.document.palette import FAINT_INK, GREY
from matcorr_core.figures.labels import shortened, text_pixels

_WIDTH, _NARROW_WIDTH, _INCHES_A_ROW = 8.6, 4.2, 0.19
_MARKERS = {"circle": "o", "ring": "o", "diamond": "D"}


def draw_chart(figure: Figure, chart: Chart) -> Bbox:
    """Fill ``figure``, and return the room that was taken, in pixels."""
    height = max(chart.pixels_high - 70, 150) / 80
    if chart.most_rows:
        # Close rows keep the type large when a slide shrinks the picture to its height.
        height = min(height, max(_INCHES_A_ROW * chart.most_rows, 4.5))
    width = _NARROW_WIDTH if chart.narrow else _WIDTH
    if chart.narrow:
        height = max(0.8 * _INCHES_A_ROW * chart.most_rows, 2.6)
    figure.set_size_inches(width, height)
    shares = [plot.share for plot in chart.plots]
    edges = {"left": 0, "right": 1, "bottom": 0, "top": 1}
    if chart.stacked:
        grid = figure.add_gridspec(len(shares), 1, height_ratios=shares, hspace=0.1, **edges)
    else:
        gap = 0.1 if chart.repeats_rows(len(shares) - 1) else 0.3
        if chart.inner_names():
            room = 0.04 + max(text_pixels(shortened(name, 40)) for name in chart.inner_names()) / (72 * width)
            # Matplotlib takes the gap as a share of the average plot's width.
            gap = room * len(shares) / (1 - room * (len(shares) - 1))
        grid = figure.add_gridspec(1, len(shares), width_ratios=shares, wspace=gap, **edges)
    every_axes = grid.subplots(sharex=chart.stacked, squeeze=False).ravel()

    handles, legend = {}, chart.legend
    for position, (axes, plot) in enumerate(zip(every_axes, chart.plots, strict=True)):
        for mark in plot.marks:
            handles[mark] = _draw_mark(axes, mark, plot)
        _style(axes, plot, name_rows=not chart.repeats_rows(position), ticks=3 if chart.narrow else 6)
    boxes = [axes.get_tightbbox() for axes in every_axes]
    if legend:
        names = [shortened(mark.name, 60) for mark in legend]
        columns = int(np.clip(12.2 * width // (max(map(len, names)) + 6), 1, len(names)))
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderpad": 0, "borderaxespad": 0.6}
        key = figure.legend([handles[mark] for mark in legend], names, ncols=columns, frameon=False, **place)
        boxes.append(key.get_window_extent())
    return Bbox.union(boxes)


def _draw_mark(axes: Axes, mark: Mark, plot: Plot) -> Any:
    """Returns what stands for the mark in a legend."""
    colour = mark.colour.rgba
    if isinstance(mark, Line):
        dashes = "--" if mark.dashed else "-"
        return axes.plot(mark.x, mark.y, dashes, color=colour, linewidth=0.8 * mark.width, solid_capstyle="butt")[0]
    if isinstance(mark, Band):
        return axes.fill_between(mark.x, mark.low, mark.high, color=colour, linewidth=0)
    if isinstance(mark, Guide):
        if mark.span:
            axes.axvspan(*mark.span, color=mark.colour.faded(0.14).rgba, linewidth=0)
        style: dict[str, Any] = {"color": colour, "linestyle": ":", "linewidth": 1.3}
        return axes.axhline(mark.y or 0, **style) if mark.x is None else axes.axvline(mark.x, **style)
    if isinstance(mark, Bars):
        return _draw_bars(axes, mark, plot)
    _draw_whiskers(axes, mark, mark.x, mark.y)
    face = "white" if mark.symbol == "ring" else colour
    return axes.plot(mark.x, mark.y, _MARKERS[mark.symbol], color=colour, markerfacecolor=face, markersize=7)[0]


def _draw_bars(axes: Axes, bars: Bars, plot: Plot) -> Any:
    values = np.asarray(bars.values, dtype=float)
    places, thickness = plot.bar_places(bars)
    # Pale bars let their whiskers show.
    colour = bars.colour if bars.interval is None else bars.colour.faded(0.6)
    # All bars as one artist, which is drawn several times faster than a patch for each.
    ends = np.nan_to_num(values)
    sides = zip(ends, places - thickness / 2, places + thickness / 2, strict=True)
    corners = [[(0, top), (end, top), (end, bottom), (0, bottom)] for end, top, bottom in sides]
    drawn = PolyCollection(corners, facecolors=colour.rgba, linewidths=0)
    drawn.sticky_edges.x.append(0)
    axes.add_collection(drawn)
    _draw_whiskers(axes, bars, values, places)
    if bars.numbered:
        for value, end, place in zip(values, ends, places, strict=True):
            shift, align = (-4, "right") if end < 0 else (4, "left")
            beside: dict[str, Any] = {"textcoords": "offset points", "ha": align, "va": "center"}
            axes.annotate(plot.x.format(value), (end, place), (shift, 0), **beside)
        axes.margins(x=0.1)
    return drawn


def _draw_whiskers(axes: Axes, mark: Bars | Dots, x: Any, y: Any) -> None:
    if mark.interval is not None:
        below, above = whisker_lengths(x, mark.interval)
        centres = np.asarray(x, dtype=float)
        axes.hlines(y, centres - below, centres + above, color=mark.colour.rgba, linewidth=1.2)


def _style(axes: Axes, plot: Plot, name_rows: bool, ticks: int) -> None:
    axes.spines[:].set_visible(False)
    axes.tick_params(which="both", length=0, labelcolor=FAINT_INK)
    axes.set_axisbelow(True)
    if plot.x.logarithmic:
        axes.set_xscale("log")
    _style_axis(axes.xaxis, plot.x, ticks)
    if plot.x.range:
        axes.set_xlim(plot.x.range)
    if isinstance(plot.y, Rows):
        _name_rows(axes, plot.y, name_rows)
    else:
        if plot.y.logarithmic:
            axes.set_yscale("log")
        _style_axis(axes.yaxis, plot.y, 6)
        if plot.y.range:
            axes.set_ylim(plot.y.range)
    axes.grid(axis="x" if isinstance(plot.y, Rows) else "y", color=GREY.faded(0.22).on_white, linewidth=0.7)


def _style_axis(drawn: DrawnAxis, axis: Axis, ticks: int) -> None:
    drawn.set_label_text(textwrap.fill(axis.title, 46), color=FAINT_INK)
    locator = drawn.get_major_locator()
    if isinstance(locator, dates.AutoDateLocator):
        locator.maxticks[dates.YEARLY] = 2 * ticks - 1
        drawn.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))
        return
    if axis.logarithmic:
        drawn.set_minor_locator(ticker.NullLocator())
    else:
        drawn.set_major_locator(ticker.MaxNLocator(ticks, steps=[1, 2, 5, 10]))
    scale, unit = (100, "%") if axis.format.is_percent else (1, "")
    drawn.set_major_formatter(lambda value, _: f"{round(scale * value, 6):z,.10g}{unit}")


def _name_rows(axes: Axes, rows: Rows, named: bool) -> None:
    """Plain texts, which Matplotlib lays out several times faster than ticks."""
    axes.set(ylim=(len(rows.names) - 0.5, -0.5), yticks=[])
    left, right = axes.get_xlim()
    if left <= 0 <= right and not isinstance(axes.xaxis.get_major_locator(), dates.DateLocator):
        axes.axvline(0, color=GREY.on_white, linewidth=0.8)
    for row, name in enumerate(rows.names if named else ()):
        weight = "bold" if name in rows.bold else "normal"
        place: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "center"}
        axes.text(-0.02, row, shortened(name, 40), weight=weight, **place)
