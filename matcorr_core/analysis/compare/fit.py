"""The slow half of an analysis: cut out the two sides, and run both tests on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from matcorr_core.analysis.compare.kinds import Kind, kind_of
from matcorr_core.analysis.compare.selection import cut_side, cut_sides
from matcorr_core.analysis.settings import Method, Selection
from matcorr_core.arrays import FloatArray
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.calibrated.correlations import group_correlations, mean_correlations
from matcorr_core.inference.paper.two_sample import TwoSampleResult, two_sample_test
from matcorr_core.panel import Panel
from matcorr_core.panel.limits import require_affordable
from matcorr_core.panel.market import remove_market
from matcorr_core.panel.suspects import doubts
from matcorr_core.text import listing


@dataclass(frozen=True, eq=False)
class Fit:
    """Both tests, at their default thresholds.

    Attributes
    ----------
    panel : Panel
        The data as it was loaded.
    sides : pair of Panel
        The selected returns, named after their sides.
    tested : pair of Panel
        ``sides``, net of the market if the method says so.
    notes : tuple of str
        What the selection left out.
    """

    panel: Panel
    selection: Selection
    method: Method
    sides: tuple[Panel, Panel]
    tested: tuple[Panel, Panel]
    paper: TwoSampleResult
    calibrated: CalibratedResult
    notes: tuple[str, ...]

    @property
    def kind(self) -> Kind:
        """The kind of comparison."""
        return kind_of(self.selection)

    @cached_property
    def observed(self) -> tuple[FloatArray, FloatArray]:
        """The plain correlations of each side as `tested`."""
        first, second = (group_correlations(side).to_numpy() for side in self.tested)
        return first, second

    @cached_property
    def mean_correlations(self) -> tuple[float, float]:
        """Each side's mean over all the pairs that it has, whether or not the other has them."""
        whole = (cut_side(self.panel, self.selection, position)[0] for position in (0, 1))
        first, second = (float(np.nanmean(mean_correlations(side.values))) for side in whole)
        return first, second

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """What looks wrong in the series and dates that are compared."""
        countries = [country for side in self.sides for country in side.countries]
        compared = self.panel.dates.isin(self.sides[0].dates.union(self.sides[1].dates))
        return doubts(self.panel.select(countries=countries, industries=self.sides[0].industries, periods=compared))


def fit_sides(panel: Panel, selection: Selection, method: Method) -> Fit:
    """Run the paper's test, and the calibrated test that fits the selection."""
    sides, notes = cut_sides(panel, selection)
    countries, periods = sum(len(side.countries) for side in sides), max(len(side.dates) for side in sides)
    require_affordable(countries, len(sides[0].industries), periods, by_blocks=kind_of(selection).shares_countries)
    (first, second), thin = with_a_market(sides, method)
    sides, notes = (first, second), notes + thin
    tested = as_tested(sides[0], method), as_tested(sides[1], method)
    paper = two_sample_test(*tested, **paper_options(method))
    test = kind_of(selection).test(method)
    calibrated = test(*sides, **calibrated_options(method))
    return Fit(panel, selection, method, sides, tested, paper, calibrated, notes)


def refit_paper(fit: Fit, whitening: str) -> TwoSampleResult:
    """The paper's test on the same sides under another whitening."""
    if whitening == fit.method.whitening:
        return fit.paper
    return two_sample_test(*fit.tested, **paper_options(replace(fit.method, whitening=whitening)))


def with_a_market(sides: Sequence[Panel], method: Method) -> tuple[Sequence[Panel], tuple[str, ...]]:
    """If the market is to be removed, the sides without the industries that this would empty, and a note on them."""
    if not method.remove_market:
        return sides, ()
    kept = np.all([remove_market(side).observed.any(axis=(0, 2)) for side in sides], axis=0)
    if kept.all():
        return sides, ()
    industries = np.array(sides[0].industries, dtype=object)
    note = (
        f"Left out, as held only by countries with too few industries to tell a market: {listing(industries[~kept])}."
    )
    narrowed, further = with_a_market([side.select(industries=industries[kept]) for side in sides], method)
    return narrowed, (note, *further)


def as_tested(side: Panel, method: Method) -> Panel:
    """The returns that the tests see."""
    return remove_market(side) if method.remove_market else side


def calibrated_options(method: Method) -> dict[str, Any]:
    """The keywords of the calibrated comparisons that ``method`` sets."""
    return {name: getattr(method, name) for name in ("resamples", "seed", "remove_market", "robust")}


def paper_options(method: Method) -> dict[str, Any]:
    """The keywords of `one_sample_test` and `two_sample_test` that ``method`` sets."""
    return {name: getattr(method, name) for name in ("whitening", "bandwidth", "center", "fill", "ranks")}
