"""Is this grouping of countries any better than a random one?"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.inference.calibrated.arrangements import neutral_order, relabellings
from matcorr_core.inference.calibrated.correlations import fisher_z, own_correlations
from matcorr_core.inference.calibrated.estimates import Estimates
from matcorr_core.inference.calibrated.gaps import allow_for_gaps, misses_periods
from matcorr_core.inference.calibrated.preparation import FEWEST_PERIODS, Sides, TooFewCountriesError
from matcorr_core.inference.calibrated.pvalues import PairStatistics, maxima_and_shifts, ratio, verdict_pvalue
from matcorr_core.inference.calibrated.result import CalibratedResult
from matcorr_core.panel import Panel, PanelLike
from matcorr_core.text import count, listing

METHOD = "Country permutation test"
#: Four against four can be split in 35 ways, the fewest from equal sides that can give a p-value under 0.05.
FEWEST_COUNTRIES = 4
FEWEST_COUNTRIES_A_PAIR = 3
#: The arithmetic is done on this many statistics at a time, which stay in the processor's cache.
_SLAB = 2**14
_REMEDY = "Add countries, or use the period flip test, which works from one country a side."


def country_permutation_test(
    a: PanelLike,
    b: PanelLike,
    resamples: int = 9999,
    seed: int = 0,
    *,
    alpha: float = 0.05,
    adjustment: str = "family-wise",
    remove_market: bool = False,
) -> CalibratedResult:
    """Test whether two groups' correlations differ by more than those of random groups of the same countries.

    Each country gives its own correlations, as Fisher's z. A pair's statistic is the pooled-variance
    t = (z̄₁ - z̄₂) / (s √(1/n₁ + 1/n₂)) over the countries that have the pair, and its null distribution comes
    from dealing the countries into two groups anew. Shared shocks and countries that differ do no harm.
    Nothing is filled; a country that misses periods weighs less, and is corrected for the level of z in the rest.

    Parameters
    ----------
    a, b : Panel or array shaped (countries, industries, periods)
        At least 4 countries each. A pair is testable if 3 a side have it for 24 periods.
    resamples : int
        How many random arrangements to draw. If there are no more than that, all are used.
    seed : int
    alpha : float
        The significance level.
    adjustment : {"family-wise", "false-discovery"}
        How the p-values of pairs and industries allow for there being many.
    remove_market : bool
        Compare what is left after each country's market. Groups that differ only in how strongly their
        industries follow the market then count as alike.
    """
    sides = Sides.checked(a, b).on_common_dates()
    if remove_market:
        sides = sides.without_market()
    pool = CountryPool.of(sides)
    in_first = np.arange(pool.size) < len(sides.first.countries)
    return pool.test(in_first, resamples, seed, alpha=alpha, adjustment=adjustment)


@dataclass(frozen=True, eq=False)
class CountryPool:
    """All that is known of the two sides' countries before they are split, so many splits can be tested cheaply.

    Attributes
    ----------
    order : ndarray
        For each row of ``z`` and ``weights``, the country's position in the first side followed by the second.
    z, weights : ndarray, shape (countries, pairs)
        Both are 0 where a country lacks a pair.
    """

    sides: Sides
    order: IntArray
    z: FloatArray
    weights: FloatArray

    @classmethod
    def of(cls, sides: Sides) -> Self:
        """The countries that have any pair. The sides must be on the same dates."""
        values = np.concatenate([side.values for side in sides.panels])
        correlations, split = own_correlations(values), len(sides.first.countries)
        usable = np.isfinite(correlations).sum(axis=1) > 0
        notes = [*_left_out(sides.first, usable[:split]), *_left_out(sides.second, usable[split:])]
        order = neutral_order(correlations)
        order = order[usable[order]]
        z, weights = fisher_z(correlations[order]), 1.0 - np.isnan(correlations[order])
        if misses_periods(values[order]):
            z, weights = allow_for_gaps(values[order], correlations[order])
            notes.append(
                f"The permutation test gives less weight to a country that misses some {sides.period}s, and allows "
                f"for how high or low all countries' correlations ran in the {sides.period}s it has."
            )
        return cls(sides.changed(*sides.panels, *notes), order, np.nan_to_num(z), weights)

    @property
    def size(self) -> int:
        """The number of countries on both sides, with or without a pair."""
        return sum(len(side.countries) for side in self.sides.panels)

    def test(
        self, in_first: BoolArray, resamples: int, seed: int, *, alpha: float = 0.05, adjustment: str = "family-wise"
    ) -> CalibratedResult:
        """The countries marked by ``in_first`` against the rest."""
        in_first, (first, second) = in_first[self.order], self.sides.panels
        testable = self._testable(in_first)
        z, weights = self.z[:, testable], self.weights[:, testable]
        return CalibratedResult.from_resampling(
            self.sides,
            _estimate(z, weights, in_first, testable),
            _pooled_t(z, weights),
            relabellings(in_first, resamples, seed),
            method=METHOD,
            null_hypothesis=(
                f"Correlations between industries differ no more between {first.name} and {second.name} than "
                "between random groups of the same countries."
            ),
            alpha=alpha,
            adjustment=adjustment,
        )

    def pvalue(self, in_first: BoolArray, resamples: int, seed: int) -> float:
        """The p-value of `test`, without the work for single pairs."""
        in_first = in_first[self.order]
        testable = self._testable(in_first)
        statistics = _pooled_t(self.z[:, testable], self.weights[:, testable])
        found = maxima_and_shifts(statistics, relabellings(in_first, resamples, seed), int(testable.sum()))
        return verdict_pvalue(*found, market_removed=self.sides.market_removed)

    def _testable(self, in_first: BoolArray) -> BoolArray:
        fewest = np.minimum(*(np.count_nonzero(self.weights[side], axis=0) for side in (in_first, ~in_first)))
        if not (testable := fewest >= FEWEST_COUNTRIES_A_PAIR).any():
            raise TooFewCountriesError(
                f"No pair of industries has {count(FEWEST_PERIODS, self.sides.period)} in at least "
                f"{FEWEST_COUNTRIES_A_PAIR} countries of both {self.sides.first.name} and {self.sides.second.name}. "
                f"{_REMEDY}"
            )
        return testable


def _left_out(side: Panel, usable: BoolArray) -> list[str]:
    """A note on the countries with no pair at all; a refusal if too few others remain."""
    enough = f"{count(FEWEST_PERIODS, side.frequency.period)} of two industries"
    if usable.sum() < FEWEST_COUNTRIES:
        raise TooFewCountriesError(
            f"The permutation test needs at least {FEWEST_COUNTRIES} countries a side, and {side.name} has "
            f"{usable.sum()}{'' if usable.all() else f' with {enough}'}. {_REMEDY}"
        )
    names = listing(np.compress(~usable, side.countries))
    return [f"Left out of {side.name}, without {enough}: {names}."] if names else []


def _estimate(z: FloatArray, weights: FloatArray, in_first: BoolArray, testable: BoolArray) -> Estimates:
    totals = np.array([weights[side].sum(axis=0) for side in (in_first, ~in_first)])
    means = np.array([(weights * z)[side].sum(axis=0) for side in (in_first, ~in_first)]) / totals
    degrees = np.count_nonzero(weights, axis=0) - 2.0
    variances = np.sum(weights * (z - np.where(in_first[:, None], *means)) ** 2, axis=0) / degrees
    # tanh x - tanh y = sinh(x - y) / (cosh x cosh y), which carries the error from z over to correlations.
    errors = np.sqrt(variances * (1 / totals).sum(axis=0)) / np.cosh(means).prod(axis=0)
    return Estimates(testable, np.tanh(means[0]), np.tanh(means[1]), errors, degrees)


def _pooled_t(z: FloatArray, weights: FloatArray) -> PairStatistics:
    """With weights that sum to 1, and z at mean 0 and variance 1, t² = (n - 2) S² / (W (1 - W) - S²).

    W is one side's weight and S its weighted sum of z, so all arrangements take two matrix products.
    """
    degrees = np.count_nonzero(weights, axis=0) - 2
    weights = weights / weights.sum(axis=0)
    centred = z - np.sum(weights * z, axis=0)
    terms = ratio(weights * centred, np.sqrt(np.sum(weights * centred**2, axis=0)))

    def statistics(pairs: IntArray, labels: FloatArray) -> FloatArray:
        sums, shares = terms.T[pairs] @ labels, weights.T[pairs] @ labels
        step = max(_SLAB // labels.shape[1], 1)
        for start in range(0, len(pairs), step):
            rows, share = sums[start : start + step], shares[start : start + step]
            degree = degrees[pairs[start : start + step], None]
            # The floor gives t = 0 where a side has no country, and keeps t finite where neither has any spread.
            rows *= np.sqrt(degree / np.maximum(share * (1 - share) - rows**2, 1e-10))
        return sums

    return statistics
