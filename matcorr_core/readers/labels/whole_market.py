"""Point out a series of the whole market among its sectors. It is their sum, so it is no industry to compare."""

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.panel import Panel
from matcorr_core.panel.sectors import is_whole_market
from matcorr_core.text import listing

#: How the note begins, for a page that wants to show it more clearly than the others.
WHOLE_MARKET = "Not an industry"
#: A whole market leaves at most this share of its variance unexplained by its sectors.
_UNEXPLAINED = 0.03
#: It rests on several of them: none makes up more than this share of it.
_LARGEST_PART = 0.6
_FEWEST_SECTORS, _MOST_SECTORS, _PERIODS_A_SERIES = 3, 100, 3


def whole_market_notes(panel: Panel) -> list[str]:
    """A note if some series are well-known tickers of a whole market, or are a mix of the other series."""
    names = [name for name in panel.industries if is_whole_market(name)]
    for returns in panel.values:
        held = np.flatnonzero(np.isfinite(returns).any(axis=1))
        mixed = _mix_of_the_others(returns[held])
        if mixed is not None:
            names.append(panel.industries[held[mixed]])
    if not names or len(set(names)) == len(panel.industries):
        return []
    return [
        f"{WHOLE_MARKET}, it seems, but a whole market: {listing(dict.fromkeys(names))}. Such a series is made of "
        "the others, so it raises the average correlation. Leave it out, unless you want it there."
    ]


def _mix_of_the_others(returns: FloatArray) -> int | None:
    """The series that the others explain best, if they explain nearly all of it, and far more than of one another."""
    shared = returns[:, np.isfinite(returns).all(axis=0)]
    size, periods = shared.shape
    if not _FEWEST_SECTORS < size <= _MOST_SECTORS or periods < _PERIODS_A_SERIES * size:
        return None
    if np.abs(shared).max() > 10 or shared.std(axis=1).min() < 1e-6:
        return None
    precision = np.linalg.inv(np.corrcoef(shared) + 1e-6 * np.eye(size))
    best = int(np.argmax(np.diag(precision)))
    unexplained = periods / (periods - size) / precision[best, best]
    parts = np.abs(np.delete(precision[best], best))
    stands_out = precision[best, best] > 3 * np.median(np.diag(precision))
    return best if unexplained < _UNEXPLAINED and stands_out and parts.max() < _LARGEST_PART * parts.sum() else None
