"""The sample covariance. A group's is that of its countries' demeaned returns laid end to end."""

from matcorr_core.arrays import FloatArray
from matcorr_core.portfolio.covariance.evidence import Estimator, Evidence


def _covariance(evidence: Evidence) -> FloatArray:
    return evidence.sample


ESTIMATOR = Estimator("Sample", "the returns as they are", _covariance)
