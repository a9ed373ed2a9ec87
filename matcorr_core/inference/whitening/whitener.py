"""Choose and fit one of the ways to whiten."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.whitening.banded import banded_covariance, choose_bandwidth, widest_bandwidth
from matcorr_core.inference.whitening.roots import inverse_root

ESTIMATED = ("banded", "sample")
METHODS = (*ESTIMATED, "none")

#: One of `METHODS`, or the known covariance between columns.
WhiteningLike = str | ArrayLike


@dataclass(frozen=True, eq=False)
class Whitener:
    """B^(-1/2) and how it was reached. ``root`` is None for no whitening."""

    method: str
    root: FloatArray | None = None
    bandwidth: int | None = None


def fit_whitener(
    matrices: FloatArray, whitening: WhiteningLike, *, bandwidth: int | None = None, centred: bool = False
) -> Whitener:
    """Fit the whitening of the columns of n complete matrices. ``centred`` says that each row sums to zero."""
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
    series = matrices.reshape(-1, columns)
    gram = series.T @ series / len(series)
    if whitening == "sample":
        return Whitener("sample", inverse_root(gram, centred=centred))
    if bandwidth is None:
        bandwidth = choose_bandwidth(gram, len(series))
    elif bandwidth not in range((widest := widest_bandwidth(len(series), columns)) + 1):
        raise InputError(
            f"A bandwidth of {bandwidth} does not fit {len(series)} series of {columns} periods. "
            f"Choose a whole number from 0 to {widest}, or let the data choose."
        )
    return Whitener("banded", inverse_root(banded_covariance(gram, int(bandwidth))), int(bandwidth))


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
