"""Volatilities and correlations of ragged returns, with no gap filled.

Everything here takes stacks, so that all countries of a backtest, or all draws of a bootstrap, go in one call.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from matcorr_core.arrays import BoolArray, FloatArray, observed_mean

#: A pair needs this many shared returns, or a third of the longest series if that is fewer.
_FEWEST_SHARED = 12
#: After a repair, the smallest eigenvalue is at least this share of what equal correlations would give.
_EIGENVALUE_FLOOR = 0.1
_BATCH_ENTRIES = 500_000


def usable_series(values: FloatArray, fewest: int) -> BoolArray:
    """True for each series that has ``fewest`` returns or more, not all the same."""
    varies = np.fmax.reduce(values, axis=-1) > np.fmin.reduce(values, axis=-1)
    return varies & ((~np.isnan(values)).sum(axis=-1) >= fewest)


def deviations(values: FloatArray, usable: BoolArray) -> FloatArray:
    """Each usable series less its mean, scaled so that its mean square is its unbiased variance. NaN elsewhere."""
    observed = ~np.isnan(values)
    returns = np.where(usable, observed.sum(axis=-1), np.nan)[..., None]
    centred = values - np.where(observed, values, 0.0).sum(axis=-1, keepdims=True) / returns
    centred *= np.sqrt(returns / (returns - 1))
    return centred


def whitened(series: FloatArray) -> FloatArray:
    """A group's deviations, each period divided by its root mean square: the paper's whitening at bandwidth 0."""
    scale = np.sqrt(observed_mean(series**2, axis=(0, 1)))
    return series / np.where(scale > 0, scale, np.nan)


def side_by_side(series: FloatArray) -> FloatArray:
    """Countries' matrices laid end to end, as one matrix of industries by country-periods."""
    return series.transpose(1, 0, 2).reshape(series.shape[1], -1)


def moments(series: FloatArray) -> FloatArray:
    """For each pair, over the periods that both have: Σ x_i x_j, Σ x_i², and how many. Shaped (..., 3, p, p).

    The moments of two stretches of time add up to the moments of both.
    """
    observed = ~np.isnan(series)
    filled, present = np.where(observed, series, 0.0), observed.astype(np.float64)
    industries = series.shape[-2]
    sums = np.empty((*series.shape[:-2], 3, industries, industries))
    np.matmul(filled, filled.mT, out=sums[..., 0, :, :])
    np.matmul(filled**2, present.mT, out=sums[..., 1, :, :])
    np.matmul(present, present.mT, out=sums[..., 2, :, :])
    return sums


def lengths(sums: FloatArray) -> FloatArray:
    """How many returns each industry has, from its `moments`."""
    return _diagonal(sums[..., 2, :, :])


def volatilities(sums: FloatArray) -> FloatArray:
    """Each industry's standard deviation, from its `moments`; 0 for an industry without returns."""
    returns = lengths(sums)
    return np.sqrt(_diagonal(sums[..., 0, :, :]) / np.where(returns > 0, returns, 1.0))


def known_pairs(sums: FloatArray) -> BoolArray:
    """True for each two industries that both move over enough shared periods, from a stack of `moments`."""
    squares, counts = sums[:, 1], sums[:, 2]
    fewest = np.minimum(_FEWEST_SHARED, lengths(sums).max(axis=1) / 3)
    moving = squares > 0
    return (counts >= fewest[:, None, None]) & moving & moving.mT & ~np.eye(counts.shape[-1], dtype=bool)


class Correlations(NamedTuple):
    """A stack of valid correlation matrices, and what it took to make them valid."""

    matrices: FloatArray
    #: The pairs that share too few periods, and took the mean of the others.
    unknown: BoolArray
    #: The share of the way that each matrix was moved toward equal correlations; 0 if its returns have no gaps.
    moved: FloatArray


def correlations(sums: FloatArray, shift: FloatArray | None = None) -> Correlations:
    """Each pair's correlation over the periods that both have, from a stack of `moments`; ``shift`` is Fisher's z."""
    products, squares, counts = np.moveaxis(sums, 1, 0)
    identity, returns = np.eye(counts.shape[-1]), lengths(sums)
    present = returns > 0
    pairs = present[:, :, None] & present[:, None, :] & (identity == 0)
    known = known_pairs(sums)
    estimates = np.divide(products, np.sqrt(squares * squares.mT), out=np.zeros_like(products), where=known)
    if shift is not None:
        step = np.tanh(shift) * known
        estimates = (estimates + step) / (1 + estimates * step)
    mean = (estimates.sum(axis=(1, 2)) / np.maximum(known.sum(axis=(1, 2)), 1)).clip(0, 0.99)
    equal = mean[:, None, None] * pairs + identity
    matrices = np.where(known, estimates, equal)

    has_gaps = (pairs & (counts < (1 - 1e-12) * returns[:, :, None])).any(axis=(1, 2))
    moved = np.zeros(len(matrices))
    moved[has_gaps] = _share_to_move(matrices[has_gaps], 1 - mean[has_gaps])
    if moved.any():
        matrices += moved[:, None, None] * (equal - matrices)
    return Correlations(matrices, pairs & ~known, moved)


def of_even_histories(series: FloatArray) -> tuple[FloatArray, Correlations]:
    """`volatilities` and `correlations` in a third of the time, where all that have returns have the same periods."""
    observed = ~np.isnan(series)
    filled = np.where(observed, series, 0.0)
    norms = np.sqrt(np.vecdot(filled, filled))
    filled /= np.where(norms > 0, norms, 1.0)[..., None]
    matrices = filled @ filled.mT
    diagonal = np.arange(matrices.shape[-1])
    matrices[:, diagonal, diagonal] = 1.0
    periods = observed.any(axis=1).sum(axis=1, keepdims=True)
    return norms / np.sqrt(periods), Correlations(matrices, np.zeros(matrices.shape, bool), np.zeros(len(series)))


def _share_to_move(matrices: FloatArray, target_eigenvalues: FloatArray) -> FloatArray:
    """Correlations from different periods can contradict one another, and so make a mix look free of risk.

    By Weyl's inequality, moving this share of the way to the target lifts the smallest eigenvalue to the floor.
    """
    floor = _EIGENVALUE_FLOOR * target_eigenvalues
    try:
        # A factorisation proves that all is well, at a fraction of the cost of the eigenvalues.
        np.linalg.cholesky(matrices - floor[:, None, None] * np.eye(matrices.shape[-1]))
    except np.linalg.LinAlgError:
        smallest = np.minimum(np.linalg.eigvalsh(matrices)[:, 0], floor)
        return (floor - smallest) / (target_eigenvalues - smallest)
    return np.zeros(len(matrices))


def with_volatilities(correlation: FloatArray, scale: FloatArray) -> FloatArray:
    """The covariance D^½ R D^½."""
    return correlation * np.einsum("...i,...j->...ij", scale, scale)


def batches(rows: NDArray[Any], industries: int) -> list[NDArray[Any]]:
    """``rows`` in runs short enough that a covariance for each takes little memory."""
    size = max(_BATCH_ENTRIES // industries**2, 1)
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def _diagonal(matrices: FloatArray) -> FloatArray:
    return np.diagonal(matrices, axis1=-2, axis2=-1)
