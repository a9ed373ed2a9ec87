"""Search a history for breaks: split it at the clearest, search both sides again, and date each between the others."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS, mean_correlations
from matcorr_core.inference.time.cusum import Profile, Scan, detectable_step, scan_for_break
from matcorr_core.inference.time.scores import PatternScores, Scores, level_scores, without_volatility
from matcorr_core.panel import Panel

#: A shorter stretch leaves too few dates to choose among.
SHORTEST_SCAN = 60


class Break(NamedTuple):
    """Dates are positions among the panel's periods."""

    kind: str
    date: int
    earliest: int
    latest: int
    pvalue: float
    step: int


@dataclass(frozen=True)
class _Stretch:
    """The periods from ``start`` up to ``stop``, searched for one ``kind`` of break."""

    kind: str
    start: int
    stop: int

    @property
    def periods(self) -> int:
        return self.stop - self.start


class Search:
    """Tests and dates each stretch of a panel once, however many levels it is judged at."""

    def __init__(self, panel: Panel, resamples: int, seed: int) -> None:
        self.panel = panel
        has_pattern = np.count_nonzero(panel.observed.any(axis=(0, 2))) > 2
        self.kinds = ("level", "pattern") if has_pattern else ("level",)
        # In daily data, correlation differs from nearly every month to the next. So breaks lie half a year apart,
        # unless the whole history is too short for that.
        self.spacing = max(FEWEST_PERIODS, min(panel.frequency.per_year // 2, len(panel.dates) // 5))
        self._scaled = without_volatility(panel.values)
        self._resamples = resamples
        self._seed = seed
        self._tests: dict[_Stretch, Scan] = {}
        self._splits: dict[_Stretch, int] = {}
        self._datings: dict[_Stretch, tuple[int, ...]] = {}

    def test(self, kind: str) -> Scan:
        """The test for any break of this kind in the whole history."""
        return self._test(_Stretch(kind, 0, len(self.panel.dates)))

    def detectable_change(self, alpha: float) -> float:
        """The change in mean correlation at mid-sample that the scan of the level finds with the usual power."""
        (scores,) = level_scores(self._scaled)
        # For normal returns with correlation r, the level score has the mean r / (1 + √(1 - r²)). This is its slope.
        root = np.sqrt(1 - np.nanmean(mean_correlations(self.panel.values)) ** 2)
        slope = 1 / (root * (1 + root))
        return float(detectable_step(scores, self.test("level"), alpha) / slope)

    def breaks(self, kind: str, alpha: float) -> list[Break]:
        """Every break of this kind at level ``alpha``, oldest first.

        The other breaks in a stretch pull on the date at which it is split, so each is dated anew between its
        neighbours.
        """
        end = len(self.panel.dates)
        splits = self._split(_Stretch(kind, 0, end), alpha, outer_pvalue=0, step=1)
        stops = [date for date, _, _ in splits] + [end]
        breaks: list[Break] = []
        for (_, pvalue, step), stop in zip(splits, stops[1:], strict=True):
            start = breaks[-1].date if breaks else 0
            date, earliest, latest = self._dated(_Stretch(kind, start, stop))
            breaks.append(Break(kind, date, earliest, latest, pvalue, step))
        return breaks

    def _split(self, stretch: _Stretch, alpha: float, outer_pvalue: float, step: int) -> list[tuple[int, float, int]]:
        """The date, p-value and step of every split within a stretch, oldest first."""
        if stretch.periods * FEWEST_PERIODS < SHORTEST_SCAN * self.spacing:
            return []
        pvalue = max(self._test(stretch).pvalue, outer_pvalue)
        if pvalue > alpha:
            return []
        if stretch not in self._splits:
            profile = Profile(self._scores(stretch), stretch.periods, self._margin(stretch))
            self._splits[stretch] = stretch.start + profile.date
        date = self._splits[stretch]
        before = self._split(replace(stretch, stop=date), alpha, pvalue, step + 1)
        after = self._split(replace(stretch, start=date), alpha, pvalue, step + 1)
        return [*before, (date, pvalue, step), *after]

    def _test(self, stretch: _Stretch) -> Scan:
        if stretch not in self._tests:
            scores, margin = self._scores(stretch), self._margin(stretch)
            self._tests[stretch] = scan_for_break(scores, stretch.periods, margin, self._resamples, self._seed)
        return self._tests[stretch]

    def _dated(self, stretch: _Stretch) -> tuple[int, ...]:
        """The date of the one break in a stretch, then the earliest and the latest that it could have."""
        if stretch not in self._datings:
            profile = Profile(self._scores(stretch), stretch.periods, self.spacing)
            dates = (profile.date, *profile.date_range())
            self._datings[stretch] = tuple(stretch.start + date for date in dates)
        return self._datings[stretch]

    def _margin(self, stretch: _Stretch) -> int:
        """The periods that a split leaves at each end."""
        return max(self.spacing, stretch.periods // 10)

    def _scores(self, stretch: _Stretch) -> Iterable[Scores]:
        scaled = self._scaled[..., stretch.start : stretch.stop]
        return level_scores(scaled) if stretch.kind == "level" else PatternScores(scaled)
