"""The parts of the paper's models: X = A^½ W B^½, with W independent noise (its section 5 and supplement)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from matcorr_core.arrays import FloatArray

#: Draws are in single precision, which halves the cost and moves a statistic only in its fifth digit.
Draw = NDArray[np.float32]
Shape = tuple[int, ...]

#: The paper names the gamma distribution without its shape. This one has a skewness of 1.
_GAMMA_SHAPE = 4.0


def _student_t3(rng: np.random.Generator, shape: Shape) -> Draw:
    """The polar form √(ν (U^(-2/ν) - 1)) cos 2πV, several times faster than NumPy's, over its deviation √ν."""
    radius, angle = rng.random((2, *shape), dtype=np.float32)
    return np.sqrt((1 - radius) ** np.float32(-2 / 3) - 1) * np.cos(np.float32(2 * np.pi) * angle)


#: Noise with a mean of 0 and a variance of 1.
NOISES: dict[str, Callable[[np.random.Generator, Shape], Draw]] = {
    "normal": lambda rng, shape: rng.standard_normal(shape, dtype=np.float32),
    "t3": _student_t3,
    "laplace": lambda rng, shape: rng.laplace(scale=0.5**0.5, size=shape).astype(np.float32),
    "gamma": lambda rng, shape: (rng.gamma(_GAMMA_SHAPE, _GAMMA_SHAPE**-0.5, shape) - _GAMMA_SHAPE**0.5).astype(
        np.float32
    ),
}


@dataclass(frozen=True, eq=False)
class Population:
    """The law of one group of countries.

    Attributes
    ----------
    between_industries : ndarray
        A.
    period_root : ndarray
        B^½, the symmetric root.
    """

    countries: int
    between_industries: FloatArray
    period_root: FloatArray

    def draw(self, rng: np.random.Generator, noise: str) -> tuple[Draw, Draw]:
        """The returns X, and A^½ W, which is what whitening X with the true B gives."""
        periods = len(self.period_root)
        white = NOISES[noise](rng, (self.countries, len(self.between_industries), periods))
        if self._industry_root is not None:
            white = self._industry_root @ white
        return (white.reshape(-1, periods) @ self.period_root.astype(np.float32)).reshape(white.shape), white

    @cached_property
    def _industry_root(self) -> Draw | None:
        if np.array_equal(self.between_industries, np.eye(len(self.between_industries))):
            return None
        return symmetric_root(self.between_industries).astype(np.float32)


def symmetric_root(covariance: FloatArray) -> FloatArray:
    """The symmetric square root. Unless the noise is normal, another root would give another distribution."""
    eigenvalues, eigenvectors = np.linalg.eigh(covariance)
    root = (eigenvectors * np.sqrt(eigenvalues.clip(min=0))) @ eigenvectors.T
    # Entries this small do nothing but slow single-precision products down, as subnormal numbers.
    return np.where(np.abs(root) > 1e-12 * root.max(), root, 0.0)


def decaying(size: int, coefficient: float) -> FloatArray:
    """coefficient^|i - j|, the autocorrelations of an AR(1) process."""
    positions = np.arange(size)
    return coefficient ** np.abs(positions[:, None] - positions)


@lru_cache(maxsize=4)
def autoregressive_root(periods: int, coefficient: float) -> FloatArray:
    """B^½ for an AR(1) process."""
    return symmetric_root(decaying(periods, coefficient))


def model_covariance(rng: np.random.Generator, industries: int, model: int) -> FloatArray:
    """Σ = D^½ Σ* D^½ with variances uniform on (0.5, 2.5).

    In Model 1, Σ* has correlations of 0.5 within blocks of five; in Model 2, of 0.5^|i - j|.
    """
    if model == 1:
        blocks = np.arange(industries) // 5
        correlation = 0.5 * (blocks[:, None] == blocks) + 0.5 * np.eye(industries)
    else:
        correlation = decaying(industries, 0.5)
    scales = np.sqrt(rng.uniform(0.5, 2.5, industries))
    return correlation * np.outer(scales, scales)


def perturbation(rng: np.random.Generator, industries: int, pairs: int, low: float, high: float) -> FloatArray:
    """U: symmetric, with ``pairs`` random pairs of random sign and a magnitude uniform on (low, high)."""
    rows, columns = np.tril_indices(industries, -1)
    chosen = rng.choice(len(rows), pairs, replace=False)
    lower = np.zeros((industries, industries))
    lower[rows[chosen], columns[chosen]] = rng.choice([-1, 1], pairs) * rng.uniform(low, high, pairs)
    return lower + lower.T


def made_definite(*matrices: FloatArray) -> list[FloatArray]:
    """(M + δI) / (1 + δ) for each M, with one δ: 0.05 more than the size of the smallest eigenvalue of them all."""
    delta = abs(min(np.linalg.eigvalsh(matrix)[0] for matrix in matrices)) + 0.05
    return [(matrix + delta * np.eye(len(matrix))) / (1 + delta) for matrix in matrices]
