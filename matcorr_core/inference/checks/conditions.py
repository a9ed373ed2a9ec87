"""The assumptions of the paper's theorems, measured on a side.

The paper states them as limits, with no bar for a given sample. The bars here are rules of thumb.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import observed_mean
from matcorr_core.inference.calibrated.correlations import own_correlations, standardised
from matcorr_core.panel import Panel


@dataclass(frozen=True)
class Condition:
    """An assumption that counts as met where ``measure`` is under ``limit``. NaN says that it does not arise."""

    name: str
    measured_as: str
    limit: float
    measure: Callable[[Panel], float]


def _dependence(side: Panel) -> float:
    markets = observed_mean(side.values, axis=1).transpose(1, 0, 2)
    return float(observed_mean(own_correlations(markets), axis=1)[0, 0])


def _excess_kurtosis(side: Panel) -> float:
    return float(np.nanmedian(observed_mean(np.square(standardised(side.values) ** 2), axis=2))) - 3


def _strong_pairs(side: Panel) -> float:
    strengths = np.abs(observed_mean(own_correlations(side.values), axis=0))
    strong = np.where(np.isnan(strengths), np.nan, strengths >= 1 / math.log(len(side.industries)))
    return float(observed_mean(strong, axis=1)[0, 0])


def _industries_to_observations(side: Panel) -> float:
    countries, industries, periods = side.shape
    return math.log(industries) / (countries * periods) ** 0.2


def _periods_to_series(side: Panel) -> float:
    countries, industries, periods = side.shape
    return periods / (countries * industries)


def _whitening_error(side: Panel) -> float:
    return _periods_to_series(side) * math.log(len(side.dates)) * math.log(max(side.shape)) ** 3


#: The paper's own data misses this one by far, and its simulations hold their level without it.
WHITENING_ERROR = Condition(
    "enough series to whiten well", "q log q log³ max(n, p, q) / np (C3, weak form)", 1.0, _whitening_error
)
CONDITIONS = (
    Condition("independent countries", "Mean correlation between their markets", 0.1, _dependence),
    Condition("light tails", "Median excess kurtosis (C2)", 1.0, _excess_kurtosis),
    Condition("few strongly correlated pairs", "Share above 1 / log p (C5)", 0.25, _strong_pairs),
    Condition("enough data for the industries", "log p / (nq)^0.2 (C1)", 1.0, _industries_to_observations),
    Condition("more series than periods", "q / np (C1)", 1.0, _periods_to_series),
    WHITENING_ERROR,
)
