"""Solve a quadratic programme whose covariance is a diagonal plus a few factors, exactly.

Put a price on each factor exposure, on the budget and on each limit. Every variable then has a closed form: its
unbounded best value, clipped to its bounds. That leaves a concave, piecewise quadratic dual in about a hundred prices,
however many holdings there are. Newton's method with an exact line search ends on the right piece in a few steps, and
needs no feasible start. Where it stalls, Clarabel finds the answer or proves that there is none.
"""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from matcorr_core.arrays import BoolArray, FloatArray

#: The largest breach of a limit, or of the optimality conditions, that counts as none.
TOLERANCE = 1e-10
_MOST_STEPS = 100
#: Keeps Newton's system regular when limits repeat one another, or when a limit has no free variable.
_DAMPING = 1e-9
#: A guess may leave a limit with no free variable, so the first prices are held nearer to 0.
_FIRST_DAMPING = 1e-2
#: Variances are near 1, so a price this high means that the dual is running away from limits that cannot hold.
_RUNAWAY = 1e5
_MOST_GROWTH = 10


class ClashError(Exception):
    """Nothing meets every limit."""


@dataclass(frozen=True)
class Programme:
    """Minimise ½ Σ diagonal x² + linear'x + ½ |F'x - f|², subject to e'x = budget, A'x ≤ b and bounds on x.

    Attributes
    ----------
    columns : ndarray, shape (variables, factors + 1 + limits)
        F, e and A side by side.
    targets : ndarray
        f, the budget and b, in the same order.
    ceiling : float
        What the minimum cannot exceed if the limits can hold. A dual value above it proves that they cannot.
    """

    diagonal: FloatArray
    linear: FloatArray
    columns: FloatArray
    targets: FloatArray
    factors: int
    lower: FloatArray
    upper: FloatArray
    ceiling: float

    def clip(self, values: FloatArray) -> FloatArray:
        """``values`` within their bounds, in half the time of `numpy.clip`."""
        return np.minimum(np.maximum(values, self.lower), self.upper)


def solve(programme: Programme, start: FloatArray | None = None) -> FloatArray:
    """The minimiser, or `ClashError`. ``start``, a guess, changes the speed and not the answer."""
    if (programme.lower > programme.upper).any():
        raise ClashError
    solution = _newton(programme, start)
    return _clarabel(programme) if solution is None else solution


def _newton(programme: Programme, start: FloatArray | None) -> FloatArray | None:
    """None if it stalls."""
    prices = _first_prices(programme, start)
    for _ in range(_MOST_STEPS):
        unbounded = -(programme.linear + programme.columns @ prices) / programme.diagonal
        solution = programme.clip(unbounded)
        slope = solution @ programme.columns - programme.targets
        slope[: programme.factors] -= prices[: programme.factors]

        in_play = (prices > 0) | (slope > TOLERANCE)
        in_play[: programme.factors + 1] = True
        if np.abs(slope[in_play]).max() <= TOLERANCE:
            return solution
        highest = np.abs(prices).max()
        if highest > 1 and _dual_value(programme, prices, solution, slope) > programme.ceiling:
            raise ClashError
        step = _newton_step(programme, prices, slope, solution == unbounded, in_play, _DAMPING)
        if step is None or highest > _RUNAWAY:
            return None
        # Where the limits leave no room the dual is flat, and an uncapped step would lose all precision.
        step /= max(1.0, np.abs(step).max() / (_MOST_GROWTH * (1 + highest)))
        prices = prices + _step_length(programme, unbounded, solution, step, slope) * step
    return None


def _dual_value(programme: Programme, prices: FloatArray, solution: FloatArray, slope: FloatArray) -> float:
    exposures = prices[: programme.factors]
    own = solution @ (programme.diagonal * solution / 2 + programme.linear)
    return float(own + exposures @ exposures / 2 + prices @ slope)


def _first_prices(programme: Programme, start: FloatArray | None) -> FloatArray:
    """The prices that would be right if the bounds and limits that bind at ``start`` bound at the optimum."""
    prices = np.zeros(len(programme.targets))
    in_play = np.arange(len(prices)) <= programme.factors
    if start is None:
        start = programme.lower
        free = programme.lower < programme.upper
    else:
        start = programme.clip(start)
        free = (start > programme.lower + TOLERANCE) & (start < programme.upper - TOLERANCE)
        in_play |= start @ programme.columns > programme.targets - 10 * TOLERANCE
    at_no_price = np.where(free, -programme.linear / programme.diagonal, start)
    slope = at_no_price @ programme.columns - programme.targets
    step = _newton_step(programme, prices, slope, free, in_play, _FIRST_DAMPING)
    return prices if step is None else step


