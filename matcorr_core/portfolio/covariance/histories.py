"""Put industries whose histories cover different periods on one footing.

Markets have calm and turbulent spells, and in the turbulent ones industries both move more and move more alike. An
industry that was measured in a calm spell alone looks safe on both counts, and takes the portfolio. So it is compared
with the others over the periods that they share. In a group, a "period" is one country's period, which also covers an
industry that only the calmest countries have.
"""

from functools import cached_property

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.portfolio.covariance import moments as m

#: Nothing is mended unless it moves one volatility by this much against another. Less is within their own noise.
_MATERIAL = 1.05
#: Holds a volatility to its own returns where no shared periods say otherwise.
_TETHER = 1e-6
_HIGHEST_LEVEL = 0.99


class Histories:
    """A stack of samples of deviations, shaped (samples, industries, periods), and what their gaps call for.

    Attributes
    ----------
    mended : ndarray of bool, shape (samples,)
        The samples whose gaps matter. All others are left exactly as measured.
    """

    def __init__(self, deviations: FloatArray) -> None:
        self._deviations = deviations
        observed = ~np.isnan(deviations)
        lengths = observed.sum(axis=2)
        periods = observed.any(axis=1).sum(axis=1, keepdims=True)
        self._partial = (lengths > 0) & (lengths < periods)
        self.mended: BoolArray = np.zeros(len(deviations), dtype=bool)
        if not self._partial.any():
            return
        self._links = m.known_pairs(self.sums)
        self._caution = np.where(self._partial, np.sqrt(_uncertainty(lengths) / _uncertainty(periods)), 1.0)
        factors = self._factors(self.sums)
        self.mended = factors.max(axis=1) > _MATERIAL * factors.min(axis=1)
        if self.mended.any():
            shift = correlation_shift(deviations, m.volatilities(self.sums) * factors)
            self._shift = shift * self.mended[:, None, None]

    @cached_property
    def sums(self) -> FloatArray:
        """The `moments` of each sample."""
        return m.moments(self._deviations)

    def estimate(self, sums: FloatArray | None = None) -> tuple[FloatArray, m.Correlations]:
        """The volatilities and correlations of each sample, or from the ``sums`` of resamples of a single one."""
        if sums is None and not self._partial.any():
            return m.of_even_histories(self._deviations)
        sums = self.sums if sums is None else sums
        if not self.mended.any():
            return m.volatilities(sums), m.correlations(sums)
        factors = np.where(self.mended[:, None], self._factors(sums), 1.0)
        return m.volatilities(sums) * factors, m.correlations(sums, self._shift)

    def _factors(self, sums: FloatArray) -> FloatArray:
        """What to multiply each volatility by, so that every pair's ratio is near the one over its shared periods.

        It is least squares on the logarithms, each pair weighted by its periods. A whole history keeps its own.
        """
        squares, counts = sums[:, 1], sums[:, 2]
        shared = counts * self._links
        own = m.volatilities(sums)[..., None] ** 2
        # Entry (i, j): how much more industry i moved while j was there than in all its own periods.
        unrest = np.log(np.divide(squares, counts * own, out=np.ones_like(squares), where=self._links)) / 2
        pulls = (shared * (unrest - unrest.mT)).sum(axis=2) * self._partial
        identity = np.eye(counts.shape[-1])
        stiffness = shared.sum(axis=2) + _TETHER * m.lengths(sums)
        system = np.where(self._partial[..., None], stiffness[..., None] * identity - shared, identity)
        return np.exp(np.linalg.solve(system, pulls[..., None])[..., 0]) * self._caution


def _uncertainty(lengths: IntArray) -> FloatArray:
    """The variance to expect over the one measured in so many returns (Student's), lest a few lucky ones win."""
    degrees = np.maximum(lengths - 1, 3)
    return degrees / (degrees - 2)


def correlation_shift(deviations: FloatArray, volatilities: FloatArray) -> FloatArray:
    """For each pair, in Fisher's z: the mean correlation of all industries in all periods, less that in the pair's."""
    present = 1.0 - np.isnan(deviations)
    filled = np.nan_to_num(deviations) / np.where(volatilities > 0, volatilities, 1.0)[..., None]
    industries = present.sum(axis=1, keepdims=True)
    squares = (filled**2).sum(axis=1, keepdims=True)
    products = filled.sum(axis=1, keepdims=True) ** 2 - squares
    mean_product = products / np.maximum(industries * (industries - 1), 1)
    mean_square = np.where(industries > 1, squares / np.maximum(industries, 1), 0.0)

    def level(chosen: FloatArray) -> FloatArray:
        together, apart = (chosen * mean_product) @ chosen.mT, (chosen * mean_square) @ chosen.mT
        ratio = np.divide(together, apart, out=np.zeros_like(apart), where=apart > 0)
        return np.arctanh(ratio.clip(-_HIGHEST_LEVEL, _HIGHEST_LEVEL))

    return level(np.ones_like(industries)) - level(present)
