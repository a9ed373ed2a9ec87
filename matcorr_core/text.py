"""How numbers and lists are worded, the same in every message, page and export."""

import math
from collections.abc import Iterable


def count(number: int, noun: str) -> str:
    """``1 country``, ``3 countries``, ``1,200 months``."""
    if number == 1:
        return f"1 {noun}"
    irregular = noun.endswith("y") and not noun.endswith("day")
    plural = noun if noun.endswith("series") else f"{noun[:-1]}ies" if irregular else f"{noun}s"
    return f"{number:,} {plural}"


def number_text(number: int) -> str:
    """``none``, ``1,200``."""
    return f"{number:,}" if number else "none"


def listing(names: Iterable[object], most: int = 6) -> str:
    """``Oil, Coal and Steel``; past ``most`` names, ``Oil, Coal and 7 more``."""
    items = [str(name) for name in names]
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def pvalue_text(pvalue: float) -> str:
    """``0.042``, or ``< 0.001``."""
    if math.isnan(pvalue):
        return ""
    return "< 0.001" if pvalue < 0.001 else f"{pvalue:.3f}"


def pvalue_clause(pvalue: float) -> str:
    """``p = 0.042``, or ``p < 0.001``."""
    return f"p {pvalue_text(pvalue)}" if pvalue < 0.001 else f"p = {pvalue_text(pvalue)}"


def share_text(share: float) -> str:
    """A share in whole percent that never rounds something down to nothing."""
    return "under 1%" if 0 < share < 0.005 else f"{share:.0%}"


def signed_percent_text(share: float) -> str:
    """Such as ``+1.25%``. What rounds to nothing has no sign."""
    return f"{share:+z.2%}".replace("+0.00%", "0.00%")


def weight_text(weight: float) -> str:
    """Most eligible holdings get nothing, and a grid of "0.0%" would hide those that get something."""
    return f"{weight:z.1%}" if weight else "0"


def level_text(alpha: float) -> str:
    """A significance level: ``5%``, ``0.1%``."""
    return f"{100 * alpha:g}%"
