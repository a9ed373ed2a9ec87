"""What a backtest returns."""

from dataclasses import dataclass
from functools import cached_property
from html import escape

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.portfolio.covariance.estimators import STRATEGIES

_TITLE = "Walk-forward backtest, mean over countries"


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class BacktestResult:
    """The result of `backtest_gmv`.

    The four measures have one row a country and one column a strategy. A country that could never be invested in has
    NaN, and a note says why.

    Attributes
    ----------
    volatility : DataFrame
        The annualised standard deviation of the returns.
    growth : DataFrame
        The compound return a year.
    drawdown : DataFrame
        The largest fall from a peak, as a positive fraction.
    turnover : DataFrame
        The share of the portfolio replaced in a year: half of purchases plus sales.
    returns : DataFrame
        After costs; one row a period, and columns by country and strategy. NaN while a country is not invested in.
    wealth : DataFrame
        What 1 has become by the end of each period, laid out like ``returns``.
    weights : DataFrame
        One row a rebalancing, country and strategy; one column an industry.
    learned_mix : DataFrame
        With ``learn_blend``, each other strategy's share of each country's latest blend. Otherwise empty.
    periods_per_year : int
    description : str
        The dates, the schedule, the cost and the limits, in words.
    warnings : tuple of str
        Reasons to doubt the result: singular covariances, or a universe chosen with hindsight.
    notes : tuple of str
        The warnings, and then everything that was left out or changed.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> result = mc.backtest_gmv(np.random.default_rng(0).normal(0, 0.04, size=(2, 3, 60)))
    >>> list(result.volatility.columns)
    ['equal', 'sample', 'ledoit_wolf', 'pooled', 'blended']
    >>> result.returns["Country 1"].shape
    (24, 5)
    """

    returns: pd.DataFrame
    turnover: pd.DataFrame
    learned_mix: pd.DataFrame
    periods_per_year: int
    description: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _targets: FloatArray
    _rebalancing_dates: pd.Index
    _industries: tuple[str, ...]

    @cached_property
    def volatility(self) -> pd.DataFrame:
        """The annualised standard deviation of `returns`."""
        return self._by_country(self.returns.std() * np.sqrt(self.periods_per_year))

    @cached_property
    def wealth(self) -> pd.DataFrame:
        """What 1 has become by the end of each period, laid out like `returns`."""
        return compound(self.returns)

    @cached_property
    def drawdown(self) -> pd.DataFrame:
        """The largest fall from a peak of `wealth`, as a positive fraction."""
        return self._by_country(below_peak(self.wealth).max())

    @cached_property
    def growth(self) -> pd.DataFrame:
        """The compound return a year."""
        final, periods = self.wealth.ffill().iloc[-1], self.returns.count()
        return self._by_country(final ** (self.periods_per_year / periods.where(periods > 0)) - 1)

    @property
    def weights(self) -> pd.DataFrame:
        """The weights after each rebalancing, by the first period that they were held in, country and strategy."""
        index = pd.MultiIndex.from_product(
            [self._rebalancing_dates, self.turnover.index, STRATEGIES], names=["date", "country", "strategy"]
        )
        rows = self._targets.reshape(len(index), -1)
        return pd.DataFrame(rows, index=index, columns=list(self._industries))[rows.any(axis=1)]

    def summary(self) -> str:
        """The mean over countries of each measure, as a small table of text."""
        table = self._means().to_string(float_format="{:.2%}".format)
        notes = (f"Note: {note}" for note in self.notes)
        return "\n".join([_TITLE, self.description, table, *notes])

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        table = self._means().to_html(float_format="{:.2%}".format, border=0)
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        return f"<p><strong>{_TITLE}</strong><br>{escape(self.description)}</p>{table}<ul>{notes}</ul>"

    def _means(self) -> pd.DataFrame:
        measures = ("volatility", "turnover", "drawdown", "growth")
        return pd.DataFrame({name: getattr(self, name).mean() for name in measures})

    def _by_country(self, measure: pd.Series) -> pd.DataFrame:
        values = measure.to_numpy().reshape(self.turnover.shape)
        return pd.DataFrame(values, index=self.turnover.index, columns=self.turnover.columns)


def compound(returns: pd.DataFrame) -> pd.DataFrame:
    """What 1 grows to. A portfolio that loses everything stays at 0."""
    return (1 + returns).clip(lower=0).cumprod()


def below_peak(wealth: pd.DataFrame) -> pd.DataFrame:
    """How far ``wealth`` is under its highest level so far, counting the 1 that it started from."""
    return 1 - wealth / wealth.cummax().clip(lower=1)
