"""Walk forward through a panel. Each decision is handed the past alone, so it cannot see the future."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.portfolio.backtest.learning import learned_mix, tracking
from matcorr_core.portfolio.backtest.ledger import Ledger
from matcorr_core.portfolio.covariance import moments as m
from matcorr_core.portfolio.covariance.covariances import STRATEGIES, blended, ledoit_wolf_intensity, shrunk
from matcorr_core.portfolio.optimise.limits import Limits
from matcorr_core.portfolio.optimise.solver import limited_weights, with_ties_broken

_BLENDED = STRATEGIES.index("blended")


@dataclass(frozen=True, eq=False)
class Rules:
    """How a backtest trades. ``pools`` numbers each country's group, and ``allowed`` marks the industries."""

    window: int
    rebalance_every: int
    cost: float
    limits: Limits
    allowed: BoolArray
    pools: IntArray
    pooled_share: float
    learn_blend: bool

    @property
    def fewest_returns(self) -> int:
        """Two thirds of the window."""
        return math.ceil(2 * self.window / 3)

    @property
    def fewest_industries(self) -> int:
        """How many eligible industries a country needs: two, or as many as the cap takes to reach 100%."""
        return max(self.limits.fewest_holdings, 2)


@dataclass(frozen=True, eq=False)
class Decision:
    """One rebalancing. Each array has one row a country."""

    period: int
    #: The industries with enough recent history, whether or not there were enough of them to invest.
    candidates: IntArray
    targets: FloatArray
    #: Each strategy's share of the learned blend; NaN where the fixed blend was held.
    mixes: FloatArray
    repaired: BoolArray


def walk_forward(
    values: FloatArray, rules: Rules, progress: Callable[[float], object] | None = None
) -> tuple[Ledger, list[Decision]]:
    """The record of every country and strategy, and the decisions behind it."""
    countries, industries, periods = values.shape
    ledger = Ledger(countries, len(STRATEGIES), industries, periods, rules.cost)
    decisions: list[Decision] = []
    targets = np.full((countries, len(STRATEGIES), industries), 1 / industries)
    for period in range(rules.window, periods):
        if (period - rules.window) % rules.rebalance_every == 0:
            decisions.append(_decide(values[..., :period], ledger.returns[..., :period], targets, rules))
            targets = decisions[-1].targets
            ledger.rebalance(targets, targets[:, 0] > 0)
            if progress:
                progress((period + 1 - rules.window) / (periods - rules.window))
        ledger.earn(period, values[..., period])
    return ledger, decisions


def _decide(past: FloatArray, record: FloatArray, previous: FloatArray, rules: Rules) -> Decision:
    recent = past[..., -rules.window :]
    usable = m.usable_series(recent, rules.fewest_returns) & rules.allowed
    eligible = usable & _still_reporting(recent)
    candidates = eligible.sum(axis=1)
    invested = candidates >= rules.fewest_industries
    targets, repaired = np.zeros_like(previous), np.zeros(len(past), dtype=bool)
    mixes = np.full((len(past), _BLENDED), np.nan)
    for pool in np.unique(rules.pools[invested]):
        members = rules.pools == pool
        group = m.whitened(m.deviations(recent[members], usable[members]))
        pooled = m.correlations(m.moments(m.side_by_side(group))[None])
        mix = learned_mix(record[members, :_BLENDED]) if rules.learn_blend else None
        for rows in m.batches(np.flatnonzero(members & invested), past.shape[1]):
            covariances, repaired[rows] = _covariances(m.deviations(recent[rows], eligible[rows]), pooled, rules)
            targets[rows] = _targets(covariances, eligible[rows], previous[rows], rules.limits)
            if mix is not None:
                mixes[rows], wanted = mix, mix @ targets[rows, :_BLENDED]
                nearest = tracking(covariances[:, -1], wanted)
                targets[rows, _BLENDED] = limited_weights(nearest, eligible[rows], rules.limits, wanted)
    return Decision(past.shape[-1], candidates, targets, mixes, repaired)


def _still_reporting(recent: FloatArray) -> BoolArray:
    """True for industries with a return in their country's latest period, so that a holiday sells nothing."""
    observed = ~np.isnan(recent)
    latest = recent.shape[-1] - 1 - observed[..., ::-1].max(axis=1).argmax(axis=1)
    return observed[np.arange(len(recent)), :, latest]


def _covariances(own: FloatArray, group: m.Correlations, rules: Rules) -> tuple[FloatArray, BoolArray]:
    """Each country's four estimates, shaped (countries, 4, p, p), and whose correlations needed repair."""
    sums = m.moments(own)
    scale, correlation = m.volatilities(sums), m.correlations(sums)
    sample, pooled = m.with_volatilities(correlation.matrices, scale), m.with_volatilities(group.matrices, scale)
    ledoit_wolf = shrunk(sample, np.array([ledoit_wolf_intensity(series) for series in own]))
    estimates = np.stack([sample, ledoit_wolf, pooled, blended(sample, pooled, rules.pooled_share)], axis=1)
    return with_ties_broken(estimates), (correlation.moved > 0) | (group.moved > 0)


def _targets(covariances: FloatArray, eligible: BoolArray, previous: FloatArray, limits: Limits) -> FloatArray:
    """Equal weights, then each estimate's minimum-variance weights."""
    countries, estimators, industries = covariances.shape[:3]
    optimal = limited_weights(
        covariances.reshape(-1, industries, industries),
        eligible.repeat(estimators, axis=0),
        limits,
        previous[:, 1:].reshape(-1, industries),
    )
    equal = eligible / eligible.sum(axis=1, keepdims=True)
    return np.concatenate([equal[:, None], optimal.reshape(countries, estimators, industries)], axis=1)
