"""Put a picture on a page with its title and source line, and save it in any format. It is laid out only once."""

import io
import logging
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.transforms import Bbox

from matcorr_core.document.chart import Chart
from matcorr_core.document.palette import FAINT_INK, INK
from matcorr_core.document.section import Picture
from matcorr_core.figures.printed.chart import draw_chart
from matcorr_core.figures.printed.fonts import fonts_for
from matcorr_core.figures.printed.heatmap import draw_heatmap
from matcorr_core.figures.printed.measuring import MeasuredFigure
from matcorr_core.figures.printed.png import png_of

_DPI = 180
_MARGIN_INCHES = 0.3
#: Matplotlib's settings and PDFium's state are global, and every browser session draws in its own thread.
_DRAWING = threading.Lock()
_METADATA: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}

# A font without a bold face is drawn in its plain one, which needs no message.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


class Page:
    """A drawn picture.

    Attributes
    ----------
    heading_share, footer_share : float
        How much of the height the titles take, and the source line. A slide cuts them off and sets its own.
    """

    def __init__(self, picture: Picture) -> None:
        self._settings: dict[Any, Any] = {
            "font.family": fonts_for(picture.all_text)[0],
            "font.size": 10.5,
            "text.parse_math": False,
            # No plot has a title, and finding a place for one would measure every name again.
            "axes.titley": 1.0,
            "text.color": INK,
            "svg.fonttype": "none",
            "svg.hashsalt": "matcorr",
        }
        self._figure = MeasuredFigure(_DPI)
        self._files: dict[str, bytes] = {}
        with self._drawing():
            if isinstance(picture, Chart):
                body = draw_chart(self._figure, picture)
            else:
                body = draw_heatmap(self._figure, picture)
            whole = Bbox.union([body, *self._write_around(body, picture)]).padded(_MARGIN_INCHES * _DPI)
        self._inches = whole.transformed(self._figure.dpi_scale_trans.inverted())
        clearance = 0.05 * _DPI
        self.heading_share = (whole.y1 - body.y1 - clearance) / whole.height
        self.footer_share = (body.y0 - whole.y0 - clearance) / whole.height

    def saved(self, file_format: str) -> bytes:
        """The page as png, svg or pdf."""
        if file_format not in self._files:
            self._files[file_format] = self._painted() if file_format == "png" else self._as_shapes(file_format)
        return self._files[file_format]

    def _as_shapes(self, file_format: str) -> bytes:
        buffer, metadata = io.BytesIO(), _METADATA[file_format]
        with self._drawing():
            self._figure.savefig(buffer, format=file_format, dpi=_DPI, metadata=metadata, bbox_inches=self._inches)
        return buffer.getvalue()

    def _painted(self) -> bytes:
        pdf = self.saved("pdf")
        with _DRAWING:
            return png_of(pdf, _DPI)

    @contextmanager
    def _drawing(self) -> Iterator[None]:
        with _DRAWING, mpl.rc_context(self._settings), warnings.catch_warnings():
            # `font_advice` tells the user once, in words.
            warnings.filterwarnings("ignore", "Glyph .* missing")
            yield

    def _write_around(self, body: Bbox, picture: Picture) -> list[Bbox]:
        """The titles above ``body`` and the source below it, in type that grows with a large picture."""
        is_narrow = isinstance(picture, Chart) and picture.narrow
        inches = max(body.width / _DPI, 5.5 if is_narrow else 7.5)
        zoom = max(inches / 10, 1)

        def write(text: str, y: float, size: float, **style: Any) -> Bbox:
            # A letter is a little over half as wide as it is high, and wider in bold.
            letters = int(72 * inches / (size * zoom * (0.62 if style.get("weight") == "bold" else 0.53)))
            left, height = self._figure.transFigure.inverted().transform((body.x0, y))
            written = self._figure.text(left, height, textwrap.fill(text, letters), size=size * zoom, **style)
            return written.get_window_extent()

        gap = 0.14 * _DPI * zoom
        subtitle = write(picture.subtitle, body.y1 + gap, 9.5 if is_narrow else 10.5, color=FAINT_INK, va="bottom")
        title = write(picture.title, subtitle.y1 + gap / 2, 12 if is_narrow else 15, weight="bold", va="bottom")
        weight = "bold" if picture.provenance.simulated else "normal"
        source = write(picture.provenance.text, body.y0 - gap, 9, color=FAINT_INK, weight=weight, va="top")
        return [subtitle, title, source]
