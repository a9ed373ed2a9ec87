"""The banded estimate of a covariance matrix, of Rothman, Levina and Zhu (2010).

Each period is regressed on the previous k *residuals*, which gives B = L D L' with L unit lower triangular
and k-banded. Any k consecutive residuals are orthogonal, so the regressions need only the Gram matrix.
"""

import math

import numpy as np

from matcorr_core.arrays import FloatArray

BANDWIDTHS = (0, 1, 2, 3, 5, 8, 12, 18, 27, 40)
#: A residual variance this small, relative to the period's own, is rounding error.
_NEGLIGIBLE = 1e-10


def banded_factors(gram: FloatArray, bandwidth: int) -> tuple[FloatArray, FloatArray]:
    """L and the diagonal of D. From the first period that the earlier ones determine, D is 0."""
    periods = len(gram)
    loadings, variances = np.eye(periods), np.zeros(periods)
    # Row t: the covariance of period t's residual with every period from t on.
    cross = np.zeros_like(gram)
    for period in range(periods):
        first, reach = max(period - bandwidth, 0), period + bandwidth + 1
        row = gram[period, period:] - loadings[period, first:period] @ cross[first:period, period:]
        if row[0] <= _NEGLIGIBLE * gram[period, period]:
            break
        cross[period, period:], variances[period] = row, row[0]
        loadings[period + 1 : reach, period] = row[1 : bandwidth + 1] / row[0]
    return loadings, variances


def banded_covariance(gram: FloatArray, bandwidth: int) -> FloatArray:
    """L D L' from the mean cross-product matrix of the periods."""
    loadings, variances = banded_factors(gram, bandwidth)
    return (loadings * variances) @ loadings.T


def widest_bandwidth(series: int, periods: int) -> int:
    """The largest k at which every regression on centred series keeps a residual."""
    return max(min(series, periods) - 2, 0)


def choose_bandwidth(gram: FloatArray, series: int) -> int:
    """The k in `BANDWIDTHS` with the lowest Gaussian BIC, given the number of series behind ``gram``."""
    periods = len(gram)

    def bic(bandwidth: int) -> float:
        variances = banded_factors(gram, bandwidth)[1]
        if not variances.all():
            return math.inf
        coefficients = bandwidth * periods - bandwidth * (bandwidth + 1) // 2
        return series * np.log(variances).sum() + coefficients * math.log(series)

    return min((k for k in BANDWIDTHS if k <= widest_bandwidth(series, periods)), key=bic)
