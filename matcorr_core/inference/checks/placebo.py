"""Rerun the tests on random splits of the same countries, where the grouping can explain nothing."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import FEWEST_COUNTRIES, period_flip_test
from matcorr_core.inference.calibrated.arrangements import relabellings
from matcorr_core.inference.calibrated.country_permutation import CountryPool
from matcorr_core.inference.calibrated.preparation import Sides
from matcorr_core.inference.paper.two_sample import two_sample_test
from matcorr_core.inference.results import HypothesisResult
from matcorr_core.panel import Panel

#: Five countries are the fewest with several ways to be split.
FEWEST_COUNTRIES_IN_ALL = 5
#: Enough to tell whether a p-value is under 0.001, which is all that is asked of each split.
_RESAMPLES = 999


@dataclass(frozen=True, eq=False)
class Placebo:
    """One test's p-values on those random splits, into groups of ``sizes``, that it could be run on."""

    sizes: tuple[int, int]
    pvalues: FloatArray

    def alarms(self, alpha: float) -> int:
        """How many splits the test calls different."""
        return int(np.count_nonzero(self.pvalues <= alpha))


def paper_placebo(tested: tuple[Panel, Panel], splits: int, seed: int, **options: Any) -> Placebo:
    """`two_sample_test` with ``options``, on groups of the sides' sizes."""
    return _on_panels(partial(two_sample_test, **options), tested, splits, seed)


def flip_placebo(
    sides: tuple[Panel, Panel], splits: int, seed: int, *, remove_market: bool, robust: bool = False
) -> Placebo:
    """`period_flip_test` on the same splits. It is right to fire wherever the countries really differ."""
    test = partial(period_flip_test, resamples=_RESAMPLES, seed=seed, remove_market=remove_market, robust=robust)
    return _on_panels(test, sides, splits, seed)


def permutation_placebo(
    sides: tuple[Panel, Panel], splits: int, seed: int, *, remove_market: bool, robust: bool = False
) -> Placebo:
    """The permutation test on the same splits, or on the nearest sizes that it can take."""
    everyone, own = _pooled(sides)
    first = min(max(int(own.sum()), FEWEST_COUNTRIES), len(own) - FEWEST_COUNTRIES)
    start = np.arange(len(own)) < first
    try:
        halves = Sides(*_split(everyone, start)).on_common_dates()
        pool = CountryPool.of(halves.without_market() if remove_market else halves, robust=robust)
    except InputError:
        return Placebo(_sizes(start), np.empty(0))
    return Placebo(_sizes(start), pool.pvalues(_random_splits(start, splits, seed), _RESAMPLES, seed))


def _on_panels(
    test: Callable[[Panel, Panel], HypothesisResult], sides: tuple[Panel, Panel], splits: int, seed: int
) -> Placebo:
    everyone, own = _pooled(sides)
    pvalues = []
    for split in _random_splits(own, splits, seed):
        # A split that leaves a side without enough data is not counted; the number that were is reported.
        with suppress(InputError):
            pvalues.append(test(*_on_shared_industries(*_split(everyone, split))).pvalue)
    return Placebo(_sizes(own), np.array(pvalues))


def _on_shared_industries(first: Panel, second: Panel) -> tuple[Panel, Panel]:
    shared = first.observed.any(axis=(0, 2)) & second.observed.any(axis=(0, 2))
    if shared.all():
        return first, second
    industries = np.compress(shared, first.industries).tolist()
    return first.select(industries=industries), second.select(industries=industries)


def _pooled(sides: tuple[Panel, Panel]) -> tuple[Panel, BoolArray]:
    """All the countries in one panel, and which are the first side's."""
    first, second = sides
    countries = first.countries + second.countries
    everyone = Panel(np.concatenate([first.values, second.values]), countries, first.industries, first.dates)
    return everyone, np.arange(len(countries)) < len(first.countries)


def _split(everyone: Panel, marked: BoolArray) -> tuple[Panel, Panel]:
    first, second = (
        replace(everyone, values=everyone.values[side], countries=tuple(compress(everyone.countries, side)), name=name)
        for side, name in ((marked, "one random group"), (~marked, "the other"))
    )
    return first, second


def _random_splits(own: BoolArray, splits: int, seed: int) -> BoolArray:
    """One a row; every split but ``own``, if there are no more than ``splits``."""
    # Another seed than the tests', or each split would turn up again among its own resamples.
    return relabellings(own, splits, seed + 1)[:, 1:].T > 0


def _sizes(marked: BoolArray) -> tuple[int, int]:
    return int(marked.sum()), int((~marked).sum())
