"""Draw a Heatmap for the screen."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from matcorr_core.arrays import FloatArray
from matcorr_core.document.heatmap import MOST_NAMED, Category, Gradient, Heatmap
from matcorr_core.document.palette import CLEAR, GREY
from matcorr_core.figures.labels import axis_names, margin_pixels, plotly_text, text_pixels

#: A browser draws this many SVG markers without lag.
_MOST_MARKERS = 3600
_MOST_CELLS_NUMBERED, _MOST_SLANTED_NAMES = 600, 16
_TITLE_PIXELS = 40
_AT_THE_TOP = {"y": 1, "yref": "container", "yanchor": "top"}


class _Sizes(NamedTuple):
    """In pixels: a cell, the type of the names, and the margins around the cells and dendrograms."""

    cell_width: float
    cell_height: float
    font: int
    margin: dict[str, int]


def heatmap_figure(heatmap: Heatmap, *, clickable: bool = False, room: tuple[int, int] = (640, 800)) -> go.Figure:
    """The heatmap, as large as ``room``, in pixels across and down, allows."""
    rows, columns = heatmap.values.shape
    depth = heatmap.tree_depth
    row_names = axis_names(heatmap.rows, heatmap.row_totals)
    column_names = axis_names(heatmap.columns, heatmap.column_totals)
    cell_width, cell, font, margin = _sizes(heatmap, row_names, column_names, room)
    hover = _hover_texts(heatmap)
    targets = [_click_targets(heatmap, hover)] if clickable else []
    is_covered = clickable and len(targets[0].x) == np.count_nonzero(hover)
    numbered = cell_width >= 30 and heatmap.values.size <= _MOST_CELLS_NUMBERED
    cells = _cells(heatmap, None if is_covered else hover, cell, numbered)
    traces = [cells, *_legend(heatmap.scale), _crosses(heatmap, cell), *targets]
    angle = -45 if columns <= _MOST_SLANTED_NAMES else -90
    across = _axis(column_names, font, range=[-0.5 - depth, columns - 0.5], tickangle=angle)
    down = _axis(row_names, font, range=[rows - 0.5, -0.5 - depth])
    if heatmap.is_square:
        across |= {"constrain": "domain", "constraintoward": "left"}
        down |= {"constrain": "domain", "constraintoward": "top", "scaleanchor": "x", "side": "right"}
    layout = {
        "height": round(margin["t"] + (rows + depth) * cell + margin["b"]),
        "margin": margin,
        # Otherwise Plotly keeps 64 pixels for a single row, at the cost of its column names.
        "minreducedheight": 2,
        "xaxis": across,
        "yaxis": down,
        "legend": {"orientation": "h", "x": 0, "itemclick": False, "itemdoubleclick": False, **_AT_THE_TOP},
        "shapes": [*_lines(heatmap.branches(), 1), *_lines(heatmap.outlines(), min(cell / 7, 3))],
        "dragmode": "zoom",
        # Streamlit sets this for a chart that can be clicked, and draws it again if that is a change.
        "clickmode": "event+select" if clickable else None,
        "hovermode": "closest",
        "hoverdistance": math.ceil(0.75 * cell) if is_covered else 1,
        "hoverlabel": {"align": "left"},
        "plot_bgcolor": CLEAR.css,
    }
    return go.Figure(traces, layout)


def titled_figure(heatmap: Heatmap) -> go.Figure:
    """The heatmap under its title, for a notebook, where no page stands around it."""
    figure = heatmap_figure(heatmap)
    height = figure.layout.height + _TITLE_PIXELS
    below_title = {"y": 1 - _TITLE_PIXELS / height}
    figure.update_traces(colorbar=below_title, selector={"type": "heatmap"})
    title = {"text": plotly_text(heatmap.title), "font": {"size": 15}, "x": 0, "pad": {"t": 10}, **_AT_THE_TOP}
    margin = {"t": figure.layout.margin.t + _TITLE_PIXELS}
    return figure.update_layout(title=title, height=height, margin=margin, legend=below_title, template="plotly_white")


def clicked_cell(point: Mapping[str, Any]) -> tuple[int, int]:
    """The row and the column of a point that Plotly reports as selected."""
    return int(point["y"][1:]), int(point["x"][1:])


def _sizes(heatmap: Heatmap, row_names: Sequence[str], column_names: Sequence[str], room: tuple[int, int]) -> _Sizes:
    """The largest type that fits beside its own row."""
    rows, columns = heatmap.values.shape
    key = _key_pixels(heatmap.scale, room[0])
    slant = 0.75 if columns <= _MOST_SLANTED_NAMES else 1
    for font in [11] if heatmap.is_crowded else range(12, 6, -1):
        beside, below = margin_pixels(row_names, font), round(slant * margin_pixels(column_names, font))
        if not heatmap.is_square:
            margin = {"l": beside, "r": 0, "t": key, "b": below + 14}
            return _Sizes((room[0] - beside) / columns, float(np.clip(500 / rows, 15, 40)), font, margin)
        cell = min(min(room[0] - beside, room[1] - key - below) / (rows + heatmap.tree_depth), 76)
        if font <= 0.85 * cell:
            break
    # The names stand in what the square leaves of the width. A margin for them would make the legend wrap.
    return _Sizes(cell, cell, font, {"l": 2, "r": 0, "t": key, "b": below})


def _key_pixels(scale: tuple[Category, ...] | Gradient, width: int) -> int:
    """The height of the legend, which wraps into columns as wide as its longest entry."""
    if isinstance(scale, Gradient):
        return 56
    entries = [text_pixels(category.label) + 45 for category in scale]
    lines = 1 if sum(entries) <= width else math.ceil(len(scale) / max(width // max(entries), 1))
    return 14 + 21 * lines


def _keys(positions: Any) -> np.ndarray:
    """Categories are positions, not names, so that neither "10" nor two names cut alike can confuse an axis."""
    return np.array([f"c{int(position)}" for position in positions], dtype=object)


def _axis(labels: Sequence[str], font: int, **options: Any) -> dict[str, Any]:
    keys = _keys(range(len(labels)))
    return {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": keys,
        "labelalias": {key: plotly_text(label) for key, label in zip(keys, labels, strict=True)},
        # Past this many, Plotly thins the labels, and brings them back as the user zooms in.
        "dtick": 1 if len(labels) <= MOST_NAMED else None,
        "tickfont": {"size": font},
        "automargin": True,
        "showgrid": False,
        "showline": False,
        "zeroline": False,
        "ticks": "",
        **options,
    }


def _cells(heatmap: Heatmap, hover: np.ndarray | None, cell: float, numbered: bool) -> go.Heatmap:
    scale = heatmap.scale
    if isinstance(scale, Gradient):
        colours = _gradient_options(scale)
        if numbered:
            colours |= {"text": np.vectorize(scale.format)(heatmap.values), "texttemplate": "%{text}"}
    else:
        steps = [
            [(position + edge) / len(scale), category.colour.css]
            for position, category in enumerate(scale)
            for edge in (0, 1)
        ]
        colours = {"colorscale": steps, "zmin": -0.5, "zmax": len(scale) - 0.5, "showscale": False}
    rows, columns = heatmap.values.shape
    gap = 1 if cell >= 8 else 0
    return go.Heatmap(
        z=heatmap.values,
        x=_keys(range(columns)),
        y=_keys(range(rows)),
        hovertext=hover,
        hoverinfo="skip" if hover is None else "text",
        hoverongaps=False,
        xgap=gap if columns <= MOST_NAMED else 0,
        ygap=gap,
        **colours,
    )


def _gradient_options(scale: Gradient) -> dict[str, Any]:
    ends = [
        plotly_text(f"{scale.format(value)} {label}")
        for value, label in ((scale.low, scale.low_label), (scale.high, scale.high_label))
    ]
    return {
        "colorscale": [colour.css for colour in scale.colours],
        "zmin": scale.low,
        "zmax": scale.high,
        "colorbar": {
            **{"orientation": "h", "x": 0.2, "xanchor": "left", **_AT_THE_TOP},
            **{"len": 0.5, "thickness": 10, "outlinewidth": 0, "tickangle": 0},
            **{"tickvals": [scale.low, scale.high], "ticktext": ends},
        },
    }


def _legend(scale: tuple[Category, ...] | Gradient) -> list[go.Scatter]:
    if isinstance(scale, Gradient):
        return []
    return [
        go.Scatter(
            x=[None],
            y=[None],
            mode="markers",
            name=plotly_text(category.label),
            showlegend=True,
            marker=_cross(8) if category.crossed else {"symbol": "square", "size": 14, "color": category.colour.css},
        )
        for category in scale
    ]


def _cross(size: float) -> dict[str, Any]:
    return {"symbol": "x-thin", "size": size, "line": {"width": 1, "color": GREY.css}}


def _crosses(heatmap: Heatmap, cell: float) -> go.Scatter:
    cells = heatmap.crossed_cells()
    cells = cells if len(cells) <= _MOST_MARKERS else cells[:0]
    return _markers(cells, marker=_cross(min(cell * 0.3, 8)), unselected={"marker": {"opacity": 1}}, hoverinfo="skip")


def _click_targets(heatmap: Heatmap, hover: np.ndarray) -> go.Scatter:
    """Clicks on a Heatmap trace never reach Python, so invisible markers lie over the cells."""
    cells = np.argwhere(~np.isnan(heatmap.values))
    if len(cells) > _MOST_MARKERS:
        # Too many to cover: keep the rarest colours, which are the findings.
        _, colour, frequency = np.unique(heatmap.values[tuple(cells.T)], return_inverse=True, return_counts=True)
        cells = cells[np.argsort(frequency[colour], kind="stable")[:_MOST_MARKERS]]
    return _markers(
        cells,
        # A marker answers the pointer without being drawn, and drawing is slow.
        marker={"color": CLEAR.css, "maxdisplayed": 1},
        hovertext=hover[tuple(cells.T)],
        hoverinfo="text",
    )


def _markers(cells: np.ndarray, **options: Any) -> go.Scatter:
    return go.Scatter(x=_keys(cells[:, 1]), y=_keys(cells[:, 0]), mode="markers", showlegend=False, **options)


def _lines(lines: Sequence[FloatArray], width: float) -> list[dict[str, Any]]:
    """As one shape, or none."""
    path = "".join("M" + "L".join(f"{x:.3f},{y:.3f}" for x, y in line) for line in lines)
    return [{"type": "path", "path": path, "line": {"color": GREY.css, "width": width}}] if path else []


def _hover_texts(heatmap: Heatmap) -> np.ndarray:
    rows, columns = ([plotly_text(label) for label in labels] for labels in (heatmap.rows, heatmap.columns))
    meanings = [] if isinstance(heatmap.scale, Gradient) else [plotly_text(c.label) for c in heatmap.scale]
    details = [(plotly_text(detail.label), detail.values.tolist(), detail.format.text) for detail in heatmap.details]
    texts = np.full(heatmap.values.shape, "", dtype=object)
    for row, column in np.argwhere(~np.isnan(heatmap.values)).tolist():
        lines = [f"<b>{rows[row]}</b> and <b>{columns[column]}</b>"]
        if meanings:
            lines.append(meanings[int(heatmap.values[row, column])])
        for label, values, as_text in details:
            value = values[row][column]
            if not math.isnan(value):
                lines.append(f"{label}: {as_text(value).replace('<', '&lt;')}")
        texts[row, column] = "<br>".join(lines)
    return texts
