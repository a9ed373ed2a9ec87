"""Remove the covariance B between a panel's columns, so that its rows can be tested."""

from matcorr_core.inference.paper.whitening.whitener import (
    ESTIMATED,
    METHODS,
    ORDERED,
    Whitener,
    WhiteningLike,
    column_gram,
    fit_whitener,
    whitener_from_gram,
)

__all__ = [
    "ESTIMATED",
    "METHODS",
    "ORDERED",
    "Whitener",
    "WhiteningLike",
    "column_gram",
    "fit_whitener",
    "whitener_from_gram",
]
