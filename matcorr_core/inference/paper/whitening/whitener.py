"""Choose and fit one of the ways to whiten."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.whitening.banding import (
    autoregressive_covariance,
    autoregressive_variances,
    banded_covariance,
    banded_variances,
    checked_bandwidth,
    choose_bandwidth,
)
from matcorr_core.inference.paper.whitening.roots import flip_flop, inverse_root

ESTIMATED = ("banded", "sample", "autoregressive", "iterated")
METHODS = (*ESTIMATED, "none")
#: The whitenings that lean on the order of the columns: how each scores bandwidths, and its estimate at one.
ORDERED = {
    "banded": (banded_variances, banded_covariance),
    "autoregressive": (autoregressive_variances, autoregressive_covariance),
}

#: One of `METHODS`, or the known covariance between columns.
WhiteningLike = str | ArrayLike


@dataclass(frozen=True, eq=False)
class Whitener:
    """B^(-1/2) and how it was reached. ``root`` is None for no whitening."""

    method: str
    root: FloatArray | None = None
    bandwidth: int | None = None


def fit_whitener(matrices: FloatArray, whitening: WhiteningLike, *, bandwidth: int | None = None) -> Whitener:
    """Fit the whitening of the columns of n complete matrices."""
    columns = matrices.shape[-1]
    if not isinstance(whitening, str):
        return Whitener("known", inverse_root(_known_covariance(whitening, columns)))
    if whitening not in METHODS:
        raise InputError(
            f"There is no whitening called {whitening!r}. Choose from {', '.join(METHODS)}, "
            "or pass the known covariance matrix."
        )
    if whitening == "none":
        return Whitener("none")
    if whitening == "iterated":
        return Whitener("iterated", inverse_root(flip_flop(matrices)[1]))
    return whitener_from_gram(column_gram(matrices), matrices.size // columns, whitening, bandwidth)


def column_gram(matrices: FloatArray) -> FloatArray:
    """ΣX'X/(np), the paper's sample estimate of B."""
    series = matrices.reshape(-1, matrices.shape[-1])
    return np.asarray(series.T @ series, dtype=np.float64) / len(series)


def whitener_from_gram(gram: FloatArray, series: int, whitening: str, bandwidth: int | None = None) -> Whitener:
    """Sample, banded or autoregressive whitening, which need only the `column_gram` of so many ``series``."""
    if whitening == "sample":
        return Whitener("sample", inverse_root(gram))
    residual_variances, covariance = ORDERED[whitening]
    if bandwidth is None:
        bandwidth = choose_bandwidth(gram, series, residual_variances)
    else:
        bandwidth = checked_bandwidth(bandwidth, series, len(gram))
    return Whitener(whitening, inverse_root(covariance(gram, bandwidth)), bandwidth)


def _known_covariance(given: ArrayLike, size: int) -> FloatArray:
    remedy = f"Pass a symmetric, finite {size} by {size} matrix, or the name of a whitening."
    try:
        matrix = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The known covariance is not a matrix of numbers. {remedy}") from error
    if matrix.shape != (size, size):
        raise InputError(f"The known covariance has shape {matrix.shape}. {remedy}")
    if not np.isfinite(matrix).all() or np.abs(matrix - matrix.T).max() > 1e-8 * np.abs(matrix).max():
        raise InputError(f"The known covariance is not symmetric and finite. {remedy}")
    return matrix
