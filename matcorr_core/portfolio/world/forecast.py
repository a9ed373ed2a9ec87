"""The portfolio of one window, and its risk as measured on returns that it was not built from.

Minimum variance picks the holdings whose risk the window understates, so √(w'Σw) is far too low. Instead the window is
cut into six blocks, the portfolio is built again without each, and each earns the returns of its own block.
"""

import math
from dataclasses import dataclass

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.portfolio.world.covariance import world_covariance
from matcorr_core.portfolio.world.mandate import Mandate
from matcorr_core.portfolio.world.universe import Universe

BLOCKS = 6


@dataclass(frozen=True)
class Solution:
    """Weights of the eligible holdings, and the risk forecast for them.

    Attributes
    ----------
    rebuilt : list of ndarray
        The weights without each block.
    earned : ndarray, shape (holdings, periods)
        What each holding added to the held-out returns.
    volatility : float
        For a year.
    """

    weights: FloatArray
    rebuilt: list[FloatArray]
    earned: FloatArray
    volatility: float


class Estimates:
    """The covariance of a window, and those of the window without each block. They serve any number of mandates."""

    def __init__(self, universe: Universe, periods_per_year: int) -> None:
        self.returns = universe.returns
        self.periods_per_year = periods_per_year
        self.covariance = world_covariance(self.returns)
        self._blocks = np.array_split(np.arange(self.returns.shape[1]), BLOCKS)
        self._without_block = [world_covariance(np.delete(self.returns, block, axis=1)) for block in self._blocks]

    def solve(self, mandate: Mandate, optimum: Solution | None = None, near: Solution | None = None) -> Solution:
        """The solution, or `ClashError`. ``near``, that of a similar mandate, only saves time.

        ``optimum`` is the solution without the turnover limit, if there is one. Today's holdings may have been chosen
        on these very returns, and no block is held out from them. So a portfolio that must stay near them is never
        forecast to be less risky than the one that is free to trade.
        """
        if optimum is not None and not mandate.is_out_of_turnover(optimum.weights):
            return optimum
        weights = mandate.weights(self.covariance, None if near is None else near.weights)
        starts = [weights] * BLOCKS if near is None else near.rebuilt
        rebuilt = [mandate.weights(*pair) for pair in zip(self._without_block, starts, strict=True)]
        earned = np.repeat(np.column_stack(rebuilt), [len(block) for block in self._blocks], axis=1) * self.returns
        least = 0.0 if optimum is None else optimum.volatility
        return Solution(weights, rebuilt, earned, max(self.volatility(earned), least))

    def volatility(self, earned: FloatArray) -> float:
        """The yearly volatility of the sum of what each holding earned."""
        return float(earned.sum(axis=0).std(ddof=1) * math.sqrt(self.periods_per_year))


def risk_shares(earned: FloatArray) -> FloatArray:
    """Each holding's share of the variance: the covariance of what it earned with the whole. They add up to 1."""
    total = earned.sum(axis=0)
    parts = earned @ (total - total.mean())
    return parts / parts.sum()
