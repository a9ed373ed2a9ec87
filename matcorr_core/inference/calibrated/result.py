"""The result that the three calibrated comparisons share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import level_caveat
from matcorr_core.inference.calibrated.estimates import Estimates
from matcorr_core.inference.calibrated.preparation import Sides
from matcorr_core.inference.calibrated.pvalues import Evidence, Family, PairStatistics, pair_members, weigh_evidence
from matcorr_core.inference.calibrated.sensitivity import Sensitivity
from matcorr_core.inference.calibrated.verdict import Verdict
from matcorr_core.inference.results import PairwiseResult
from matcorr_core.text import count, listing, pvalue_clause

ADJUSTMENTS = ("family-wise", "false-discovery")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CalibratedResult(PairwiseResult):
    """The result of `country_permutation_test`, `period_flip_test` or `date_range_test`.

    No pair or industry gets a smaller adjusted p-value than the verdict, so none is found without it.

    Attributes
    ----------
    pvalue, reject, pattern
        The verdict, and what is behind it: a few pairs, a broad shift, or a difference net of each country's level.
    names : pair of str
        Of the two sides.
    correlations : pair of DataFrame
    difference, intervals, pair_pvalues, testable : DataFrame
        For each pair, first side minus second. ``support()`` marks the pairs found with -1 or 1.
    entry_statistics : DataFrame
        Each pair's signed t. ``statistic`` is the largest in size.
    industries : DataFrame
        Each industry's mean correlation with the rest on both sides, and its p-value.
    net_industries : tuple of str
        Those that carry a finding net of each country's level.
    detectable_pair, detectable_shift : float or None
        How large a difference these data would have found, four times in five.
    adjustment : {"family-wise", "false-discovery"}
        What ``alpha`` bounds: the chance of any false pair, or the expected share of false pairs among those
        found. `with_adjustment` changes it without resampling.
    market_removed, robust, resamples
        As they were asked for.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> a, b = rng.normal(size=(2, 8, 4, 120))  # 8 countries, 4 industries, 120 periods
    >>> a[:, 1] += a[:, 0]  # on the first side, two industries move together
    >>> result = mc.country_permutation_test(a, b, resamples=999, robust=True)
    >>> result.pairs_found
    1
    >>> [round(float(bound.loc["Industry 1", "Industry 2"]), 1) for bound in result.intervals]
    [0.5, 0.8]
    >>> result.at_level(0.0001).reject
    False
    """

    names: tuple[str, str]
    adjustment: str
    market_removed: bool
    robust: bool
    resamples: int
    _verdict: Verdict = field(repr=False)
    _estimates: Estimates = field(repr=False)
    _evidence: Evidence = field(repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.adjustment not in ADJUSTMENTS:
            raise InputError(f"There is no adjustment called {self.adjustment!r}. Choose {' or '.join(ADJUSTMENTS)}.")

    @classmethod
    def from_resampling(
        cls,
        sides: Sides,
        estimates: Estimates,
        statistics: PairStatistics,
        arrangements: FloatArray,
        *,
        method: str,
        null_hypothesis: str,
        alpha: float,
        adjustment: str,
        resamples: int,
        verdict: Verdict | None = None,
        readings: Sequence[FloatArray] = (),
    ) -> Self:
        """Refer the testable pairs' ``statistics`` to their distribution over ``arrangements``.

        The verdict comes from them too, unless one is given. ``readings`` are as in `weigh_evidence`.
        """
        industries = pd.Index(sides.first.industries)
        if sides.given:
            estimates = estimates.showing(*sides.plain_correlations)
            readings = [*estimates.readings, *readings]
        members = pair_members(len(industries), estimates.testable)
        evidence = weigh_evidence(statistics, arrangements, members, readings)
        if verdict is None:
            verdict = Verdict.of_pairs(evidence.maxima, None if sides.market_removed else evidence.shifts)
            # The arrangements may mark either side, so the sign is taken from the estimates.
            verdict = replace(verdict, shift=float(estimates.readings[-1].mean()))
        signed = np.sign(estimates.difference) * evidence.pairs.statistics
        if sides.market_removed:
            null_hypothesis += (
                " This is net of each country's market: how strongly industries follow it may still differ."
            )
        return cls(
            method=method,
            null_hypothesis=null_hypothesis,
            statistic=float(evidence.pairs.statistics.max()),
            pvalue=verdict.pvalue,
            alpha=alpha,
            notes=sides.notes,
            entry_statistics=estimates.square(signed, industries, 0),
            names=(sides.first.name, sides.second.name),
            adjustment=adjustment,
            market_removed=sides.market_removed,
            robust=sides.given is not None,
            resamples=resamples,
            _verdict=verdict,
            _estimates=estimates,
            _evidence=evidence,
        )

    def with_adjustment(self, adjustment: str) -> Self:
        """The same result with its pairs and industries adjusted the other way."""
        return replace(self, adjustment=adjustment)

    @property
    def correlations(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The two sides' correlations; NaN where not testable.

        If `robust`, each is the plain average of the countries' own. Otherwise they are as the statistic weighs them.
        """
        return self._square(self._estimates.first, 1), self._square(self._estimates.second, 1)

    @property
    def difference(self) -> pd.DataFrame:
        """The first side's correlations minus the second's."""
        return self._square(self._estimates.difference, 0)

    @property
    def testable(self) -> pd.DataFrame:
        """Whether each pair has enough data. False on the diagonal."""
        return self.pair_pvalues.notna()

    @property
    def pair_pvalues(self) -> pd.DataFrame:
        """Adjusted p-values; NaN on the diagonal and where not testable."""
        return self._square(self._adjusted(self._evidence.pairs), np.nan)

    def support(self) -> pd.DataFrame:
        """The sign of `difference` where the adjusted p-value is at most `alpha`, and 0 elsewhere."""
        return self.difference.where(self.pair_pvalues <= self.alpha, 0).apply(np.sign).astype(int)

    @property
    def pairs_found(self) -> int:
        """How many pairs are in the `support`."""
        return int(np.count_nonzero(self._adjusted(self._evidence.pairs) <= self.alpha))

    @property
    def standard_errors(self) -> pd.DataFrame:
        """Of each `difference`; NaN on the diagonal and where not testable."""
        return self._square(self._estimates.standard_errors, np.nan)

    @property
    def degrees_of_freedom(self) -> pd.DataFrame:
        """Behind each of the `standard_errors`."""
        return self._square(self._estimates.degrees_of_freedom, np.nan)

    @property
    def critical_value(self) -> float:
        """The |t| that the largest passes with probability `alpha` by chance; infinite with too few arrangements."""
        return _bar(self._evidence.maxima, self.alpha)

    @property
    def intervals(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Lower and upper bounds for `difference`, adjusted as the p-values are.

        Family-wise, all of them hold together with probability 1 - `alpha`. For false discoveries, the
        expected share that miss among the pairs found is `alpha` (Benjamini and Yekutieli, 2005). So that
        the two never disagree, the interval of a pair that was found stops at zero, and any other reaches it.
        """
        found = self._adjusted(self._evidence.pairs) <= self.alpha
        lower, upper = self._estimates.bounds(self._multiplier(max(found.sum(), 1) / len(found)), found)
        return self._square(lower, 0), self._square(upper, 0)

    @property
    def industries(self) -> pd.DataFrame:
        """Each industry's mean correlation with the rest, over its testable pairs.

        The columns are ``first``, ``second``, ``difference`` and the adjusted ``pvalue``. The robust permutation
        test adds ``net_pvalue``, for the industry net of each country's general level.
        """
        testable = self.testable
        first, second = (side.where(testable).mean() for side in self.correlations)
        table = {"first": first, "second": second, "difference": first - second}
        table["pvalue"] = self._by_industry(self._evidence.industries)
        if self._verdict.net:
            table["net_pvalue"] = self._by_industry(self._verdict.net.industries)
        return pd.DataFrame(table, index=testable.index)

    @property
    def pairs_pvalue(self) -> float:
        """The p-value of the largest |t| alone."""
        return float(self._evidence.pairs.family_wise.min())

    @property
    def shift_pvalue(self) -> float:
        """The p-value of |mean t| alone; NaN once the market is removed."""
        return self._verdict.shift_pvalue

    @property
    def shift_sign(self) -> int:
        """1 if the broad shift is towards the first side, and -1 if towards the second.

        0 if the mean `difference` points the other way, as it can when a side misses some periods.
        """
        tested, shown = np.sign(self._verdict.shift), np.sign(self._estimates.difference.mean())
        return int(shown) if tested == shown else 0

    @property
    def net_pvalue(self) -> float:
        """The p-value net of each country's general level of correlation; NaN but for the robust permutation test."""
        return self._verdict.net.pvalue if self._verdict.net else math.nan

    @property
    def net_industries(self) -> tuple[str, ...]:
        """The industries that carry a finding net of each country's level, strongest first; none without one.

        They are those whose ``net_pvalue`` is at most `alpha`, or else the two of the pair that stands out most.
        """
        net = self._verdict.net
        if not (net and self.reject and (self.net_pvalue <= self.alpha or self.pattern == "net")):
            return ()
        pvalues = self._by_industry(net.industries)
        ranked = pvalues.iloc[np.argsort(-net.industries.statistics)]
        return tuple(ranked.index[ranked <= self.alpha]) or tuple(pvalues.index[net.largest_pair])

    @property
    def pattern(self) -> str | None:
        """What is behind a rejection: "pairs", "shift" or "both". None without one.

        It is "net" where the two sides differ only net of each country's general level of correlation.
        """
        if not self.reject:
            return None
        pairs = self.pairs_pvalue <= self.alpha
        if self.shift_pvalue <= self.alpha:
            return "both" if pairs else "shift"
        return "net" if self._verdict.net and not pairs else "pairs"

    @property
    def sensitivity(self) -> Sensitivity:
        """The chance that a lone pair is confirmed, family-wise, at each size of its difference."""
        # A lone pair needs the verdict behind it, and the verdict spends part of its level on a broad shift.
        bar = _bar(self._evidence.maxima, self._shared_level(1 if self.market_removed else 2))
        return Sensitivity.to_one_pair(self._estimates, bar)

    @property
    def detectable_pair(self) -> float | None:
        """The difference in one typical pair that these data would confirm four times in five; None if over 1."""
        return self.sensitivity.smallest

    @property
    def detectable_shift(self) -> float | None:
        """The difference in every pair alike that the verdict would find four times in five.

        None if it is over 1, or once the market is removed.
        """
        if self.market_removed:
            return None
        shifts = self._evidence.shifts
        bar = _bar(np.abs(shifts), self._shared_level(self._verdict.tries))
        return Sensitivity.to_a_shift(self._estimates, bar, math.sqrt(np.mean(shifts**2))).smallest

    @property
    def arrangements(self) -> int:
        """How many arrangements the p-values rest on, the observed one included."""
        return len(self._evidence.maxima)

    @property
    def too_few_resamples(self) -> bool:
        """Whether `level_caveat` is the fault of the number of resamples, and not of the data."""
        return self.arrangements * self.alpha < 1 and self.arrangements > self.resamples

    @property
    def level_caveat(self) -> str | None:
        """A sentence for when no data could be rejected at level `alpha`, with its cause."""
        return level_caveat(self.arrangements, self.resamples, self.alpha)

    def _shared_level(self, tries: int) -> float:
        """The level of one among so many statistics. If the verdict can reject at all, so can each of them."""
        return self.alpha if self.level_caveat else max(self.alpha / tries, 1.01 / self.arrangements)

    def _by_industry(self, family: Family) -> pd.Series:
        testable = self.testable
        return pd.Series(self._adjusted(family), index=testable.index[testable.any()])

    def _adjusted(self, family: Family) -> FloatArray:
        adjusted = family.family_wise if self.adjustment == "family-wise" else family.false_discovery
        return np.maximum(adjusted, self.pvalue)

    def _multiplier(self, share_found: float) -> FloatArray | float:
        """How many standard errors an interval reaches to either side."""
        if self.adjustment == "family-wise":
            # Inverting a test whose t has a ceiling widens the interval of a pair that falls short of the bar.
            bar, ceilings = self.critical_value, self._estimates.ceilings
            shortfalls = np.maximum(bar**2 - self._evidence.pairs.statistics**2, 0)
            return bar if math.isinf(bar) else bar * np.sqrt(1 + shortfalls / np.maximum(ceilings - bar**2, 1e-12))
        from scipy.special import stdtrit

        return -stdtrit(self._estimates.degrees_of_freedom, self.alpha * share_found / 2)

    def _square(self, values: FloatArray, diagonal: float) -> pd.DataFrame:
        return self._estimates.square(values, self.entry_statistics.index, diagonal)

    def _detectable_text(self) -> str:
        sizes = {"in one pair": self.detectable_pair, "in all pairs alike": self.detectable_shift}
        return ", or ".join(f"{size:.2f} {where}" for where, size in sizes.items() if size)

    def _details(self) -> dict[str, str | None]:
        testable = self._estimates.testable
        return {
            "Largest difference": pvalue_clause(self.pairs_pvalue),
            "Broad shift": None if self.market_removed else pvalue_clause(self.shift_pvalue),
            "Net of the level": pvalue_clause(self.net_pvalue) if self._verdict.net else None,
            "Carried by": listing(self.net_industries),
            "Pairs found": f"{self.pairs_found} of {testable.sum()} ({self.adjustment})",
            "Would have found": None if self.reject else self._detectable_text(),
            "Not testable": None if testable.all() else count(int((~testable).sum()), "pair"),
            "Arrangements": f"{self.arrangements:,}",
            "Caveat": self.level_caveat,
        }


def _bar(statistics: FloatArray, level: float) -> float:
    """The value that a share ``level`` of the arrangements pass; infinite if that is less than one of them."""
    beyond = int(level * len(statistics))
    return float(np.sort(statistics)[-beyond - 1]) if beyond else math.inf
