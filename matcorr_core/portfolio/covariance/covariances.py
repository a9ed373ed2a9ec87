"""The four estimates of the covariance between industries, for one country or for a group's typical country."""

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError

#: What users call each way to build a portfolio. All but the first are estimates of the covariance.
LABELS = {
    "equal": "Equal weights",
    "sample": "Sample",
    "ledoit_wolf": "Ledoit-Wolf",
    "pooled": "Pooled",
    "blended": "Blended",
}
STRATEGIES = tuple(LABELS)
ESTIMATORS = STRATEGIES[1:]


def ledoit_wolf_intensity(series: FloatArray) -> float:
    """scikit-learn's shrinkage for deviations shaped (industries, periods). A gap counts as no deviation."""
    from sklearn import config_context
    from sklearn.covariance import ledoit_wolf_shrinkage

    observed = ~np.isnan(series)
    rows = np.where(observed, series, 0.0)[observed.any(axis=1)][:, observed.any(axis=0)].T
    with config_context(assume_finite=True, skip_parameter_validation=True):
        return float(ledoit_wolf_shrinkage(rows, assume_centered=True))


def shrunk(sample: FloatArray, intensity: float | FloatArray) -> FloatArray:
    """Ledoit and Wolf's (1 - δ) S + δ μ I for a stack, where μ is the mean variance of the industries with returns."""
    variances = np.diagonal(sample, axis1=1, axis2=2)
    typical = variances.sum(axis=1) / (variances > 0).sum(axis=1)
    share = np.reshape(intensity, (-1, 1, 1))
    return (1 - share) * sample + share * typical[:, None, None] * np.eye(sample.shape[-1])


def blended(sample: FloatArray, pooled: FloatArray, pooled_share: float) -> FloatArray:
    """``pooled_share`` of the pooled covariance, and the rest of the sample's."""
    if not 0 <= pooled_share <= 1:
        raise InputError(f"The pooled share is {pooled_share:g}. Choose one from 0 to 1, such as 0.5.")
    return pooled_share * pooled + (1 - pooled_share) * sample
