"""A mix of the pooled covariance and the sample's."""

from matcorr_core.arrays import FloatArray
from matcorr_core.portfolio.covariance.evidence import Estimator, Evidence


def _covariance(evidence: Evidence) -> FloatArray:
    share = evidence.pooled_share
    return share * evidence.pooled + (1 - share) * evidence.sample


ESTIMATOR = Estimator("Blended", "part pooled, part sample", _covariance, borrows=True)
