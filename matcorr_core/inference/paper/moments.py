"""The paper's arithmetic on bare arrays: three matrix products, and the entry statistics that follow."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from matcorr_core.arrays import FloatArray, to_correlation
from matcorr_core.inference.paper.precision import partial_correlations

#: Countries are whitened in blocks of about this many columns, which are multiplied while still in the cache.
_BLOCK_COLUMNS = 2_000


class Estimate(NamedTuple):
    """Something estimated for every pair, and the variance of each estimate."""

    value: FloatArray
    variance: FloatArray

    @property
    def entry_statistics(self) -> FloatArray:
        """M_ij, the squared value over its variance; 0 on the diagonal."""
        off_diagonal = ~np.eye(len(self.value), dtype=bool)
        return np.divide(self.value**2, self.variance, out=np.zeros_like(self.value), where=off_diagonal)


@dataclass(frozen=True, eq=False)
class Moments:
    """The moments of the products z_i z_j of whitened returns.

    Attributes
    ----------
    covariance : ndarray
        A = ZZ'/N. Whitening loses its scale, so only its correlations mean anything.
    product_variance : ndarray
        θ, the variance of the products.
    observations : int
        N = nq, the number of whitened columns.
    """

    covariance: FloatArray
    product_variance: FloatArray
    observations: int

    @cached_property
    def correlation(self) -> FloatArray:
        """R, the correlations of A."""
        return to_correlation(self.covariance)

    def estimate(self, *, partial: bool = False) -> Estimate:
        """The correlations with the paper's variance ϑ/N, or the partial correlations with theirs."""
        if partial:
            return Estimate(*partial_correlations(self.correlation, self.observations))
        variances = np.diag(self.covariance)
        return Estimate(self.correlation, self.product_variance / np.outer(variances, variances * self.observations))


def contrast(groups: Sequence[Moments], *, partial: bool = False) -> Estimate:
    """What a test compares with zero: one group's estimate, or the first group's minus the second's."""
    first, *others = (group.estimate(partial=partial) for group in groups)
    return Estimate(first.value - others[0].value, first.variance + others[0].variance) if others else first


def product_moments(matrices: FloatArray, root: FloatArray | None, *, ranks: bool = False) -> Moments:
    """A = ZZ'/N and θ = (Z∘Z)(Z∘Z)'/N - A∘A, with Z the matrices times ``root``, side by side.

    With ``ranks``, each row of Z is first replaced by the normal scores of its ranks.
    """
    countries, rows, columns = matrices.shape
    products, squared_products = np.zeros((rows, rows)), np.zeros((rows, rows))
    for block in _whitened_blocks(matrices, root, countries if ranks else max(_BLOCK_COLUMNS // columns, 1)):
        whitened = _normal_scores(block) if ranks else block
        products += whitened @ whitened.T
        np.square(whitened, out=whitened)
        squared_products += whitened @ whitened.T
    observations = countries * columns
    covariance = products / observations
    return Moments(covariance, squared_products / observations - covariance**2, observations)


def _whitened_blocks(matrices: FloatArray, root: FloatArray | None, size: int) -> Iterator[FloatArray]:
    """``size`` countries at a time, whitened and side by side, in one buffer that the next block overwrites."""
    countries, rows, columns = matrices.shape
    buffer = np.empty((rows, min(size, countries), columns), dtype=matrices.dtype)
    root = None if root is None else root.astype(matrices.dtype, copy=False)
    for start in range(0, countries, size):
        block = matrices[start : start + size]
        filled = buffer[:, : len(block)]
        if root is None:
            filled[...] = block.transpose(1, 0, 2)
        else:
            np.matmul(block, root, out=filled.transpose(1, 0, 2))
        yield filled.reshape(rows, -1)


def _normal_scores(rows: FloatArray) -> FloatArray:
    """Φ⁻¹(rank / (N + 1)) within each row, less its mean. Ties share their mean rank."""
    from scipy.special import ndtri
    from scipy.stats import rankdata

    scores = ndtri(rankdata(rows, axis=1).astype(np.float64) / (rows.shape[1] + 1))
    return scores - scores.mean(axis=1, keepdims=True)
