"""Take out of the returns what makes a correlation noisy and says nothing about it. No step looks at the groups."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.inference.calibrated.correlations import own_correlations, standardised
from matcorr_core.inference.calibrated.gaps import Weighted, net_of_level, weighted_z

#: Net of the level, pairs are about equally noisy, so each one's variance borrows this many degrees of freedom.
PRIOR_DEGREES = 10
#: Price levels have a coefficient of 1, which would leave nothing of a series' first period.
_STRONGEST_COEFFICIENT = 0.99
#: A holiday's returns are all zero, and dividing by their size would turn it into a day on which everything fell.
_CALMEST = 0.25


@dataclass(frozen=True, eq=False)
class SteadyZ:
    """Fisher's z of the `steadied` returns: whole, and net of each country's general level."""

    whole: Weighted
    net: Weighted

    @classmethod
    def of(cls, values: FloatArray) -> Self:
        """From the returns of all the countries that are compared."""
        steady = steadied(values)
        whole = weighted_z(steady, own_correlations(steady))
        return cls(whole, net_of_level(steady, whole))


def whitened(values: FloatArray) -> FloatArray:
    """Each country's standardised returns, less what the period before foretells: x_t - φ x_(t-1).

    One φ serves all of a country's industries, so their correlations stay as they are. Where the period before is
    missing, x_t √(1 - φ²) has the same variance.
    """
    scores = standardised(values)
    before = np.roll(scores, 1, axis=2)
    before[..., 0] = np.nan
    carried = np.nan_to_num(observed_mean(scores * before, axis=(1, 2)))
    coefficients = np.clip(carried, -_STRONGEST_COEFFICIENT, _STRONGEST_COEFFICIENT)
    return np.where(np.isnan(before), scores * np.sqrt(1 - coefficients**2), scores - coefficients * before)


def steadied(values: FloatArray) -> FloatArray:
    """The `whitened` returns with every period at the same size, so that a few wild ones cannot decide."""
    scores = standardised(whitened(values))
    sizes = np.sqrt(observed_mean(scores**2, axis=(0, 1)))
    return scores / np.maximum(sizes, _CALMEST)
