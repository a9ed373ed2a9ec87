"""A market's own volatilities with the correlations of its whole group."""

from matcorr_core.arrays import FloatArray
from matcorr_core.portfolio.covariance.evidence import Estimator, Evidence
from matcorr_core.portfolio.covariance.moments import with_volatilities


def _covariance(evidence: Evidence) -> FloatArray:
    return with_volatilities(evidence.group_correlations, evidence.volatilities)


ESTIMATOR = Estimator("Pooled", "own volatilities with the whole group's correlations", _covariance, borrows=True)
