"""Covariances for far more holdings than periods: ours, and the three of Ledoit and Wolf that it is tested against.

Each is a diagonal plus about one factor a period, so no matrix of holdings by holdings is ever formed. Every estimator
takes complete returns shaped (holdings, periods).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from matcorr_core.arrays import FloatArray

#: A holding keeps this share of its variance to itself, so that the weights are unique even among twins.
_LEAST_OWN_SHARE = 1e-6
_TINY = 1e-30


@dataclass(frozen=True)
class FactorCovariance:
    """diag(own) + loadings loadings', with ``loadings`` shaped (holdings, factors)."""

    own: FloatArray
    loadings: FloatArray

    @cached_property
    def variances(self) -> FloatArray:
        """The diagonal."""
        return self.own + np.vecdot(self.loadings, self.loadings)


def world_covariance(returns: FloatArray) -> FactorCovariance:
    """One world factor with betas halfway to 1, and a quarter of the correlations that it leaves."""
    deviations = _deviations(returns)
    squares = deviations**2
    variances = squares.sum(axis=1) + _TINY
    # The scores are the deviations times a scale for each holding and one for each period. Keeping the scales apart
    # saves most passes over the matrix. Without the second, turbulent periods would decide every correlation.
    by_period = ((1 / variances) @ squares + _TINY) ** -0.25
    by_holding = (squares @ by_period**2 + _TINY) ** -0.5

    world = (by_holding @ deviations) * by_period / len(returns)
    world_variance = world @ world + _TINY
    with_world = by_holding * (deviations @ (by_period * world))
    betas = 0.5 + 0.5 * with_world / world_variance
    explained = world_variance * betas**2
    unexplained = np.maximum(1 - 2 * betas * with_world + explained, 0)

    to_sample = np.sqrt(variances / (explained + unexplained))
    residuals = deviations * by_period
    residuals *= (0.5 * to_sample * by_holding)[:, None]
    residuals -= np.outer(0.5 * to_sample * betas, world)
    loadings = np.column_stack([to_sample * betas * np.sqrt(world_variance), residuals])
    return _regular(0.75 * unexplained * to_sample**2, loadings, variances)


def ledoit_wolf(returns: FloatArray) -> FactorCovariance:
    """Shrink toward equal variances and no correlation, as scikit-learn's ``LedoitWolf`` does."""
    sample = _Sample(returns)
    typical = sample.variances.mean()
    distance = sample.squared_norm - len(returns) * typical**2
    share = _shrinkage(sample.noise, distance)
    return sample.shrunk(share, np.full(len(returns), typical), np.zeros(len(returns)))


def constant_correlation(returns: FloatArray) -> FactorCovariance:
    """Shrink toward one correlation for all pairs (Ledoit and Wolf 2004). A negative one is taken as 0."""
    sample = _Sample(returns)
    deviations, variances, holdings = sample.deviations, sample.variances, len(returns)
    volatilities = np.sqrt(variances + _TINY)
    summed_scores = (1 / volatilities) @ deviations
    correlation = np.clip((summed_scores @ summed_scores - holdings) / max(holdings * (holdings - 1), 1), 0, 1)

    weighted = volatilities @ deviations
    cubes = (1 / volatilities) @ (deviations * sample.squares)
    shared_noise = correlation * (cubes @ weighted - weighted @ weighted / sample.periods - sample.diagonal_noise)
    noise = sample.noise - sample.diagonal_noise - shared_noise
    return sample.toward_one_factor(np.sqrt(correlation) * volatilities, noise)


def single_index(returns: FloatArray) -> FactorCovariance:
    """Shrink toward the market model, with the mean of all holdings as the market (Ledoit and Wolf 2003)."""
    sample = _Sample(returns)
    deviations = sample.deviations
    market = deviations.mean(axis=0)
    market = market / np.sqrt(market @ market + _TINY)
    loadings = deviations @ market

    # The paper's two sums over all pairs of holdings, each less its diagonal.
    weighted, weighted_squares = loadings @ deviations, loadings**2 @ sample.squares
    expected = (weighted @ weighted - loadings**2 @ sample.variances) / sample.periods
    first = market @ (sample.squares.sum(axis=0) * weighted - loadings @ (deviations * sample.squares)) - expected
    second = market**2 @ (weighted**2 - weighted_squares) - expected
    return sample.toward_one_factor(loadings, sample.noise - sample.diagonal_noise - (2 * first - second))


def no_covariance(returns: FloatArray) -> FactorCovariance:
    """Equal variances and no correlation. Its least risky weights are as nearly equal as the limits allow."""
    return FactorCovariance(np.ones(len(returns)), np.zeros((len(returns), 0)))


class Strategy(NamedTuple):
    """What users call a way to build the portfolio, and the covariance that it minimises."""

    label: str
    estimate: Callable[[FloatArray], FactorCovariance]


STRATEGIES = {
    "world": Strategy("This portfolio", world_covariance),
    "equal": Strategy("Equal weights", no_covariance),
    "ledoit_wolf": Strategy("Ledoit-Wolf (scikit-learn)", ledoit_wolf),
    "constant_correlation": Strategy("Ledoit-Wolf (constant correlation)", constant_correlation),
    "single_index": Strategy("Ledoit-Wolf (single index)", single_index),
}


class _Sample:
    """The sums that Ledoit and Wolf's intensities need, by way of the small matrix of periods by periods.

    ``noise`` is their π over the number of periods: the summed sampling variance of the covariance's entries.
    """

    def __init__(self, returns: FloatArray) -> None:
        self.periods = returns.shape[1]
        self.deviations = _deviations(returns)
        self.squares = self.deviations**2
        self.variances = self.squares.sum(axis=1)
        products = self.deviations.T @ self.deviations
        self.squared_norm = np.vdot(products, products)
        self.noise = (np.diag(products) ** 2).sum() - self.squared_norm / self.periods
        self.diagonal_noise = np.vdot(self.squares, self.squares) - self.variances @ self.variances / self.periods

    def toward_one_factor(self, loadings: FloatArray, noise: float) -> FactorCovariance:
        """Shrunk toward the target that has the sample's variances, and these loadings' products elsewhere."""
        weighted = loadings @ self.deviations
        own = self.variances - loadings**2
        distance = self.squared_norm - 2 * weighted @ weighted + (loadings @ loadings) ** 2 - own @ own
        return self.shrunk(_shrinkage(noise, distance), own, loadings)

    def shrunk(self, share: float, own: FloatArray, loadings: FloatArray) -> FactorCovariance:
        """``share`` of the target diag(own) + loadings loadings', and the rest of the sample covariance."""
        both = np.column_stack([np.sqrt(share) * loadings, np.sqrt(1 - share) * self.deviations])
        return _regular(share * own, both, self.variances)


def _shrinkage(noise: float, distance: float) -> float:
    return float(np.clip(noise / distance, 0, 1)) if distance > 0 else 1.0


def _deviations(returns: FloatArray) -> FloatArray:
    """Scaled so that their products are the sample covariance."""
    return (returns - returns.mean(axis=1, keepdims=True)) * returns.shape[1] ** -0.5


def _regular(own: FloatArray, loadings: FloatArray, variances: FloatArray) -> FactorCovariance:
    """With a positive diagonal, and with no more factors than holdings."""
    if loadings.shape[1] > len(loadings):
        loadings = np.transpose(np.linalg.qr(loadings.T, mode="r"))
    least = _LEAST_OWN_SHARE * np.maximum(variances, _LEAST_OWN_SHARE * variances.mean() + _TINY)
    return FactorCovariance(np.maximum(own, least), loadings)
