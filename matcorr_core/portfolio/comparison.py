"""Two markets' minimum-variance portfolios side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.portfolio import bootstrap
from matcorr_core.portfolio.covariance.estimate import CovarianceEstimate, Market
from matcorr_core.portfolio.optimise.conditioning import gross_exposure
from matcorr_core.portfolio.optimise.limits import Limits, not_excluded
from matcorr_core.portfolio.optimise.weights import checked_weights
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import count

#: Beyond this, the bootstrap takes minutes and gigabytes.
_MOST_RESAMPLED_INDUSTRIES = 300


@dataclass(frozen=True, eq=False)
class Portfolio:
    """One market's weights. Risk is for a year, and measured on the sample covariance of the same dates.

    Attributes
    ----------
    interval : ndarray, shape (2, industries)
        The lower and the upper end for each weight.
    rebuilt : ndarray
        The weights for this market's volatilities with the other market's correlations.
    covariance, swapped_covariance : ndarray
        The market's own, and that of its volatilities with the other's correlations.
    warning : str or None
        Why the weights are not to be trusted, and the remedy.
    """

    market: Market
    weights: FloatArray
    interval: FloatArray
    rebuilt: FloatArray
    covariance: FloatArray
    swapped_covariance: FloatArray
    warning: str | None

    @property
    def name(self) -> str:
        """What tables call it."""
        return self.market.name

    @property
    def volatility(self) -> float:
        """√(w'Σw)."""
        return _volatility(self.weights, self.covariance)

    @property
    def equal_weight_volatility(self) -> float:
        """The volatility of equal weights in the same industries."""
        return _volatility(np.full(len(self.weights), 1 / len(self.weights)), self.covariance)

    @property
    def industry_volatilities(self) -> FloatArray:
        """The volatility of each industry held alone."""
        return np.sqrt(np.diag(self.covariance))

    @property
    def swapped_volatility(self) -> float:
        """The volatility of these weights under the other market's correlations."""
        return _volatility(self.weights, self.swapped_covariance)

    @property
    def rebuilt_volatility(self) -> float:
        """The same for the weights that were built for those correlations."""
        return _volatility(self.rebuilt, self.swapped_covariance)

    @property
    def cost(self) -> float:
        """The volatility that building on the wrong correlations adds."""
        return self.swapped_volatility - self.rebuilt_volatility

    @property
    def risk_contributions(self) -> FloatArray:
        """Each industry's share of the variance, w_i (Σw)_i / w'Σw. The shares add up to 1."""
        parts = self.weights * (self.covariance @ self.weights)
        return parts / parts.sum()

    @property
    def effective_holdings(self) -> float:
        """(Σ|w|)² / Σw²: the number of equal positions that would be as concentrated."""
        return gross_exposure(self.weights) ** 2 / float(self.weights @ self.weights)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two portfolios over the ``industries`` that both markets can hold.

    Attributes
    ----------
    noise : ndarray
        The size that each difference in weight must pass to stand out, given that every industry was looked at.
    allowed : ndarray of bool
        For each of the markets' industries, held or not: whether the user allows it.
    unconfined : pair of dict
        The weights that each market would have on all its own industries. Empty if the other lacks none of them.
    notes : tuple of str
        What was changed on the way.
    """

    industries: tuple[str, ...]
    portfolios: tuple[Portfolio, Portfolio]
    difference_interval: FloatArray
    noise: FloatArray
    allowed: BoolArray
    unconfined: tuple[dict[str, float], ...]
    notes: tuple[str, ...]

    @property
    def difference(self) -> FloatArray:
        """The first portfolio's weights minus the second's."""
        return self.portfolios[0].weights - self.portfolios[1].weights

    @property
    def beyond_noise(self) -> BoolArray:
        """The differences that stand out."""
        return np.abs(self.difference) > self.noise

    @property
    def from_correlations(self) -> FloatArray:
        """The part of each difference that swapping the correlations makes: the mean at either side's volatilities."""
        first, second = self.portfolios
        return ((first.weights - first.rebuilt) + (second.rebuilt - second.weights)) / 2

    @property
    def from_volatilities(self) -> FloatArray:
        """The rest, which is what swapping the volatilities makes."""
        return self.difference - self.from_correlations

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
    allowed = not_excluded(markets[0].own.industries, settings.excluded)
    held = allowed & markets[0].available & markets[1].available
    _require_enough(markets, allowed, held, settings.limits)
    blocks = bootstrap.period_blocks([market.own.dates for market in markets])
    draws = bootstrap.draw_blocks(blocks, settings.resamples, settings.seed)
    confidence = bootstrap.Confidence(settings.confidence, min(len(np.unique(own)) for own in blocks))
    notes = []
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
        confidence.noise(difference, differences),
        allowed,
        tuple(_unconfined(market, allowed, held, settings) for market in markets),
        tuple(dict.fromkeys([*notes, *first.notes(), *second.notes()])),
    )


def _require_enough(markets: Sequence[Market], allowed: BoolArray, held: BoolArray, limits: Limits) -> None:
    """Refuse too few industries, naming whichever of the exclusions and the data took them."""
    lacking = [note for market in markets for note in market.lacking(allowed)]
    if held.sum() < 2:
        remedy = "Choose other countries or dates." if allowed.sum() >= 2 else "Exclude fewer industries."
        both = f"{markets[0].name} and {markets[1].name} can both hold {count(int(held.sum()), 'industry')}"
        raise InputError(" ".join([f"{both}; a portfolio needs at least 2.", *lacking, remedy]))
    try:
        limits.require_reachable(int(held.sum()))
    except InputError as error:
        raise InputError(" ".join([str(error), *lacking])) from None


def _build(
    estimate: CovarianceEstimate,
    other: CovarianceEstimate,
    draws: FloatArray,
    confidence: bootstrap.Confidence,
    limits: Limits,
) -> tuple[Portfolio, FloatArray]:
    """The portfolio, and its weights in each resample."""
    market = estimate.market
    per_year = market.own.frequency.per_year
    weights, caveat = checked_weights(estimate.covariance(), estimate.industries, limits, market.name)
    rebuilt, _ = checked_weights(other.covariance(estimate.volatilities), other.industries, limits, other.market.name)
    resampled = bootstrap.resampled_weights(estimate, draws, limits, weights)
    own, swapped = per_year * estimate.observed(), per_year * other.observed(estimate.volatilities)
    return Portfolio(market, weights, confidence.interval(resampled), rebuilt, own, swapped, caveat), resampled


def _unconfined(market: Market, allowed: BoolArray, held: BoolArray, settings: PortfolioSettings) -> dict[str, float]:
    own = allowed & market.available
    if own.sum() == held.sum():
        return {}
    one_block = np.zeros(len(market.own.dates), dtype=np.intp)
    estimate = CovarianceEstimate(market, own, settings.estimator, settings.pooled_share, one_block)
    try:
        weights, _ = checked_weights(estimate.covariance(), estimate.industries, settings.limits)
    except InputError:
        # On so many industries the covariance is singular, and there is no portfolio to set beside this one.
        return {}
    return dict(zip(estimate.industries, weights, strict=True))


def _volatility(weights: FloatArray, covariance: FloatArray) -> float:
    variance = float(weights @ covariance @ weights)
    return max(variance, 0.0) ** 0.5
