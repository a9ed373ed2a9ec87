"""Today's minimum-variance portfolio across a whole panel, and the trades that lead to it."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.panel import Panel, PanelLike, as_panel
from matcorr_core.panel.suspects import MIXED_CURRENCIES, SUSPECTS_KEPT, doubts
from matcorr_core.portfolio.covariance.stale import stale_notes
from matcorr_core.portfolio.world.clashes import clash_message
from matcorr_core.portfolio.world.forecast import Estimates
from matcorr_core.portfolio.world.limits import JOIN, WorldLimits, holding_names, limits_on
from matcorr_core.portfolio.world.mandate import Mandate
from matcorr_core.portfolio.world.matching import UNMATCHED_COLUMNS, Matched, match_holdings
from matcorr_core.portfolio.world.result import WorldPortfolio
from matcorr_core.portfolio.world.solver import ClashError
from matcorr_core.portfolio.world.universe import Universe, Windows, last_broad_period
from matcorr_core.readers.holdings import Holdings, HoldingsSource, read_holdings
from matcorr_core.text import count, listing, share_text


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
    reasons = [*_data_warnings(panel), thin_end, _left_alone(unmatched), _forced_sales(panel, mandate)]
    return WorldPortfolio(
        _windows=windows,
        limits=limits,
        capital=None if matched is None else matched.capital,
        unmatched=unmatched,
        warnings=tuple(filter(None, reasons)),
        notes=tuple(_notes(windows, eligible, limits, matched)),
        _estimates=estimates,
        _mandate=mandate,
        _solution=solution,
        _optimum=optimum,
    )


def _data_warnings(panel: Panel) -> Iterator[str]:
    for note in doubts(panel):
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
    stale = windows.stale
    stale[..., : -windows.window] = False
    yield from stale_notes(windows.panel, stale)
    if eligible.filled:
        yield (
            f"For the estimate, {count(eligible.filled, 'missing return')} of {eligible.returns.size:,} "
            "took the move of the other industries in the same country."
        )
    if matched is not None:
        yield from matched.notes
    elif limits.max_turnover is not None:
        yield "The turnover limit does not hold back these weights, because there are no holdings to trade from."
