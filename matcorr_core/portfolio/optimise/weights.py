"""The weights of the global minimum-variance portfolio."""

import warnings
from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.panel import Panel
from matcorr_core.portfolio.optimise.conditioning import NearSingularWarning, conditioning_caveat, exposure_caveat
from matcorr_core.portfolio.optimise.limits import Limits, not_excluded
from matcorr_core.portfolio.optimise.solver import break_ties, limited_weights
from matcorr_core.text import listing


def gmv_weights(
    covariance: pd.DataFrame | ArrayLike,
    long_only: bool = False,
    max_weight: float | None = None,
    *,
    min_weight: float = 0.0,
    excluded: Iterable[object] = (),
) -> Any:
    """The weights that minimise w'Σw and add up to 1. With no limits they are Σ⁻¹1 / 1'Σ⁻¹1 [1]_.

    Parameters
    ----------
    covariance : DataFrame or array, square
        From `estimate_covariance`, or ``returns.cov()``. Its units do not matter.
    long_only : bool
        Allow no negative weight, which also tames the errors of an estimated covariance [2]_.
    max_weight : float, optional
        The cap on each weight, as a fraction: 0.2 is 20%. It does not limit short positions.
    min_weight : float
        Positions smaller than this, long or short, are dropped and the rest solved again.
    excluded : labels of a DataFrame, or positions in an array
        Industries that get no weight.

    Returns
    -------
    Series for a DataFrame, otherwise ndarray
        One weight an industry, as a fraction.

    Raises
    ------
    InputError
        If the matrix is no covariance, the limits cannot be met, or it is singular and short sales are allowed.

    Warns
    -----
    MatcorrWarning
        If the covariance is nearly singular, so that the weights rest on noise, or is a table of correlations.

    See Also
    --------
    backtest_gmv : Whether such weights would have worked.

    References
    ----------
    .. [1] Merton, R. C. (1972). An analytic derivation of the efficient portfolio frontier. Journal of Financial and
       Quantitative Analysis 7, 1851-1872.
    .. [2] Jagannathan, R. and Ma, T. (2003). Risk reduction in large portfolios: why imposing the wrong constraints
       helps. Journal of Finance 58, 1651-1683.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> covariance = [[0.01, 0, 0], [0, 0.02, 0], [0, 0, 0.02]]
    >>> mc.gmv_weights(covariance)
    array([0.5 , 0.25, 0.25])
    >>> mc.gmv_weights(covariance, long_only=True, max_weight=0.4)
    array([0.4, 0.3, 0.3])
    """
    limits = Limits(long_only, max_weight, min_weight)
    matrix = _as_square(covariance)
    if not isinstance(covariance, pd.DataFrame):
        names = [f"industry {position}" for position in range(len(matrix))]
        return _warned_weights(matrix, names, not_excluded(range(len(matrix)), excluded), limits)
    names = list(covariance.columns)
    if list(covariance.index) != names and not isinstance(covariance.index, pd.RangeIndex):
        raise InputError("The covariance's rows and columns have different labels. Put both in the same order.")
    weights = _warned_weights(matrix, names, not_excluded(names, excluded), limits)
    if np.allclose(np.diag(matrix), 1, rtol=0, atol=1e-12) and np.triu(matrix, 1).any():
        warnings.warn(
            "Every variance is 1, so these look like correlations, and the weights ignore how volatile each industry "
            "is. For the least variance, pass returns.cov().",
            MatcorrWarning,
            stacklevel=2,
        )
    return pd.Series(weights, index=covariance.columns, name="weight")


def checked_weights(
    covariance: FloatArray, industries: Sequence[str], limits: Limits, place: str = ""
) -> tuple[FloatArray, str | None]:
    """The weights, and a caveat if the covariance is near singular. Messages name ``place``."""
    limits.require_reachable(len(industries))
    subject = f"The covariance of {place}" if place else "The covariance"
    _require_covariance(covariance, industries, subject)
    caveat = conditioning_caveat(covariance, industries, long_only=limits.long_only, subject=subject)
    if caveat and limits.long_only:
        covariance = covariance.copy()
        break_ties(covariance)
    weights = limited_weights(covariance[None], np.ones(len(industries), dtype=bool), limits)[0]
    return weights, caveat or exposure_caveat(weights, subject)


def _warned_weights(matrix: FloatArray, names: Sequence[str], allowed: BoolArray, limits: Limits) -> FloatArray:
    weights = np.zeros(len(allowed))
    weights[allowed], caveat = checked_weights(matrix[np.ix_(allowed, allowed)], list(compress(names, allowed)), limits)
    if caveat:
        warnings.warn(caveat, NearSingularWarning, stacklevel=3)
    return weights


def _as_square(covariance: pd.DataFrame | ArrayLike) -> FloatArray:
    remedy = "Pass a square matrix with one row and one column an industry; for returns, estimate_covariance(returns)."
    if isinstance(covariance, Panel):
        raise InputError("A panel holds returns, and the weights need a covariance. Pass estimate_covariance(panel).")
    try:
        matrix = np.asarray(covariance, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The covariance is not a matrix of numbers. {remedy}") from error
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise InputError(f"The covariance has shape {matrix.shape}. {remedy}")
    return matrix


def _require_covariance(matrix: FloatArray, names: Sequence[str], subject: str) -> None:
    finite = np.isfinite(matrix)
    if not finite.all():
        worst = names[int(finite.sum(axis=1).argmin())]
        raise InputError(
            f"{subject} has a missing or infinite entry for {worst}. Correct it, or exclude that industry."
        )
    flat = list(compress(names, np.diag(matrix) <= 0))
    if flat:
        raise InputError(f"{subject} gives {listing(flat)} no positive variance. Exclude what does not vary.")
    if np.abs(matrix - matrix.T).max() > 1e-8 * np.abs(matrix).max():
        raise InputError(f"{subject} is not symmetric. Pass a covariance matrix, not a table of returns.")
