"""Keep a user's text as text in a picture."""

import html
from collections.abc import Iterable, Sequence
from itertools import zip_longest


def plotly_text(text: object) -> str:
    """``text`` with nothing left that Plotly would read as a tag, a template field or mathematics."""
    return html.escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def shortened(text: str, longest: int = 26) -> str:
    """``text`` cut in the middle, since long names often differ only at the end."""
    if len(text) <= longest:
        return text
    tail = longest // 3
    return f"{text[: longest - tail - 1]}…{text[-tail:]}"


def text_pixels(text: str) -> float:
    """About how wide ``text`` is drawn in 12-pixel type."""
    ideographs = sum(ord(letter) > 0x2E7F for letter in text)
    capitals = sum(letter.isupper() for letter in text)
    return 12 * ideographs + 7.4 * capitals + 5.5 * (len(text) - ideographs - capitals)


def margin_pixels(labels: Iterable[str], font: int = 12) -> int:
    """A margin that is wide enough for an axis's ``labels``.

    Plotly widens one that is not, but then draws the whole figure again, and that takes most of a page's redraw.
    """
    return round(max(map(text_pixels, labels), default=0) * font / 12) + 12


def axis_names(names: Sequence[str], totals: Sequence[str], longest: int = 26) -> list[str]:
    """The names along one side of a heatmap, each `shortened` and followed by its total if it has one."""
    return [f"{shortened(name, longest)}  {total}".rstrip() for name, total in zip_longest(names, totals, fillvalue="")]
