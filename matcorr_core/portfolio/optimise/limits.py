"""The limits on a portfolio's weights, and whether they can be met."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np

from matcorr_core.arrays import BoolArray
from matcorr_core.errors import InputError
from matcorr_core.panel.labels import own_names
from matcorr_core.text import count, level_text, listing

#: Ten caps of 10% must count as 100%, whatever the rounding.
_SLACK = 1e-12
#: Short sales let a weight pass 100%, but a cap above this many times the capital was meant in percent.
_HIGHEST_CAP = 2


@dataclass(frozen=True)
class Limits:
    """No short sales, a cap on each weight, and the smallest position worth trading."""

    long_only: bool = False
    max_weight: float | None = None
    min_weight: float = 0.0

    def __post_init__(self) -> None:
        if self.long_only not in (True, False, None):
            raise InputError(
                f"long_only is {self.long_only!r}, but takes True or False. For a cap, write max_weight=0.25 for 25%."
            )
        if not isinstance(self.min_weight, Real) or not 0 <= self.min_weight < 1:
            raise InputError(
                f"The smallest position is {self.min_weight}. Give a fraction under 1, such as 0.01 for 1%."
            )
        if self.max_weight is None:
            return
        highest = 1 if self.long_only else _HIGHEST_CAP
        if not isinstance(self.max_weight, Real) or not 0 < self.max_weight <= highest:
            raise InputError(f"The cap is {self.max_weight}. Give a fraction of the whole, such as 0.2 for 20%.")
        if self.min_weight > self.max_weight or self.fewest_holdings * self.min_weight > 1 + _SLACK:
            raise InputError(
                f"No set of positions from {level_text(self.min_weight)} to {level_text(self.max_weight)} adds up "
                "to 100%. Lower the smallest position or raise the cap."
            )

    @property
    def fewest_holdings(self) -> int:
        """How many industries it takes to reach 100% under the cap."""
        return 1 if self.max_weight is None else max(math.ceil(1 / self.max_weight - _SLACK), 1)

    def require_reachable(self, industries: int, place: str = "") -> None:
        """Refuse limits under which this many industries cannot add up to 100%."""
        where = f" in {place}" if place else ""
        if not industries:
            raise InputError(f"No industry is left to hold{where}. Exclude fewer industries.")
        if self.max_weight is not None and industries < self.fewest_holdings:
            raise InputError(
                f"{count(industries, 'industry')} capped at {level_text(self.max_weight)} "
                f"{'reaches' if industries == 1 else 'reach'} only {level_text(industries * self.max_weight)}{where}. "
                f"Raise the cap to {math.ceil(1000 / industries) / 10:g}% or more, or allow more industries."
            )

    def describe(self) -> str:
        """Such as ``long only, at most 20% an industry``."""
        parts = ["long only" if self.long_only else "short sales allowed"]
        if self.max_weight is not None:
            parts.append(f"at most {level_text(self.max_weight)} an industry")
        if self.min_weight:
            parts.append(f"no position under {level_text(self.min_weight)}")
        return ", ".join(parts)


def not_excluded(industries: Sequence[object], excluded: Iterable[object] | None) -> BoolArray:
    """True for each of ``industries`` that may be held."""
    if excluded is None:
        excluded = ()
    elif isinstance(excluded, str) or not isinstance(excluded, Iterable):
        excluded = [excluded]
    names = own_names(excluded, industries)
    unknown = [name for name in names if name not in industries]
    if unknown:
        raise InputError(
            f"There is no industry called {listing(unknown)} to exclude. Choose from {listing(industries, 12)}."
        )
    return np.array([industry not in names for industry in industries])
