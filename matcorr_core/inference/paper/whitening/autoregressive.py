"""Regress each period on the previous k periods, which bands the inverse of the covariance: B⁻¹ = T' D⁻¹ T."""

from collections.abc import Sequence

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.inference.paper.whitening.bandwidth import NEGLIGIBLE
from matcorr_core.inference.paper.whitening.roots import SingularCovarianceError

#: Regressions are solved together in batches of about this many numbers.
_BATCH = 2_000_000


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
    return coefficients, np.where(variances > NEGLIGIBLE * np.diag(gram), variances, 0.0)


def _solve(windows: FloatArray) -> np.ndarray:
    predictors, targets = windows[:, :-1, :-1], windows[:, :-1, -1:]
    try:
        return np.linalg.solve(predictors, targets)[..., 0]
    except np.linalg.LinAlgError:
        # Some period is then left with no residual, and it has to be found so that the message can name it.
        return (np.linalg.pinv(predictors, hermitian=True) @ targets)[..., 0]
