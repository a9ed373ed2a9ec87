"""Today's minimum-variance portfolio across a whole panel, and the trades that lead to it."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.panel.suspects import MIXED_CURRENCIES, SUSPECTS_KEPT
from matcorr_core.portfolio.covariance.stale import stale_notes
from matcorr_core.portfolio.world.clashes import clash_message
from matcorr_core.portfolio.world.differences import volatility_differences
from matcorr_core.portfolio.world.forecast import Estimates, Solution, risk_shares
from matcorr_core.portfolio.world.limits import JOIN, WorldLimits, holding_names, limits_on
from matcorr_core.portfolio.world.losses import worst_periods
from matcorr_core.portfolio.world.mandate import Mandate
from matcorr_core.portfolio.world.solver import ClashError
from matcorr_core.portfolio.world.tradeoffs import limit_costs, turnover_curve
from matcorr_core.portfolio.world.universe import Universe, Windows, last_broad_period
from matcorr_core.readers.holdings import (
    UNMATCHED_COLUMNS,
    Holdings,
    HoldingsSource,
    Matched,
    match_holdings,
    read_holdings,
)
from matcorr_core.text import count, listing, share_text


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


def world_portfolio(
    panel: PanelLike, window: int = 60, holdings: HoldingsSource | None = None, **limits: Any
) -> WorldPortfolio:
    """The least risky portfolio of every country's industries within some limits, and the trades that lead to it.

    A holding is one industry in one country. It is eligible if it has returns for two thirds of the last ``window``
    periods, the latest among them. Returns are taken in the currencies given. To build the portfolio as of an earlier
    date, pass ``panel.select(end=...)``.

    Parameters
    ----------
    panel : Panel or array shaped (countries, industries, periods)
        Decimal returns. Periods without dates are annualised as months.
    window : int
        How many of the latest periods to estimate from; 12 or more.
    holdings : DataFrame, Series, mapping, path or open file, optional
        Today's portfolio: a grid of countries by industries, or a list of country, industry and amount. Decimals,
        percent and money are all scaled to add up to 1. What is not eligible is sold.
    **limits
        Any of the following, in decimals.

    Other Parameters
    ----------------
    long_only : bool, default True
    max_weight, max_country, max_industry, max_group : float, optional
        The cap on each holding, country, industry and group. With short sales, a cap is on the net weight.
    min_holding, min_country, min_industry, min_group : float, optional
        The floor under each one that can be held. With short sales, a floor may be negative.
    caps, floors : mapping of name to float, optional
        For single ones, in place of the general limit: ``{"Japan": 0.25, ("Japan", "Energy"): 0.02}``. Where a name
        is ambiguous, write ``"group: Other"``.
    excluded : iterable of name, optional
        Countries, industries, groups or holdings to hold nothing of.
    max_turnover : float, optional
        The cap on half of purchases plus sales, from ``holdings``.

    Returns
    -------
    WorldPortfolio

    Raises
    ------
    InputError
        If nothing is eligible, the holdings cannot be read, or the universe does not fit in memory. If the limits
        cannot all hold, the message names those that clash and the nearest value that works.

    Warns
    -----
    MatcorrWarning
        For each of the result's ``warnings``, such as holdings that the data does not have.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> returns = np.random.default_rng(0).normal(0, 0.05, (3, 2, 60))
    >>> panel = mc.Panel.from_array(returns, countries=["Japan", "France", "Brazil"], industries=["Banks", "Energy"])
    >>> today = {("Japan", "Banks"): 0.5, ("France", "Energy"): 0.5}
    >>> held = mc.world_portfolio(panel, holdings=today, max_country=0.4, max_turnover=0.3)
    >>> round(held.turnover, 6), bool(held.weights.sum(axis=1).max() < 0.400001)
    (0.3, True)

    References
    ----------
    Jagannathan, R. and Ma, T. (2003). Risk reduction in large portfolios: why imposing the wrong constraints helps.
    Journal of Finance 58(4).
    """
    data = as_panel(panel, "the data")
    read = None if holdings is None else read_holdings(holdings, data)
    portfolio = build_portfolio(data, window, read, WorldLimits.of(limits))
    for warning in portfolio.warnings:
        warnings.warn(warning, MatcorrWarning, stacklevel=2)
    return portfolio


def build_portfolio(panel: Panel, window: int, holdings: Holdings | None, limits: WorldLimits) -> WorldPortfolio:
    """`world_portfolio` for holdings and limits that have been read already. It issues no warning."""
    windows = Windows(panel, window)
    matched = None if holdings is None else match_holdings(holdings, panel)
    eligible = windows.universe_before(len(panel.dates))
    thin_end = _thin_end(panel, window)
    if not len(eligible.holdings):
        raise InputError(f"No holding has {windows.requirement}. {thin_end or 'Shorten the window.'}")

    mandate = Mandate(limits_on(panel, limits), eligible.holdings, None if matched is None else matched.weights.ravel())
    estimates = Estimates(eligible, panel.frequency.per_year)
    try:
        optimum = estimates.solve(mandate.free_to_trade)
        solution = estimates.solve(mandate, optimum)
    except ClashError as error:
        forced_sales = _forced_sales(panel, mandate) if mandate.turnover_limit else ""
        raise InputError(" ".join(filter(None, [clash_message(mandate), forced_sales, thin_end]))) from error

    unmatched = pd.DataFrame(columns=UNMATCHED_COLUMNS) if matched is None else matched.unmatched
    doubts = [*_data_warnings(panel), thin_end, _left_alone(unmatched), _forced_sales(panel, mandate)]
    return WorldPortfolio(
        _windows=windows,
        limits=limits,
        capital=None if matched is None else matched.capital,
        unmatched=unmatched,
        warnings=tuple(filter(None, doubts)),
        notes=tuple(_notes(windows, eligible, limits, matched)),
        _estimates=estimates,
        _mandate=mandate,
        _solution=solution,
        _optimum=optimum,
    )


def _data_warnings(panel: Panel) -> Iterator[str]:
    for note in panel.notes:
        if note.startswith(SUSPECTS_KEPT):
            yield note
        elif note.startswith(MIXED_CURRENCIES):
            currencies, _, _ = note.partition("). ")
            yield (
                f"{currencies.rstrip(').')}). The risk shown leaves out exchange rates, as if every currency were "
                "hedged at no cost. For the risk of an unhedged portfolio, load returns in your own currency."
            )


def _thin_end(panel: Panel, window: int) -> str:
    """A warning if most series stop before the last period; otherwise empty."""
    broad = last_broad_period(panel, window)
    if broad == len(panel.dates) - 1:
        return ""
    then, now = panel.observed[:, :, [broad, -1]].sum(axis=(0, 1))
    labels = panel.period_labels
    return (
        f"Only {count(int(now), 'series')} reach {labels[-1]}, where {then:,} had returns for {labels[broad]}. "
        f"To choose among them all, end the data at {labels[broad]}."
    )


def _left_alone(unmatched: pd.DataFrame) -> str:
    """A warning if the data lacks some of the holdings; otherwise empty."""
    if unmatched.empty:
        return ""
    labels = zip(unmatched["country"], unmatched["industry"], strict=True)
    names = [JOIN.join(filter(None, pair)) or "a row with no name" for pair in labels]
    return (
        f"Not in the data, and so left as they are: {listing(names)} ({share_text(unmatched['share'].abs().sum())} "
        "of the holdings). Weights, trades and risk are for the rest, taken as 100%."
    )


def _forced_sales(panel: Panel, mandate: Mandate) -> str:
    """A warning if some of the holdings are not eligible; otherwise empty."""
    if mandate.held is None:
        return ""
    sold = np.setdiff1d(np.flatnonzero(mandate.held), mandate.holdings)
    if not len(sold):
        return ""
    return (
        f"Not eligible, and so to be sold: {listing(np.array(holding_names(panel))[sold])} "
        f"({share_text(np.abs(mandate.held[sold]).sum())} of the holdings). Today's risk is measured on the rest."
    )


def _notes(windows: Windows, eligible: Universe, limits: WorldLimits, matched: Matched | None) -> Iterator[str]:
    recent = windows.panel.select(start=windows.panel.period_labels[-windows.window])
    is_gap = np.isnan(windows.returns_before(len(windows.panel.dates))).reshape(recent.shape)
    yield from stale_notes(recent, is_gap & recent.observed)
    if eligible.filled:
        yield (
            f"For the estimate, {count(eligible.filled, 'missing return')} of {eligible.returns.size:,} "
            "took the move of the other industries in the same country."
        )
    if matched is not None:
        yield from matched.notes
    elif limits.max_turnover is not None:
        yield "The turnover limit does not hold back these weights, because there are no holdings to trade from."
