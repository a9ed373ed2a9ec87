"""Choose how many earlier periods each period is regressed on. The paper leaves this open; BIC decides here."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.text import count

BANDWIDTHS = (0, 1, 2, 3, 5, 8, 12, 18, 27, 40)
#: A residual variance this small, relative to the period's own, is rounding error.
NEGLIGIBLE = 1e-10

#: From a Gram matrix and some bandwidths, each period's residual variance: a row a bandwidth, 0 where none is left.
ResidualVariances = Callable[[FloatArray, Sequence[int]], FloatArray]


def widest_bandwidth(series: int, periods: int) -> int:
    """The largest k at which every regression on centred series keeps a residual."""
    return max(min(series, periods) - 2, 0)


def choose_bandwidth(gram: FloatArray, series: int, residual_variances: ResidualVariances) -> int:
    """The k in `BANDWIDTHS` with the lowest Gaussian BIC, given the number of series behind ``gram``."""
    periods = len(gram)
    candidates = [k for k in BANDWIDTHS if k <= widest_bandwidth(series, periods)]

    def bic(bandwidth: int, variances: FloatArray) -> float:
        if not variances.all():
            return math.inf
        coefficients = bandwidth * periods - bandwidth * (bandwidth + 1) // 2
        return series * np.log(variances).sum() + coefficients * math.log(series)

    return candidates[int(np.argmin(list(map(bic, candidates, residual_variances(gram, candidates)))))]


def checked_bandwidth(bandwidth: int, series: int, periods: int) -> int:
    """A bandwidth that the user chose, refused unless the data can carry it."""
    widest = widest_bandwidth(series, periods)
    if np.ndim(bandwidth) or bandwidth not in range(widest + 1):
        raise InputError(
            f"A bandwidth of {bandwidth} does not fit {count(series, 'series')} of {count(periods, 'period')}. "
            f"Choose a whole number from 0 to {widest:,}, or let the data choose."
        )
    return int(bandwidth)
