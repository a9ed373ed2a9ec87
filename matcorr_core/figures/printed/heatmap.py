"""Draw a Heatmap's cells, dendrograms, names and key with Matplotlib."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PathCollection
from matplotlib.colors import Colormap, LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox, offset_copy
from numpy.typing import ArrayLike

from matcorr_core.document.heatmap import Gradient, Heatmap
from matcorr_core.document.palette import FAINT_INK, GREY, INK
from matcorr_core.figures.labels import axis_names

_MOST_LABELS = 250
#: Odd, so that one is neutral. From 49 on, Matplotlib makes an image of the whole page to draw the colour bar.
_SHADES = 47
_CORNERS = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])


def draw_heatmap(figure: Figure, heatmap: Heatmap) -> Bbox:
    """Fill ``figure``, and return the room that was taken, in pixels."""
    rows, columns = heatmap.values.shape
    # Industries and countries are all named; along an axis of dates, a few labels are enough.
    most_rows = 36 if heatmap.is_square and not heatmap.tree else _MOST_LABELS
    named_rows = min(rows, most_rows)
    if heatmap.is_square:
        height = width = float(np.clip(0.085 * named_rows, 5.2, 18))
    else:
        height, width = float(np.clip(0.16 * rows, min(0.5 * rows, 5.2), 18)), 9.0
    figure.set_size_inches(width, height)
    axes = figure.add_axes((0, 0, 1, 1))
    _draw_cells(axes, heatmap, cell_width=72 * width / columns, cell_height=72 * height / rows)
    _draw_lines(axes, heatmap.branches(), FAINT_INK, 0.7)
    axes.set(xlim=(-0.5 - heatmap.tree_depth, columns - 0.5), ylim=(rows - 0.5, -0.5 - heatmap.tree_depth))
    axes.set_axis_off()
    names = _draw_names(axes, heatmap, most_rows, size=min(11, 58 * height / (named_rows + heatmap.tree_depth)))

    # The key goes outside whatever room the names took, in type that grows with the picture.
    named = Bbox.union([axes.bbox, *(name.get_window_extent() for name in names)])
    left = named.x1 / axes.bbox.width + 0.25 / width
    return Bbox.union([named, _draw_key(figure, axes, heatmap, left, zoom=max(height / 6, 1))])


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
        for row, name in _thinned(axis_names(heatmap.rows, heatmap.row_totals, 40), most_rows)
    ]
    return names + [
        axes.text(column, rows - 0.5, name, turned, transform=below, size=size, ha="right", va="center")
        for column, name in _thinned(
            axis_names(heatmap.columns, heatmap.column_totals, 40), _MOST_LABELS if heatmap.tree else 36
        )
    ]


def _thinned(labels: Sequence[str], most: int) -> list[tuple[int, str]]:
    return list(enumerate(labels))[:: math.ceil(len(labels) / most)]


def _draw_cells(axes: Axes, heatmap: Heatmap, cell_width: float, cell_height: float) -> None:
    cell_points = min(cell_width, cell_height)
    scale = heatmap.scale
    rows, columns = heatmap.values.shape
    ruled = cell_points >= 6
    # Shapes with no rules between them show seams, and tens of thousands of them would make a slide sluggish.
    axes.add_collection(_cells(heatmap, rasterized=not ruled or heatmap.values.size > 4000), autolim=False)
    if ruled:
        across = [[(-0.5, row - 0.5), (columns - 0.5, row - 0.5)] for row in range(1, rows)]
        down = [[(column - 0.5, -0.5), (column - 0.5, rows - 0.5)] for column in range(1, columns)]
        _draw_lines(axes, across + down, "white", 0.6)
    _draw_lines(axes, heatmap.outlines(), INK, min(cell_points / 14, 1.4))
    row, column = heatmap.crossed_cells().T
    axes.plot(column, row, "x", color=GREY.on_white, markersize=min(0.35 * cell_points, 6), markeredgewidth=0.6)
    if isinstance(scale, Gradient) and cell_width >= 26 and cell_height >= 11:
        size = min(0.26 * cell_width, 0.7 * cell_height, 11)
        for row, column in np.argwhere(~np.isnan(heatmap.values)):
            axes.text(column, row, scale.format(heatmap.values[row, column]), ha="center", va="center", size=size)


def _draw_lines(axes: Axes, lines: Sequence[ArrayLike], colour: str, width: float) -> None:
    """As one shape, which is drawn faster than a line at a time."""
    shape = Path.make_compound_path(*map(Path, lines))
    axes.add_collection(PathCollection([shape], facecolors="none", edgecolors=colour, linewidths=width), autolim=False)


def _cells(heatmap: Heatmap, rasterized: bool) -> PathCollection:
    """All the cells of one colour as one shape, which is drawn several times faster than a square at a time."""
    scale = heatmap.scale
    if isinstance(scale, Gradient):
        shares = (heatmap.values - scale.low) / (scale.high - scale.low)
        shades, colours = np.round(shares.clip(0, 1) * (_SHADES - 1)), _gradient(scale)
    else:
        shades, colours = heatmap.values, ListedColormap([category.colour.on_white for category in scale])
    present = np.unique(shades[~np.isnan(shades)]).astype(int)
    shapes = []
    for shade in present:
        centres = np.argwhere(shades == shade)[:, None, ::-1]
        shapes.append(Path.make_compound_path_from_polys(centres + _CORNERS))
    return PathCollection(shapes, facecolors=colours(present), linewidths=0, antialiaseds=False, rasterized=rasterized)


def _gradient(scale: Gradient) -> Colormap:
    return LinearSegmentedColormap.from_list("gradient", [colour.on_white for colour in scale.colours], _SHADES)


def _draw_key(figure: Figure, axes: Axes, heatmap: Heatmap, left: float, zoom: float) -> Bbox:
    scale = heatmap.scale
    top = len(heatmap.rows) / (len(heatmap.rows) + heatmap.tree_depth)
    if isinstance(scale, Gradient):
        colours = ScalarMappable(Normalize(scale.low, scale.high), _gradient(scale))
        bar = figure.colorbar(colours, cax=figure.add_axes((left, top - 0.52, 0.025, 0.5)))
        ends = [(scale.low, scale.low_label), (scale.high, scale.high_label)]
        bar.set_ticks([scale.low, scale.high], labels=[f"{scale.format(value)} {words}" for value, words in ends])
        bar.ax.collections[-1].set_edgecolor("face")
        bar.ax.tick_params(length=0, labelsize=10 * zoom, labelcolor=INK)
        bar.ax.spines[:].set_visible(False)
        return bar.ax.get_tightbbox() or bar.ax.bbox
    handles = [
        Line2D([], [], linestyle="", marker="x", markersize=6 * zoom, color=GREY.on_white)
        if category.crossed
        else Line2D([], [], linestyle="", marker="s", markersize=12 * zoom, color=category.colour.on_white)
        for category in scale
    ]
    labels = [textwrap.fill(category.label, 34) for category in scale]
    legend = figure.legend(
        handles, labels, loc="upper left", bbox_to_anchor=(left, top), frameon=False, fontsize=10 * zoom, labelspacing=1
    )
    return legend.get_window_extent()
