"""What the calibrated comparisons do to their two sides first. Nothing is ever filled."""

import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, observed_mean
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS, mean_correlations
from matcorr_core.inference.inputs import as_sides
from matcorr_core.panel import Panel, PanelLike
from matcorr_core.panel.limits import require_affordable
from matcorr_core.panel.market import remove_market
from matcorr_core.panel.validation import require_distinct_series, require_size
from matcorr_core.text import count

#: Returns of traded assets stay well below this correlation with the period before.
_STRONG_AUTOCORRELATION = 0.3


class CalibrationWarning(MatcorrWarning):
    """The data is of a kind on which a calibrated test is known to miss its level."""


class TooFewCountriesError(InputError):
    """The countries are too few to permute or to rank, though nothing is wrong with their returns."""


@dataclass(frozen=True, eq=False)
class Sides:
    """Two panels of the same industries, and a sentence for each change that was made to them.

    ``given`` holds the panels before any change, and only if the result is to show their plain correlations.
    """

    first: Panel
    second: Panel
    market_removed: bool = False
    notes: tuple[str, ...] = ()
    given: tuple[Panel, Panel] | None = None

    @classmethod
    def checked(cls, a: PanelLike, b: PanelLike, *, plain: bool = False, whitened: bool = False) -> Self:
        """Refuse sides that are too short, or hold a constant or a duplicated series; warn of slow-moving ones."""
        sides = as_sides(a, b)
        for side in sides:
            require_size(side, periods=FEWEST_PERIODS)
            require_distinct_series(side)
        caveats = [serial_caveat(side, whitened=whitened) for side in sides]
        return cls(*sides, given=sides if plain else None).with_caveats(*caveats)

    @property
    def panels(self) -> tuple[Panel, Panel]:
        """The first side, then the second."""
        return self.first, self.second

    @property
    def period(self) -> str:
        """What a period is called, such as ``month``."""
        return self.first.frequency.period

    @cached_property
    def plain_correlations(self) -> list[FloatArray]:
        """The `mean_correlations` of each side as it was `given`, but net of the market if the sides are."""
        given = self.given or ()
        return [mean_correlations((remove_market(side) if self.market_removed else side).values) for side in given]

    def with_a_correlation(self, pairs: BoolArray) -> BoolArray:
        """Those of ``pairs`` that have a correlation to show on both sides."""
        return np.all([pairs, *np.isfinite(self.plain_correlations)], axis=0)

    def require_affordable(self, *, by_blocks: bool) -> None:
        """Refuse sides that would not fit in memory, with a matrix for each country and perhaps for each block."""
        countries = sum(len(side.countries) for side in self.panels)
        periods = max(len(side.dates) for side in self.panels)
        require_affordable(countries, len(self.first.industries), periods, by_blocks=by_blocks)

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
        if self.given:
            note += f" The correlations shown rest on all the {self.period}s that each side has."
        return self.changed(first, second, note)


def serial_caveat(side: Panel, *, whitened: bool = False) -> str | None:
    """A sentence for returns that follow those of the period before; ``whitened`` if the verdict allows for it."""
    deviations = np.nan_to_num(side.values - observed_mean(side.values, axis=2), copy=False).ravel()
    variation, carried = deviations @ deviations, deviations[1:] @ deviations[:-1]
    # A short sample passes that bar by chance, so it must also pass 2.5 standard errors of a single series.
    if carried <= max(_STRONG_AUTOCORRELATION, 2.5 / len(side.dates) ** 0.5) * variation:
        return None
    period = side.frequency.period
    finding = f"Returns in {side.name} have a correlation of {carried / variation:.2f} with the {period} before"
    check = "Check that these are returns, and not levels or smoothed values"
    if whitened:
        return f"{finding}. The verdict allows for that, but the intervals of single pairs may be too narrow. {check}."
    return (
        f"{finding}, and on such data this test raises too many false alarms. {check}; if they are, use a coarser "
        "frequency, or the published test with whitening."
    )
