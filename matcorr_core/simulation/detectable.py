"""How large must the difference in one pair's correlation be before a test finds that pair?"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from matcorr_core.arrays import FloatArray
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.paper.moments import contrast
from matcorr_core.inference.paper.two_sample import TwoSampleResult

#: "Would detect" means this often.
POWER = 0.8
#: The differences that are tried. Beyond 1, correlations would have to differ in sign and both be strong.
DIFFERENCES = np.linspace(0, 1, 501)
#: The chance is averaged over at most this many pairs, spread evenly from the easiest to the hardest.
_MOST_PAIRS = 500


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """For each testable pair, the estimated difference that the test needs to see, and how much chance moves it."""

    needed: FloatArray
    spread: FloatArray

    @classmethod
    def of_paper(cls, result: TwoSampleResult, tau: float) -> Self:
        """For the paper's rule, if its model is true: independent countries, alike within a group, with no gaps."""
        pairs = np.triu_indices(len(result.effects), 1)
        # The paper's ϑ is the variance of a covariance. A correlation's own is smaller, by (1 - r²)² / (1 + r²).
        true_variance = sum(
            fit.estimate().variance * (1 - fit.correlation**2) ** 2 / (1 + fit.correlation**2) for fit in result.fits
        )
        needed = np.sqrt(result.threshold(tau) * contrast(result.fits).variance)
        return cls(needed[pairs], np.sqrt(true_variance)[pairs])

    @classmethod
    def of_calibrated(cls, result: CalibratedResult) -> Self:
        """For family-wise confirmation, with the noise that the test found in the data itself."""
        testable = np.triu(result.testable.to_numpy())
        errors, degrees = result.standard_errors.to_numpy()[testable], result.degrees_of_freedom.to_numpy()[testable]
        if result.level_caveat:
            return cls(np.full_like(errors, np.inf), errors)
        # A lone pair needs the verdict behind it, and the verdict spends half its level on a broad shift.
        level = max(result.alpha / (1 if result.market_removed else 2), 1.01 / result.arrangements)
        bar = np.full_like(errors, result.at_level(level).critical_value)
        if result.method != "Country permutation test":
            # The tests on blocks of periods divide by a spread that grows with the difference; this undoes that.
            bar = bar * np.sqrt(degrees / np.maximum(degrees + 1 - bar**2, 1e-9))
        # The standard error is itself estimated, and with few countries its noise is the larger part.
        return cls(bar * errors, errors * np.sqrt(1 + bar**2 / (2 * degrees)))

    def chance(self, differences: ArrayLike) -> FloatArray:
        """The chance that a pair picked at random is found, were its true difference each of ``differences``."""
        from scipy.special import ndtr

        count = len(self.needed)
        pairs = np.argsort(self.needed)[np.linspace(0, count - 1, min(count, _MOST_PAIRS)).astype(int)]
        return ndtr((np.asarray(differences)[..., None] - self.needed[pairs]) / self.spread[pairs].clip(1e-9)).mean(-1)

    @property
    def smallest(self) -> float | None:
        """The smallest of `DIFFERENCES` that is found with a chance of `POWER`; None if there is none."""
        enough = DIFFERENCES[self.chance(DIFFERENCES) >= POWER]
        return float(enough[0]) if len(enough) else None
