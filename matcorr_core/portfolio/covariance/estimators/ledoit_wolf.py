"""The sample covariance, shrunk toward a multiple of the identity (Ledoit and Wolf, 2004)."""

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.portfolio.covariance.evidence import Estimator, Evidence


def _covariance(evidence: Evidence) -> FloatArray:
    """(1 - δ) S + δ μ I, where μ is the mean variance of the industries with returns."""
    variances = evidence.volatilities**2
    typical = variances.sum(axis=-1) / (variances > 0).sum(axis=-1)
    intensity = _intensity(evidence.deviations)
    shrunk = (1 - intensity)[:, None, None] * evidence.sample
    diagonal = np.arange(shrunk.shape[-1])
    shrunk[:, diagonal, diagonal] += (intensity * typical)[:, None]
    return shrunk


def _intensity(deviations: FloatArray) -> FloatArray:
    """δ for a whole stack, where a gap counts as no deviation.

    It equals scikit-learn's, whose one call a matrix would take longer than all the rest of a backtest.
    """
    observed = ~np.isnan(deviations)
    industries = observed.any(axis=2).sum(axis=1)
    periods = observed.any(axis=1).sum(axis=1)
    filled = np.where(observed, deviations, 0.0)
    period_squares = np.einsum("sit,sit->st", filled, filled)
    products = filled @ filled.mT
    size = np.einsum("sij,sij->s", products, products)
    noise = (period_squares**2).sum(axis=1) - size / periods
    distance = size - period_squares.sum(axis=1) ** 2 / industries
    return np.divide(noise, distance, out=np.zeros_like(noise), where=distance > 0).clip(0, 1)


ESTIMATOR = Estimator("Ledoit-Wolf", "the sample, shrunk toward uncorrelated industries", _covariance)
