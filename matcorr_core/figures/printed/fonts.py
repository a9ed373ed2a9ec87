"""Find installed fonts for characters that Matplotlib's own font lacks, such as Chinese."""

from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_DEFAULT = "DejaVu Sans"
#: Tried before the rest: the wide-coverage fonts that Linux, Windows and macOS ship.
_PREFERRED = ("Noto Sans CJK", "Microsoft YaHei", "PingFang", "Hiragino Sans", "Arial Unicode", "WenQuanYi")


def fonts_for(text: str) -> tuple[list[str], str]:
    """Font families that draw ``text`` between them, and the characters that no installed font has."""
    families, missing = _fonts_for("".join(sorted({character for character in text if character.isprintable()})))
    return list(families), missing


@lru_cache(maxsize=64)
def _fonts_for(characters: str) -> tuple[tuple[str, ...], str]:
    families = []
    for family, path in _installed():
        try:
            font = FT2Font(path)
        except (OSError, RuntimeError):
            continue
        missing = "".join(character for character in characters if not font.get_char_index(ord(character)))
        if missing != characters:
            families.append(family)
        characters = missing
        if not missing:
            break
    return tuple(families) or (_DEFAULT,), characters


@cache
def _installed() -> list[tuple[str, str]]:
    paths = {
        font.name: font.fname
        for font in font_manager.fontManager.ttflist
        # "Last Resort" has a placeholder box for every character.
        if font.style == "normal" and font.weight in (400, "normal", "regular") and "Last Resort" not in font.name
    }
    return sorted(paths.items(), key=lambda font: (font[0] != _DEFAULT, not font[0].startswith(_PREFERRED), font[0]))
