"""The symmetric inverse square root of a covariance matrix."""

import numpy as np

from matcorr_core.arrays import FloatArray, IntArray

_NEGLIGIBLE = 1e-12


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
