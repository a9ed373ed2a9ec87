"""Array types, and the small matrix operations that every layer needs."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.intp]


def to_correlation(covariance: FloatArray) -> FloatArray:
    """Scale a covariance matrix to a unit diagonal."""
    scale = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(scale, scale)
    np.fill_diagonal(correlation, 1.0)
    return correlation


def observed_mean(values: FloatArray, axis: int | tuple[int, ...]) -> FloatArray:
    """The mean of what is not NaN, keeping ``axis``. NaN, with no warning, where nothing is observed."""
    observed = ~np.isnan(values)
    counts = observed.sum(axis=axis, keepdims=True, dtype=np.int32)
    return np.where(observed, values, 0).sum(axis=axis, keepdims=True) / np.where(counts > 0, counts, np.nan)


def off_diagonal(matrix: FloatArray) -> FloatArray:
    """``matrix`` with NaN on its diagonal."""
    return np.where(np.eye(len(matrix), dtype=bool), np.nan, matrix)
