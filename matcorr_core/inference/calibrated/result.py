"""The result that the three calibrated comparisons share."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.estimates import Estimates
from matcorr_core.inference.calibrated.preparation import Sides
from matcorr_core.inference.calibrated.pvalues import (
    Evidence,
    Family,
    PairStatistics,
    tail_shares,
    verdict_pvalue,
    weigh_evidence,
)
from matcorr_core.inference.results import PairwiseResult
from matcorr_core.text import count, level_text, pvalue_clause, pvalue_text

ADJUSTMENTS = ("family-wise", "false-discovery")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CalibratedResult(PairwiseResult):
    """`statistic` is the largest |t| among the `entry_statistics`, which are signed: first side minus second.

    `pvalue` weighs that maximum (a few pairs differ) together with |mean t| (everything shifts a little).
    No pair or industry gets a smaller adjusted p-value than `pvalue`, so none is found without the verdict.

    Attributes
    ----------
    names : pair of str
    adjustment : {"family-wise", "false-discovery"}
        What `alpha` bounds: the chance of any false pair, or the expected share of false pairs among those
        found. `with_adjustment` changes it without resampling.
    market_removed : bool
    """

    names: tuple[str, str]
    adjustment: str
    market_removed: bool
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
    ) -> Self:
        """Refer the testable pairs' ``statistics`` to their distribution over ``arrangements``."""
        industries, testable = pd.Index(sides.first.industries), estimates.testable
        evidence = weigh_evidence(statistics, arrangements, np.array(np.triu_indices(len(industries), 1))[:, testable])
        signed = np.sign(estimates.first - estimates.second) * evidence.pairs.statistics
        if sides.market_removed:
            null_hypothesis += (
                " This is net of each country's market: how strongly industries follow it may still differ."
            )
        return cls(
            method=method,
            null_hypothesis=null_hypothesis,
            statistic=float(evidence.maxima[0]),
            pvalue=verdict_pvalue(evidence.maxima, evidence.shifts, market_removed=sides.market_removed),
            alpha=alpha,
            notes=sides.notes,
            entry_statistics=estimates.square(signed, industries, 0),
            names=(sides.first.name, sides.second.name),
            adjustment=adjustment,
            market_removed=sides.market_removed,
            _estimates=estimates,
            _evidence=evidence,
        )

    def with_adjustment(self, adjustment: str) -> Self:
        """The same result with its pairs and industries adjusted the other way."""
        return replace(self, adjustment=adjustment)

    @property
    def correlations(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The two sides' correlations as this test compares them; NaN where not testable."""
        return self._square(self._estimates.first, 1), self._square(self._estimates.second, 1)

    @property
    def difference(self) -> pd.DataFrame:
        """The first side's correlations minus the second's."""
        return self._square(self._estimates.first - self._estimates.second, 0)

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
        beyond = int(self.alpha * self.arrangements)
        return float(np.sort(self._evidence.maxima)[-beyond - 1]) if beyond else math.inf

    @property
    def intervals(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Lower and upper bounds for `difference`, adjusted as the p-values are.

        Family-wise, all of them hold together with probability 1 - `alpha`. For false discoveries, the
        expected share that miss among the pairs found is `alpha` (Benjamini and Yekutieli, 2005). So that
        the two never disagree, the interval of a pair that was found stops at zero, and any other reaches it.
        """
        difference = self._estimates.first - self._estimates.second
        found = self._adjusted(self._evidence.pairs) <= self.alpha
        margin = self._multiplier(max(found.sum(), 1) / len(found)) * self._estimates.standard_errors
        lower = np.fmax(difference - margin, np.where(found & (difference > 0), 0, -2))
        upper = np.fmin(difference + margin, np.where(found & (difference < 0), 0, 2))
        lower, upper = np.where(found, lower, np.fmin(lower, 0)), np.where(found, upper, np.fmax(upper, 0))
        return self._square(lower, 0), self._square(upper, 0)

    @property
    def industries(self) -> pd.DataFrame:
        """Each industry's mean correlation with the rest, over its testable pairs.

        The columns are ``first``, ``second``, ``difference`` and the adjusted ``pvalue``.
        """
        testable = self.testable
        first, second = (side.where(testable).mean() for side in self.correlations)
        pvalues = pd.Series(self._adjusted(self._evidence.industries), index=testable.index[testable.any()])
        table = {"first": first, "second": second, "difference": first - second, "pvalue": pvalues}
        return pd.DataFrame(table, index=testable.index)

    @property
    def pairs_pvalue(self) -> float:
        """The p-value of the largest |t| alone."""
        return float(tail_shares(self._evidence.maxima)[0])

    @property
    def shift_pvalue(self) -> float:
        """The p-value of |mean t| alone; NaN once the market is removed."""
        return math.nan if self.market_removed else float(tail_shares(self._evidence.shifts)[0])

    @property
    def pattern(self) -> str | None:
        """What is behind a rejection: "pairs", "shift" or "both". None without one."""
        if not self.reject:
            return None
        pairs, shift = self.pairs_pvalue <= self.alpha, self.shift_pvalue <= self.alpha
        return "both" if pairs and shift else "shift" if shift else "pairs"

    @property
    def arrangements(self) -> int:
        """How many arrangements the p-values rest on, the observed one included."""
        return len(self._evidence.maxima)

    @property
    def level_caveat(self) -> str | None:
        """A sentence for when no data could be rejected at level `alpha`."""
        if self.arrangements * self.alpha >= 1:
            return None
        return (
            f"With {count(self.arrangements, 'arrangement')} of the data the p-value cannot fall below "
            f"{pvalue_text(1 / self.arrangements)}, so nothing can be found at the {level_text(self.alpha)} level. "
            "Choose a higher level, or bring more data."
        )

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

    def _details(self) -> dict[str, str]:
        testable = self._estimates.testable
        rows = {
            "Largest difference": pvalue_clause(self.pairs_pvalue),
            "Broad shift": None if self.market_removed else pvalue_clause(self.shift_pvalue),
            "Pairs found": f"{self.pairs_found} of {testable.sum()} ({self.adjustment})",
            "Not testable": None if testable.all() else count(int((~testable).sum()), "pair"),
            "Arrangements": f"{self.arrangements:,}",
            "Caveat": self.level_caveat,
        }
        return {label: text for label, text in rows.items() if text}
