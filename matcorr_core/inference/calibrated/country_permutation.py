"""Is this grouping of countries any better than a random one?"""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.inference.calibrated.arrangements import neutral_order, relabellings
from matcorr_core.inference.calibrated.correlations import FEWEST_PERIODS, have_a_pair, own_correlations
from matcorr_core.inference.calibrated.estimates import Estimates
from matcorr_core.inference.calibrated.gaps import Shares, Weighted, misses_periods, weighted_z
from matcorr_core.inference.calibrated.period_flip import period_flip_test
from matcorr_core.inference.calibrated.preparation import Sides, TooFewCountriesError
from matcorr_core.inference.calibrated.pvalues import PairStatistics, Tally, chunks, pair_members
from matcorr_core.inference.calibrated.result import CalibratedResult
from matcorr_core.inference.calibrated.steadying import PRIOR_DEGREES, SteadyZ
from matcorr_core.inference.calibrated.verdict import Verdict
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
    robust: bool = False,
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
        How many random groupings to draw. If there are no more than that, all are used.
    seed : int
        The same seed gives the same answer.
    alpha : float
        The significance level.
    adjustment : {"family-wise", "false-discovery"}
        How the p-values of pairs and industries allow for there being many.
    remove_market : bool
        Compare what is left after each country's market. Sides that differ only in how strongly their
        industries follow the market then count as alike.
    robust : bool
        A stronger verdict, which `compare` and the dashboard use. Returns are first whitened, and every period is
        brought to the same size. The verdict then weighs a broad shift together with three statistics net of each
        country's general level: the largest |t|, Σt², and the largest sum over one industry. The ``correlations``
        are the plain averages of the countries' own, and pairs and intervals are about those.

    Returns
    -------
    CalibratedResult
        With ``pvalue``, ``reject``, the pairs found in ``support()``, and their ``intervals``.

    Raises
    ------
    InputError
        If a side has too few countries or periods, a series is constant or a duplicate, a setting is impossible,
        or the work would not fit in memory.

    References
    ----------
    Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> a, b = rng.normal(size=(2, 8, 4, 120))  # 8 countries, 4 industries, 120 periods
    >>> a[:, 1] += a[:, 0]  # on the first side, two industries move together
    >>> result = mc.country_permutation_test(a, b, resamples=999, robust=True)
    >>> result.reject
    True
    >>> result.support().loc["Industry 1"].tolist()
    [0, 1, 0, 0]
    """
    sides = Sides.checked(a, b, plain=robust, whitened=robust).on_common_dates()
    sides.require_affordable(by_blocks=False)
    if remove_market:
        sides = sides.without_market()
    pool = CountryPool.of(sides, robust=robust)
    in_first = np.arange(pool.size) < len(sides.first.countries)
    return pool.test(in_first, resamples, seed, alpha=alpha, adjustment=adjustment)


def calibrated_test(a: Panel, b: Panel, **settings: Any) -> CalibratedResult:
    """The permutation test with 4 or more countries a side; below that, or if gaps leave too few, the period flip."""
    if min(len(a.countries), len(b.countries)) < FEWEST_COUNTRIES:
        return period_flip_test(a, b, **settings)
    try:
        return country_permutation_test(a, b, **settings)
    except TooFewCountriesError:
        result = period_flip_test(a, b, **settings)
        note = "The gaps leave too few countries for the permutation test, so the period flip test was used."
        return replace(result, notes=(note, *result.notes))


@dataclass(frozen=True, eq=False)
class CountryPool:
    """All that is known of the two sides' countries before they are split, so many splits can be tested cheaply.

    Attributes
    ----------
    order : ndarray
        For each row of the tables of z, the country's position in the first side followed by the second.
    own : Weighted
        The z of the returns as they are.
    steady : SteadyZ or None
        For the robust verdict.
    """

    sides: Sides
    order: IntArray
    own: Weighted
    steady: SteadyZ | None

    @classmethod
    def of(cls, sides: Sides, *, robust: bool = False, fewest: int = FEWEST_COUNTRIES) -> Self:
        """The countries that have any pair, ``fewest`` or more a side. The sides must be on the same dates."""
        values = np.concatenate([side.values for side in sides.panels])
        correlations, split = own_correlations(values), len(sides.first.countries)
        usable = have_a_pair(correlations)
        notes = [*_left_out(sides.first, usable[:split], fewest), *_left_out(sides.second, usable[split:], fewest)]
        order = neutral_order(correlations)
        order = order[usable[order]]
        values, correlations = values[order], correlations[order]
        if misses_periods(values):
            notes.append(
                f"The permutation test gives less weight to a country that misses some {sides.period}s, and allows "
                f"for how high or low all countries' correlations ran in the {sides.period}s it has."
            )
        steady = SteadyZ.of(values) if robust else None
        return cls(sides.changed(*sides.panels, *notes), order, weighted_z(values, correlations), steady)

    @property
    def size(self) -> int:
        """The number of countries on both sides, with or without a pair."""
        return sum(len(side.countries) for side in self.sides.panels)

    def test(
        self, in_first: BoolArray, resamples: int, seed: int, *, alpha: float = 0.05, adjustment: str = "family-wise"
    ) -> CalibratedResult:
        """The countries marked by ``in_first`` against the rest."""
        in_first = in_first[self.order]
        testable = self._testable(in_first)
        own = self.own.of_pairs(testable)
        labels = relabellings(in_first, resamples, seed)
        verdict = None
        if self.steady:
            # The labels mark the smaller side, which need not be the first.
            sign = 1 if np.array_equal(labels[:, 0], in_first) else -1
            verdict = self._verdict(*self._resampled(testable, labels), sign)
        return CalibratedResult.from_resampling(
            self.sides,
            _estimate(own, in_first, testable),
            _pooled_t(own),
            labels,
            method=METHOD,
            null_hypothesis=(
                f"Correlations between industries differ no more between {self.sides.first.name} and "
                f"{self.sides.second.name} than between random groups of the same countries."
            ),
            alpha=alpha,
            adjustment=adjustment,
            resamples=resamples,
            verdict=verdict,
        )

    def pvalues(self, splits: BoolArray, resamples: int, seed: int) -> FloatArray:
        """The p-value of `test` for each row of ``splits`` that can be tested, without the work for single pairs.

        Splits of one size draw the same random groupings, and those are worked out once.
        """
        nulls: dict[tuple[bytes, bytes], tuple[Tally, FloatArray]] = {}
        pvalues = []
        for in_first in splits[:, self.order]:
            try:
                testable = self._testable(in_first)
            except TooFewCountriesError:
                continue
            observed, others = np.hsplit(relabellings(in_first, resamples, seed), [1])
            key = testable.tobytes(), np.packbits(others > 0).tobytes()
            if key not in nulls:
                nulls[key] = self._resampled(testable, others)
            tally, shifts = self._resampled(testable, observed)
            null_tally, null_shifts = nulls[key]
            pvalues.append(self._verdict(tally.followed_by(null_tally), np.append(shifts, null_shifts)).pvalue)
        return np.array(pvalues)

    @property
    def _is_net_of_level(self) -> bool:
        # Markets made of different industries leave slightly different residuals, which sums over pairs would find.
        uneven_markets = self.sides.market_removed and not self.own.weights.all()
        return self.steady is not None and not uneven_markets

    def _resampled(self, testable: BoolArray, labels: FloatArray) -> tuple[Tally, FloatArray]:
        """Under each arrangement, the t that the verdict rests on, and the mean t with the countries' levels in."""
        members = pair_members(len(self.sides.first.industries), testable)
        whole = _pooled_t((self.steady.whole if self.steady else self.own).of_pairs(testable))
        if self.steady is None or not self._is_net_of_level:
            tally = Tally.of(whole, labels, members)
            return tally, tally.shifts
        net = Tally.of(_pooled_t(self.steady.net.of_pairs(testable), PRIOR_DEGREES), labels, members)
        pairs, sums = np.arange(testable.sum()), np.zeros(labels.shape[1])
        if not self.sides.market_removed:
            for chunk in chunks(pairs, len(sums)):
                sums += whole(chunk, labels).sum(axis=0)
        return net, sums / len(pairs)

    def _verdict(self, tally: Tally, shifts: FloatArray, sign: int = 1) -> Verdict:
        looked_for = None if self.sides.market_removed else sign * shifts
        if self._is_net_of_level:
            return Verdict.of_net_pairs(tally, looked_for)
        return Verdict.of_pairs(tally.maxima, looked_for)

    def _testable(self, in_first: BoolArray) -> BoolArray:
        countries = [np.count_nonzero(self.own.weights[side], axis=0) for side in (in_first, ~in_first)]
        testable = np.min(countries, axis=0) >= FEWEST_COUNTRIES_A_PAIR
        if not testable.any():
            raise TooFewCountriesError(
                f"No pair of industries has {count(FEWEST_PERIODS, self.sides.period)} in at least "
                f"{FEWEST_COUNTRIES_A_PAIR} countries of both {self.sides.first.name} and {self.sides.second.name}. "
                f"{_REMEDY}"
            )
        return testable


