"""Minimise w'Σw subject to 1'w = 1 and bounds on each weight, exactly.

Once it is known which weights sit at a bound, the rest follow from one linear system, and the Karush-Kuhn-Tucker
conditions say whether that was the optimum. Clarabel finds the bounds that bind. Where a neighbouring problem has
been solved already, as in a backtest or a bootstrap, a few steps downhill from its answer and a pivot or two find
them far sooner.
"""

import math

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.portfolio.optimise.limits import Limits

_TOLERANCE = 1e-11
_MOST_PIVOTS = 40
_STEPS_DOWNHILL = 4
_SOLVED_TOGETHER = 50
#: How near to a bound Clarabel, an interior-point method, stops when the bound binds.
_AT_BOUND = 1e-7
_TIE_BREAK = 1e-10
#: So large a variance takes an industry out of a linear system, as deleting its row and column would.
_OUT_OF_REACH = 1e100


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
    # For a few problems a pivot is mostly overhead, and costs no more than the steps would.
    if start is not None and len(covariances) > _SOLVED_TOGETHER and (limits.long_only or limits.max_weight):
        start = _downhill(covariances, lower, upper, np.broadcast_to(start, lower.shape))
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


def break_ties(covariances: FloatArray) -> None:
    """Raise each variance by a hair. Of the many best portfolios of a singular covariance, the most even then wins."""
    diagonal = np.arange(covariances.shape[-1])
    covariances[..., diagonal, diagonal] *= 1 + _TIE_BREAK


def _downhill(covariances: FloatArray, lower: FloatArray, upper: FloatArray, weights: FloatArray) -> FloatArray:
    """A better guess at which bounds bind, from a few steps against the slope. Each costs far less than a pivot."""
    variances = np.diagonal(covariances, axis1=-2, axis2=-1)
    strides = np.divide(1, variances, out=np.zeros(variances.shape), where=lower < upper)
    for _ in range(_STEPS_DOWNHILL):
        risk = np.matvec(covariances, weights)
        # The multiplier keeps the sum at 1. Where no weight is free, every industry shares in that.
        free = (lower < weights) & (weights < upper)
        moving = strides * (free | ~free.any(axis=1, keepdims=True))
        multiplier = (np.vecdot(moving, risk) + 1 - weights.sum(axis=1)) / moving.sum(axis=1)
        weights = (weights - strides * (risk - multiplier[:, None])).clip(lower, upper)
    return weights


def _solve(covariances: FloatArray, lower: FloatArray, upper: FloatArray, start: FloatArray | None) -> FloatArray:
    if start is None:
        rough = np.array([_clarabel(*problem) for problem in zip(covariances, lower, upper, strict=True)])
        exact, settled = _pivot(covariances, lower, upper, rough)
        return np.where(settled[:, None], exact, rough).clip(lower, upper)
    weights, settled = _pivot(covariances, lower, upper, start)
    if not settled.all():
        weights[~settled] = _solve(covariances[~settled], lower[~settled], upper[~settled], None)
    return weights.clip(lower, upper)


def _smallest_variance(covariances: FloatArray, upper: FloatArray) -> FloatArray:
    """The unit in which the tolerances mean the same for any covariance."""
    return np.diagonal(covariances, axis1=-2, axis2=-1).min(axis=-1, where=upper > 0, initial=np.inf, keepdims=True)


def _pivot(
    covariances: FloatArray, lower: FloatArray, upper: FloatArray, start: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """From the bounds that bind at ``start``: the weights, and which problems were proved optimal."""
    at_lower = (start <= lower + _AT_BOUND) | (lower == upper)
    at_upper = (start >= upper - _AT_BOUND) & ~at_lower
    weights, settled = np.zeros(lower.shape), np.zeros(len(lower), dtype=bool)
    rows = np.arange(len(lower))
    flat = _TOLERANCE * _smallest_variance(covariances, upper)
    for _ in range(_MOST_PIVOTS):
        trial, slope, free = _solve_free(covariances, lower, upper, at_lower, at_upper)
        below, above = free & (trial < lower - _TOLERANCE), free & (trial > upper + _TOLERANCE)
        wants_off = ~free & (lower < upper) & np.where(at_lower, slope < -flat[rows], slope > flat[rows])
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
        freed = _to_free(covariances[stuck], weights[stuck], lower[stuck], upper[stuck], at_upper[stuck])
        free[stuck, freed], weights[stuck, freed] = True, 0.0

    towards, away = _solve_among(covariances, free, np.matvec(covariances, weights))
    multiplier = ((1 - weights.sum(axis=1) + away.sum(axis=1)) / towards.sum(axis=1))[:, None]
    weights += multiplier * towards - away
    return weights, np.matvec(covariances, weights) - multiplier, free


def _solve_among(covariances: FloatArray, free: BoolArray, pull: FloatArray) -> FloatArray:
    """Σ⁻¹1 and Σ⁻¹ ``pull`` among the ``free`` industries alone, and 0 for the others."""
    industries, sizes = free.shape[1], free.sum(axis=1)
    free_first = np.argsort(~free, axis=1, kind="stable")
    solutions = np.zeros((2, free.size))
    # Systems that are solved together are padded to the largest, so those of like size go together.
    for rows in np.array_split(np.argsort(sizes), math.ceil(len(sizes) / _SOLVED_TOGETHER)):
        size = sizes[rows[-1]]
        order = free_first[rows, :size]
        cells = industries * rows[:, None] + order
        inside = free.take(cells)
        systems = covariances.take(industries * cells[:, :, None] + order[:, None, :])
        systems[:, np.arange(size), np.arange(size)] += np.where(inside, 0.0, _OUT_OF_REACH)
        solved = np.linalg.solve(systems, np.stack([inside, pull.take(cells)], axis=-1))
        solutions[:, cells] = solved.transpose(2, 0, 1) * inside
    return solutions.reshape(2, *free.shape)


def _to_free(
    covariances: FloatArray, weights: FloatArray, lower: FloatArray, upper: FloatArray, at_upper: BoolArray
) -> IntArray:
    """The budget needs one free weight: the riskiest at its cap, or else the safest at its floor."""
    risk = np.matvec(covariances, weights)
    over = weights.sum(axis=1, keepdims=True) >= 1 - _TOLERANCE
    able = (lower < upper) & np.where(over, at_upper, ~at_upper)
    able |= ~able.any(axis=1, keepdims=True) & (upper > 0)
    return np.where(able, np.where(over, risk, -risk), -np.inf).argmax(axis=1)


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
        sparse.csc_matrix(np.triu(covariance[np.ix_(held, held)]) / _smallest_variance(covariance, upper)),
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
