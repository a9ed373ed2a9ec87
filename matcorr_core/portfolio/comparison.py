"""Two markets' minimum-variance portfolios side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.portfolio import bootstrap
from matcorr_core.portfolio.covariance.estimate import CovarianceEstimate, Market
from matcorr_core.portfolio.optimise.limits import Limits, not_excluded
from matcorr_core.portfolio.optimise.risk import annual_volatility, risk_contributions
from matcorr_core.portfolio.optimise.weights import checked_weights
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import count

#: Beyond this, the bootstrap takes minutes and gigabytes.
_MOST_RESAMPLED_INDUSTRIES = 300


@dataclass(frozen=True, eq=False)
class Portfolio:
    """One market's weights. Risk is annualised, and measured on the raw returns of the same dates.

    Attributes
    ----------
    interval : ndarray, shape (2, industries)
        The lower and the upper end for each weight.
    swapped_volatility : float
        The volatility of these weights under the other market's correlations and this one's volatilities.
    rebuilt_volatility : float
        The same for weights that were built for those correlations.
    warning : str or None
        Why the weights are not to be trusted, and the remedy.
    """

    name: str
    weights: FloatArray
    interval: FloatArray
    risk_contributions: FloatArray
    volatility: float
    equal_weight_volatility: float
    swapped_volatility: float
    rebuilt_volatility: float
    warning: str | None

    @property
    def cost(self) -> float:
        """The volatility that building on the wrong correlations adds."""
        return self.swapped_volatility - self.rebuilt_volatility


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two portfolios over ``industries``. ``notes`` say what was left out or changed."""

    industries: tuple[str, ...]
    portfolios: tuple[Portfolio, Portfolio]
    difference_interval: FloatArray
    beyond_noise: BoolArray
    notes: tuple[str, ...]

    @property
    def difference(self) -> FloatArray:
        """The first portfolio's weights minus the second's."""
        return self.portfolios[0].weights - self.portfolios[1].weights

    @property
    def order(self) -> IntArray:
        """The positions of the industries, the largest holdings first."""
        return np.argsort(-np.abs([one.weights for one in self.portfolios]).sum(axis=0), kind="stable")

    @property
    def has_intervals(self) -> bool:
        """False where there were too many industries to resample, and the intervals are NaN."""
        return not np.isnan(self.difference_interval).any()


def compare_portfolios(markets: Sequence[Market], settings: PortfolioSettings) -> Comparison:
    """Build two markets' portfolios on the industries that both can hold, and resample them together."""
    held, notes = _holdable(markets, settings)
    blocks = bootstrap.period_blocks([market.own.dates for market in markets])
    draws = bootstrap.draw_blocks(blocks, settings.resamples, settings.seed)
    confidence = bootstrap.Confidence(settings.confidence, min(len(np.unique(own)) for own in blocks))
    if held.sum() > _MOST_RESAMPLED_INDUSTRIES:
        blocks, draws = [np.zeros_like(own) for own in blocks], draws[:0]
        notes.append(f"There are no intervals above {_MOST_RESAMPLED_INDUSTRIES} industries. Choose fewer to see them.")
    first, second = (
        CovarianceEstimate(market, held, settings.estimator, settings.pooled_share, own)
        for market, own in zip(markets, blocks, strict=True)
    )
    one, one_resampled = _build(first, second, draws, confidence, settings.limits)
    other, other_resampled = _build(second, first, draws, confidence, settings.limits)
    difference, differences = one.weights - other.weights, one_resampled - other_resampled
    return Comparison(
        first.industries,
        (one, other),
        confidence.interval(differences),
        confidence.beyond_noise(difference, differences),
        tuple(dict.fromkeys([*notes, *first.notes(), *second.notes()])),
    )


def _holdable(markets: Sequence[Market], settings: PortfolioSettings) -> tuple[BoolArray, list[str]]:
    industries = markets[0].own.industries
    held, notes = not_excluded(industries, settings.excluded), []
    for market in markets:
        notes += market.lacking(held)
        held &= market.available
    if held.sum() < 2:
        raise InputError(
            f"{markets[0].name} and {markets[1].name} can both hold {count(int(held.sum()), 'industry')}; a portfolio "
            "needs at least 2. Exclude fewer industries, or choose other countries."
        )
    settings.limits.require_reachable(int(held.sum()))
    return held, notes


def _build(
    estimate: CovarianceEstimate,
    other: CovarianceEstimate,
    draws: FloatArray,
    confidence: bootstrap.Confidence,
    limits: Limits,
) -> tuple[Portfolio, FloatArray]:
    """The portfolio, and its weights in each resample."""
    name, per_year = estimate.market.name, estimate.market.own.frequency.per_year
    weights, caveat = checked_weights(estimate.covariance(), estimate.industries, limits, name)
    rebuilt, _ = checked_weights(other.covariance(estimate.volatilities), other.industries, limits, other.market.name)
    own, swapped = estimate.observed(), other.observed(estimate.volatilities)
    resampled = bootstrap.resampled_weights(estimate, draws, limits, weights)
    portfolio = Portfolio(
        name,
        weights,
        confidence.interval(resampled),
        risk_contributions(weights, own),
        volatility=annual_volatility(weights, own, per_year),
        equal_weight_volatility=annual_volatility(np.full(len(weights), 1 / len(weights)), own, per_year),
        swapped_volatility=annual_volatility(weights, swapped, per_year),
        rebuilt_volatility=annual_volatility(rebuilt, swapped, per_year),
        warning=caveat,
    )
    return portfolio, resampled
