"""What the calibrated comparisons do to their two sides first. Nothing is ever filled."""

import warnings
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from matcorr_core.arrays import observed_mean
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.inference.sides import as_sides
from matcorr_core.panel import Panel, PanelLike
from matcorr_core.panel.market import remove_market
from matcorr_core.panel.validation import require_distinct_series, require_size
from matcorr_core.text import count

#: The periods that a pair of industries needs in common before its correlation is used.
FEWEST_PERIODS = 24
#: Returns of traded assets stay well below this correlation with the period before.
_STRONG_AUTOCORRELATION = 0.3


class CalibrationWarning(MatcorrWarning):
    """The data is of a kind on which a calibrated test is known to miss its level."""


class TooFewCountriesError(InputError):
    """The countries are too few to permute, though `period_flip_test` may work."""


@dataclass(frozen=True, eq=False)
class Sides:
    """Two panels of the same industries, and a sentence for each change that was made to them."""

    first: Panel
    second: Panel
    market_removed: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def checked(cls, a: PanelLike, b: PanelLike) -> Self:
        """Refuse sides that are too short, or hold a constant or a duplicated series; warn of slow-moving ones."""
        sides = as_sides(a, b)
        for side in sides:
            require_size(side, periods=FEWEST_PERIODS)
            require_distinct_series(side)
        return cls(*sides).with_caveats(*map(_serial_caveat, sides))

    @property
    def panels(self) -> tuple[Panel, Panel]:
        """The first side, then the second."""
        return self.first, self.second

    @property
    def period(self) -> str:
        """What a period is called, such as ``month``."""
        return self.first.frequency.period

    def changed(self, first: Panel, second: Panel, *notes: str) -> Self:
        """Other panels, with the sentences that explain them."""
        return replace(self, first=first, second=second, notes=(*self.notes, *notes))

    def with_caveats(self, *caveats: str | None) -> Self:
        """Warn of each caveat that applies, and keep it as a note."""
        notes = tuple(filter(None, caveats))
        for note in notes:
            warnings.warn(note, CalibrationWarning, stacklevel=3)
        return self.changed(*self.panels, *notes)

    def without_market(self) -> Self:
        """Each side net of its countries' markets."""
        first, second = (remove_market(replace(side, notes=())) for side in self.panels)
        return replace(self.changed(first, second, *first.notes, *second.notes), market_removed=True)

    def on_common_dates(self) -> Self:
        """Only the periods in which both sides have some return."""
        first_dates, second_dates = (side.dates[side.observed.any(axis=(0, 1))] for side in self.panels)
        common = first_dates.intersection(second_dates)
        if len(common) < FEWEST_PERIODS:
            raise InputError(
                f"{self.first.name} and {self.second.name} have {count(len(common), self.period)} in common; at "
                f"least {FEWEST_PERIODS} are needed. Widen the date window or, for the same markets at different "
                "times, use the date-range test."
            )
        if all(len(side.dates) == len(common) for side in self.panels):
            return self
        first, second = (side.select(periods=side.dates.isin(common)) for side in self.panels)
        note = f"Only the {count(len(common), self.period)} in which both sides have returns are compared."
        return self.changed(first, second, note)


def _serial_caveat(side: Panel) -> str | None:
    deviations = np.nan_to_num(side.values - observed_mean(side.values, axis=2), copy=False).ravel()
    variation, carried = deviations @ deviations, deviations[1:] @ deviations[:-1]
    # A short sample passes that bar by chance, so it must also pass 2.5 standard errors of a single series.
    if carried <= max(_STRONG_AUTOCORRELATION, 2.5 / len(side.dates) ** 0.5) * variation:
        return None
    return (
        f"Returns in {side.name} have a correlation of {carried / variation:.2f} with the {side.frequency.period} "
        "before, and on such data the calibrated tests raise too many false alarms. Check that these are returns, and "
        "not levels or smoothed values; if they are, use a coarser frequency, or the paper's test with whitening."
    )