def _newton_step(
    programme: Programme, prices: FloatArray, slope: FloatArray, free: BoolArray, in_play: BoolArray, damping: float
) -> FloatArray | None:
    """The change of prices that is best while the same variables stay free. A limit's price stays at 0 or more."""
    scaled = programme.columns.compress(free, axis=0).compress(in_play, axis=1)
    scaled /= np.sqrt(programme.diagonal[free])[:, None]
    curvature = scaled.T @ scaled
    diagonal = curvature.ravel()[:: len(curvature) + 1]
    diagonal[: programme.factors] += 1
    diagonal[programme.factors :] += damping
    root, failed = lapack.dpotrf(curvature.T, overwrite_a=True)
    if failed:
        return None

    # With curvature = root'root, the step minimises |root step - aim|. The triangle leaves the limits to themselves.
    aim = blas.dtrsv(root, slope[in_play], trans=1)
    change = blas.dtrsv(root, aim)
    limits = slice(programme.factors + 1, None)
    limit_prices = prices[in_play][limits]
    if (limit_prices + change[limits] < 0).any():
        from scipy.optimize import nnls

        corner = root[limits, limits]
        new_prices, _ = nnls(corner, aim[limits] + corner @ limit_prices, maxiter=30 * len(corner))
        aim[limits] = corner @ (new_prices - limit_prices)
        change = blas.dtrsv(root, aim)
        change[limits] = new_prices - limit_prices
    step = np.zeros(len(prices))
    step[in_play] = change
    return step


def _step_length(
    programme: Programme, unbounded: FloatArray, solution: FloatArray, step: FloatArray, slope: FloatArray
) -> float:
    """The share of ``step`` at which the dual stops rising. Its slope is linear between variables meeting bounds."""
    push = programme.columns @ step
    speed = push / programme.diagonal
    initial = step @ slope
    bend = step[: programme.factors] @ step[: programme.factors]

    def rise(length: float) -> float:
        return float(initial + push @ (programme.clip(unbounded - length * speed) - solution) - length * bend)

    if initial <= 0 or rise(1.0) >= -1e-6 * initial:
        return 1.0
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        meetings = np.concatenate([(unbounded - programme.lower) / speed, (unbounded - programme.upper) / speed])
    kinks = np.sort(np.concatenate([[0.0, 1.0], meetings[(meetings > 0) & (meetings < 1)]]))
    after = bisect_left(kinks, True, lo=1, hi=len(kinks) - 1, key=lambda length: rise(length) < 0)
    near, far = kinks[after - 1], kinks[after]
    rise_near = rise(near)
    return near + (far - near) * rise_near / (rise_near - rise(far))


def _clarabel(programme: Programme) -> FloatArray:
    """The same programme by an interior-point method, with each factor exposure as one more variable."""
    import clarabel
    from scipy import sparse

    variables, factors = len(programme.diagonal), programme.factors
    identity = sparse.eye_array(variables)
    on_variables = sparse.vstack([sparse.csr_array(programme.columns.T), -identity, identity])
    on_exposures = -sparse.eye_array(on_variables.shape[0], factors)
    targets = np.concatenate([programme.targets, -programme.lower, programme.upper])
    finite = np.isfinite(targets)
    options = clarabel.DefaultSettings()
    options.verbose = False
    options.tol_gap_abs = options.tol_gap_rel = 1e-13
    options.tol_feas = TOLERANCE
    answer = clarabel.DefaultSolver(
        sparse.diags_array(np.concatenate([programme.diagonal, np.ones(factors)]), format="csc"),
        np.concatenate([programme.linear, np.zeros(factors)]),
        sparse.hstack([on_variables, on_exposures], format="csr")[finite].tocsc(),
        targets[finite],
        [clarabel.ZeroConeT(factors + 1), clarabel.NonnegativeConeT(int(finite.sum()) - factors - 1)],
        options,
    ).solve()
    solution = programme.clip(np.array(answer.x[:variables]))
    breach = (solution @ programme.columns - programme.targets)[factors:]
    breach[0] = abs(breach[0])
    is_solved = answer.status in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)
    if not is_solved or breach.max() > 100 * TOLERANCE:
        raise ClashError
    return solution
