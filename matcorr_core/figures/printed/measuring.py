"""A Matplotlib figure whose texts are measured once.

Matplotlib measures every text anew for the layout and for each format, which is a fifth of the drawing. The same names
stand in most pictures of an export.
"""

from functools import lru_cache
from typing import Any

from matplotlib.backend_bases import FigureCanvasBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

Size = tuple[float, float, float]


class MeasuredFigure(Figure):
    """It can be laid out at ``dpi``, and saved in the formats that hold shapes."""

    def __init__(self, dpi: int) -> None:
        super().__init__(dpi=dpi)
        _LayoutCanvas(self)

    def draw(self, renderer: RendererBase) -> None:
        super().draw(_remembering(renderer))


class _LayoutCanvas(FigureCanvasBase):
    """Its renderer only measures, so one pixel is enough."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self._renderer = _remembering(RendererAgg(1, 1, figure.dpi))

    def get_renderer(self) -> RendererBase:
        return self._renderer


def _remembering(renderer: Any) -> RendererBase:
    scale = renderer.points_to_pixels(1)

    def size(text: str, font: FontProperties, ismath: bool) -> Size:
        width, height, descent = _size_in_points(text, font.copy(), ismath)
        return scale * width, scale * height, scale * descent

    renderer.get_text_width_height_descent = size
    return renderer


@lru_cache(maxsize=4096)
def _size_in_points(text: str, font: FontProperties, ismath: bool) -> Size:
    return text_to_path.get_text_width_height_descent(text, font, ismath)
