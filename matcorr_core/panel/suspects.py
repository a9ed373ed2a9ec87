"""Returns that are more likely faults in the data than events in the market."""

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray

#: What each kind is called, and its likely cause. A return gets the first kind that fits.
KINDS = {
    "below -100%": "A return below -100% is impossible: a percent among decimals, or a code for missing.",
    "100-fold jump": "A 100-fold jump is often a price that switched units, as between pence and pounds.",
    "wrong scale": "A series on the wrong scale is often in percent among decimals, or the reverse.",
    "dead series": "A dead series has stopped moving: it was probably discontinued, and its last level repeated.",
    "extreme move": "An extreme move, below -90% or above 150%, is often a split that was not adjusted for.",
}
#: How the notes begin that cast doubt on every result. Saved studies hold these words.
SUSPECTS_KEPT, MIXED_CURRENCIES = "Suspect values were kept", "The data mixes currencies"
#: Halfway to a hundredfold allows for a true move of the market on top of the fault.
_JUMP = 50
_EXTREME_LOSS, _EXTREME_GAIN = -0.9, 1.5
_SCALE, _FEWEST_FOR_SCALE = 20, 6
#: A quarter of a year without a move is dead at the end of a series; in its middle, twice that.
_DEAD_SHARE_OF_YEAR, _FEWEST_DEAD = 0.25, 3


def flag_suspects(series: IntArray, returns: FloatArray, per_year: int) -> IntArray:
    """For returns sorted by series and date: the position of each one's kind in `KINDS`, or -1 if it is sound."""
    is_jump = (returns >= _JUMP - 1) | ((returns > -1) & (returns <= 1 / _JUMP - 1))
    is_extreme = (returns < _EXTREME_LOSS) | (returns > _EXTREME_GAIN)
    off_scale = _is_off_scale(series, returns)
    conditions = [(returns < -1) & ~off_scale, is_jump & ~off_scale, off_scale, _is_dead(series, returns, per_year)]
    return np.select([*conditions, is_extreme], range(len(KINDS)), -1)


def suspect_events(series: IntArray, kinds: IntArray) -> tuple[IntArray, IntArray]:
    """The first row and the length of each event, worst kind first. A dead or mis-scaled stretch is one event."""
    rows = np.flatnonzero(kinds >= 0)
    is_stretch = np.isin(np.array(list(KINDS))[kinds[rows]], ("wrong scale", "dead series"))
    continues = (np.diff(rows, prepend=-2) == 1) & (kinds[rows] == kinds[rows - 1]) & (series[rows] == series[rows - 1])
    starts = np.flatnonzero(~(is_stretch & continues))
    order = np.argsort(kinds[rows[starts]], kind="stable")
    return rows[starts][order], np.diff(starts, append=len(rows))[order]


def _is_off_scale(series: IntArray, returns: FloatArray) -> np.ndarray:
    """By each series' geometric mean move, which a few glitches do not shift."""
    moves = returns != 0
    counts = np.bincount(series, moves)
    sizes = np.bincount(series, np.log(np.abs(np.where(moves, returns, 1)))) / np.maximum(counts, 1)
    judged = counts >= _FEWEST_FOR_SCALE
    if not judged.any():
        return np.zeros(len(series), bool)
    usual = np.quantile(sizes[judged], 0.5, method="lower")
    return (judged & (np.abs(sizes - usual) > np.log(_SCALE)))[series]


def _is_dead(series: IntArray, returns: FloatArray, per_year: int) -> np.ndarray:
    is_dead = np.zeros(len(series), bool)
    flat = np.flatnonzero(returns == 0)
    if len(flat):
        run = np.cumsum(np.concatenate([[False], (np.diff(flat) > 1) | (np.diff(series[flat]) != 0)]))
        ends_series = (flat == len(series) - 1) | (series[flat] != series.take(flat + 1, mode="clip"))
        shortest = max(_DEAD_SHARE_OF_YEAR * per_year, _FEWEST_DEAD) * np.where(np.bincount(run, ends_series), 1, 2)
        is_dead[flat] = (np.bincount(run) >= shortest)[run]
    return is_dead
