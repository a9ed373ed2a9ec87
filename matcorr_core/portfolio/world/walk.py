"""Rebalance every strategy from the past alone, and book what it earns."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.portfolio.world.clashes import least_trading
from matcorr_core.portfolio.world.covariance import STRATEGIES
from matcorr_core.portfolio.world.forecast import Estimates, Solution
from matcorr_core.portfolio.world.limits import WorldLimits, limits_on
from matcorr_core.portfolio.world.mandate import Mandate
from matcorr_core.portfolio.world.solver import ClashError
from matcorr_core.portfolio.world.universe import Universe, Windows, with_stand_ins

Result = TypeVar("Result")


class Walk:
    """Every strategy's drifting weights, and the record so far."""

    def __init__(self, windows: Windows, limits: WorldLimits, strategies: list[str], cost: float) -> None:
        self.windows, self.panel = windows, windows.panel
        self.limits, self.applied = limits, limits_on(windows.panel, limits)
        self.strategies, self.cost = strategies, cost
        #: Shaped (strategies, all holdings), and None while nothing is held.
        self.held: FloatArray | None = None
        self.eligible: IntArray = np.empty(0, np.intp)
        self.unpaid = np.zeros(len(strategies))
        self.traded = np.zeros(len(strategies))
        self.forecast = math.nan
        #: The last one is a good guess at the next, while the same holdings are eligible.
        self.optimum: Solution | None = None
        self.returns: dict[int, FloatArray] = {}
        self.forecasts: dict[int, float] = {}
        self.targets: dict[int, FloatArray] = {}
        self.stand_ins = 0
        self.overstepped: set[int] = set()
        #: What was eligible each time that the limits could not hold.
        self.clashes: list[IntArray] = []

    def rebalance(self, period: int) -> None:
        """Trade to each strategy's weights, from the returns before ``period``."""
        eligible = self.windows.universe_before(period)
        if not np.array_equal(eligible.holdings, self.eligible):
            self.eligible, self.optimum = eligible.holdings, None
        if not len(eligible.holdings):
            self.held = None
            return
        free = Mandate(self.applied, eligible.holdings)
        targets = np.zeros((len(self.strategies), len(self.windows.values)))
        try:
            targets[:, eligible.holdings] = list(self._weights(eligible, free))
        except ClashError:
            self.held = None
            self.clashes.append(eligible.holdings)
            return
        if self.held is not None:
            self.unpaid += np.abs(targets - self.held).sum(axis=1)
        self.held, self.targets[period] = targets, targets[0].copy()

    def earn(self, period: int) -> None:
        """Book one period's returns, less the cost of the trades before it, and let the weights drift."""
        returns = self.windows.values[self.eligible, period, None]
        if self.held is None or np.isnan(returns).all():
            return
        self.stand_ins += int(np.isnan(returns[self.held[:, self.eligible].any(axis=0)]).sum())
        grown = self.held.copy()
        grown[:, self.eligible] *= 1 + with_stand_ins(returns, self.eligible // len(self.panel.industries)).T
        capital = grown.sum(axis=1, keepdims=True)
        self.returns[period] = capital[:, 0] * np.maximum(1 - self.cost * self.unpaid, 0) - 1
        self.forecasts[period] = self.forecast
        self.traded += self.unpaid
        self.unpaid = np.zeros(len(self.strategies))
        # A portfolio that lost everything has no weights left to drift, so it starts again from the last ones.
        self.held = np.divide(grown, capital, out=self.held, where=capital > 0)

    def _weights(self, eligible: Universe, free: Mandate) -> Iterator[FloatArray]:
        """Each strategy's new weights, ours first. It also sets the forecast."""
        mandates = [free] * len(self.strategies)
        if self.held is not None and self.limits.max_turnover is not None:
            mandates = [replace(free, held=held) for held in self.held]
        estimates = Estimates(eligible, self.panel.frequency.per_year)
        self.optimum = estimates.solve(free, near=self.optimum)
        ours = self._within_turnover(partial(estimates.solve, optimum=self.optimum), mandates[0])
        self.forecast = ours.volatility
        yield ours.weights
        for rival in range(1, len(self.strategies)):
            covariance = STRATEGIES[self.strategies[rival]].estimate(eligible.returns)
            start = None if self.held is None else self.held[rival, eligible.holdings]
            yield self._within_turnover(partial(Mandate.weights, covariance=covariance, start=start), mandates[rival])

    def _within_turnover(self, weigh: Callable[[Mandate], Result], mandate: Mandate) -> Result:
        """``weigh(mandate)``, with the turnover limit giving way if it must."""
        try:
            return weigh(mandate)
        except ClashError:
            if mandate.turnover_limit is None:
                raise
            self.overstepped.add(len(self.targets))
            return weigh(least_trading(mandate))
