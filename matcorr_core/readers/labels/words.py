"""Names as words: what several names share, and what is left of each without it."""

import re
from collections.abc import Iterable, Sequence

from matcorr_core.panel.sectors import is_industry_word, is_known_industry

_MARKS = " _|/:.,–-"
_WORD = re.compile(r"\([^()]*\)|[^\s_|/:.,–(-]+|\(")


def cut_words(name: str, at: int) -> tuple[str, str]:
    """A name cut after its first ``at`` words, or before its last ``-at``. With too few words, a side is empty."""
    starts = [word.start() for word in _WORD.finditer(name)]
    if abs(at) >= len(starts):
        return (name, "") if at > 0 else ("", name)
    cut = starts[at] if at else 0
    return name[:cut].rstrip(_MARKS), name[cut:]


def shared_start(names: Sequence[str]) -> str:
    """The words with which every name begins."""
    size = _shared_words([_words(name) for name in names])
    return cut_words(names[0], size)[0] if size else ""


def without_shared_words(names: Iterable[str]) -> dict[str, str]:
    """Each name without the first and the last words that all of them have, such as an index provider's.

    Words stay where they are part of an industry's name, as in Consumer Goods and Consumer Services, or where only
    a number or a letter would be left, as in Sector 1 and Sector 2.
    """
    short = {name: name for name in names}
    if len(short) < 2:
        return short
    for direction in (1, -1):
        words = [_words(name)[::direction] for name in short.values()]
        if any(map(is_known_industry, short.values())):
            break
        for size in range(_shared_words(words), 0, -1):
            cuts = {name: cut_words(short[name], direction * size) for name in short}
            rest = {name: end if direction > 0 else start for name, (start, end) in cuts.items()}
            if _still_names(list(rest.values())) and not is_industry_word(words[0][size - 1]):
                short = rest
                break
    return short


def _words(name: str) -> list[str]:
    return _WORD.findall(name.casefold())


def _shared_words(words: list[list[str]]) -> int:
    size = 0
    for column in zip(*words, strict=False):
        if len(set(column)) > 1:
            break
        size += 1
    return size


def _still_names(rest: list[str]) -> bool:
    return len(set(rest)) == len(rest) and all(sum(map(str.isalpha, name)) >= 2 for name in rest)
