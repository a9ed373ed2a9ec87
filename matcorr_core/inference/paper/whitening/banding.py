"""Estimates of the covariance between periods that regress each period on only the last k: the bandwidth.

The banded estimate, of Rothman, Levina and Zhu (2010), regresses on the previous k *residuals*, which gives
B = L D L' with L unit lower triangular and k-banded. The autoregressive one regresses on the previous k periods, which
bands the inverse: B⁻¹ = T' D⁻¹ T. Both need only the Gram matrix. The paper leaves k open; BIC decides here.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.whitening.roots import SingularCovarianceError
from matcorr_core.text import count

#: Regressions are solved together in batches of about this many numbers.
_BATCH = 2_000_000
BANDWIDTHS = (0, 1, 2, 3, 5, 8, 12, 18, 27, 40)
#: A residual variance this small, relative to the period's own, is rounding error.
_NEGLIGIBLE = 1e-10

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
    if bandwidth not in range(widest + 1):
        raise InputError(
            f"A bandwidth of {bandwidth} does not fit {count(series, 'series')} of {count(periods, 'period')}. "
            f"Choose a whole number from 0 to {widest:,}, or let the data choose."
        )
    return int(bandwidth)


def banded_covariance(gram: FloatArray, bandwidth: int) -> FloatArray:
    """L D L' from the mean cross-product matrix of the periods."""
    # Row t: the covariance of period t's unit-variance residual with every period from t on.
    cross = np.zeros_like(gram)
    for period in range(len(gram)):
        first = max(period - bandwidth, 0)
        row = gram[period, period:] - cross[first:period, period] @ cross[first:period, period:]
        if row[0] <= _NEGLIGIBLE * gram[period, period]:
            raise SingularCovarianceError(np.array([period]))
        cross[period, period:] = row / math.sqrt(row[0])
    factor = np.tril(cross, bandwidth)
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
    floors = _NEGLIGIBLE * np.diag(gram)
    for period in range(periods):
        rows = gram[period, period:] - (owners * recent[:, period]) @ recent[:, period:]
        variances[period] = left = rows[:, 0]
        rows /= np.sqrt(np.where(left > floors[period], left, np.inf))[:, None]
        recent[slots[period], period:] = rows
    return np.where(floors < variances.T, variances.T, 0.0)


def autoregressive_covariance(gram: FloatArray, order: int) -> FloatArray:
    """T⁻¹ D T⁻ᵀ from the mean cross-product matrix of the periods."""
    coefficients, variances = _regressions(gram, order)
    if not variances.all():
        raise SingularCovarianceError(np.flatnonzero(variances == 0)[:1])
    factor = np.diag(np.sqrt(variances))
    for period in range(1, len(gram)):
        lags = min(order, period)
        factor[period] += coefficients[period, order - lags :] @ factor[period - lags : period]
    return factor @ factor.T


def autoregressive_variances(gram: FloatArray, orders: Sequence[int]) -> FloatArray:
    """The diagonal of D, a row an order; 0 for a period that the earlier ones determine."""
    return np.array([_regressions(gram, order)[1] for order in orders])


def _regressions(gram: FloatArray, order: int) -> tuple[FloatArray, FloatArray]:
    """Each period's coefficients, oldest lag first, and its residual variance."""
    periods = len(gram)
    # Unrelated stand-ins before the first period give every regression the same size, and get no weight.
    padded = np.eye(order + periods)
    padded[order:, order:] = gram
    windows = np.moveaxis(np.lib.stride_tricks.sliding_window_view(padded, (order + 1, order + 1)).diagonal(), 2, 0)
    step = max(_BATCH // (order + 1) ** 2, 1)
    coefficients = np.concatenate([_solve(windows[start : start + step]) for start in range(0, periods, step)])
    variances = np.diag(gram) - (coefficients * windows[:, -1, :-1]).sum(axis=1)
    return coefficients, np.where(variances > _NEGLIGIBLE * np.diag(gram), variances, 0.0)


def _solve(windows: FloatArray) -> np.ndarray:
    predictors, targets = windows[:, :-1, :-1], windows[:, :-1, -1:]
    try:
        return np.linalg.solve(predictors, targets)[..., 0]
    except np.linalg.LinAlgError:
        # Some period is then left with no residual, and it has to be found so that the message can name it.
        return (np.linalg.pinv(predictors, hermitian=True) @ targets)[..., 0]
