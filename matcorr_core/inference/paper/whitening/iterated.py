"""Alternate the estimates of A and B until they settle: the "flip-flop" for the matrix normal likelihood."""

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.inference.paper.whitening.roots import SingularCovarianceError, inverse_root

MOST_ROUNDS = 200
_TOLERANCE = 1e-10


class NotSettledError(np.linalg.LinAlgError):
    """The estimates drift on or degenerate, as they do when the likelihood has no maximum."""


def flip_flop(matrices: FloatArray) -> tuple[FloatArray, FloatArray]:
    """A = ΣX B⁻¹ X'/(nq) and B = ΣX' A⁻¹ X/(np), each at the other's value, with A scaled to a mean variance of 1.

    Where centring has left one of them a rank short, it is inverted on the remaining directions.
    """
    matrices = np.asarray(matrices, dtype=np.float64)
    countries, rows, columns = matrices.shape
    between_rows, standardised = np.eye(rows), matrices
    for rounds in range(MOST_ROUNDS):
        series = standardised.reshape(-1, columns)
        between_columns = series.T @ series / (countries * rows)
        try:
            root = inverse_root(between_columns)
        except SingularCovarianceError as error:
            if rounds:
                raise NotSettledError from error
            raise
        whitened = (matrices.reshape(-1, columns) @ root).reshape(matrices.shape)
        updated = np.tensordot(whitened, whitened, axes=([0, 2], [0, 2]))
        updated *= rows / np.trace(updated)
        scales = np.sqrt(np.diag(updated))
        if (np.abs(updated - between_rows) <= _TOLERANCE * np.outer(scales, scales)).all():
            return between_rows, between_columns
        between_rows = updated
        try:
            standardised = inverse_root(between_rows) @ matrices
        except SingularCovarianceError as error:
            raise NotSettledError from error
    raise NotSettledError
