"""The symmetric inverse square root of a covariance matrix, and the estimate that applies two of them in turn."""

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray

MOST_ROUNDS = 200
_NEGLIGIBLE = 1e-12
_TOLERANCE = 1e-10


class SingularCovarianceError(np.linalg.LinAlgError):
    """``culprits`` are the variables that weigh most in a combination with no variance."""

    def __init__(self, culprits: IntArray) -> None:
        super().__init__("singular covariance")
        self.culprits = culprits


def inverse_root(covariance: FloatArray) -> FloatArray:
    """B^(-1/2), or its exact counterpart for a B whose rows sum to zero.

    The sample covariance of centred series has no variance along the constant vector. Its root is then the
    Moore-Penrose one: it inverts the other q - 1 directions and sends that one to zero.
    """
    size = len(covariance)
    centred = abs(covariance.sum()) <= _NEGLIGIBLE * np.trace(covariance)
    # Lifting the constant direction to a typical eigenvalue leaves the others untouched, and it comes off exactly.
    lift = np.trace(covariance) / size if centred else 0.0
    eigenvalues, eigenvectors = np.linalg.eigh(covariance + lift / size)
    if eigenvalues[0] <= _NEGLIGIBLE * eigenvalues[-1]:
        weights = np.abs(eigenvectors[:, 0])
        raise SingularCovarianceError(np.flatnonzero(weights > 0.2 * weights.max()))
    half = eigenvectors / eigenvalues**0.25
    root = half @ half.T
    return root - 1 / (size * np.sqrt(lift)) if centred else root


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
