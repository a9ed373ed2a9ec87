"""The pictures of the world portfolio and of its walk forward."""

import math

import numpy as np
import pandas as pd

from matcorr_core.analysis.world import tables, words
from matcorr_core.document.chart import Axis, Bars, Chart, Dots, Guide, Line, Mark, Plot, Rows
from matcorr_core.document.heatmap import Gradient, Heatmap
from matcorr_core.document.palette import DIVERGING, FIRST, GREY, SECOND, SERIES
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.table import FINE_PERCENT, PERCENT, WHOLE_PERCENT, Measure, NumberFormat
from matcorr_core.portfolio.world.backtest import WorldBacktest
from matcorr_core.portfolio.world.covariance import STRATEGIES
from matcorr_core.portfolio.world.differences import CONFIDENCE
from matcorr_core.portfolio.world.portfolio import WorldPortfolio
from matcorr_core.text import count

NEW, TODAY = SECOND, GREY
_MOST_ROWS = 12
#: Most eligible holdings get nothing, and a grid of "0.0%" would hide those that get something.
_WEIGHT = NumberFormat(lambda weight: PERCENT(weight) if weight else "0", "0.0%;-0.0%;0")


def weights_heatmap(portfolio: WorldPortfolio, provenance: Provenance) -> Heatmap:
    """Countries by industries, each in the order of its total, which follows its name."""
    by_country, by_industry = (
        portfolio.weights.sum(axis=axis).sort_values(ascending=False, kind="stable") for axis in (1, 0)
    )

    def ordered(grid: pd.DataFrame) -> np.ndarray:
        return grid.loc[by_country.index, by_industry.index].to_numpy()

    values = ordered(portfolio.weights.where(portfolio.eligible))
    largest = float(np.nanmax(np.abs(values)))
    if np.nanmin(values) < 0:
        scale = Gradient(DIVERGING[::-1], -largest, largest, _WEIGHT, "short", "long")
    else:
        scale = Gradient((GREY.faded(0.07), NEW.faded(0.5), NEW.faded(0.85)), 0, largest, _WEIGHT, "not held", "")
    details = [Measure("Weight", values, FINE_PERCENT)]
    if portfolio.has_holdings:
        details.append(Measure("Held today", ordered(portfolio.holdings), FINE_PERCENT))
    return Heatmap(
        "world-heatmap",
        words.weights_sentence(portfolio),
        f"Each name is followed by its total. A blank cell is not eligible. {portfolio.describe()}",
        provenance,
        _with_totals(by_country),
        _with_totals(by_industry),
        values,
        scale,
        tuple(details),
    )


def curve_chart(portfolio: WorldPortfolio, provenance: Provenance) -> Chart:
    """Forecast volatility against turnover, with today's portfolio and the chosen one."""
    curve = portfolio.curve
    marks: list[Mark] = [
        Line(curve["turnover"], curve["volatility"], "Forecast, within your other limits", NEW),
        Dots(curve["turnover"], curve["volatility"], colour=NEW, symbol="ring"),
        Dots([portfolio.turnover], [portfolio.volatility], "These trades", FIRST, symbol="diamond"),
    ]
    if portfolio.holdings_volatility is not None:
        marks.insert(0, Guide(y=portfolio.holdings_volatility, name="Today's holdings", colour=TODAY))
    # From zero, so that a small gain does not look like a large one.
    highest = max(curve["volatility"].max(), portfolio.holdings_volatility or 0)
    plot = Plot(marks, Axis("Turnover", WHOLE_PERCENT), Axis("Volatility a year", WHOLE_PERCENT, (0, 1.15 * highest)))
    subtitle = "Each point is the least risky portfolio within that turnover. Small wobbles are noise in the forecast."
    return Chart("world-curve-chart", words.curve_sentence(portfolio), subtitle, provenance, [plot], height=320)


def risk_chart(portfolio: WorldPortfolio, provenance: Provenance) -> Chart:
    """Shares of the risk, by country on the left and by industry on the right."""
    if portfolio.holdings_volatility is None:
        drawn = {"New weight": ("Share of the money", TODAY), "New share of risk": ("Share of the risk", NEW)}
    else:
        drawn = {"Today's share of risk": ("Today's risk", TODAY), "New share of risk": ("The new portfolio's", NEW)}
    plots, hints = [], []
    for sort in ("country", "industry") if len(portfolio.panel.countries) > 1 else ("industry",):
        rows = tables.risk_table(portfolio, sort).frame
        largest = rows[list(drawn)].abs().max(axis=1).nlargest(_MOST_ROWS).index.sort_values()
        bars = [Bars(rows.loc[largest, column].to_numpy(), name, colour) for column, (name, colour) in drawn.items()]
        plots.append(Plot(bars, Axis(f"By {sort}", WHOLE_PERCENT), Rows(rows.iloc[largest, 0].tolist())))
        if len(rows) > _MOST_ROWS:
            hints.append(f"The largest {_MOST_ROWS} of {count(len(rows), sort)} are drawn.")
    return Chart("world-risk-chart", words.risk_sentence(portfolio), " ".join(hints), provenance, plots)


