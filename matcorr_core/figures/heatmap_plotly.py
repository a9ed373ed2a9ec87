"""Draw a Heatmap for the screen."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from matcorr_core.figures.heatmap import Category, Gradient, Heatmap
from matcorr_core.figures.labels import plotly_text, shortened
from matcorr_core.figures.palette import GREY

#: A browser draws this many SVG markers without lag.
_MOST_MARKERS = 4000
_MOST_LABELS_IN_FULL = 60
_MOST_CELLS_TO_NUMBER = 16


def heatmap_figure(heatmap: Heatmap, *, clickable: bool = False, side: int = 600) -> go.Figure:
    """The heatmap, its matrix about ``side`` pixels tall at most. A click reports ``customdata`` (row, column)."""
    rows, columns = heatmap.values.shape
    square = heatmap.is_square
    cell = min(side / rows, 56) if square else float(np.clip(side / rows, 14, 30))
    hover = _hover_texts(heatmap)
    traces = [_cells(heatmap, hover, cell), *_legend(heatmap.scale), _crosses(heatmap, cell)]
    if clickable:
        traces.append(_click_targets(heatmap, hover, cell))
    font = 12 if cell >= 17 else 11 if cell >= 14 or rows > _MOST_LABELS_IN_FULL else 9
    slanted = columns <= _MOST_CELLS_TO_NUMBER
    foot = min(max(map(len, heatmap.columns)), 26) * font * (0.38 if slanted else 0.52) + 16
    layout = {
        "height": round((rows + heatmap.tree_depth) * cell + foot + 70),
        "margin": {"l": 0, "r": 0, "t": 60, "b": 0},
        "xaxis": _axis(
            heatmap.columns, font, range=[-0.5 - heatmap.tree_depth, columns - 0.5], tickangle=-45 if slanted else -90
        ),
        "yaxis": _axis(heatmap.rows, font, range=[rows - 0.5, -0.5 - heatmap.tree_depth]),
        "legend": {"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top", "itemclick": False},
        "shapes": _dendrograms(heatmap),
        "dragmode": "zoom",
        "hovermode": "closest",
        "hoverdistance": 1,
        "hoverlabel": {"align": "left"},
        "plot_bgcolor": "rgba(0,0,0,0)",
    }
    figure = go.Figure(traces, layout)
    figure.update_layout(legend_itemdoubleclick=False)
    if square:
        figure.update_xaxes(constrain="domain", constraintoward="left")
        figure.update_yaxes(scaleanchor="x", constrain="domain", constraintoward="top", side="right")
    return figure


def _keys(positions: Any) -> list[str]:
    """Categories are positions, not names, so that neither "10" nor two names cut alike can confuse an axis."""
    return [f"c{int(position)}" for position in positions]


def _axis(labels: Sequence[str], font: int, **options: Any) -> dict[str, Any]:
    keys = _keys(range(len(labels)))
    return {
        "type": "category",
        "categoryorder": "array",
        "categoryarray": keys,
        "labelalias": {key: plotly_text(shortened(label)) for key, label in zip(keys, labels, strict=True)},
        # Past this many, Plotly thins the labels, and brings them back as the user zooms in.
        "dtick": 1 if len(labels) <= _MOST_LABELS_IN_FULL else None,
        "tickfont": {"size": font},
        "automargin": True,
        "showgrid": False,
        "showline": False,
        "zeroline": False,
        "ticks": "",
        **options,
    }


def _cells(heatmap: Heatmap, hover: np.ndarray, cell: float) -> go.Heatmap:
    scale = heatmap.scale
    if isinstance(scale, Gradient):
        colours = _gradient_options(scale)
        if max(heatmap.values.shape) <= _MOST_CELLS_TO_NUMBER and cell >= 32:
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
        hoverinfo="text",
        hoverongaps=False,
        xgap=gap if columns <= _MOST_LABELS_IN_FULL else 0,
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
            **{"orientation": "h", "x": 0.1, "xanchor": "left", "y": 1, "yref": "container", "yanchor": "top"},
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
    return _markers(cells, marker=_cross(min(cell * 0.3, 8)), hoverinfo="skip")


def _click_targets(heatmap: Heatmap, hover: np.ndarray, cell: float) -> go.Scatter:
    """Clicks on a Heatmap trace never reach Python, so invisible markers lie over the cells."""
    cells = np.argwhere(~np.isnan(heatmap.values))
    if len(cells) > _MOST_MARKERS:
        # Too many to cover: keep the rarest colours, which are the findings.
        _, colour, frequency = np.unique(heatmap.values[tuple(cells.T)], return_inverse=True, return_counts=True)
        cells = cells[np.argsort(frequency[colour], kind="stable")[:_MOST_MARKERS]]
    return _markers(
        cells,
        marker={"symbol": "square", "size": cell, "color": "rgba(0,0,0,0)"},
        customdata=cells.tolist(),
        hovertext=hover[tuple(cells.T)],
        hoverinfo="text",
    )


def _markers(cells: np.ndarray, **options: Any) -> go.Scatter:
    return go.Scatter(x=_keys(cells[:, 1]), y=_keys(cells[:, 0]), mode="markers", showlegend=False, **options)


def _dendrograms(heatmap: Heatmap) -> list[dict[str, Any]]:
    path = "".join("M" + "L".join(f"{x:.3f},{y:.3f}" for x, y in line) for line in heatmap.branches())
    return [{"type": "path", "path": path, "line": {"color": GREY.css, "width": 1}}] if path else []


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
            if (value := values[row][column]) == value:
                lines.append(f"{label}: {as_text(value).replace('<', '&lt;')}")
        texts[row, column] = "<br>".join(lines)
    return texts
