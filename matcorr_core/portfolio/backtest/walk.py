"""Walk forward through a panel. Each decision is handed the past alone, so it cannot see the future."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray, observed_mean
from matcorr_core.portfolio.backtest.ledger import Ledger
from matcorr_core.portfolio.covariance import moments as m
from matcorr_core.portfolio.covariance.estimators import ESTIMATORS, STRATEGIES
from matcorr_core.portfolio.covariance.evidence import Evidence
from matcorr_core.portfolio.covariance.histories import Histories, correlation_shift
from matcorr_core.portfolio.optimise.limits import Limits
from matcorr_core.portfolio.optimise.solver import break_ties, limited_weights

#: The strategies that a learned blend is a mix of.
MIXED = tuple(name for name in STRATEGIES if name != "blended")
_MIXED_POSITIONS = [STRATEGIES.index(name) for name in MIXED]
_BLENDED = STRATEGIES.index("blended")
_FEWEST_TO_LEARN_FROM = 12


@dataclass(frozen=True, eq=False)
class Rules:
    """How a backtest trades. ``pools`` numbers each country's group from 0, and ``allowed`` marks the industries."""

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
    #: Whose correlations were at odds with one another, and whose histories were uneven.
    repaired: BoolArray
    mended: BoolArray


def walk_forward(
    values: FloatArray, stale_from: IntArray, rules: Rules, progress: Callable[[float], object] | None = None
) -> tuple[Ledger, list[Decision]]:
    """The record of every country and strategy, and the decisions behind it.

    A return counts as missing from the period that ``stale_from`` gives for it.
    """

    countries, industries, periods = values.shape
    suspect = np.nonzero((stale_from < periods).any(axis=2))

    def known_after(last: int, periods: int | slice) -> FloatArray:
        known = values[..., periods].copy()
        known[suspect] = np.where(stale_from[*suspect, periods] <= last, np.nan, known[suspect])
        return known

    ledger = Ledger(countries, len(STRATEGIES), industries, periods, rules.cost)
    decisions: list[Decision] = []
    targets = np.full((countries, len(STRATEGIES), industries), 1 / industries)
    for period in range(rules.window, periods):
        if (period - rules.window) % rules.rebalance_every == 0:
            recent = known_after(period - 1, slice(period - rules.window, period))
            decisions.append(_decide(recent, ledger.returns[..., :period], targets, rules))
            targets = decisions[-1].targets
            ledger.rebalance(targets, targets[:, 0] > 0)
            if progress:
                progress((period + 1 - rules.window) / (periods - rules.window))
        ledger.earn(period, known_after(period, period))
    return ledger, decisions


def _decide(recent: FloatArray, record: FloatArray, previous: FloatArray, rules: Rules) -> Decision:
    countries, industries, _ = recent.shape
    usable = m.usable_series(recent, rules.fewest_returns) & rules.allowed
    eligible = usable & _still_reporting(recent)
    candidates = eligible.sum(axis=1)
    deviations = m.deviations(recent, usable)
    members = [rules.pools == pool for pool in range(rules.pools.max() + 1)]
    whitened = [m.side_by_side(m.whitened(deviations[pool])) for pool in members]
    group_sums = np.array([m.moments(series) for series in whitened])
    groups = m.correlations(group_sums)
    deviations[~eligible] = np.nan

    invested = candidates >= rules.fewest_industries
    mixes = np.full((countries, len(MIXED)), np.nan)
    if rules.learn_blend:
        for pool in members:
            mixes[pool & invested] = _learned_mix(record[pool][:, _MIXED_POSITIONS])

    targets = np.zeros_like(previous)
    repaired, mended = np.zeros((2, countries), dtype=bool)
    for rows in m.batches(np.flatnonzero(invested), industries):
        own, pools = deviations[rows], rules.pools[rows]
        histories = Histories(own)
        volatilities, correlations = histories.estimate()
        borrowed = groups.matrices[pools]
        for row in np.flatnonzero(histories.mended):
            sums = group_sums[pools[row], None]
            shift = correlation_shift(whitened[pools[row]][None], m.volatilities(sums))
            borrowed[row] = m.correlations(sums, shift).matrices[0]
        evidence = Evidence(volatilities, correlations.matrices, borrowed, own, rules.pooled_share)
        targets[rows] = _targets(evidence, eligible[rows], previous[rows], mixes[rows], rules.limits)
        repaired[rows] = (correlations.moved > 0) | (groups.moved[pools] > 0)
        mended[rows] = histories.mended
    return Decision(record.shape[-1], candidates, targets, mixes, repaired, mended)


def _still_reporting(recent: FloatArray) -> BoolArray:
    """True for industries with a return in their country's latest period, so that a holiday sells nothing."""
    observed = ~np.isnan(recent)
    periods_ago = observed[..., ::-1].max(axis=1).argmax(axis=1)
    return observed[np.arange(len(recent)), :, -1 - periods_ago]


def _targets(
    evidence: Evidence, eligible: BoolArray, previous: FloatArray, mixes: FloatArray, limits: Limits
) -> FloatArray:
    """Equal weights, then each estimate's minimum-variance weights. A learned mix takes the place of the blend."""
    countries, industries = eligible.shape
    estimates = np.stack([estimator.covariance(evidence) for estimator in ESTIMATORS.values()], axis=1)
    break_ties(estimates)
    optimal = limited_weights(
        estimates.reshape(-1, industries, industries),
        eligible.repeat(len(ESTIMATORS), axis=0),
        limits,
        previous[:, 1:].reshape(-1, industries),
    )
    equal = eligible / eligible.sum(axis=1, keepdims=True)
    targets = np.concatenate([equal[:, None], optimal.reshape(countries, -1, industries)], axis=1)

    learned = ~np.isnan(mixes[:, 0])
    if learned.any():
        wanted = np.vecmat(mixes[learned], targets[learned][:, _MIXED_POSITIONS])
        nearest = _tracking(estimates[learned, _BLENDED - 1], wanted)
        targets[learned, _BLENDED] = limited_weights(nearest, eligible[learned], limits, wanted)
    return targets


def _learned_mix(record: FloatArray) -> FloatArray:
    """The long-only mix of strategies that would have varied least, or NaN while the record is too short.

    ``record`` holds a group's out-of-sample returns so far, shaped (countries, strategies, periods). The countries
    share one mix, which is far less noisy than one each, and are scaled so that the wildest does not decide it.
    """
    record = record[(~np.isnan(record[:, 0])).sum(axis=1) >= _FEWEST_TO_LEARN_FROM]
    if not len(record):
        return np.full(len(MIXED), np.nan)
    centred = record - observed_mean(record, axis=2)
    scaled = np.nan_to_num(centred / np.sqrt(observed_mean(centred**2, axis=(1, 2))))
    covariance = (scaled @ scaled.mT).sum(axis=0, keepdims=True)
    break_ties(covariance)
    even = np.full(len(MIXED), 1 / len(MIXED))
    return limited_weights(covariance, even > 0, Limits(long_only=True), even)[0]


def _tracking(covariances: FloatArray, targets: FloatArray) -> FloatArray:
    """Covariances whose minimum-variance weights are ``targets``, or under limits the nearest by tracking error.

    For weights that add up to 1, w'Cw = (w - t)'Σ(w - t) + t'Σt.
    """
    pull = np.matvec(covariances, targets)
    variance = np.vecdot(pull, targets)[:, None, None]
    return covariances - pull[:, :, None] - pull[:, None, :] + 2 * variance