def limits_chart(portfolio: WorldPortfolio, provenance: Provenance) -> Chart:
    """What each limit that binds costs."""
    dearest = portfolio.binding.nlargest(_MOST_ROWS, "cost")
    names = [name.removeprefix("The ") for name in dearest["limit"]]
    bars = Bars(dearest["cost"].to_numpy(), colour=NEW, numbered=True)
    rows = Rows([name[0].upper() + name[1:] for name in names])
    plot = Plot([bars], Axis("Added to the forecast volatility", tables.SIGNED_PERCENT), rows)
    return Chart("world-limits-chart", words.limits_sentence(portfolio), portfolio.describe(), provenance, [plot])


def rivals_chart(backtest: WorldBacktest, provenance: Provenance) -> Chart:
    """Realised volatility on the left, and the difference from each rival, with its interval, on the right."""
    volatility, differences = backtest.volatility, backtest.differences
    rows = Rows([STRATEGIES[name].label for name in volatility.index], {STRATEGIES["world"].label})
    is_ours = volatility.index == "world"
    bars = [
        Bars(volatility.where(is_ours), colour=NEW, numbered=True),
        Bars(volatility.mask(is_ours), colour=GREY, numbered=True),
    ]
    marks: list[Mark] = [Guide(x=0)]
    for verdict, name, colour in (("lower", "Safer", NEW), ("tie", "A tie", GREY), ("higher", "Riskier", FIRST)):
        found = differences[differences["verdict"] == verdict]
        if len(found):
            interval = (found["low"], found["high"]) if found["low"].notna().all() else None
            places = volatility.index.get_indexer(found.index)
            marks.append(
                Dots(found["difference"], places, name, colour, interval, "ring" if verdict == "tie" else "circle")
            )
    plots = [
        Plot(bars, Axis("Volatility a year", FINE_PERCENT), rows, 0.5),
        Plot(marks, Axis(f"This portfolio less the rival, {CONFIDENCE:.0%} interval", PERCENT), rows, 0.5),
    ]
    return Chart("world-rivals-chart", words.backtest_sentence(backtest), backtest.description, provenance, plots)


def forecast_chart(backtest: WorldBacktest, period: str, provenance: Provenance) -> Chart:
    """Each forecast beside the volatility of the year that followed it."""
    returns = backtest.returns["world"]
    ahead = min(max(backtest.periods_per_year, 8), len(returns))
    realised = returns.rolling(ahead).std().shift(1 - ahead) * math.sqrt(backtest.periods_per_year)
    marks = [
        Line(returns.index, realised, f"Realised over the next {count(ahead, period)}", GREY, width=1.5),
        Line(returns.index, backtest.forecast, "Forecast beforehand", NEW),
    ]
    highest = max(realised.max(), backtest.forecast.max())
    plot = Plot(marks, y=Axis("Volatility a year", WHOLE_PERCENT, (0, 1.08 * highest)))
    subtitle = "The forecast is an average over calm and turbulent times. It does not see a crisis coming."
    return Chart("world-forecast-chart", words.forecast_sentence(backtest), subtitle, provenance, [plot], height=300)


def falls_chart(backtest: WorldBacktest, provenance: Provenance) -> Chart:
    """Each strategy's falls from a peak, with ours in front."""
    falls, worst = -backtest.falls, backtest.drawdown
    rivals = zip(falls.columns[1:], SERIES, strict=False)
    marks = [Line(falls.index, falls[name], STRATEGIES[name].label, colour, width=1.2) for name, colour in rivals]
    marks.append(Line(falls.index, falls["world"], STRATEGIES["world"].label, NEW))
    others = worst.drop("world")
    title = f"Its worst fall was {worst['world']:.1%}; the rivals' ran from {others.min():.1%} to {others.max():.1%}."
    plot = Plot(marks, y=Axis("Below peak", WHOLE_PERCENT))
    return Chart("world-falls-chart", title, "After costs.", provenance, [plot], height=300)


def _with_totals(totals: pd.Series) -> list[str]:
    return [f"{name} {PERCENT(total)}" for name, total in totals.items()]
