"""The tables of the world portfolio and of its walk forward."""

import numpy as np
import pandas as pd

from matcorr_core.analysis.world.words import HELD_OUT_RISK, INVISIBLE, NEGATIVE_COST, VERDICTS
from matcorr_core.document.table import (
    FINE_PERCENT,
    INTEGER,
    PERCENT,
    SIGNED_PERCENT,
    WHOLE_PERCENT,
    Columns,
    NumberFormat,
    Table,
)
from matcorr_core.portfolio.world.backtest import WorldBacktest
from matcorr_core.portfolio.world.covariance import STRATEGIES
from matcorr_core.portfolio.world.differences import CONFIDENCE
from matcorr_core.portfolio.world.result import WorldPortfolio
from matcorr_core.portfolio.world.universe import NO_RETURNS


def _signed_money(amount: float) -> str:
    return f"{amount:+,.0f}" if round(amount) else "0"


_SIGNED_MONEY = NumberFormat(_signed_money, "+#,##0;-#,##0;0")
_BASIS_POINTS = NumberFormat("{:z.2f}".format, "0.00")
_TOTAL = "Total"


def weights_table(portfolio: WorldPortfolio) -> Table:
    """A row for each holding with any weight, the largest first."""
    rows = by_holding(weight=portfolio.weights)
    rows = rows[rows["weight"] != 0].sort_values("weight", ascending=False, kind="stable")
    columns = _labels(rows) | {"Weight": (rows["weight"], FINE_PERCENT)}
    if len(portfolio.panel.groups) > 1:
        columns = {"Group": (rows["country"].map(dict(portfolio.panel.group_of)), None)} | columns
    return Table.of("world-weights", "Weights", columns, "Holdings with no weight are not listed.")


def grid_table(portfolio: WorldPortfolio) -> Table:
    """Countries by industries, with totals."""
    weights = portfolio.weights
    shown = weights.where(portfolio.eligible)
    columns: Columns = {"Country": ([*weights.index, _TOTAL], None)}
    for industry in weights:
        # An industry may be called Country or Total, and must not take the place of that column.
        heading = f"{industry} " if industry in ("Country", _TOTAL) else industry
        columns[heading] = ([*shown[industry], weights[industry].sum()], FINE_PERCENT)
    columns[_TOTAL] = ([*weights.sum(axis=1), weights.sum(axis=None)], FINE_PERCENT)
    return Table.of("world-grid", "Weights by country and industry", columns, "An empty cell is not eligible.")


def ineligible_table(portfolio: WorldPortfolio) -> Table:
    """What could not be held, and why. Series that exist come first."""
    rows = portfolio.ineligible.sort_values("reason", key=lambda reasons: reasons == NO_RETURNS, kind="stable")
    columns = _labels(rows) | {"Returns in the window": (rows["returns"], INTEGER), "Why": (rows["reason"], None)}
    return Table.of("world-ineligible", "Not eligible", columns)


def trades_table(portfolio: WorldPortfolio, cost_bps: float) -> Table:
    """A row for everything that is held before or after, the largest trade first."""
    rows = by_holding(now=portfolio.holdings, trade=portfolio.trades, new=portfolio.weights)
    rows = rows[(rows["now"] != 0) | (rows["new"] != 0)]
    rows = rows.sort_values("trade", key=np.abs, ascending=False, kind="stable")
    columns = _labels(rows) | {
        "Action": (np.select([rows["trade"] > 0, rows["trade"] < 0], ["Buy", "Sell"], "Keep"), None),
        "Held today": (rows["now"], FINE_PERCENT),
        "Trade": (rows["trade"], SIGNED_PERCENT),
        "New weight": (rows["new"], FINE_PERCENT),
    }
    cost = rows["trade"].abs() * cost_bps
    if portfolio.capital is None:
        columns["Cost, basis points"] = (cost, _BASIS_POINTS)
    else:
        columns["Trade in money"] = (rows["trade"] * portfolio.capital, _SIGNED_MONEY)
        columns["Cost in money"] = (cost / 1e4 * portfolio.capital, INTEGER)
    caption = "Held today plus the trade is the new weight. Turnover is half of purchases plus sales."
    return Table.of("world-trades", "Trades", columns, caption)


def unmatched_table(portfolio: WorldPortfolio) -> Table:
    """The positions that the data does not have."""
    rows = portfolio.unmatched
    columns = _labels(rows) | {"Share of the holdings": (rows["share"], FINE_PERCENT), "Why": (rows["reason"], None)}
    return Table.of("world-unmatched", "Holdings that are not in the data", columns, "They are left as they are.")


def curve_table(portfolio: WorldPortfolio, cost_bps: float) -> Table:
    """The points of the curve."""
    curve = portfolio.curve
    columns: Columns = {
        "Turnover": (curve["turnover"], PERCENT),
        "Forecast volatility": (curve["volatility"], FINE_PERCENT),
        "Cost, basis points": (2 * curve["turnover"] * cost_bps, _BASIS_POINTS),
    }
    return Table.of("world-curve", "Volatility against turnover", columns)


def risk_sorts(portfolio: WorldPortfolio) -> tuple[str, ...]:
    """What the risk can be split by."""
    return ("country", "industry") if len(portfolio.panel.countries) > 1 else ("industry",)


