"""What a heatmap shows, apart from how it is drawn. One description serves the screen and the slide."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.document.palette import DIVERGING, Colour
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import CORRELATION, Measure, NumberFormat

#: The most rows that a screen can name all at once.
MOST_NAMED = 60
_FRAME = 0.46 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])


@dataclass(frozen=True)
class Category:
    """One colour of a heatmap, and what it means in words and as a sign. ``crossed`` cells also carry a cross."""

    label: str
    colour: Colour
    sign: int = 0
    crossed: bool = False


@dataclass(frozen=True)
class Gradient:
    """Evenly spaced colours from ``low`` to ``high``, with words for the two ends."""

    colours: tuple[Colour, ...]
    low: float
    high: float
    format: NumberFormat
    low_label: str
    high_label: str


CORRELATION_SCALE = Gradient(DIVERGING, -1, 1, CORRELATION, "opposed", "together")


@dataclass(frozen=True, eq=False)
class Tree:
    """The order of the leaves, and each link as four (leaf position, height from 0 to 1) points."""

    order: list[int]
    links: FloatArray


@dataclass(frozen=True, eq=False)
class Heatmap:
    """A labelled matrix and its colours.

    Attributes
    ----------
    name : str
        A fixed file name; never a user's text.
    values : ndarray
        Numbers on a Gradient, or positions among the categories. NaN is left blank.
    details : tuple of Measure
        Shown when the pointer rests on a cell.
    tree : Tree, optional
        The clustering of a square matrix, whose rows and columns are then in the order of its leaves.
    crossed : ndarray, optional
        On a Gradient, the cells that carry a cross.
    outlined : ndarray, optional
        The cells that have a frame.
    row_totals, column_totals : sequence of str
        Written after each name.
    """

    name: str
    title: str
    subtitle: str
    provenance: Provenance
    rows: Sequence[str]
    columns: Sequence[str]
    values: FloatArray
    scale: tuple[Category, ...] | Gradient
    details: tuple[Measure, ...] = ()
    tree: Tree | None = None
    crossed: BoolArray | None = None
    outlined: BoolArray | None = None
    row_totals: Sequence[str] = ()
    column_totals: Sequence[str] = ()

    def clustered(self, tree: Tree) -> "Heatmap":
        """This square heatmap in the order of ``tree``, with its dendrograms."""
        cells = np.ix_(tree.order, tree.order)
        labels = [self.rows[position] for position in tree.order]
        details = tuple(replace(detail, values=detail.values[cells]) for detail in self.details)
        return replace(self, rows=labels, columns=labels, values=self.values[cells], details=details, tree=tree)

    @property
    def all_text(self) -> str:
        """Every character that the picture shows."""
        scale = self.scale
        key = [scale.low_label, scale.high_label] if isinstance(scale, Gradient) else [c.label for c in scale]
        return "".join([self.title, self.subtitle, self.provenance.text, *self.rows, *self.columns, *key])

    @property
    def is_square(self) -> bool:
        """Whether rows and columns are the same things, and so get square cells."""
        return self.rows == self.columns

    @property
    def is_crowded(self) -> bool:
        """Whether a screen has to leave some names out."""
        return len(self.rows) > MOST_NAMED

    @property
    def tree_depth(self) -> float:
        """How many cells deep each dendrogram is drawn."""
        return 0.11 * len(self.rows) if self.tree else 0.0

    def branches(self) -> list[FloatArray]:
        """Both dendrograms as lines of (column, row) points. Cell centres are whole numbers, so they line up."""
        if self.tree is None:
            return []
        positions, heights = self.tree.links.transpose(2, 0, 1)
        # Every leaf gets a short stem, so that alike industries, which join at no height, still show as leaves.
        depths = np.where(heights > 0, 0.1 + 0.85 * heights, 0.02) * self.tree_depth
        top = np.stack([positions, -0.5 - depths], axis=2)
        return [*top, *top[..., ::-1]]

    def outlines(self) -> list[FloatArray]:
        """Each frame as a closed line of (x, y) points, in cells."""
        cells = np.argwhere(self.outlined) if self.outlined is not None else ()
        return [cell[::-1] + _FRAME for cell in cells]

    def crossed_cells(self) -> FloatArray:
        """The (row, column) of each cell that carries a cross."""
        if self.crossed is not None:
            return np.argwhere(self.crossed).astype(float)
        scale = () if isinstance(self.scale, Gradient) else self.scale
        crossed = [position for position, category in enumerate(scale) if category.crossed]
        return np.argwhere(np.isin(self.values, crossed)).astype(float)
