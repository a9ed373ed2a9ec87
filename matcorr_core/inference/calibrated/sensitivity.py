"""How large must a difference be before a test finds it?"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from matcorr_core.arrays import FloatArray
from matcorr_core.inference.calibrated.estimates import Estimates
from matcorr_core.inference.calibrated.pvalues import ratio

#: "Would find" means this often.
POWER = 0.8
#: The differences that are tried. Beyond 1, correlations would have to differ in sign and both be strong.
DIFFERENCES = np.linspace(0, 1, 501)
#: The chance is averaged over at most this many pairs, spread evenly from the easiest to the hardest.
_MOST_PAIRS = 500


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """For each thing tested, the estimated difference that the test needs to see, and how much chance moves it."""

    needed: FloatArray
    spread: FloatArray

    @classmethod
    def to_one_pair(cls, estimates: Estimates, bar: float) -> Self:
        """Where a pair is found once its |t| passes ``bar``."""
        return cls._beyond(bar, estimates.standard_errors, estimates.degrees_of_freedom, estimates.ceilings)

    @classmethod
    def to_a_shift(cls, estimates: Estimates, bar: float, noise: float) -> Self:
        """Where all pairs differ alike, found once |mean t| passes ``bar``. Chance moves mean t by ``noise``."""
        typical_error = 1 / np.mean(1 / estimates.standard_errors.clip(1e-9), keepdims=True)
        degrees = np.median(estimates.degrees_of_freedom, keepdims=True)
        ceiling = float(np.median(estimates.ceilings))
        # In units of its own noise, mean t is one more t, and takes up the same share of its ceiling.
        scale = max(noise, 1e-9)
        return cls._beyond(bar / scale, scale * typical_error, degrees, ceiling / scale**2)

    @classmethod
    def _beyond(cls, bar: float, errors: FloatArray, degrees: FloatArray, ceilings: FloatArray | float) -> Self:
        if math.isinf(bar):
            return cls(np.full_like(errors, bar), errors)
        # The tests on blocks of periods divide by a spread that grows with the difference; this undoes that.
        bars = bar / np.sqrt(np.maximum(1 - bar**2 / ceilings, 1e-9))
        # The standard error is itself estimated, and with few countries its noise is the larger part.
        return cls(bars * errors, errors * np.sqrt(1 + ratio(bars**2, 2 * degrees)))

    def chance(self, differences: ArrayLike) -> FloatArray:
        """The chance that a pair picked at random is found, were its true difference each of ``differences``."""
        from scipy.special import ndtr

        count = len(self.needed)
        pairs = np.argsort(self.needed)[np.linspace(0, count - 1, min(count, _MOST_PAIRS)).astype(int)]
        excess = np.asarray(differences)[..., None] - self.needed[pairs]
        return ndtr(excess / self.spread[pairs].clip(1e-9)).mean(axis=-1)

    @property
    def smallest(self) -> float | None:
        """The smallest of `DIFFERENCES` that is found with a chance of `POWER`; None if there is none."""
        enough = DIFFERENCES[self.chance(DIFFERENCES) >= POWER]
        return float(enough[0]) if len(enough) else None
