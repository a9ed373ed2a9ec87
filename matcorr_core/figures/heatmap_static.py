"""Draw a Heatmap with Matplotlib, for a slide or a page."""

import io
import textwrap
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, offset_copy

from matcorr_core.document.heatmap import Gradient, Heatmap
from matcorr_core.document.palette import GREY
from matcorr_core.figures.fonts import fonts_for
from matcorr_core.figures.labels import shortened

_INK, _FAINT_INK = "#1f2430", "#5c6370"
_MOST_LABELS = 250
#: Matplotlib's settings are global, and every browser session draws in its own thread.
_DRAWING = threading.Lock()


def render(heatmap: Heatmap, file_format: str, dpi: int) -> bytes:
    """The picture with its title, legend and source line. ``file_format`` is png, svg or pdf."""
    settings: dict[Any, Any] = {
        "font.family": [*fonts_for(heatmap.all_text)[0], "sans-serif"],
        "text.parse_math": False,
        "text.color": _INK,
        "svg.fonttype": "none",
        "svg.hashsalt": "matcorr",
    }
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    buffer = io.BytesIO()
    with _DRAWING, mpl.rc_context(settings), warnings.catch_warnings():
        # `font_advice` tells the user once, in words.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        _draw(heatmap).savefig(
            buffer, format=file_format, dpi=dpi, bbox_inches="tight", pad_inches=0.3, metadata=undated
        )
    return buffer.getvalue()


def _draw(heatmap: Heatmap) -> Figure:
    rows, columns = heatmap.values.shape
    # Industries and countries are all named; along an axis of dates, a few labels are enough.
    most_rows = 36 if heatmap.is_square and not heatmap.tree else _MOST_LABELS
    height = float(np.clip(0.085 * min(rows, most_rows), 5.2, 18))
    width = height if heatmap.is_square else 9.0
    figure = Figure(figsize=(width, height))
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1))
    _draw_cells(axes, heatmap, cell_points=72 * min(height / rows, width / columns))
    axes.add_collection(LineCollection(heatmap.branches(), colors=_FAINT_INK, linewidths=0.7))
    axes.set(xlim=(-0.5 - heatmap.tree_depth, columns - 0.5), ylim=(rows - 0.5, -0.5 - heatmap.tree_depth))
    axes.set_axis_off()
    names = _draw_names(
        axes, heatmap, most_rows, size=min(11, 58 * height / (min(rows, most_rows) + heatmap.tree_depth))
    )

    # Words go outside whatever room the names took, in type that grows with the picture.
    zoom = height / 5.2
    box = Bbox.union([axes.bbox, *(name.get_window_extent() for name in names)]).transformed(axes.transAxes.inverted())
    _draw_key(figure, axes, heatmap, left=box.x1 + 0.25 / width, zoom=zoom)
    subtitle = textwrap.fill(heatmap.subtitle, 115)
    above = 1.03 + 0.036 * (subtitle.count("\n") + 1)
    figure.text(box.x0, above + 0.015, textwrap.fill(heatmap.title, 70), size=15 * zoom, weight="bold", va="bottom")
    figure.text(box.x0, 1.03, subtitle, size=10.5 * zoom, color=_FAINT_INK, va="bottom")
    figure.text(
        box.x0,
        box.y0 - 0.03,
        textwrap.fill(heatmap.provenance.text, 135),
        size=9 * zoom,
        color=_FAINT_INK,
        weight="bold" if heatmap.provenance.simulated else "normal",
        va="top",
    )
    return figure


def _draw_names(axes: Axes, heatmap: Heatmap, most_rows: int, size: float) -> list[Text]:
    """Plain texts, which Matplotlib lays out several times faster than ticks."""
    rows, columns = heatmap.values.shape
    edge, shift, align = (columns - 0.5, 4, "left") if heatmap.is_square else (-0.5, -4, "right")
    beside = offset_copy(axes.transData, axes.get_figure(root=True), x=shift, units="points")
    below = offset_copy(axes.transData, axes.get_figure(root=True), y=-5, units="points")
    # Slanted names are easier to read and keep the picture wide, but they need room between them.
    turned = {"rotation": 40 if columns <= 18 else 90, "rotation_mode": "anchor"}
    names = [
        axes.text(edge, row, name, transform=beside, size=size, ha=align, va="center")
        for row, name in _thinned(heatmap.rows, most_rows)
    ]
    return names + [
        axes.text(column, rows - 0.5, name, turned, transform=below, size=size, ha="right", va="center")
        for column, name in _thinned(heatmap.columns, _MOST_LABELS if heatmap.tree else 36)
    ]


def _thinned(labels: Sequence[str], most: int) -> list[tuple[int, str]]:
    return [(position, shortened(labels[position], 34)) for position in range(0, len(labels), -(-len(labels) // most))]


def _draw_cells(axes: Axes, heatmap: Heatmap, cell_points: float) -> None:
    scale = heatmap.scale
    colours: Colormap
    if isinstance(scale, Gradient):
        colours = LinearSegmentedColormap.from_list("gradient", [colour.on_white for colour in scale.colours])
        low, high = scale.low, scale.high
    else:
        colours, low, high = ListedColormap([c.colour.on_white for c in scale]), -0.5, len(scale) - 0.5
    rows, columns = heatmap.values.shape
    axes.pcolormesh(
        np.arange(columns + 1) - 0.5,
        np.arange(rows + 1) - 0.5,
        heatmap.values,
        cmap=colours,
        vmin=low,
        vmax=high,
        edgecolors="white" if cell_points >= 6 else "none",
        linewidth=0.4,
        # Tens of thousands of vector squares would make a slide sluggish.
        rasterized=heatmap.values.size > 4000,
    )
    row, column = heatmap.crossed_cells().T
    axes.plot(column, row, "x", color=GREY.on_white, markersize=min(0.35 * cell_points, 6), markeredgewidth=0.6)
    if isinstance(scale, Gradient) and cell_points >= 26:
        for (row, column), value in np.ndenumerate(heatmap.values):
            axes.text(column, row, scale.format(value), ha="center", va="center", size=min(0.26 * cell_points, 11))


def _draw_key(figure: Figure, axes: Axes, heatmap: Heatmap, left: float, zoom: float) -> None:
    scale = heatmap.scale
    top = len(heatmap.rows) / (len(heatmap.rows) + heatmap.tree_depth)
    if isinstance(scale, Gradient):
        bar = figure.colorbar(axes.collections[0], cax=figure.add_axes((left, top - 0.52, 0.025, 0.5)))
        ends = [(scale.low, scale.low_label), (scale.high, scale.high_label)]
        bar.set_ticks([scale.low, scale.high], labels=[f"{scale.format(value)} {words}" for value, words in ends])
        bar.ax.tick_params(length=0, labelsize=10 * zoom)
        bar.ax.spines[:].set_visible(False)
        return
    handles = [
        Line2D([], [], linestyle="", marker="x", markersize=6 * zoom, color=GREY.on_white)
        if category.crossed
        else Line2D([], [], linestyle="", marker="s", markersize=12 * zoom, color=category.colour.on_white)
        for category in scale
    ]
    labels = [textwrap.fill(category.label, 34) for category in scale]
    figure.legend(
        handles, labels, loc="upper left", bbox_to_anchor=(left, top), frameon=False, fontsize=10 * zoom, labelspacing=1
    )
