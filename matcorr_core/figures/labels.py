"""Keep a user's text as text in a picture."""

import html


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
