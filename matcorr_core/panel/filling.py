"""The paper's gap filling (its section 6, third footnote)."""

import numpy as np

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.errors import InputError

#: The weight on the country's return; the industry's return takes the rest. The paper's main results use
#: the first; the others come from its regression of observed returns on the two, rescaled or constrained.
COUNTRY_WEIGHTS = {"equal": 0.5, "regression": 0.79, "constrained": 0.553}


def fill_gaps(values: FloatArray, weighting: str = "equal") -> FloatArray:
    """Replace each NaN by a blend of its country's and its industry's mean return in that period.

    Where only one of the two exists it takes the whole weight, and where neither does, the mean of all
    returns in the period stands in. A period with no return at all stays NaN.
    """
    weight = country_weight(weighting)
    country, industry = observed_mean(values, axis=1), observed_mean(values, axis=0)
    filled = values
    for stand_in in (
        weight * country + (1 - weight) * industry,
        country,
        industry,
        observed_mean(values, (0, 1)),
    ):
        filled = np.where(np.isnan(filled), stand_in, filled)
    return filled


def country_weight(weighting: str) -> float:
    """The country's weight under one of the paper's three weightings."""
    if weighting not in COUNTRY_WEIGHTS:
        raise InputError(f"There is no gap filling called {weighting!r}. Choose from {', '.join(COUNTRY_WEIGHTS)}.")
    return COUNTRY_WEIGHTS[weighting]
