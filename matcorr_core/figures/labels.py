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
