"""What an update does to the level of correlation, and to the world portfolio."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.analysis.history.fit import History
from matcorr_core.analysis.history.standing import standing_headline, standing_values
from matcorr_core.analysis.world.analysis import WorldAnalysis
from matcorr_core.analysis.world.tables import by_holding
from matcorr_core.analysis.world.words import INVISIBLE
from matcorr_core.document.chart import Axis, Bars, Chart, Plot, Rows
from matcorr_core.document.palette import SIDES
from matcorr_core.document.section import Section
from matcorr_core.document.table import CORRELATION, FINE_PERCENT, SIGNED_PERCENT, Columns, Table
from matcorr_core.text import count, listing

STANDING, TRADES = "Where correlation stands", "The trades"
_TRADES_DRAWN = 10


def standing_section(before: History, now: History) -> Section:
    """The History page's answer, and what it was."""
    then = standing_values(before, before.level)
    sentence = f"Before the update it was {CORRELATION(then['latest'])}, to {then['date']}"
    sentence += f", and {then['stands']}." if then["stands"] else "."
    if now.level.countries.iloc[-1] != before.level.countries.iloc[-1]:
        sentence += (
            f" That was from {count(int(before.level.countries.iloc[-1]), 'country')}, so the two are not alike."
        )
    return Section(STANDING, (standing_headline(now), sentence))


def standing_summary(before: History, now: History) -> dict[str, Any]:
    """The same as plain values, for JSON."""
    return {"before": standing_values(before, before.level), "now": standing_values(now, now.level)}


def trades_section(before: WorldAnalysis, now: WorldAnalysis) -> Section:
    """The way from the World page's weights before the update to those that it shows now."""
    trades = _trades(before, now)
    turnover = _turnover(trades)
    risk = (
        f"Its forecast volatility is {now.portfolio.volatility:.1%} a year as of {now.panel.period_labels[-1]}, "
        f"against {before.portfolio.volatility:.1%} as of {before.panel.period_labels[-1]}."
    )
    if now.portfolio.has_holdings:
        risk += (
            f" From the holdings that you entered, the turnover is {now.portfolio.turnover:.1%}; the World page lists "
            "those trades. If you have traded since, enter your holdings again."
        )
    if trades.empty:
        return Section(TRADES, ("The world portfolio is the same as before.", risk), now.warnings)
    purchases = int((trades["trade"] > 0).sum())
    finding = (
        f"Following the world portfolio means trading {turnover:.1%} of it: "
        f"{count(purchases, 'purchase')} and {count(len(trades) - purchases, 'sale')}."
    )
    warnings = (*_forced(trades, before, now), *now.warnings)
    return Section(TRADES, (finding, risk), warnings, (_chart(trades, finding, now),), (_table(trades),))


def trades_summary(before: WorldAnalysis, now: WorldAnalysis) -> dict[str, Any]:
    """The same as plain values, for JSON."""
    trades = _trades(before, now)
    return {
        "turnover": _turnover(trades),
        "volatility_before": before.portfolio.volatility,
        "volatility": now.portfolio.volatility,
        "trades": trades.to_dict("records"),
    }


def _trades(before: WorldAnalysis, now: WorldAnalysis) -> pd.DataFrame:
    """A row for each weight that has moved, the largest move first."""
    rows = by_holding(before=before.portfolio.weights, now=now.portfolio.weights).fillna(0.0)
    rows["trade"] = rows["now"] - rows["before"]
    moved = rows[rows["trade"].abs() >= INVISIBLE]
    return moved.sort_values("trade", key=np.abs, ascending=False, kind="stable")


def _forced(trades: pd.DataFrame, before: WorldAnalysis, now: WorldAnalysis) -> Iterator[str]:
    """The trades that come from the data ending or resuming, and say nothing about risk."""
    sold, bought = _ineligible_among(trades, now), _ineligible_among(trades, before)
    if len(sold):
        yield (
            f"{sold['before'].sum():.1%} of the portfolio is sold only because it lacks usable returns up to "
            f"{now.panel.period_labels[-1]}: {listing(_names(sold), 4)}. If those are late, add them before you trade."
        )
    if len(bought):
        yield (
            f"{bought['now'].sum():.1%} of the portfolio is bought in holdings that lacked the returns to be held "
            f"before the update: {listing(_names(bought), 4)}."
        )


def _ineligible_among(trades: pd.DataFrame, world: WorldAnalysis) -> pd.DataFrame:
    eligible = world.portfolio.eligible.stack()
    return trades[~pd.MultiIndex.from_frame(trades[["country", "industry"]]).isin(eligible.index[eligible])]


def _names(trades: pd.DataFrame) -> list[str]:
    return [f"{row.industry} in {row.country}" for row in trades.itertuples()]


def _turnover(trades: pd.DataFrame) -> float:
    return float(trades["trade"].abs().sum() / 2)


def _table(trades: pd.DataFrame) -> Table:
    columns: Columns = {
        "Country": (trades["country"], None),
        "Industry": (trades["industry"], None),
        "Weight before": (trades["before"], FINE_PERCENT),
        "Trade": (trades["trade"], SIGNED_PERCENT),
        "Weight now": (trades["now"], FINE_PERCENT),
    }
    caption = "The weights before are last time's targets, without the drift of prices since."
    return Table.of("changed-weights", "Trades since last time", columns, caption)


def _chart(trades: pd.DataFrame, finding: str, now: WorldAnalysis) -> Chart:
    drawn = trades.head(_TRADES_DRAWN)
    sizes = drawn["trade"]
    sold, bought = SIDES
    bars = [
        Bars(sizes.where(sizes > 0).to_numpy(), "Buy", bought, numbered=True),
        Bars(sizes.where(sizes < 0).to_numpy(), "Sell", sold, numbered=True),
    ]
    names = Rows(_names(drawn))
    which = "All trades" if len(drawn) == len(trades) else f"The {len(drawn)} largest trades"
    subtitle = f"{which}, as shares of the portfolio. Turnover is half of purchases plus sales."
    return Chart(
        "changed-weights-chart", finding, subtitle, now.provenance, [Plot(bars, Axis("Trade", SIGNED_PERCENT), names)]
    )
