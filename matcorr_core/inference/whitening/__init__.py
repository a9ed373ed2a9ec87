"""Remove the covariance B between a panel's columns, so that its rows can be tested."""

from matcorr_core.inference.whitening.whitener import (
    ESTIMATED,
    METHODS,
    Whitener,
    WhiteningLike,
    fit_whitener,
)

__all__ = ["ESTIMATED", "METHODS", "Whitener", "WhiteningLike", "fit_whitener"]
