"""What `world_portfolio` returns. The slower parts are worked out when they are first asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.panel import Panel
from matcorr_core.portfolio.world.differences import volatility_differences
from matcorr_core.portfolio.world.forecast import Estimates, Solution, risk_shares
from matcorr_core.portfolio.world.limits import WorldLimits, holding_names
from matcorr_core.portfolio.world.losses import worst_periods
from matcorr_core.portfolio.world.mandate import Mandate
from matcorr_core.portfolio.world.tradeoffs import limit_costs, turnover_curve
from matcorr_core.portfolio.world.universe import Windows
from matcorr_core.text import count


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WorldPortfolio:
    """The result of `world_portfolio`. Grids are DataFrames of decimals, countries by industries.

    Attributes
    ----------
    weights, holdings, trades : DataFrame
        The new portfolio, today's, and the difference. Without holdings, today's is all zero.
    volatility : float
        The held-out forecast for a year.
    optimum_volatility : float
        The same without the turnover limit.
    holdings_volatility : float or None
        The yearly volatility of today's weights over the window, leaving out those that are not eligible.
    equal_volatility : float
        The yearly volatility over the window of equal weights in all that is eligible, under no limits.
    is_clearly_safer : bool
        Whether the forecast is below the volatility of today's weights, or else of equal ones, by more than noise.
    turnover : float
        Half of purchases plus sales. 0 without holdings.
    capital : float or None
        The money behind the holdings, if they were given in money.
    risk, holdings_risk : DataFrame
        Each holding's share of the variance behind ``volatility`` and ``holdings_volatility``.
    eligible : DataFrame of bool
    ineligible : DataFrame
        The country, industry, number of returns in the window, and reason of each holding that is not eligible.
    unmatched : DataFrame
        The country, industry, share and reason of each position whose labels the data does not have.
    binding : DataFrame
        Each limit that binds, where, the forecast without it, and its cost in volatility.
    curve : DataFrame
        The forecast volatility at each turnover, up to the optimum's. Empty without holdings.
    worst : DataFrame
        What these weights, today's and the mean of all series returned in the worst stretches of the data.
    warnings, notes : tuple of str
        What casts doubt on the result, and everything else that was filled, scaled or left out.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, 0.05, (4, 3, 60))
    >>> held = mc.world_portfolio(returns, max_weight=0.09)
    >>> held.binding["limit"].tolist()
    ['The cap on each holding (9%)']
    """

    limits: WorldLimits
    capital: float | None
    unmatched: pd.DataFrame
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _windows: Windows
    _estimates: Estimates
    _mandate: Mandate
    _solution: Solution
    _optimum: Solution

    @property
    def panel(self) -> Panel:
        """The data."""
        return self._windows.panel

    @property
    def window(self) -> int:
        """How many periods the estimate rests on."""
        return self._windows.window

    @property
    def has_holdings(self) -> bool:
        """Whether today's holdings were given."""
        return self._mandate.held is not None

    @property
    def weights(self) -> pd.DataFrame:
        """The new portfolio."""
        return self._grid(self._spread(self._solution.weights))

    @property
    def holdings(self) -> pd.DataFrame:
        """Today's portfolio."""
        held = self._mandate.held
        return self._grid(self._spread(0.0) if held is None else held)

    @property
    def trades(self) -> pd.DataFrame:
        """What to buy, and with a minus sign what to sell."""
        return self.weights - self.holdings

    @property
    def turnover(self) -> float:
        """The share of the portfolio that the trades replace."""
        return self._mandate.turnover(self._solution.weights)

    @property
    def volatility(self) -> float:
        """The held-out forecast for a year."""
        return self._solution.volatility

    @property
    def optimum_volatility(self) -> float:
        """The forecast without the turnover limit."""
        return self._optimum.volatility

    @property
    def holdings_volatility(self) -> float | None:
        """None without holdings, or if none of them is eligible."""
        earned = self._earned_by_holdings
        return None if earned is None else self._estimates.volatility(earned)

    @property
    def equal_volatility(self) -> float:
        """The volatility of the mean of the eligible holdings."""
        return self._estimates.volatility(self._earned_by_equal)

    @cached_property
    def is_clearly_safer(self) -> bool:
        """By a bootstrap of the held-out returns beside the others."""
        other = self._earned_by_equal if self._earned_by_holdings is None else self._earned_by_holdings
        returns = pd.DataFrame({"new": self._solution.earned.sum(axis=0), "other": other.sum(axis=0)})
        verdict = volatility_differences(returns, self.panel.frequency.per_year)["verdict"].item()
        return verdict == "lower" and self.volatility < self._estimates.volatility(other)

    @property
    def risk(self) -> pd.DataFrame:
        """Each holding's share of the forecast variance."""
        return self._grid(self._spread(risk_shares(self._solution.earned)))

    @property
    def holdings_risk(self) -> pd.DataFrame:
        """Each holding's share of the variance of today's portfolio."""
        earned = self._earned_by_holdings
        return self._grid(self._spread(0.0 if earned is None else risk_shares(earned)))

    @property
    def eligible(self) -> pd.DataFrame:
        """Which holdings have enough history."""
        return self._grid(self._spread(1.0)) > 0

    @cached_property
    def ineligible(self) -> pd.DataFrame:
        """The holdings that lack it, and why."""
        return self._windows.ineligible()

    @cached_property
    def binding(self) -> pd.DataFrame:
        """The limits that bind, and what each costs."""
        return limit_costs(self._estimates, self._mandate, self._solution, self._optimum, holding_names(self.panel))

    @cached_property
    def curve(self) -> pd.DataFrame:
        """Forecast volatility against turnover."""
        return turnover_curve(self._estimates, self._mandate, self._solution, self._optimum)

    @cached_property
    def worst(self) -> pd.DataFrame:
        """The worst stretches of the data."""
        return worst_periods(self._windows, self._spread(self._solution.weights), self._mandate.held)

    def describe(self) -> str:
        """The window and the limits, in words."""
        span = f"the {count(self.window, self.panel.frequency.period)} to {self.panel.period_labels[-1]}"
        return f"Estimated from {span}; {self.limits.describe()}."

    def __repr__(self) -> str:
        weights = self.weights.stack()
        largest = weights[weights != 0].sort_values(ascending=False)
        lines = [
            f"World portfolio: {len(largest):,} of {count(len(self._mandate.holdings), 'eligible holding')}, "
            f"forecast volatility {self.volatility:.2%} a year",
            self.describe(),
            largest.head(10).to_string(float_format="{:.2%}".format),
        ]
        if self.has_holdings:
            lines.append(f"Turnover from today's holdings: {self.turnover:.2%}")
        return "\n".join([*lines, *(f"Note: {note}" for note in (*self.warnings, *self.notes))])

    @property
    def _earned_by_equal(self) -> FloatArray:
        return self._estimates.returns / len(self._estimates.returns)

    @property
    def _earned_by_holdings(self) -> FloatArray | None:
        if self._mandate.held is None:
            return None
        measurable = self._mandate.held[self._mandate.holdings]
        if measurable.sum() <= 0:
            return None
        return (measurable / measurable.sum())[:, None] * self._estimates.returns

    def _spread(self, of_eligible: FloatArray | float) -> FloatArray:
        values = np.zeros(len(self.panel.countries) * len(self.panel.industries))
        values[self._mandate.holdings] = of_eligible
        return values

    def _grid(self, values: FloatArray) -> pd.DataFrame:
        countries = pd.Index(self.panel.countries, name="country")
        industries = pd.Index(self.panel.industries, name="industry")
        return pd.DataFrame(values.reshape(len(countries), -1), index=countries, columns=industries, copy=True)
