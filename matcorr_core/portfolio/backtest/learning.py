"""A blend of portfolios chosen from their own past results."""

import numpy as np

from matcorr_core.arrays import FloatArray, observed_mean
from matcorr_core.portfolio.optimise.limits import Limits
from matcorr_core.portfolio.optimise.solver import limited_weights, with_ties_broken

FEWEST_PERIODS = 12


def learned_mix(record: FloatArray) -> FloatArray | None:
    """The long-only mix of strategies that would have varied least, or None while the record is too short.

    ``record`` holds a group's out-of-sample returns so far, shaped (countries, strategies, periods). The countries
    share one mix, which is far less noisy than one each, and are scaled so that the wildest does not decide it.
    """
    record = record[(~np.isnan(record[:, 0])).sum(axis=1) >= FEWEST_PERIODS]
    if not len(record):
        return None
    centred = record - observed_mean(record, axis=2)
    scaled = np.nan_to_num(centred / np.sqrt(observed_mean(centred**2, axis=(1, 2))))
    covariance = with_ties_broken((scaled @ scaled.mT).sum(axis=0, keepdims=True))
    even = np.full(record.shape[1], 1 / record.shape[1])
    return limited_weights(covariance, even > 0, Limits(long_only=True), even)[0]


def tracking(covariances: FloatArray, targets: FloatArray) -> FloatArray:
    """Covariances whose minimum-variance weights are ``targets``, or under limits the nearest by tracking error.

    For weights that add up to 1, w'Cw = (w - t)'Σ(w - t) + t'Σt.
    """
    pull = np.matvec(covariances, targets)
    variance = np.vecdot(pull, targets)[:, None, None]
    return covariances - pull[:, :, None] - pull[:, None, :] + 2 * variance
