"""Is this grouping of countries any better than a random one?"""

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.inference.calibrated.arrangements import relabellings
from matcorr_core.inference.calibrated.correlations import fisher_z, own_correlations
from matcorr_core.inference.calibrated.preparation import FEWEST_PERIODS, Sides, TooFewCountriesError
from matcorr_core.inference.calibrated.pvalues import PairStatistics, ratio
from matcorr_core.inference.calibrated.result import CalibratedResult, Estimates
from matcorr_core.panel import Panel, PanelLike
from matcorr_core.text import count, listing

#: Four against four can be split in 35 ways, the fewest from equal sides that can give a p-value under 0.05.
FEWEST_COUNTRIES = 4
FEWEST_COUNTRIES_A_PAIR = 3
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
    sides = Sides.checked(a, b)
    if remove_market:
        sides = sides.without_market()
    (first, first_notes), (second, second_notes) = (_usable_countries(side) for side in sides.panels)
    sides = sides.changed(*sides.panels, *first_notes, *second_notes)
    testable = np.minimum(_countries_a_pair(first), _countries_a_pair(second)) >= FEWEST_COUNTRIES_A_PAIR
    if not testable.any():
        raise TooFewCountriesError(
            f"No pair of industries has {count(FEWEST_PERIODS, sides.period)} in at least {FEWEST_COUNTRIES_A_PAIR} "
            f"countries of both {sides.first.name} and {sides.second.name}. {_REMEDY}"
        )
    first, second = first[:, testable], second[:, testable]
    both = np.vstack([first, second])
    keys = np.nansum(both, axis=1)
    order = np.argsort(keys, kind="stable")
    return CalibratedResult.from_resampling(
        sides,
        Estimates(testable, *_estimate(first, second)),
        _pooled_t(both[order]),
        relabellings(keys, len(first), resamples, seed)[order],
        method="Country permutation test",
        null_hypothesis=(
            f"Correlations between industries differ no more between {sides.first.name} and {sides.second.name} "
            "than between random groups of the same countries."
        ),
        alpha=alpha,
        adjustment=adjustment,
    )


def _usable_countries(side: Panel) -> tuple[FloatArray, list[str]]:
    """Fisher's z for the countries that have any pair, and a note on the others."""
    z = fisher_z(own_correlations(side.values))
    usable = ~np.isnan(z).all(axis=1)
    enough = f"{count(FEWEST_PERIODS, side.frequency.period)} of two industries"
    if usable.sum() < FEWEST_COUNTRIES:
        raise TooFewCountriesError(
            f"The permutation test needs at least {FEWEST_COUNTRIES} countries a side, and {side.name} has "
            f"{usable.sum()}{'' if usable.all() else f' with {enough}'}. {_REMEDY}"
        )
    left_out = listing(np.compress(~usable, side.countries))
    return z[usable], [f"Left out of {side.name}, without {enough}: {left_out}."] if left_out else []


def _countries_a_pair(z: FloatArray) -> IntArray:
    return (~np.isnan(z)).sum(axis=0)


def _estimate(first: FloatArray, second: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """Each side's correlation, the standard error of their difference, and its degrees of freedom."""
    sizes = np.array([_countries_a_pair(first), _countries_a_pair(second)])
    means = np.array([np.nanmean(first, axis=0), np.nanmean(second, axis=0)])
    degrees = sizes.sum(axis=0) - 2.0
    variance = (np.nanvar(first, axis=0) * sizes[0] + np.nanvar(second, axis=0) * sizes[1]) / degrees
    # tanh x - tanh y = sinh(x - y) / (cosh x cosh y), which carries the error from z over to correlations.
    errors = np.sqrt(variance * (1 / sizes).sum(axis=0)) / np.cosh(means).prod(axis=0)
    return np.tanh(means[0]), np.tanh(means[1]), errors, degrees


def _pooled_t(z: FloatArray) -> PairStatistics:
    """t from the sum S of one side, with z at mean 0 and variance 1: t² = (n - 2) S² / (n₁ n₂ - S²)."""
    present = (~np.isnan(z.T)).astype(float)
    centred = np.nan_to_num(z - np.nanmean(z, axis=0)).T.copy()
    sizes = present.sum(axis=1, keepdims=True)
    variances = np.sum(centred**2, axis=1, keepdims=True) / sizes
    centred = ratio(centred, np.sqrt(variances))

    def statistics(pairs: IntArray, labels: FloatArray) -> FloatArray:
        sums, marked = centred[pairs] @ labels, present[pairs] @ labels
        # The floor gives t = 0 where a side has no country, and keeps t finite where a side has no spread.
        within = np.maximum(marked * (sizes[pairs] - marked) - sums**2, 1e-9)
        return sums * np.sqrt((sizes[pairs] - 2) / within)

    return statistics
