"""What a chart shows, apart from how it is drawn. One description serves the screen, the files and the slides."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from matcorr_core.arrays import FloatArray
from matcorr_core.document.palette import GREY, NEUTRAL, Colour
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import CORRELATION, NumberFormat

#: Lower bounds, and upper bounds.
Interval = tuple[ArrayLike, ArrayLike] | FloatArray

_PIXELS_A_ROW = 24
#: The share of a row's height that its bars fill between them.
_BARS_FILL = 0.76


@dataclass(frozen=True)
class Axis:
    """An axis of numbers, or of dates if that is what the marks hold."""

    title: str = ""
    format: NumberFormat = CORRELATION
    range: tuple[float, float] | None = None
    logarithmic: bool = False


@dataclass(frozen=True)
class Rows:
    """A vertical axis of names, the first on top. A mark's ``y`` is then a position among them."""

    names: Sequence[str]
    bold: Collection[str] = ()


@dataclass(frozen=True, eq=False)
class Line:
    """Points joined in order. NaN breaks the line. Like every mark, it is in the legend if it has a name."""

    x: ArrayLike
    y: ArrayLike
    name: str = ""
    colour: Colour = GREY
    width: float = 2
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two lines."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    name: str = ""
    colour: Colour = NEUTRAL


@dataclass(frozen=True, eq=False)
class Bars:
    """One horizontal bar a row; none where the value is NaN. ``numbered`` writes each value at its bar's end."""

    values: ArrayLike
    name: str = ""
    colour: Colour = GREY
    interval: Interval | None = None
    numbered: bool = False


@dataclass(frozen=True, eq=False)
class Dots:
    """Single points, with ``interval`` as whiskers along x. ``labels`` name them when the pointer rests on one."""

    x: ArrayLike
    y: ArrayLike
    name: str = ""
    colour: Colour = GREY
    interval: Interval | None = None
    symbol: Literal["circle", "ring", "diamond"] = "circle"
    labels: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Guide:
    """A dotted line across the plot at one ``x`` or one ``y``. ``span`` shades a range of x around it."""

    x: Any = None
    y: float | None = None
    name: str = ""
    colour: Colour = GREY
    span: tuple[Any, Any] | None = None


Mark = Line | Band | Bars | Dots | Guide


@dataclass(frozen=True, eq=False)
class Plot:
    """Marks on one pair of axes, the first at the back. ``share`` is its part of the chart's room."""

    marks: Sequence[Mark]
    x: Axis = Axis()
    y: Axis | Rows = Axis()
    share: float = 1

    def bar_places(self, bars: Bars) -> tuple[FloatArray, float]:
        """Where the centres of ``bars`` lie, and their thickness. Bars stand side by side if they share a row."""
        every = [mark for mark in self.marks if isinstance(mark, Bars)]
        drawn = np.isfinite(np.array([mark.values for mark in every], dtype=float))
        rows = np.arange(drawn.shape[1], dtype=float)
        if drawn.sum(axis=0).max(initial=0) <= 1:
            return rows, _BARS_FILL
        thickness = _BARS_FILL / len(every)
        return rows - _BARS_FILL / 2 + (every.index(bars) + 0.5) * thickness, thickness


@dataclass(frozen=True, eq=False)
class Chart:
    """One or more plots under a title.

    Attributes
    ----------
    name : str
        A fixed file name; never a user's text.
    title : str
        The finding, worded so that it stays true alone on a slide.
    subtitle : str
        What is drawn, and how to read it.
    plots : sequence of Plot
        Side by side, where those with the same `Rows` show the names once.
    stacked : bool
        One plot under another instead, on one x axis.
    height : int, optional
        In pixels on the screen. By default it follows the number of rows.
    narrow : bool
        Printed for half the width of a page, so that its type stays legible there.
    """

    name: str
    title: str
    subtitle: str
    provenance: Provenance
    plots: Sequence[Plot]
    stacked: bool = False
    height: int | None = None
    narrow: bool = False

    @property
    def most_rows(self) -> int:
        """How many names the longest vertical axis has."""
        return max((len(plot.y.names) for plot in self.plots if isinstance(plot.y, Rows)), default=0)

    @property
    def pixels_high(self) -> int:
        """The height on the screen, legend and axes included."""
        rows = self.most_rows
        if self.height:
            return self.height
        return 110 + max(_PIXELS_A_ROW * rows, min(44 * rows, 220)) if rows else 340

    @property
    def legend(self) -> list[Mark]:
        """The first mark of each name."""
        first: dict[str, Mark] = {}
        for plot in self.plots:
            for mark in plot.marks:
                first.setdefault(mark.name, mark)
        return [mark for name, mark in first.items() if name]

    def repeats_rows(self, position: int) -> bool:
        """Whether a plot stands beside one that names the same rows."""
        rows = self.plots[position].y
        return position > 0 and not self.stacked and isinstance(rows, Rows) and rows == self.plots[position - 1].y

    def inner_names(self) -> list[str]:
        """The row names that have to fit between two plots."""
        inner = [plot.y for place, plot in enumerate(self.plots) if place and not self.repeats_rows(place)]
        return [] if self.stacked else [name for rows in inner if isinstance(rows, Rows) for name in rows.names]

    @property
    def all_text(self) -> str:
        """Every character that the picture shows."""
        texts = [self.title, self.subtitle, self.provenance.text, *(mark.name for mark in self.legend)]
        for plot in self.plots:
            texts.append(plot.x.title)
            texts.extend(plot.y.names if isinstance(plot.y, Rows) else [plot.y.title])
        return "".join(texts)


def whisker_lengths(values: ArrayLike, interval: Interval) -> tuple[FloatArray, FloatArray]:
    """How far an interval reaches below each value, and above it."""
    centres, low, high = (np.asarray(part, dtype=float) for part in (values, interval[0], interval[1]))
    return np.maximum(centres - low, 0), np.maximum(high - centres, 0)
