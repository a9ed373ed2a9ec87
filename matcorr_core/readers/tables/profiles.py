"""What each column of a wide table holds, by its own numbers: levels, returns, or something that is no series."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.readers.tables.histories import typical

#: Fewer values than the first show nothing. As many as the second, without a loss, are no chance.
_FEWEST_VALUES, _MANY_VALUES = 6, 20
#: Returns are negative this often at least, and levels at most.
_OFTEN, _SELDOM = 0.1, 0.01
#: No market typically moves by more in a month, or by more than the second in any shorter time.
WILDEST_MONTH, _WILDEST_DAY = 0.3, 0.12
#: An interest rate in percent is below this, and so it can pass for a price.
_HIGHEST_RATE = 20
_SMALLEST_VOLUME = 10_000
#: A rounded change differs from the true one by less than this share of a move.
_SAME_CHANGE = 0.1


@dataclass(frozen=True)
class Profiles:
    """A few statistics of each column. ``history`` has a row for each, in order of time.

    Attributes
    ----------
    count, falls, size : ndarray
        How many values are not zero, the share of those that are negative, and their typical size.
    changes : ndarray
        The changes in the logarithm, where there is one.
    """

    history: FloatArray
    per_year: float
    count: FloatArray
    falls: FloatArray
    size: FloatArray
    changes: FloatArray

    @classmethod
    def of(cls, history: FloatArray, per_year: float) -> Self:
        """The statistics of ``history``, which has ``per_year`` dates a year."""
        count = (np.abs(history) > 0).sum(axis=1)
        falls = (history < 0).sum(axis=1) / np.maximum(count, 1)
        changes = np.diff(np.log(np.where(history > 0, history, np.nan)))
        return cls(history, per_year, count, falls, typical(np.where(history == 0, np.nan, history)), changes)

    @property
    def are_constant(self) -> BoolArray:
        """A code never changes. A column of zeros is left to be flagged as a dead series."""
        is_flat = np.fmax.reduce(self.history, axis=1) == np.fmin.reduce(self.history, axis=1)
        return is_flat & (self.count >= _FEWEST_VALUES)

    @property
    def are_returns(self) -> BoolArray:
        """Returns are often negative."""
        return self.falls >= _OFTEN

    @property
    def are_levels(self) -> BoolArray:
        """Levels are never negative. A short run of returns may not be either, but is neither large nor smooth."""
        is_positive = (self.falls < _SELDOM) & (self.count > 0)
        if not self.are_returns.any():
            return is_positive
        is_large = self.size > 10 * np.median(self.size[self.are_returns])
        is_smooth = (self.count > _FEWEST_VALUES) & (typical(self.changes) < _WILDEST_DAY)
        return is_positive & ((self.count >= _MANY_VALUES) | is_large | is_smooth)

    @property
    def may_be_volumes(self) -> BoolArray:
        """Positive numbers that jump as no price does; or large whole ones, among fractions, that jump and revert."""
        move = typical(self.changes)
        is_whole = ~(self.history % 1 > 0).any(axis=1)
        is_restless = (move > _WILDEST_DAY) | (_persistence(self.changes) < -0.2)
        is_count = is_whole & (self.size > _SMALLEST_VOLUME) & is_restless & (self.are_levels & ~is_whole).any()
        return self.are_levels & (self.count >= _FEWEST_VALUES) & (is_count | (move > wildest_move(self.per_year)))

    @property
    def may_be_rates(self) -> BoolArray:
        """Small positive numbers in a table of returns."""
        return self.are_levels & (self.size < _HIGHEST_RATE) & (self.are_returns.sum() > self.are_levels.sum())

    @property
    def may_be_running_totals(self) -> BoolArray:
        """Numbers of either sign among levels that remember their last value, as a year's return so far does."""
        return self.are_returns & (self.count >= _MANY_VALUES) & (_persistence(self.history) > 0.6)

    def changes_of(self, levels: Sequence[int], others: Sequence[int]) -> dict[int, int]:
        """Those of ``others`` that are the change in one of ``levels``, in percent, decimals or points; and which."""
        signs = np.nan_to_num(np.sign(self.changes[levels]))
        found = {}
        for other in others:
            stated = self.history[other, 1:]
            level = levels[int(np.argmax(signs @ np.nan_to_num(np.sign(stated))))]
            simple = np.expm1(self.changes[level])
            forms = np.array([simple, 100 * simple, np.diff(self.history[level])])
            if (typical(forms - stated) < _SAME_CHANGE * typical(forms)).any():
                found[other] = level
        return found


def wildest_move(per_year: float) -> float:
    """The largest typical change in the logarithm of a price that a market could have."""
    return max(WILDEST_MONTH * (12 / per_year) ** 0.5, _WILDEST_DAY)


def _persistence(values: FloatArray) -> FloatArray:
    """For each row, roughly the correlation of a value with the one before it."""
    count = np.maximum(np.isfinite(values).sum(axis=1, keepdims=True), 1)
    with np.errstate(all="ignore"):
        centred = np.nan_to_num(values - np.nansum(values, axis=1, keepdims=True) / count)
        return (centred[:, 1:] * centred[:, :-1]).sum(axis=1) / (centred**2).sum(axis=1)
