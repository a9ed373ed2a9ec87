"""The world portfolio and its walk forward, in sentences."""

import numpy as np
import pandas as pd

from matcorr_core.portfolio.world.backtest import WorldBacktest
from matcorr_core.portfolio.world.covariance import STRATEGIES
from matcorr_core.portfolio.world.result import WorldPortfolio
from matcorr_core.portfolio.world.universe import NO_RETURNS
from matcorr_core.text import count, listing

CURRENCIES = "Returns are taken in the currencies given; nothing is converted or hedged."
#: Less than this shows as 0.00%.
INVISIBLE = 0.00005
VERDICTS = {"lower": "This portfolio was safer", "higher": "The rival was safer", "tie": "A tie"}
HELD_OUT_RISK = (
    "The forecast rests on portfolios built without parts of the window, so a name with no weight can have some risk."
)
NEGATIVE_COST = "A negative cost means that the limit guarded against noise in the estimate."
FIRST_TRADES = 0.1
#: A forecast is called right if realised volatility came within this share of it.
_FORECAST_MARGIN = 0.15
_WELL_COVERED = 0.9


def weights_sentence(portfolio: WorldPortfolio) -> str:
    """How many holdings, and the forecast beside the risk of today's portfolio or of equal weights."""
    held, eligible = np.count_nonzero(portfolio.weights), int(portfolio.eligible.sum(axis=None))
    holds = (
        f"The least risky portfolio within your limits holds {held:,} of {count(eligible, 'eligible holding')}, "
        f"with a forecast volatility of {portfolio.volatility:.1%} a year"
    )
    other, whose = portfolio.holdings_volatility, "today's holdings"
    if other is None:
        other, whose = portfolio.equal_volatility, "equal weights"
    if portfolio.is_clearly_safer:
        return f"{holds}, against {other:.1%} for {whose}."
    relation = "not reliably below" if portfolio.volatility < other else "no lower than"
    return f"{holds}: {relation} the {other:.1%} of {whose}."


def eligibility_sentence(portfolio: WorldPortfolio) -> str:
    """How many series could not be held, and why."""
    reasons = portfolio.ineligible["reason"]
    absent = int((reasons == NO_RETURNS).sum())
    lacking = len(reasons) - absent
    parts = [f"{count(lacking, 'series')} whose history is short, stale or ended"] if lacking else []
    if absent:
        parts.append(f"{count(absent, 'pair')} of country and industry with no returns at all")
    return (
        f"Not eligible: {', and '.join(parts)}."
        if parts
        else "Every country and industry has enough history to be held."
    )


def trades_sentences(portfolio: WorldPortfolio, cost_bps: float) -> tuple[str, ...]:
    """What the trades are forecast to buy, and what they cost."""
    if portfolio.turnover < INVISIBLE:
        return ("There is nothing to trade: within your limits, today's holdings are the least risky portfolio.",)
    return _gain_sentence(portfolio), _cost_sentence(portfolio, cost_bps)


def _gain_sentence(portfolio: WorldPortfolio) -> str:
    now, then = portfolio.holdings_volatility, portfolio.volatility
    trading = f"Trading {portfolio.turnover:.1%} of the portfolio"
    if now is None:
        return f"{trading} gives a forecast volatility of {then:.1%} a year. None of today's holdings is eligible."
    if portfolio.is_clearly_safer:
        return f"{trading} is forecast to cut its volatility from {now:.1%} to {then:.1%} a year."
    if then < now:
        return f"{trading} takes its volatility from {now:.1%} to a forecast {then:.1%} a year, which may be noise."
    return f"{trading} is not forecast to lower its risk: {then:.1%} a year, against {now:.1%} for today's holdings."


def _cost_sentence(portfolio: WorldPortfolio, cost_bps: float) -> str:
    trades = portfolio.trades.to_numpy()
    cost = 2 * portfolio.turnover * cost_bps
    money = "" if portfolio.capital is None else f", or {cost / 1e4 * portfolio.capital:,.0f}"
    return (
        f"That is {count(int((trades > 0).sum()), 'purchase')} and {count(int((trades < 0).sum()), 'sale')}. "
        f"At {cost_bps:g} basis points on each, they cost {cost:.1f} basis points of the portfolio{money}."
    )


def curve_sentence(portfolio: WorldPortfolio) -> str:
    """What the first tenth of trading buys, beside all of it."""
    now, curve = portfolio.holdings_volatility, portfolio.curve
    least, most = curve["turnover"].iloc[[0, -1]]
    optimum = f"{portfolio.optimum_volatility:.1%}"
    if now is not None and portfolio.optimum_volatility >= now - INVISIBLE:
        return (
            f"No amount of trading is forecast to take volatility below today's {now:.1%}; the optimum's is {optimum}."
        )
    if least > FIRST_TRADES + INVISIBLE:
        forced = (
            f"Your limits need {least:.1%} of turnover, which gives a volatility of {curve['volatility'].iloc[0]:.1%}"
        )
        return f"{forced}; the optimum needs {most:.1%} and gives {optimum}."
    start = "" if now is None else f" from {now:.1%}"
    if most <= FIRST_TRADES + INVISIBLE:
        return f"The optimum needs only {most:.1%} of turnover, and takes volatility{start} to {optimum}."
    first = np.interp(FIRST_TRADES, curve["turnover"], curve["volatility"])
    return (
        f"The first {FIRST_TRADES:.0%} of trading takes volatility{start} to {first:.1%}; "
        f"the optimum needs {most:.0%} and gives {optimum}."
    )


