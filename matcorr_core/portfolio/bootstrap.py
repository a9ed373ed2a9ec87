"""How much weights would move had history come out differently."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri, stdtrit

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated.arrangements import generator
from matcorr_core.portfolio.covariance.estimate import CovarianceEstimate
from matcorr_core.portfolio.covariance.moments import batches
from matcorr_core.portfolio.optimise.limits import Limits
from matcorr_core.portfolio.optimise.solver import break_ties, limited_weights

_MOST_BLOCKS = 50
_MOST_RESAMPLES = 10_000
#: Blocks that were not drawn keep this weight, so that a short series never vanishes from a resample.
_TRACE = 1e-6


def period_blocks(dates: Sequence[pd.Index]) -> list[IntArray]:
    """Each period's block, for two markets. A date that both have is in the same block for both.

    Blocks are about T^⅓ periods long, to keep spells of high volatility together. Markets with no date in common
    get blocks of their own.
    """
    first, second = dates
    if first.intersection(second).empty:
        before = _blocks(len(first))
        return [before, _blocks(len(second)) + before[-1] + 1]
    both = first.union(second)
    return [_blocks(len(both))[both.get_indexer(own)] for own in dates]


def draw_blocks(blocks: Sequence[IntArray], resamples: int, seed: int) -> FloatArray:
    """How often each block is drawn in each resample: once for all countries and both markets, as shocks are shared."""
    if resamples > _MOST_RESAMPLES:
        raise InputError(f"{resamples:,} resamples are more than intervals need. Choose at most {_MOST_RESAMPLES:,}.")
    rng = generator(resamples, seed)
    first, second = (np.unique(own) for own in blocks)
    sizes = [len(np.union1d(first, second))] if np.intersect1d(first, second).size else [len(first), len(second)]
    counts = np.hstack([rng.multinomial(size, np.full(size, 1 / size), resamples) for size in sizes])
    return counts.astype(np.float64) + _TRACE


def resampled_weights(
    estimate: CovarianceEstimate, draws: FloatArray, limits: Limits, weights: FloatArray
) -> FloatArray:
    """The portfolio of each resample, shaped (resamples, industries). ``weights`` is that of all periods."""
    if not len(draws):
        return np.full((1, len(weights)), np.nan)
    solved = []
    for batch in batches(draws, len(weights)):
        start = np.tile(weights, (len(batch), 1))
        covariances = estimate.resampled(batch)
        break_ties(covariances)
        solved.append(limited_weights(covariances, np.ones(len(weights), dtype=bool), limits, start))
    return np.concatenate(solved)


@dataclass(frozen=True)
class Confidence:
    """A confidence level, for resamples of a history of ``blocks`` blocks.

    A bootstrap treats its own estimate of the noise as exact, and so is too sure of itself when the blocks are few.
    Every bound is therefore widened from the normal distribution's to Student's.
    """

    level: float
    blocks: int

    def __post_init__(self) -> None:
        if not 0 < self.level < 1:
            raise InputError(f"The confidence level is {self.level:g}. Choose one between 0 and 1, such as 0.95.")

    def interval(self, resampled: FloatArray) -> FloatArray:
        """The percentile interval of each column, as a row of lower ends and a row of upper ends."""
        tail = ndtr(-self._widened(-ndtri((1 - self.level) / 2)))
        return np.quantile(resampled, [tail, 1 - tail], axis=0)

    def noise(self, difference: FloatArray, resampled: FloatArray) -> FloatArray:
        """The size that each difference must pass to stand out, even though every industry was looked at.

        The bar comes from the largest standardised error of each resample. No standard error counts as less than the
        typical one, since a weight that sits at a limit has almost none.
        """
        errors = resampled - difference
        spread = np.sqrt((errors**2).mean(axis=0))
        scale = np.maximum(spread, max(np.sqrt((spread**2).mean()), _TRACE))
        bar = self._widened(float(np.quantile(np.abs(errors / scale).max(axis=1), self.level)))
        lower, upper = self.interval(resampled)
        reach = np.maximum(bar * scale, _TRACE)
        # No difference stands out while its own interval holds 0.
        return np.where(lower * upper > 0, reach, np.maximum(reach, np.abs(difference)))

    def _widened(self, standard_errors: float) -> float:
        degrees = self.blocks - 1
        return -stdtrit(degrees, ndtr(-standard_errors)) * math.sqrt(self.blocks / degrees)


def _blocks(periods: int) -> IntArray:
    number = min(math.ceil(periods / round(periods ** (1 / 3))), _MOST_BLOCKS)
    return np.arange(periods) * number // periods
