"""A market's own volatilities with the correlations of its whole group."""

from matcorr_core.arrays import FloatArray
from matcorr_core.portfolio.covariance.evidence import Estimator, Evidence


def _covariance(evidence: Evidence) -> FloatArray:
    return evidence.pooled


ESTIMATOR = Estimator("Pooled", "own volatilities with the whole group's correlations", _covariance, borrows=True)
