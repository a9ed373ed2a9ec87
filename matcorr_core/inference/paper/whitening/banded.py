"""The banded estimate of a covariance matrix, of Rothman, Levina and Zhu (2010).

Each period is regressed on the previous k *residuals*, which gives B = L D L' with L unit lower triangular
and k-banded. Any k consecutive residuals are orthogonal, so the regressions need only the Gram matrix.
"""

import math
from collections.abc import Sequence

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.inference.paper.whitening.bandwidth import NEGLIGIBLE
from matcorr_core.inference.paper.whitening.roots import SingularCovarianceError


def banded_covariance(gram: FloatArray, bandwidth: int) -> FloatArray:
    """L D L' from the mean cross-product matrix of the periods."""
    # Row t: the covariance of period t's unit-variance residual with every period from t on.
    cross = np.zeros_like(gram)
    factor = np.zeros_like(gram)
    for period in range(len(gram)):
        first, reach = max(period - bandwidth, 0), period + bandwidth + 1
        row = gram[period, period:] - cross[first:period, period] @ cross[first:period, period:]
        if row[0] <= NEGLIGIBLE * gram[period, period]:
            raise SingularCovarianceError(np.array([period]))
        cross[period, period:] = row / math.sqrt(row[0])
        factor[period, period:reach] = cross[period, period:reach]
    return factor.T @ factor


def banded_variances(gram: FloatArray, bandwidths: Sequence[int]) -> FloatArray:
    """The diagonal of D, a row a bandwidth; 0 for a period that the earlier ones determine.

    This is the recursion of `banded_covariance` with all bandwidths advancing together, because its cost lies in
    the number of steps and not in the arithmetic. Each bandwidth k keeps its last k rows in a ring of ``recent``.
    """
    periods, depths = len(gram), np.maximum(bandwidths, 1)
    recent = np.zeros((depths.sum(), periods))
    owners = np.repeat(np.diag(np.sign(bandwidths)), depths, axis=1).astype(np.float64)
    slots = np.cumsum(depths) - depths + np.arange(periods)[:, None] % depths
    variances = np.empty((periods, len(bandwidths)))
    floors = NEGLIGIBLE * np.diag(gram)
    for period in range(periods):
        rows = gram[period, period:] - (owners * recent[:, period]) @ recent[:, period:]
        variances[period] = left = rows[:, 0]
        rows /= np.sqrt(np.where(left > floors[period], left, np.inf))[:, None]
        recent[slots[period], period:] = rows
    return np.where(floors < variances.T, variances.T, 0.0)
