"""The colours of every picture.

The hues are Okabe and Ito's, which colour-blind readers tell apart. Pale colours are translucent, not
lightened, so one picture suits both a light and a dark background.
"""

from typing import NamedTuple


class Colour(NamedTuple):
    """Red, green and blue from 0 to 255, and an opacity."""

    red: int
    green: int
    blue: int
    opacity: float = 1.0

    def faded(self, opacity: float) -> "Colour":
        """The same hue, translucent."""
        return self._replace(opacity=opacity)

    @property
    def css(self) -> str:
        """For Plotly and HTML."""
        return f"rgba({self.red},{self.green},{self.blue},{self.opacity})"

    @property
    def rgba(self) -> tuple[float, float, float, float]:
        """For Matplotlib."""
        return self.red / 255, self.green / 255, self.blue / 255, self.opacity

    @property
    def on_white(self) -> str:
        """The solid hexadecimal colour that this one makes on white paper."""
        return "#" + "".join(f"{round(255 + (part - 255) * self.opacity):02x}" for part in self[:3])


#: Text on paper.
INK, FAINT_INK = "#1f2430", "#5c6370"
FIRST = Colour(213, 94, 0)
SECOND = Colour(0, 114, 178)
SIDES = (FIRST, SECOND)
GREY = Colour(128, 132, 140)
NEUTRAL = GREY.faded(0.16)
CLEAR = GREY.faded(0.0)
#: For series that are not sides.
SERIES = (GREY, Colour(230, 159, 0), Colour(86, 180, 233), Colour(0, 158, 115), Colour(204, 121, 167), SECOND, FIRST)
#: For groups of countries, the first two of which are usually the sides.
GROUPS = (*SIDES, *SERIES[1:5])
#: `DIVERGING`, for differences that may be chance.
MUTED = (SECOND.faded(0.3), GREY.faded(0.05), FIRST.faded(0.3))
#: From the second side, through nothing, to the first. The ends stop where a number on them would be hard to read.
DIVERGING = (SECOND.faded(0.76), SECOND.faded(0.38), GREY.faded(0.04), FIRST.faded(0.38), FIRST.faded(0.76))
