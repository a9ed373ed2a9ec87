"""Partial correlations from column-wise lassos: the precision-matrix tests of Xia and Li."""

import math

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray

#: Small regressions are solved together, up to about this many coefficients a call.
_BATCH = 100
_TOLERANCE = 1e-8
_MOST_SWEEPS = 100_000


def partial_correlations(correlation: FloatArray, observations: int) -> tuple[FloatArray, FloatArray]:
    """The bias-corrected partial correlations ρ, and their variances under normal returns.

    With b(i→j) the lasso coefficient of i in the regression of j, and r the covariance of the residuals, for i < j
    ρ_ij = (r_ij + r_ii b(i→j) + r_jj b(j→i)) / √(r_ii r_jj), with variance (1 + b(i→j)² r_ii / r_jj) / N.
    """
    size = len(correlation)
    coefficients = lasso_each_on_rest(correlation, penalty=2 * math.sqrt(math.log(size) / observations))
    to_residuals = np.eye(size) - coefficients
    residual = to_residuals.T @ correlation @ to_residuals
    scales = np.sqrt(np.diag(residual))
    scaled = coefficients * np.outer(scales, 1 / scales)
    partial = np.triu(residual / np.outer(scales, scales) + scaled + scaled.T, 1)
    excess = np.triu(scaled**2, 1)
    return partial + partial.T + np.eye(size), (1 + excess + excess.T) / observations


def lasso_each_on_rest(correlation: FloatArray, penalty: float) -> FloatArray:
    """Column j minimises ½ E(z_j - Σ b_i z_i)² + penalty Σ|b_i|, over the other standardised variables.

    Only the predictors that break the optimality condition are ever handed to the solver, and the search ends
    when no other does, so the result is the exact lasso.
    """
    coefficients = np.zeros_like(correlation)
    others = ~np.eye(len(correlation), dtype=bool)
    candidates = np.zeros_like(others)
    while True:
        gradients = correlation - correlation @ coefficients
        wanted = others & ~candidates & (np.abs(gradients) > penalty)
        if not wanted.any():
            return coefficients
        candidates |= wanted
        unsolved = np.flatnonzero(wanted.any(axis=0))
        batch_numbers = np.cumsum(candidates[:, unsolved].sum(axis=0)) // _BATCH
        for batch in np.split(unsolved, np.flatnonzero(np.diff(batch_numbers)) + 1):
            places, predictors = np.nonzero(candidates[:, batch].T)
            targets = batch[places]
            coefficients[predictors, targets] = _solve_together(correlation, predictors, targets, penalty)


def _solve_together(correlation: FloatArray, predictors: IntArray, targets: IntArray, penalty: float) -> FloatArray:
    """Several lassos as one with a block-diagonal Gram matrix: a call costs more than a small problem does."""
    from sklearn import config_context
    from sklearn.linear_model import lasso_path

    gram = np.ascontiguousarray(correlation[predictors][:, predictors] * (targets[:, None] == targets))
    # Given a Gram matrix, scikit-learn reads only the shape of X and the length of y.
    stand_in_x, stand_in_y = np.zeros((1, len(gram))), np.sqrt([len(np.unique(targets))])
    with config_context(skip_parameter_validation=True):
        _, path, _ = lasso_path(
            stand_in_x,
            stand_in_y,
            alphas=np.array([penalty]),
            precompute=gram,
            Xy=correlation[predictors, targets],
            check_input=False,
            tol=_TOLERANCE,
            max_iter=_MOST_SWEEPS,
        )
    return path[:, 0]