def risk_sentence(portfolio: WorldPortfolio) -> str:
    """The country and the industry that carry most risk: today's if there are holdings, else the new portfolio's."""
    is_today = portfolio.holdings_volatility is not None
    risk, weights = (portfolio.holdings_risk, portfolio.holdings) if is_today else (portfolio.risk, portfolio.weights)
    parts = []
    for axis in (1, 0):
        shares = risk.sum(axis=axis)
        if len(shares) > 1:
            top = shares.idxmax()
            parts.append(f"{top} ({shares[top]:.0%} of it, on {weights.sum(axis=axis)[top]:z.0%} of the money)")
    whose = "Today's risk" if is_today else "The portfolio's risk"
    return f"{whose} comes most from {' and from '.join(parts or ['its one holding'])}."


def losses_sentence(portfolio: WorldPortfolio) -> str:
    """The deepest fall that these weights would have had."""
    worst = portfolio.worst[portfolio.worst["of"] == "portfolio"]
    row = worst.loc[worst["portfolio"].idxmin()]
    if row["portfolio"] >= 0:
        return "These weights would not have lost money in any period of the data."
    others = [f"all series on average {_gained_or_lost(row['market'])}"]
    if portfolio.has_holdings:
        others.insert(0, f"today's holdings {_gained_or_lost(row['holdings'])}")
    when = f"in {row['start']}" if row["start"] == row["end"] else f"from {row['start']} to {row['end']}"
    lost = f"{-row['portfolio']:.1%}"
    sentence = f"Held throughout, these weights would at worst have lost {lost}, {when}, when {listing(others)}."
    if row["covered"] < _WELL_COVERED:
        sentence += f" Only {row['covered']:.0%} of the weights had returns then."
    return sentence


def _gained_or_lost(change: float) -> str:
    return f"{'lost' if change < 0 else 'gained'} {abs(change):.1%}"


def limits_sentence(portfolio: WorldPortfolio) -> str:
    """The limit that costs most."""
    binding = portfolio.binding
    if binding.empty:
        return "No limit binds: the least risky portfolio meets them all by itself."
    dearest = binding.loc[binding["cost"].idxmax()]
    without, within = f"{dearest['volatility_without']:.2%}", f"{portfolio.volatility:.2%}"
    lifted = f"without it, forecast volatility would be {without} a year instead of {within}"
    if dearest["cost"] >= INVISIBLE:
        return f"{dearest['limit']} {'costs most' if len(binding) > 1 else 'is the one limit that binds'}: {lifted}."
    if len(binding) > 1:
        return "No limit that binds is forecast to cost anything: lifting any one would not lower the risk."
    costless = f"{dearest['limit']} is the one limit that binds, and costs nothing"
    return f"{costless}." if without == within else f"{costless}: it guards against noise, and {lifted}."


def backtest_sentence(backtest: WorldBacktest) -> str:
    """Whom the portfolio beat, tied and lost to."""
    verdicts = backtest.differences["verdict"]
    wording = {"higher": "reliably more than {}", "lower": "reliably less than {}", "tie": "a tie with {}"}
    parts = [text.format(_rivals(verdicts, verdict)) for verdict, text in wording.items() if verdict in set(verdicts)]
    return (
        f"Out of sample, this portfolio's volatility was {backtest.volatility['world']:.1%} a year: {'; '.join(parts)}."
    )


def forecast_sentence(backtest: WorldBacktest) -> str:
    """The forecasts against the outcome."""
    realised, ratio = backtest.volatility["world"], backtest.forecast_ratio
    verdict = "about right" if abs(ratio - 1) <= _FORECAST_MARGIN else "too low" if ratio > 1 else "too high"
    return (
        f"Out of sample, the forecasts of volatility were {verdict}: {realised / ratio:.1%} a year on average, "
        f"against {realised:.1%} realised."
    )


def _rivals(verdicts: pd.Series, verdict: str) -> str:
    names = list(verdicts.index[verdicts == verdict])
    if len(names) == len(verdicts) > 1:
        return "every rival"
    parts = ["equal weights"] if "equal" in names else []
    shrunk = [name for name in names if name != "equal"]
    if len(shrunk) == len(STRATEGIES) - 2:
        return listing([*parts, "all three kinds of Ledoit-Wolf"])
    return listing([*parts, *(STRATEGIES[name].label for name in shrunk)])
