"""What portfolios earn between rebalancings, as their weights drift."""

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray, observed_mean


class Ledger:
    """The holdings and the record of every country's portfolios.

    Attributes
    ----------
    returns : ndarray, shape (countries, strategies, periods)
        After trading costs. NaN, for all of a country's strategies alike, when it holds nothing or has no returns.
    traded : ndarray, shape (countries, strategies)
        Purchases plus sales, as a multiple of capital. Entering and leaving a country is not counted.
    stand_ins : ndarray, shape (countries,)
        How many returns were missing while their industry could be held.
    """

    def __init__(self, countries: int, strategies: int, industries: int, periods: int, cost: float) -> None:
        self.returns = np.full((countries, strategies, periods), np.nan)
        self.traded = np.zeros((countries, strategies))
        self.stand_ins = np.zeros(countries, dtype=int)
        self._cost = cost
        self._holdings = np.zeros((countries, strategies, industries))
        self._eligible = np.zeros((countries, industries), dtype=bool)
        self._unbooked = np.zeros((countries, strategies))

    def rebalance(self, targets: FloatArray, eligible: BoolArray) -> None:
        """Trade from the drifted holdings to ``targets``. The trades are booked with the country's next return."""
        staying = self._eligible.any(axis=1, keepdims=True) & eligible.any(axis=1, keepdims=True)
        self._unbooked += np.abs(targets - self._holdings).sum(axis=2) * staying
        self._holdings, self._eligible = targets, eligible

    def earn(self, period: int, returns: FloatArray) -> None:
        """Book one period's returns, shaped (countries, industries).

        An industry with no return earns the mean of the country's other eligible ones. Counting it as zero would
        make it look safe, and skipping the period would judge strategies on different dates.
        """
        returns = np.where(self._eligible, returns, np.nan)
        market = observed_mean(returns, axis=1)
        reporting = ~np.isnan(market[:, 0])
        self.stand_ins += (np.isnan(returns) & self._eligible).sum(axis=1) * reporting
        grown = self._holdings * (1 + np.where(np.isnan(returns), np.nan_to_num(market), returns))[:, None]
        capital = grown.sum(axis=2, keepdims=True)
        after_costs = np.maximum(1 - self._cost * self._unbooked, 0)
        self.returns[reporting, :, period] = (capital[..., 0] * after_costs - 1)[reporting]
        self.traded[reporting] += self._unbooked[reporting]
        self._unbooked[reporting] = 0.0
        # A portfolio that lost everything has no weights left to drift, so it starts again from the last ones.
        self._holdings = np.divide(grown, capital, out=self._holdings.copy(), where=capital > 0)
