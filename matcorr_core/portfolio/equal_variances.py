"""The paper's comparison of portfolios (its section 6.3), in which only the correlations differ."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.inference.paper.group_fit import GroupFit
from matcorr_core.portfolio.covariance.moments import with_volatilities
from matcorr_core.portfolio.optimise.limits import Limits
from matcorr_core.portfolio.optimise.weights import checked_weights

NOT_FOR_THE_PAPER = "Limits and Ledoit-Wolf apply to the main weights only: the paper uses neither."


@dataclass(frozen=True, eq=False)
class EqualVariances:
    """``weights[v, c]`` is the portfolio with side v's variances and side c's correlations."""

    names: tuple[str, ...]
    industries: tuple[str, ...]
    weights: FloatArray
    warnings: tuple[str, ...]


def at_equal_variances(fits: Sequence[GroupFit]) -> EqualVariances:
    """Unconstrained weights under Σ = D^½ R D^½, with R from either side and D from either side's A.

    Whitening loses the scale of A, and the weights do not depend on it.
    """
    industries = fits[0].labels
    weights, caveats = np.empty((2, 2, len(industries))), {}
    for row, column in np.ndindex(2, 2):
        covariance = with_volatilities(fits[column].correlation, np.sqrt(np.diag(fits[row].covariance)))
        weights[row, column], caveat = checked_weights(covariance, industries, Limits(), fits[column].name)
        if caveat:
            caveats[column] = f"{caveat} {NOT_FOR_THE_PAPER}"
    return EqualVariances(tuple(fit.name for fit in fits), industries, weights, tuple(caveats.values()))