def risk_table(portfolio: WorldPortfolio, sort: str) -> Table:
    """Shares of the money and of the risk by country or by industry, the riskiest first."""
    axis = 1 if sort == "country" else 0
    if portfolio.holdings_volatility is None:
        grids = {"Weight": portfolio.weights, "Share of the risk": portfolio.risk}
    else:
        grids = {"Held today": portfolio.holdings, "Today's share of risk": portfolio.holdings_risk}
        grids |= {"New weight": portfolio.weights, "New share of risk": portfolio.risk}
    totals = pd.DataFrame({heading: grid.sum(axis=axis) for heading, grid in grids.items()})
    if "Held today" in totals:
        is_measured = portfolio.holdings.where(portfolio.eligible, 0).any(axis=axis) | (totals["Held today"] == 0)
        totals["Today's share of risk"] = totals["Today's share of risk"].where(is_measured)
    risks = [heading for heading in grids if heading.endswith("risk")]
    totals = totals[totals.any(axis=1)].sort_values(risks, ascending=False, kind="stable")
    columns: Columns = {sort.capitalize(): (totals.index, None)}
    columns |= {heading: (totals[heading].to_numpy(), PERCENT) for heading in totals}
    caption = "A share of risk is a share of the variance. A negative one offsets the rest."
    return Table.of(f"world-risk-{sort}", f"Risk by {sort}", columns, f"{caption} {HELD_OUT_RISK}")


def losses_table(portfolio: WorldPortfolio) -> Table:
    """The worst stretches."""
    worst = portfolio.worst
    whose = worst["of"].map({"portfolio": "of this portfolio", "market": "of all series"})
    columns: Columns = {
        "Stretch": (worst["stretch"] + " " + whose, None),
        "From": (worst["start"], None),
        "To": (worst["end"], None),
        "This portfolio": (worst["portfolio"], PERCENT),
    }
    if portfolio.has_holdings:
        columns["Today's holdings"] = (worst["holdings"], PERCENT)
    columns |= {
        "All series": (worst["market"], PERCENT),
        "With data": (worst["covered"], WHOLE_PERCENT),
        "In window": (np.where(worst["in_window"], "Yes", "No"), None),
    }
    caption = (
        '"With data" is the share of the weights that had returns then; the rest took their country\'s mean. '
        "A stretch in the window helped to choose the weights, and so flatters them."
    )
    return Table.of("world-losses", "The worst periods of the data", columns, caption)


def limits_table(portfolio: WorldPortfolio) -> Table:
    """The limits that bind, the dearest first."""
    binding = portfolio.binding.sort_values("cost", ascending=False, kind="stable")
    columns: Columns = {
        "Limit": (binding["limit"], None),
        "Cost in volatility": (binding["cost"], SIGNED_PERCENT),
        "Forecast without it": (binding["volatility_without"], FINE_PERCENT),
        "Where it binds": (binding["where"], None),
    }
    hints = ["Each limit is lifted alone, so the costs do not add up."] if len(binding) > 1 else []
    if (binding["cost"] < -INVISIBLE).any():
        hints.append(NEGATIVE_COST)
    return Table.of("world-limits", "The limits that bind", columns, " ".join(hints))


def backtest_table(backtest: WorldBacktest) -> Table:
    """Each strategy's record, and the difference in volatility from each rival."""
    differences = backtest.differences.reindex(backtest.returns.columns)
    columns: Columns = {
        "Portfolio": (differences.index.map(lambda name: STRATEGIES[name].label), None),
        "Volatility": (backtest.volatility.to_numpy(), FINE_PERCENT),
        "Difference": (differences["difference"].to_numpy(), SIGNED_PERCENT),
        "Interval from": (differences["low"].to_numpy(), SIGNED_PERCENT),
        "Interval to": (differences["high"].to_numpy(), SIGNED_PERCENT),
        "Verdict": (differences["verdict"].map(VERDICTS).to_numpy(), None),
        "Turnover a year": (backtest.turnover.to_numpy(), WHOLE_PERCENT),
        "Worst fall": (backtest.drawdown.to_numpy(), PERCENT),
    }
    caption = (
        f"The difference is this portfolio's volatility minus the rival's, with its {CONFIDENCE:.0%} interval. "
        "It is a tie where the interval includes zero. Returns are after costs."
    )
    return Table.of("world-backtest", "Backtest against the rivals", columns, caption)


def returns_table(backtest: WorldBacktest, labels: pd.Series) -> Table:
    """Every period's returns and forecast. ``labels`` words each date."""
    columns: Columns = {"Date": (labels[backtest.returns.index].to_numpy(), None)}
    columns |= {
        STRATEGIES[name].label: (returns.to_numpy(), FINE_PERCENT) for name, returns in backtest.returns.items()
    }
    columns["Forecast volatility"] = (backtest.forecast.to_numpy(), FINE_PERCENT)
    return Table.of("world-backtest-returns", "Backtest returns, after costs", columns)


def by_holding(**grids: pd.DataFrame) -> pd.DataFrame:
    """Grids as columns, after the country and the industry."""
    return pd.DataFrame({name: grid.stack() for name, grid in grids.items()}).reset_index()


def _labels(rows: pd.DataFrame) -> Columns:
    return {"Country": (rows["country"], None), "Industry": (rows["industry"], None)}
