"""Minimise w'Σw subject to 1'w = 1 and bounds on each weight, exactly.

Once it is known which weights sit at a bound, the rest follow from one linear system, and the Karush-Kuhn-Tucker
conditions say whether that was the optimum. Clarabel finds the bounds that bind. Where a neighbouring problem has
been solved already, as in a backtest or a bootstrap, a few pivots from its answer find them far sooner.
"""

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.errors import InputError
from matcorr_core.portfolio.optimise.limits import Limits

_TOLERANCE = 1e-11
_MOST_PIVOTS = 40
#: How near to a bound Clarabel, an interior-point method, stops when the bound binds.
_AT_BOUND = 1e-7
_TIE_BREAK = 1e-10


def limited_weights(
    covariances: FloatArray, allowed: BoolArray, limits: Limits, start: FloatArray | None = None
) -> FloatArray:
    """Minimum-variance weights for a stack of covariances, holding only the ``allowed`` industries.

    ``start``, a guess at the weights, changes the speed and not the answer.

    Positions too small to trade leave, the smaller half at a time, since the others may then grow large enough.
    Where the cap needs every industry that is left, they are held at the smallest position or more.
    """
    allowed = np.broadcast_to(allowed, covariances.shape[:2])
    lower = np.where(allowed, 0.0 if limits.long_only else -np.inf, 0.0)
    upper = np.where(allowed, limits.max_weight or np.inf, 0.0)
    weights = _solve(covariances, lower, upper, start)
    while True:
        held = np.abs(weights) > _TOLERANCE
        small = held & (np.abs(weights) < limits.min_weight - _TOLERANCE)
        if not small.any():
            return np.where(held, weights, 0.0)
        spare = (upper > 0).sum(axis=1, keepdims=True) - limits.fewest_holdings
        rank = np.where(small, np.abs(weights), np.inf).argsort(axis=1).argsort(axis=1)
        leaving = rank < np.minimum((small.sum(axis=1, keepdims=True) + 1) // 2, spare)
        lower[leaving] = upper[leaving] = 0.0
        lower[(spare == 0) & (upper > 0)] = limits.min_weight
        again = small.any(axis=1)
        weights[again] = _solve(covariances[again], lower[again], upper[again], weights[again])


def with_ties_broken(covariances: FloatArray) -> FloatArray:
    """Raise each variance by a hair. Of the many best portfolios of a singular covariance, the most even then wins."""
    return covariances * (1 + _TIE_BREAK * np.eye(covariances.shape[-1]))


def _solve(covariances: FloatArray, lower: FloatArray, upper: FloatArray, start: FloatArray | None) -> FloatArray:
    # With the smallest variance at 1, the tolerances mean the same in any units.
    smallest = np.diagonal(covariances, axis1=1, axis2=2).min(axis=1, where=upper > 0, initial=np.inf)
    covariances = covariances / smallest[:, None, None]
    if start is None:
        rough = np.array([_clarabel(*problem) for problem in zip(covariances, lower, upper, strict=True)])
        exact, settled = _pivot(covariances, lower, upper, rough)
        return np.where(settled[:, None], exact, rough).clip(lower, upper)
    weights, settled = _pivot(covariances, lower, upper, start)
    if not settled.all():
        weights[~settled] = _solve(covariances[~settled], lower[~settled], upper[~settled], None)
    return weights.clip(lower, upper)


def _pivot(
    covariances: FloatArray, lower: FloatArray, upper: FloatArray, start: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """From the bounds that bind at ``start``: the weights, and which problems were proved optimal."""
    at_lower = (start <= lower + _AT_BOUND) | (lower == upper)
    at_upper = (start >= upper - _AT_BOUND) & ~at_lower
    weights, settled = np.zeros(lower.shape), np.zeros(len(lower), dtype=bool)
    rows = np.arange(len(lower))
    for _ in range(_MOST_PIVOTS):
        trial, slope, free = _solve_free(covariances, lower, upper, at_lower, at_upper)
        below, above = free & (trial < lower - _TOLERANCE), free & (trial > upper + _TOLERANCE)
        wants_off = ~free & (lower < upper) & np.where(at_lower, slope < -_TOLERANCE, slope > _TOLERANCE)
        going = (below | above | wants_off).any(axis=1)
        weights[rows], settled[rows] = trial, ~going
        if not going.any():
            break
        staying = ~free & ~wants_off
        at_lower, at_upper = (at_lower & staying | below)[going], (at_upper & staying | above)[going]
        if not going.all():
            rows, covariances, lower, upper = rows[going], covariances[going], lower[going], upper[going]
    return weights, settled


def _solve_free(
    covariances: FloatArray, lower: FloatArray, upper: FloatArray, at_lower: BoolArray, at_upper: BoolArray
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """The best weights with these bounds binding, the slope Σw - λ of each, and which were left free."""
    weights = np.where(at_lower, lower, np.where(at_upper, upper, 0.0))
    free = ~(at_lower | at_upper)
    stuck = np.flatnonzero(~free.any(axis=1))
    if len(stuck):
        # The budget needs one free weight: the riskiest at its cap, or else the safest at its floor.
        risk = np.matvec(covariances[stuck], weights[stuck])
        over = weights[stuck].sum(axis=1, keepdims=True) >= 1 - _TOLERANCE
        able = (lower < upper)[stuck] & np.where(over, at_upper[stuck], at_lower[stuck])
        able |= ~able.any(axis=1, keepdims=True) & (upper[stuck] > 0)
        freed = np.where(able, np.where(over, risk, -risk), -np.inf).argmax(axis=1)
        free[stuck, freed], weights[stuck, freed] = True, 0.0

    # Free weights go first, so that the systems are only as large as the largest free set.
    rows = np.arange(len(free))[:, None]
    order = np.argsort(~free, axis=1, kind="stable")[:, : free.sum(axis=1).max()]
    inside = free[rows, order]
    block = covariances[rows[..., None], order[:, :, None], order[:, None, :]]
    block = np.where(inside[:, :, None] & inside[:, None, :], block, np.eye(order.shape[1]))
    pull = np.matvec(covariances, weights)[rows, order] * inside
    towards, away = np.moveaxis(np.linalg.solve(block, np.stack([inside, pull], axis=-1)), -1, 0)
    multiplier = ((1 - weights.sum(axis=1) + away.sum(axis=1)) / towards.sum(axis=1))[:, None]
    weights[rows, order] += multiplier * towards - away
    return weights, np.matvec(covariances, weights) - multiplier, free


def _clarabel(covariance: FloatArray, lower: FloatArray, upper: FloatArray) -> FloatArray:
    import clarabel
    from scipy import sparse

    held = upper > 0
    size = int(held.sum())
    rows = np.vstack([np.ones(size), -np.eye(size), np.eye(size)])
    bounds = np.concatenate([[1.0], -lower[held], upper[held]])
    finite = np.isfinite(bounds)
    options = clarabel.DefaultSettings()
    options.verbose = False
    options.tol_gap_abs = options.tol_gap_rel = options.tol_feas = 1e-10
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix(np.triu(covariance[np.ix_(held, held)])),
        np.zeros(size),
        sparse.csc_matrix(rows[finite]),
        bounds[finite],
        [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(int(finite.sum()) - 1)],
        options,
    ).solve()
    if solution.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
        raise InputError(
            f"No weights could be found within these limits ({solution.status}). "
            "Use the Ledoit-Wolf covariance, or loosen the limits."
        )
    weights = np.zeros(len(held))
    weights[held] = solution.x
    return weights
