"""Keep a user's text as text in Streamlit, which reads nearly every string as Markdown."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
#: Links, icons, emoji and arrows are found after escapes are resolved, so an invisible joiner has to break them.
_FOUND_AFTER_ESCAPES = re.compile(r"(?<=:)(?=[^\s\d])|(?<=:)(?=\w+:)|(?<=@)|(?<=www)(?=\.)|(?<=[-<>~])(?=[-=>])", re.I)


def plain(text: object) -> str:
    """``text`` escaped for any body, label or option that Streamlit renders as Markdown."""
    one_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\1", _FOUND_AFTER_ESCAPES.sub("\u2060", one_line))
