"""Say, before any work is done, what the paper's tests cannot do with a panel of this shape."""

import math
import warnings
from collections.abc import Sequence
from numbers import Real

from matcorr_core.errors import InputError, WhiteningWarning
from matcorr_core.inference.paper.whitening import ESTIMATED, WhiteningLike
from matcorr_core.panel import Panel
from matcorr_core.text import count

#: The longest side of a square matrix that is tested or inverted. Time grows with its cube.
LARGEST_MATRIX = 4_000
#: The same where the work is repeated: for each round of iterated whitening, or for each lasso.
LARGEST_REPEATED_MATRIX = 500
#: Centring shifts every standardised correlation between periods; from here on false alarms rise by half.
_NOTICEABLE_SHIFT = 0.25


def require_manageable(panel: Panel, whitening: WhiteningLike, axis: str, *, partial: bool) -> None:
    """Refuse at once a test that would take many minutes or gigabytes."""
    name = whitening if isinstance(whitening, str) else "known"
    tested = LARGEST_REPEATED_MATRIX if partial or name == "iterated" else LARGEST_MATRIX
    whitened = {"none": math.inf, "iterated": LARGEST_REPEATED_MATRIX}.get(name, LARGEST_MATRIX)
    most_industries, most_periods = (whitened, tested) if axis == "periods" else (tested, whitened)
    work = "iterated whitening" if name == "iterated" else "the test of partial correlation" if partial else "the test"
    _, industries, periods = panel.shape
    if periods > most_periods:
        coarser = {"day": "Use weeks or months, or shorten", "week": "Use months, or shorten"}
        raise InputError(
            f"There are {count(periods, panel.frequency.period)} in {panel.name}, and {work} takes at most "
            f"{most_periods:,}. {coarser.get(panel.frequency.period, 'Use weeks in place of days, or shorten')} "
            "the date window."
        )
    if industries > most_industries:
        raise InputError(
            f"There are {count(industries, 'industry')} in {panel.name}, and {work} takes at most "
            f"{most_industries:,}. Choose fewer industries, or merge some."
        )


def require_possible_bandwidth(bandwidth: int | None) -> None:
    """Refuse a bandwidth that no data could carry, even where the whitening in use would ignore it."""
    if bandwidth is not None and not (isinstance(bandwidth, Real) and bandwidth >= 0 and bandwidth % 1 == 0):
        raise InputError(
            f"The bandwidth is {bandwidth}, but it counts earlier periods. Choose a whole number, 0 or more, or let "
            "the data choose."
        )


def too_few_series(panel: Panel, whitening: WhiteningLike, axis: str) -> str | None:
    """Why the covariance to whiten with cannot be estimated from ``panel``, and the remedy; None if it can."""
    countries, industries, periods = panel.shape
    if axis == "periods":
        rows, columns, nouns = countries * periods, industries, ("observation", "industry")
    else:
        rows, columns, nouns = countries * industries, periods, ("series", panel.frequency.period)
    if not (isinstance(whitening, str) and whitening in ESTIMATED) or rows > columns:
        return None
    remedy = "choose fewer industries" if axis == "periods" else "shorten the date window"
    advice = f" Add countries or {remedy}." if countries > 1 else ""
    return (
        f"There are {count(rows, nouns[0])} for {count(columns, nouns[1])} in {panel.name}, and whitening needs more "
        f"than {columns:,}.{advice}"
    )


def why_not_whitened(panels: Sequence[Panel], whitenings: Sequence[WhiteningLike], axis: str) -> str | None:
    """Warn, and say why, if any panel has too few series for its whitening."""
    for panel, whitening in zip(panels, whitenings, strict=True):
        reason = too_few_series(panel, whitening, axis)
        if reason:
            note = f"No whitening was used, which is the published test's vector method. {reason}"
            warnings.warn(note, WhiteningWarning, stacklevel=3)
            return note
    return None


def centring_caveat(panel: Panel) -> str | None:
    """For the test on periods: a note if the correlation of -1/(q - 1) that centring leaves is enough to be found."""
    countries, industries, periods = panel.shape
    if math.sqrt(countries * industries) / (periods - 1) < _NOTICEABLE_SHIFT:
        return None
    return (
        f"Removing each series' mean over only {count(periods, panel.frequency.period)} itself correlates them by "
        f"{-1 / (periods - 1):.2f}, so with {count(countries * industries, 'series')} this test rejects too often. "
        "Widen the date window, or turn centring off."
    )
