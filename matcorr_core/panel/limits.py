"""How large a panel may be: to be loaded at all, and to be analysed whole. Both are checked before memory is spent."""

import math
import os
import sys

from matcorr_core.errors import InputError
from matcorr_core.text import count

COUNTRIES = 500
INDUSTRIES = 2_000
CELLS = 30_000_000

#: An analysis that stays within this many gigabytes takes under 4 with Python and its libraries.
_GIGABYTES = 3.5
#: Python and the libraries reserve this much address space, most of it unused, and ``ulimit -v`` counts it all.
_GIGABYTES_RESERVED = 2.0
_GIGABYTES_VARIABLE = "MATCORR_MEMORY_GB"
#: The peak memory of an analysis, for each entry of one matrix between industries and for each cell of the panel.
_BYTES_AN_ENTRY = 70
_BYTES_A_CELL = 155
#: With fewer countries than this, two groups cannot be permuted, so the tests work on blocks of periods.
_FEWEST_TO_PERMUTE = 8


def require_holdable(countries: int, industries: int, periods: int) -> None:
    """Refuse to load a file or a study of this shape. Less of it can be chosen only once it is loaded."""
    for noun, number, limit in (("country", countries, COUNTRIES), ("industry", industries, INDUSTRIES)):
        if number > limit:
            raise InputError(
                f"The data names {count(number, noun)}; the limit is {limit:,}. Check that the {noun} column is "
                "the right one. Single stocks need a ticker column beside their country and industry."
            )
    cells = countries * industries * periods
    if cells > CELLS:
        raise InputError(
            f"The panel would be {size_text(countries, industries, periods)}, or {cells:,} cells; the limit is "
            f"{CELLS:,}. Keep only the columns and dates that you need, or use monthly data."
        )


def require_affordable(countries: int, industries: int, periods: int, *, by_blocks: bool = False) -> None:
    """Refuse an analysis that would not fit in memory.

    ``by_blocks`` says that it keeps a matrix for each block of periods, as the period flip and date-range tests do.
    """
    caveat = size_caveat(countries, industries, periods, by_blocks=by_blocks)
    if caveat:
        raise InputError(caveat)


def size_caveat(countries: int, industries: int, periods: int, *, by_blocks: bool = False) -> str | None:
    """Why a panel of this shape cannot be analysed whole, and how many industries can; None if it can."""
    matrices = countries
    if by_blocks or countries < _FEWEST_TO_PERMUTE:
        matrices += math.ceil(periods ** (2 / 3))

    def gigabytes(kept: int) -> float:
        return (_BYTES_AN_ENTRY * matrices * kept**2 + _BYTES_A_CELL * countries * kept * periods) / 1e9

    allowed = allowed_gigabytes()
    if gigabytes(industries) <= allowed:
        return None
    most = next(kept for kept in range(industries, -1, -1) if gigabytes(kept) <= allowed)
    fewer = f"at most {count(most, 'industry')}" if most >= 2 else "a shorter window"
    size = size_text(countries, industries, periods)
    return (
        f"Analysing {size} would take about {gigabytes(industries):.1f} GB of memory, "
        f"and the limit is {allowed:.3g} GB: every pair of industries is worked out for each country. Choose {fewer}, "
        f"or fewer countries. On a computer with more memory, set {_GIGABYTES_VARIABLE} to a higher limit."
    )


def allowed_gigabytes() -> float:
    """The memory that one analysis may take."""
    stated = os.environ.get(_GIGABYTES_VARIABLE)
    if not stated:
        cap = _cap_in_gigabytes()
        # A small cap must still leave room for small analyses, which fit in what the libraries have reserved.
        return min(_GIGABYTES, max(cap - _GIGABYTES_RESERVED, cap / 8))
    try:
        allowed = float(stated)
    except ValueError:
        allowed = math.nan
    if not allowed > 0:
        raise InputError(f"{_GIGABYTES_VARIABLE} is {stated}. Set it to a number of gigabytes, such as 8.")
    return allowed


def _cap_in_gigabytes() -> float:
    """The system's cap on this process's address space; infinite if there is none."""
    if sys.platform == "win32":
        return math.inf
    import resource

    cap, _ = resource.getrlimit(resource.RLIMIT_AS)
    return math.inf if cap == resource.RLIM_INFINITY else cap / 1e9


def size_text(countries: int, industries: int, periods: int) -> str:
    """Such as ``2 countries by 30 industries by 60 periods``."""
    return f"{count(countries, 'country')} by {count(industries, 'industry')} by {count(periods, 'period')}"
