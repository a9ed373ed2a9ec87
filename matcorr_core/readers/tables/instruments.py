"""Recognise one instrument's open, high, low and close from the numbers, whatever the columns are called.

Three things give them away. Each open is near the close before it. The high and the low bound the other two in every
row, within a few moves of each other. And a close moves almost as one with its adjusted form.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.readers.tables.histories import median, typical

_RECENT_ROWS = 250
#: With fewer rows than the first, nothing is judged. With fewer than the second, only a close match counts.
_FEWEST_ROWS, _ENOUGH_ROWS, _ROWS_A_COLUMN = 4, 12, 4
#: Real files have a few rows in which the high is below the close.
_NEARLY_ALWAYS = 0.97
#: In typical moves: the widest range from low to high; a gap that is no more than a night's; a gap of rounding.
_WIDEST_RANGE, _SMALL_GAP, _ROUNDING = 8, 0.25, 0.02
#: An open is nearer to the close before it than a close is to the open before it, by this factor at least.
_LEAD = 0.6
#: A close lands anywhere between its low and high, so its place among them changes by this much from row to row.
_RESTLESS = 0.25
#: Two columns move as one if their changes differ by under this share of a move.
_AS_ONE = 0.1
#: An adjusted close is within this factor of the close. A market value is not.
_FARTHEST_ADJUSTED = 1000
#: Another instrument's moves are within this factor of the close's, and over this many rows it drifts away.
_WILDEST_RIVAL, _DRIFT_ROWS = 2.5, 9


@dataclass(frozen=True)
class _Prices:
    """The logarithms of some columns, a row each, and how each pair of them compares.

    Attributes
    ----------
    move : ndarray
        Each column's typical change.
    distance : ndarray
        How far apart a pair typically is.
    is_above : ndarray of bool
        Whether the first of a pair is nearly always at or above the second, and close to it.
    gap : ndarray
        The typical distance of the first of a pair from the second's value in the row before.
    as_one : ndarray of bool
        Whether a pair has the same changes, or nearly.
    """

    logs: FloatArray
    rows: int
    move: FloatArray
    distance: FloatArray
    is_above: BoolArray
    gap: FloatArray
    as_one: BoolArray

    @classmethod
    def of(cls, logs: FloatArray) -> Self:
        changes = np.diff(logs)
        move = typical(np.where(changes == 0, np.nan, changes))
        smaller_move = np.minimum.outer(move, move)
        differences = logs[:, None] - logs[None]
        distance = typical(differences)
        together = np.isfinite(differences).sum(axis=2)
        is_above = ((differences >= 0).sum(axis=2) >= _NEARLY_ALWAYS * together) & (together >= _FEWEST_ROWS)
        is_above &= distance <= _WIDEST_RANGE * smaller_move
        gaps = np.abs(logs[:, None, 1:] - logs[None, :, :-1])
        # In a falling market the low is the close in most rows, so a little of the mean gap breaks the medians' tie.
        gap = median(gaps) + _ROUNDING * np.nansum(gaps, axis=2) / np.maximum(together, 1)
        # Series that are often unchanged must not agree merely on those rows.
        has_moved = (changes[:, None] != 0) | (changes[None] != 0)
        apart = np.where(has_moved, np.diff(differences), np.nan)
        # Dividends make a steady drift between a close and its adjusted form.
        as_one = typical(apart - median(apart)[..., None]) < _AS_ONE * smaller_move
        rows = int(np.median(np.isfinite(logs).sum(axis=1)))
        return cls(logs, rows, move, distance, is_above, gap, as_one)

    @property
    def rules_out_chance(self) -> bool:
        """Whether there are rows enough. The more sectors a table has, the longer a few can look like fields."""
        return self.rows >= max(2 * _ENOUGH_ROWS, _ROWS_A_COLUMN * len(self.logs))

    def is_restless(self, column: int, bounds: list[int]) -> bool:
        """Whether a column lands anywhere between its bounds, and does not keep its place as a sector would."""
        high, low = self.logs[bounds]
        place = (self.logs[column] - low) / np.where(high > low, high - low, np.nan)
        return bool(typical(np.diff(place)) > _RESTLESS)

    def bounds(self, inner: list[int]) -> list[int]:
        """The nearest column above all of ``inner`` and the nearest below; none unless there are both."""
        others = [column for column in range(len(self.logs)) if column not in inner]
        nearest = sorted(others, key=lambda column: self.distance[column, inner].sum())
        highs = [column for column in nearest if self.is_above[column, inner].all()]
        lows = [column for column in nearest if self.is_above[inner, column].all() and column not in highs[:1]]
        return [highs[0], lows[0]] if highs and lows else []


def possible_closes(history: FloatArray) -> list[int]:
    """The columns that may be the close, the likeliest first; none if these are no fields of one instrument.

    ``history`` has a row for each column of the table, in order of time.
    """
    history = np.where(history == 0, np.nan, history)
    counts = (history > 0).sum(axis=1)
    is_price = (counts >= _FEWEST_ROWS) & ~(history < 0).any(axis=1)
    is_price &= np.fmax.reduce(history, axis=1) > np.fmin.reduce(history, axis=1)
    columns = np.flatnonzero(is_price)
    if len(columns) < 2:
        return []
    logs = np.log(history[columns])
    end = np.flatnonzero(np.isfinite(logs).sum(axis=0) >= 2).max(initial=_FEWEST_ROWS) + 1
    prices = _Prices.of(logs[:, max(end - _RECENT_ROWS, 0) : end])
    closes = _before_the_open(prices) or _between_bounds(prices) or _all_as_one(prices)
    # Of columns that are equal from first to last, any will do.
    different = {np.nan_to_num(logs[close]).tobytes(): close for close in reversed(closes)}
    return [int(columns[close]) for close in dict.fromkeys(closes) if close in different.values()]


def _before_the_open(prices: _Prices) -> list[int]:
    """The column that another takes up in the next row, and any that cannot be told from it."""
    gap = np.where(prices.gap < _LEAD * prices.gap.T, prices.gap / prices.move, np.inf)
    opening, close = (int(at) for at in np.unravel_index(np.argmin(np.nan_to_num(gap, nan=np.inf)), gap.shape))
    bounds = prices.bounds([opening, close])
    if prices.rules_out_chance:
        widest_gap = 1 if bounds and prices.is_restless(close, bounds) else _SMALL_GAP
    else:
        widest_gap = _SMALL_GAP if bounds and prices.rows >= 2 * len(prices.logs) else _ROUNDING
    if not gap[opening, close] < widest_gap:
        return []
    is_near = prices.distance[close] < np.log(_FARTHEST_ADJUSTED)
    is_rival = is_near & (prices.as_one[close] | _drift_away(prices, close))
    is_rival |= gap[opening] < 1.5 * gap[opening, close]
    return [close, *(int(column) for column in np.flatnonzero(is_rival) if column not in (opening, close, *bounds))]


def _drift_away(prices: _Prices, close: int) -> BoolArray:
    """Whether each column moves as much as the close does, and drifts away from it, as another instrument would."""
    apart = prices.logs - prices.logs[close]
    step, drift = typical(np.diff(apart)), typical(apart[:, _DRIFT_ROWS:] - apart[:, :-_DRIFT_ROWS])
    move = prices.move[close]
    is_alike = (prices.move < _WILDEST_RIVAL * move) & (step > move / _WILDEST_RIVAL)
    is_far = (prices.distance[close] > _WILDEST_RIVAL * move) & (drift > 1.5 * step)
    return is_alike & is_far & (prices.rows >= 2 * _ENOUGH_ROWS)


def _between_bounds(prices: _Prices) -> list[int]:
    """Without an open to go by, a column between a high and a low may be either, so all are offered."""
    if prices.rows < _ENOUGH_ROWS:
        return []
    for column in reversed(range(len(prices.logs))):
        bounds = prices.bounds([column])
        if not bounds:
            continue
        is_restless = prices.rules_out_chance and prices.is_restless(column, bounds)
        if is_restless or (prices.as_one[column, bounds].all() and prices.distance[bounds[0], bounds[1]] > 0):
            near = [int(other) for other in np.flatnonzero(prices.distance[column] < np.log(_FARTHEST_ADJUSTED))]
            return list(dict.fromkeys([column, *(other for other in near if other not in bounds), *bounds]))
    return []


def _all_as_one(prices: _Prices) -> list[int]:
    """Most columns are the same series in other forms, such as a close and an adjusted close."""
    largest = prices.as_one[np.argmax(prices.as_one.sum(axis=1))]
    if prices.rows < _ENOUGH_ROWS or largest.sum() < max(2, len(largest) - 1):
        return []
    return [int(column) for column in np.flatnonzero(largest)]
