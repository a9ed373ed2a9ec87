"""The limits at one date, on the holdings that are eligible then, and the least risky weights within them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.portfolio.world.covariance import FactorCovariance, no_covariance
from matcorr_core.portfolio.world.limits import Limit
from matcorr_core.portfolio.world.solver import TOLERANCE, ClashError, Programme, solve

#: A total this near to its limit is at it.
_AT_LIMIT = 1e-7


class _Constraints(NamedTuple):
    """lower ≤ w ≤ upper. The first column of ``totals`` sums w to its target; the others stay at or under theirs."""

    lower: FloatArray
    upper: FloatArray
    totals: FloatArray
    targets: FloatArray


@dataclass(frozen=True, eq=False)
class Mandate:
    """Limits on some of a panel's holdings.

    Attributes
    ----------
    holdings : ndarray of int
        The eligible ones. Weights go in this order.
    held : ndarray or None
        Today's weights of all the panel's holdings. Without them, a turnover limit has no effect.
    """

    limits: tuple[Limit, ...]
    holdings: IntArray
    held: FloatArray | None = None

    @property
    def turnover_limit(self) -> Limit | None:
        """The limit on turnover, if one has an effect."""
        if self.held is None:
            return None
        return next((limit for limit in self.limits if limit.kind == "turnover"), None)

    @property
    def free_to_trade(self) -> Self:
        """Without the turnover limit."""
        return self if self.turnover_limit is None else self.changed(self.turnover_limit)

    def changed(self, old: Limit | None, new: Limit | None = None) -> Self:
        """With ``old`` taken out and ``new`` put in. Either may be None."""
        kept = tuple(limit for limit in self.limits if limit is not old)
        return replace(self, limits=kept if new is None else (*kept, new))

    def can_hold(self) -> bool:
        """Whether any weights meet every limit."""
        try:
            self.weights(no_covariance(np.empty((len(self.holdings), 0))))
        except ClashError:
            return False
        return True

    def weights(self, covariance: FactorCovariance, start: FloatArray | None = None) -> FloatArray:
        """The weights of least variance, or `ClashError`. ``start``, a guess, only saves time."""
        lower, upper, totals, total_targets = self._constraints
        # With the mean variance at 1, the solver's tolerances mean the same in any units.
        variances = covariance.variances
        scale = variances.mean()
        factors = covariance.loadings.shape[1]
        columns = np.concatenate([covariance.loadings * scale**-0.5, totals], axis=1)
        targets = np.concatenate([np.zeros(factors), total_targets])
        # Without short sales, no portfolio is riskier than the riskiest holding.
        ceiling = variances.max() / scale if lower.min() >= 0 else np.inf
        own = covariance.own / scale
        programme = Programme(own, np.zeros(len(own)), columns, targets, factors, lower, upper, ceiling)
        if self.held is None or self.turnover_limit is None:
            weights = solve(programme, start)
        else:
            sold_anyway = np.abs(np.delete(self.held, self.holdings)).sum()
            allowance = 2 * self.turnover_limit.value - sold_anyway
            weights = _solve_by_trading(programme, self.held[self.holdings], allowance, start)
        # Rounding must not show as a position, or as a trade.
        if self.held is not None:
            held = self.held[self.holdings]
            weights = np.where(np.abs(weights - held) > TOLERANCE, weights, held)
        return np.where(np.abs(weights) > TOLERANCE, weights, 0.0)

    def parts_at(self, limit: Limit, weights: FloatArray) -> IntArray:
        """The parts of a cap, a floor or an exclusion whose totals are at it."""
        part_of = limit.part_of[self.holdings]
        covered = part_of >= 0
        parts = np.unique(part_of[covered])
        totals = np.bincount(part_of[covered], weights[covered])[parts]
        return parts[np.abs(totals - limit.value) <= _AT_LIMIT]

    def turnover(self, weights: FloatArray) -> float:
        """Half of the purchases and sales that lead to ``weights``. 0 when nothing is held yet."""
        if self.held is None:
            return 0.0
        trades = -self.held
        trades[self.holdings] += weights
        return float(np.abs(trades).sum() / 2)

    def is_out_of_turnover(self, weights: FloatArray) -> bool:
        """Whether ``weights`` use up the turnover limit."""
        return self.turnover_limit is not None and self.turnover(weights) >= self.turnover_limit.value - _AT_LIMIT

    @cached_property
    def _constraints(self) -> _Constraints:
        size = len(self.holdings)
        lower, upper = np.full(size, -np.inf), np.full(size, np.inf)
        totals, targets = [np.ones((size, 1))], [np.ones(1)]
        for limit in self.limits:
            if limit.kind == "turnover":
                continue
            part_of = limit.part_of[self.holdings]
            covered = part_of >= 0
            if limit.parts:
                parts = np.unique(part_of[covered]) if limit.is_general else np.zeros(1)
                sign = 1.0 if limit.kind == "cap" else -1.0
                totals.append(sign * (part_of[:, None] == parts))
                targets.append(np.full(len(parts), sign * limit.value))
                continue
            if limit.kind != "floor":
                upper[covered] = np.minimum(upper[covered], limit.value)
            if limit.kind != "cap":
                lower[covered] = np.maximum(lower[covered], limit.value)
        return _Constraints(lower, upper, np.concatenate(totals, axis=1), np.concatenate(targets))


def _solve_by_trading(programme: Programme, held: FloatArray, allowance: float, start: FloatArray | None) -> FloatArray:
    """Solve for purchases and sales, whose sum is at most ``allowance``.

    Squaring each on its own changes nothing, because the optimum never buys and sells the same holding.
    """
    base = programme.clip(held)
    allowance -= np.abs(base - held).sum()
    if allowance < -TOLERANCE or (programme.lower > programme.upper).any():
        raise ClashError
    buyable, sellable = np.flatnonzero(base < programme.upper), np.flatnonzero(base > programme.lower)
    holding = np.concatenate([buyable, sellable])
    sign = np.repeat([1.0, -1.0], [len(buyable), len(sellable)])
    trading = Programme(
        diagonal=programme.diagonal[holding],
        linear=sign * (programme.diagonal * base)[holding],
        columns=np.column_stack([sign[:, None] * programme.columns[holding], np.ones(len(holding))]),
        targets=np.append(programme.targets - base @ programme.columns, max(allowance, 0.0)),
        factors=programme.factors,
        lower=np.zeros(len(holding)),
        upper=np.concatenate([(programme.upper - base)[buyable], (base - programme.lower)[sellable]]),
        ceiling=programme.ceiling,
    )
    trades = solve(trading, None if start is None else sign * (start - base)[holding])
    return programme.clip(base + np.bincount(holding, sign * trades, len(base)))
