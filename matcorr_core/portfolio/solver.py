"""Minimise w'Σw subject to 1'w = 1 and bounds on each weight, exactly.

Once it is known which weights sit at a bound, the rest follow from one linear system, and the Karush-Kuhn-Tucker
conditions say whether that was the optimum. `solve` learns the bounds that bind from Clarabel. `solve_stack` pivots
to them for many problems at once, and hands Clarabel any that do not settle.
"""

from collections.abc import Callable

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.errors import InputError
from matcorr_core.portfolio.limits import Limits

#: Takes stacks of covariances, lower bounds and upper bounds, and returns a stack of weights.
Solver = Callable[[FloatArray, FloatArray, FloatArray], FloatArray]

_TOLERANCE = 1e-11
_MOST_PIVOTS = 40
#: How near to a bound Clarabel, an interior-point method, stops when the bound binds.
_AT_BOUND = 1e-7
_TIE_BREAK = 1e-10


def solve(covariances: FloatArray, lower: FloatArray, upper: FloatArray) -> FloatArray:
    """Clarabel's solution of each problem, polished so that a weight at a bound is exactly there."""
    covariances = _at_unit_scale(covariances, lower < upper)
    rough = np.array([_clarabel(*problem) for problem in zip(covariances, lower, upper, strict=True)])
    at_lower = rough <= lower + _AT_BOUND
    exact, settled = _pivot(covariances, lower, upper, at_lower, ~at_lower & (rough >= upper - _AT_BOUND))
    return np.where(settled[:, None], exact, rough).clip(lower, upper)


def solve_stack(covariances: FloatArray, lower: FloatArray, upper: FloatArray) -> FloatArray:
    """The same weights as `solve`, far sooner when there are many problems."""
    movable = lower < upper
    weights, settled = _pivot(_at_unit_scale(covariances, movable), lower, upper, ~movable, np.zeros_like(movable))
    if not settled.all():
        weights[~settled] = solve(covariances[~settled], lower[~settled], upper[~settled])
    return weights.clip(lower, upper)


def limited_weights(
    covariances: FloatArray, allowed: BoolArray, limits: Limits, solver: Solver = solve_stack
) -> FloatArray:
    """Minimum-variance weights for a stack of covariances, holding only the ``allowed`` industries.

    Positions too small to trade leave, the smaller half at a time, since the others may then grow large enough.
    Where the cap needs every industry that is left, they are held at the smallest position or more.
    """
    allowed = np.broadcast_to(allowed, covariances.shape[:2])
    lower = np.where(allowed, 0.0 if limits.long_only else -np.inf, 0.0)
    upper = np.where(allowed, limits.max_weight or np.inf, 0.0)
    weights = solver(covariances, lower, upper)
    while (small := (np.abs(weights) > _TOLERANCE) & (np.abs(weights) < limits.min_weight - _TOLERANCE)).any():
        spare = (upper > 0).sum(axis=1, keepdims=True) - limits.fewest_holdings
        rank = np.where(small, np.abs(weights), np.inf).argsort(axis=1).argsort(axis=1)
        leaving = rank < np.minimum((small.sum(axis=1, keepdims=True) + 1) // 2, spare)
        lower[leaving] = upper[leaving] = 0.0
        lower[(spare == 0) & (upper > 0)] = limits.min_weight
        again = small.any(axis=1)
        weights[again] = solver(covariances[again], lower[again], upper[again])
    return np.where(np.abs(weights) > _TOLERANCE, weights, 0.0)


def with_ties_broken(covariances: FloatArray) -> FloatArray:
    """Raise each variance by a hair. Of the many best portfolios of a singular covariance, the most even then wins."""
    return covariances * (1 + _TIE_BREAK * np.eye(covariances.shape[-1]))


def _at_unit_scale(covariances: FloatArray, movable: BoolArray) -> FloatArray:
    """Scaled so that the smallest variance is 1, and the tolerances mean the same in any units."""
    smallest = np.diagonal(covariances, axis1=1, axis2=2).min(axis=1, where=movable, initial=np.inf)
    return covariances / np.where(np.isfinite(smallest), smallest, 1.0)[:, None, None]


def _pivot(
    covariances: FloatArray, lower: FloatArray, upper: FloatArray, at_lower: BoolArray, at_upper: BoolArray
) -> tuple[FloatArray, BoolArray]:
    """From a guess at the bounds that bind: the weights, and which problems were proved optimal."""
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
    if len(stuck := np.flatnonzero(~free.any(axis=1))):
        # The budget needs one free weight: the riskiest at its cap, or else the safest at its floor.
        risk = np.matvec(covariances[stuck], weights[stuck])
        over = weights[stuck].sum(axis=1, keepdims=True) >= 1 - _TOLERANCE
        able = (lower < upper)[stuck] & np.where(over, at_upper[stuck], at_lower[stuck])
        freed = np.where(able, np.where(over, risk, -risk), np.where(upper[stuck] > 0, -1e300, -np.inf)).argmax(axis=1)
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
