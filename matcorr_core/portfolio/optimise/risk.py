"""Measures of one portfolio."""

import numpy as np

from matcorr_core.arrays import FloatArray


def annual_volatility(weights: FloatArray, covariance: FloatArray, periods_per_year: int) -> float:
    """√(w'Σw × periods a year)."""
    return float(np.sqrt(max(float(weights @ covariance @ weights), 0.0) * periods_per_year))


def risk_contributions(weights: FloatArray, covariance: FloatArray) -> FloatArray:
    """Each industry's share of the variance, w_i (Σw)_i / w'Σw. The shares add up to 1."""
    parts = weights * (covariance @ weights)
    return parts / parts.sum()


def gross_exposure(weights: FloatArray) -> float:
    """Σ|w|: 1 for a portfolio that is long only."""
    return float(np.abs(weights).sum())


def effective_holdings(weights: FloatArray) -> float:
    """(Σ|w|)² / Σw²: the number of equal positions that would be as concentrated."""
    return gross_exposure(weights) ** 2 / float(weights @ weights)
