"""The largest standardised entry, its Gumbel limit (the paper's theorems 1 and 4), and the result built on them."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.inference.paper.group_fit import GroupFit
from matcorr_core.inference.paper.moments import contrast
from matcorr_core.inference.results import PairwiseResult
from matcorr_core.text import share_text

#: The paper shows that 4 is the smallest threshold constant that recovers the support exactly.
DEFAULT_TAU = 4.0
#: A variance of standardised products this small is rounding error.
_NEGLIGIBLE = 1e-12
_SCALE = math.sqrt(8 * math.pi)
_ITERATED_CAVEAT = (
    "Iterated whitening overfits, and then rejects too often, unless the sample is very large for the covariance that "
    "it estimates. Check the result with another whitening."
)


def centring(variables: int) -> float:
    """4 log p - log log p, which the maximum grows like under the null."""
    return 4 * math.log(variables) - math.log(math.log(variables))


def gumbel_pvalue(maximum: float, variables: int) -> float:
    """1 - exp(-exp(-t/2) / sqrt(8 pi)), with t the centred maximum; exact in the far tail."""
    return -math.expm1(-math.exp(-(maximum - centring(variables)) / 2) / _SCALE)


def critical_value(alpha: float, variables: int) -> float:
    """The maximum from which the global test rejects at level ``alpha``."""
    return centring(variables) - 2 * math.log(-_SCALE * math.log1p(-alpha))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MaxResult(PairwiseResult):
    """`statistic` is the paper's M_n, the largest of the `entry_statistics` M_ij.

    Attributes
    ----------
    effects : DataFrame
        What each entry tests: a correlation for one sample, a difference of correlations for two.
    fits : tuple of GroupFit
    partial : bool
        Whether `effects` are partial correlations, each given all the other variables.
    """

    effects: pd.DataFrame
    fits: tuple[GroupFit, ...]
    partial: bool = False

    @classmethod
    def from_fits(cls, fits: tuple[GroupFit, ...], *, partial: bool, notes: tuple[str, ...], **fields: Any) -> Self:
        """Standardise one group's estimates or two groups' difference, and refer the maximum to the Gumbel limit."""
        estimate = contrast(fits, partial=partial)
        degenerate = ~(estimate.variance * fits[0].observations > _NEGLIGIBLE)
        np.fill_diagonal(degenerate, False)
        if degenerate.any():
            first, second = (fits[0].labels[position] for position in np.argwhere(degenerate)[0])
            raise InputError(
                f"The product of the returns of {first} and {second} never varies, so the pair cannot be tested. "
                "Leave one of them out."
            )
        if any(fit.whitening == "iterated" for fit in fits):
            notes = (*notes, _ITERATED_CAVEAT)
        entries = estimate.entry_statistics
        statistic = float(entries.max())
        return cls(
            statistic=statistic,
            pvalue=gumbel_pvalue(statistic, len(entries)),
            entry_statistics=fits[0].labelled(entries),
            effects=fits[0].labelled(estimate.value),
            fits=fits,
            partial=partial,
            notes=notes,
            **fields,
        )

    @property
    def whitening(self) -> str:
        """The whitening that was used, which `notes` explains where it is not the one asked for."""
        return self.fits[0].whitening

    @property
    def critical_value(self) -> float:
        """The `statistic` from which the test rejects at level `alpha`."""
        return critical_value(self.alpha, len(self.effects))

    def threshold(self, tau: float = DEFAULT_TAU) -> float:
        """τ log p, the entry statistic from which a pair is in the support."""
        if not 0 < tau < math.inf:
            raise InputError(f"The threshold constant is {tau}. Choose a positive number; the paper uses 4.")
        return tau * math.log(len(self.effects))

    def support(self, tau: float = DEFAULT_TAU) -> pd.DataFrame:
        """The sign of `effects` where M_ij ≥ τ log p, and 0 elsewhere."""
        found = self.entry_statistics.to_numpy() >= self.threshold(tau)
        return self.fits[0].labelled(np.where(found, np.sign(self.effects), 0).astype(int))

    def support_caveat(self, tau: float = DEFAULT_TAU) -> str | None:
        """A sentence for when the global test and the support disagree, as their thresholds differ."""
        threshold = self.threshold(tau)
        if self.reject == (self.statistic >= threshold):
            return None
        outcome = "rejects, yet marks no pair" if self.reject else "marks a pair, yet does not reject"
        return (
            f"The published test {outcome}: its largest statistic, {self.statistic:.1f}, lies between the bar for "
            f"the whole matrix ({self.critical_value:.1f}) and the bar for a single pair ({threshold:.1f})."
        )

    def _details(self) -> dict[str, str | None]:
        size = len(self.effects)
        rows = {"Pairs found": f"{np.count_nonzero(self.support()) // 2} of {size * (size - 1) // 2}"}
        for fit in self.fits:
            rows[fit.name] = f"whitening: {fit.describe_whitening()}; {share_text(fit.filled_share)} filled"
        return rows | {"Caveat": self.support_caveat()}
