"""Notice a covariance that is too close to singular to give sensible weights."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from matcorr_core.arrays import FloatArray, to_correlation
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.text import listing

#: Bounds on the smallest eigenvalue of the correlations. Two industries correlated at 0.99 give 0.01.
_SINGULAR = 1e-10
_NEAR_SINGULAR = 0.01
#: An industry is named if it carries this share of a mix that hardly moves.
_CULPRIT_SHARE = 0.1
#: Long and short positions that add up to more than this many times the capital get a warning of their own.
WILD_EXPOSURE = 5.0


class NearSingularWarning(MatcorrWarning):
    """Some mix of industries looks almost free of risk, so the weights rest on noise."""


def conditioning_caveat(
    covariance: FloatArray, industries: Sequence[str], *, long_only: bool, subject: str = "The covariance"
) -> str | None:
    """A warning's text if ``covariance`` is near singular. A singular one is refused unless it is held long only."""
    eigenvalues, eigenvectors = np.linalg.eigh(to_correlation(covariance))
    if eigenvalues[0] >= _NEAR_SINGULAR:
        return None
    if eigenvalues[0] < -_SINGULAR:
        raise InputError(
            f"{subject} is not positive semi-definite: it gives some mix of industries a negative variance. "
            "Estimate every entry from the same periods, or use the Ledoit-Wolf covariance."
        )
    weak = eigenvectors[:, eigenvalues < _NEAR_SINGULAR]
    culprits = list(compress(industries, weak[:, 0] ** 2 >= _CULPRIT_SHARE))
    if weak.shape[1] == 1 and len(culprits) > 1:
        cause, remedy = f"a mix of {listing(culprits)} looks free of risk", "Exclude one of them"
    else:
        cause = "some mixes of industries look free of risk, as happens with too few periods for the industries"
        remedy = "Use a longer history or fewer industries"
    remedy += ", or use the Ledoit-Wolf covariance."
    if eigenvalues[0] > _SINGULAR:
        return f"{subject} is nearly singular: {cause}, so small changes in the data can swing the weights. {remedy}"
    if long_only:
        return f"{subject} is singular: {cause}, so the weights understate their risk. {remedy}"
    raise InputError(f"{subject} is singular: {cause}, so no one portfolio has the least variance. {remedy}")


def gross_exposure(weights: FloatArray) -> float:
    """Σ|w|: 1 for a portfolio that is long only."""
    return float(np.abs(weights).sum())


def exposure_caveat(weights: FloatArray, subject: str) -> str | None:
    """A warning's text if the positions are wild, although their covariance passed."""
    gross = gross_exposure(weights)
    if gross <= WILD_EXPOSURE:
        return None
    return (
        f"{subject} leads to long and short positions of {gross:.0%} of the capital, because some industries are "
        "close substitutes. Hold long only, set a cap, or use the Ledoit-Wolf covariance."
    )