def _left_out(side: Panel, usable: BoolArray, fewest: int) -> list[str]:
    """A note on the countries with no pair at all; a refusal if too few others remain."""
    enough = f"{count(FEWEST_PERIODS, side.frequency.period)} of two industries"
    if usable.sum() < fewest:
        raise TooFewCountriesError(
            f"The permutation test needs at least {fewest} countries a side, and {side.name} has "
            f"{usable.sum()}{'' if usable.all() else f' with {enough}'}. {_REMEDY}"
        )
    names = listing(np.compress(~usable, side.countries))
    return [f"Left out of {side.name}, without {enough}: {names}."] if names else []


def _estimate(own: Weighted, in_first: BoolArray, testable: BoolArray) -> Estimates:
    z, weights = own.z, own.weights
    totals = np.array([weights[side].sum(axis=0) for side in (in_first, ~in_first)])
    means = np.array([(weights * z)[side].sum(axis=0) for side in (in_first, ~in_first)]) / totals
    residuals = z - np.where(in_first[:, None], means[0], means[1])
    degrees = np.count_nonzero(weights, axis=0) - 2.0
    variances = np.sum(weights * residuals**2, axis=0) / degrees
    # tanh x - tanh y = sinh(x - y) / (cosh x cosh y), which carries the error from z over to correlations.
    errors = np.sqrt(variances * (1 / totals).sum(axis=0)) / np.cosh(means).prod(axis=0)
    return Estimates(testable, np.tanh(means[0]), np.tanh(means[1]), errors, degrees)


def _pooled_t(table: Weighted, prior_degrees: int = 0) -> PairStatistics:
    """With W and S one side's sums of the `Shares`, t² = d S² / (W (1 - W) - S²): one matrix product in all."""
    shares = Shares.of(table, prior_degrees)
    degrees = shares.countries - 2 + prior_degrees

    def statistics(pairs: IntArray, labels: FloatArray) -> FloatArray:
        sums, weights = np.split(np.vstack([shares.terms[pairs], shares.weights[pairs]]) @ labels, 2)
        step = max(_SLAB // labels.shape[1], 1)
        for start in range(0, len(pairs), step):
            slab = slice(start, start + step)
            rows, spread = sums[slab], weights[slab]
            spread -= np.square(spread)
            spread -= np.square(rows)
            # The floor gives t = 0 where a side has no country, and keeps t finite where neither has any spread.
            np.maximum(spread, 1e-10, out=spread)
            np.divide(degrees[pairs[slab], None], spread, out=spread)
            rows *= np.sqrt(spread, out=spread)
        return sums

    return statistics
