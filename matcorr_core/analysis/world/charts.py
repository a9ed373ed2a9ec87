"""The pictures of the world portfolio and of its walk forward."""

import math

import numpy as np
import pandas as pd

from matcorr_core.analysis.world import tables, words
from matcorr_core.document.chart import Axis, Bars, Chart, Dots, Guide, Line, Mark, Plot, Rows
from matcorr_core.document.heatmap import Gradient, Heatmap
from matcorr_core.document.palette import FIRST, GREY, SECOND, SERIES
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.section import Picture
from matcorr_core.document.table import FINE_PERCENT, PERCENT, SIGNED_PERCENT, WEIGHT, WHOLE_PERCENT, Measure
from matcorr_core.portfolio.world.backtest import WorldBacktest
from matcorr_core.portfolio.world.covariance import STRATEGIES
from matcorr_core.portfolio.world.differences import CONFIDENCE
from matcorr_core.portfolio.world.result import WorldPortfolio
from matcorr_core.text import count, listing

NEW, TODAY = SECOND, GREY
#: Pale enough for the number in a cell to be read.
_LONG, _SHORT = NEW.faded(0.66), FIRST.faded(0.66)
_MOST_ROWS, _MOST_BARS = 12, 30
#: A smaller share of the risk would be a name beside an empty row.
_THINNEST_BAR = 0.002


def weights_picture(portfolio: WorldPortfolio, provenance: Provenance) -> Picture:
    """The grid; or bars, for one country."""
    if portfolio.eligible.any(axis=1).sum() > 1:
        return _weights_heatmap(portfolio, provenance)
    rows = tables.weights_table(portfolio).frame
    shown = rows.loc[rows["Weight"].abs().nlargest(_MOST_BARS).index.sort_values()]
    bars = Bars(shown["Weight"].to_numpy(), colour=NEW, numbered=True)
    plot = Plot([bars], Axis(f"Weight in {shown['Country'].iloc[0]}", PERCENT), Rows(shown["Industry"].tolist()))
    hint = f"The largest {_MOST_BARS} of {len(rows):,} positions are drawn. " if len(rows) > _MOST_BARS else ""
    return Chart(
        "world-weights-chart", words.weights_sentence(portfolio), hint + portfolio.describe(), provenance, [plot]
    )


def _weights_heatmap(portfolio: WorldPortfolio, provenance: Provenance) -> Heatmap:
    """Countries by industries, each in the order of its total. Those with nothing eligible are named, not drawn."""
    by_country, by_industry = (
        portfolio.weights.sum(axis=axis)[portfolio.eligible.any(axis=axis)].sort_values(ascending=False, kind="stable")
        for axis in (1, 0)
    )
    absent = [*portfolio.weights.index.drop(by_country.index), *portfolio.weights.columns.drop(by_industry.index)]
    hints = ["Each name is followed by its total."]
    if not portfolio.eligible.loc[by_country.index, by_industry.index].all(axis=None):
        hints.append("A blank cell is not eligible.")
    if absent:
        hints.append(f"Nothing is eligible in {listing(absent)}.")

    def ordered(grid: pd.DataFrame) -> np.ndarray:
        return grid.loc[by_country.index, by_industry.index].to_numpy()

    values = ordered(portfolio.weights.where(portfolio.eligible))
    largest = float(np.nanmax(np.abs(values)))
    if np.nanmin(values) < 0:
        scale = Gradient((_SHORT, GREY.faded(0.1), _LONG), -largest, largest, WEIGHT, "short", "long")
    else:
        scale = Gradient((GREY.faded(0.1), NEW.faded(0.38), _LONG), 0, largest, WEIGHT, "(not held)", "")
    details = [Measure("Weight", values, FINE_PERCENT)]
    if portfolio.has_holdings:
        details.append(Measure("Held today", ordered(portfolio.holdings), FINE_PERCENT))
    return Heatmap(
        "world-heatmap",
        words.weights_sentence(portfolio),
        " ".join([*hints, portfolio.describe()]),
        provenance,
        by_country.index.tolist(),
        by_industry.index.tolist(),
        values,
        scale,
        tuple(details),
        row_totals=by_country.map(PERCENT).tolist(),
        column_totals=by_industry.map(PERCENT).tolist(),
    )


def curve_chart(portfolio: WorldPortfolio, provenance: Provenance) -> Chart:
    """Forecast volatility against turnover, with today's portfolio and the chosen one."""
    curve = portfolio.curve
    marks: list[Mark] = [
        Line(curve["turnover"], curve["volatility"], "Forecast, within your other limits", NEW),
        Dots(curve["turnover"], curve["volatility"], colour=NEW, symbol="ring"),
        Dots([portfolio.turnover], [portfolio.volatility], "These trades", FIRST, symbol="diamond"),
    ]
    shown = curve["volatility"].tolist()
    if portfolio.holdings_volatility is not None:
        shown.append(portfolio.holdings_volatility)
        marks = [Guide(y=shown[-1], colour=TODAY), *marks, Dots([0], shown[-1:], "Today's holdings", TODAY)]
    # The margin keeps a small gain from filling the picture.
    plot = Plot(
        marks,
        Axis("Turnover", WHOLE_PERCENT),
        Axis("Volatility a year", PERCENT, (0.85 * min(shown), 1.08 * max(shown))),
    )
    subtitle = "Each point is the least risky portfolio within that turnover. Small wobbles are noise in the forecast."
    if (curve["volatility"] == portfolio.optimum_volatility).sum() > 1:
        subtitle += " No forecast is put below the optimum's, since the window may flatter today's holdings."
    return Chart("world-curve-chart", words.curve_sentence(portfolio), subtitle, provenance, [plot], height=320)


def risk_chart(portfolio: WorldPortfolio, provenance: Provenance) -> Chart:
    """Shares of the risk, by country on the left and by industry on the right."""
    has_both = portfolio.holdings_volatility is not None
    if has_both:
        drawn = {"Today's share of risk": ("Today's holdings", TODAY), "New share of risk": ("The new portfolio", NEW)}
    else:
        drawn = {"Weight": ("Share of the money", TODAY), "Share of the risk": ("Share of the risk", NEW)}
    plots, hints = [], []
    for sort in tables.risk_sorts(portfolio):
        rows = tables.risk_table(portfolio, sort).frame
        sizes = rows[list(drawn)].abs().max(axis=1)
        largest = sizes[sizes >= _THINNEST_BAR].nlargest(_MOST_ROWS).index.sort_values()
        bars = [Bars(rows.loc[largest, column].to_numpy(), name, colour) for column, (name, colour) in drawn.items()]
        plots.append(
            Plot(
                bars,
                Axis(f"Share of the risk, by {sort}" if has_both else f"By {sort}", WHOLE_PERCENT),
                Rows(rows.iloc[largest, 0].tolist()),
            )
        )
        if len(largest) < len(rows):
            hints.append(f"Drawn: the largest {len(largest)} of {count(len(rows), sort)}.")
    subtitle = " ".join([*hints, words.HELD_OUT_RISK])
    return Chart("world-risk-chart", words.risk_sentence(portfolio), subtitle, provenance, plots)


def limits_chart(portfolio: WorldPortfolio, provenance: Provenance) -> Chart:
    """What each limit that binds costs."""
    dearest = portfolio.binding.nlargest(_MOST_ROWS, "cost")
    names = [name.removeprefix("The ") for name in dearest["limit"]]
    bars = Bars(dearest["cost"].to_numpy(), colour=NEW, numbered=True)
    rows = Rows([name[0].upper() + name[1:] for name in names])
    plot = Plot([bars], Axis("Added to the forecast volatility", SIGNED_PERCENT), rows)
    subtitle = portfolio.describe()
    if (dearest["cost"] < -words.INVISIBLE).any():
        subtitle += f" {words.NEGATIVE_COST}"
    return Chart("world-limits-chart", words.limits_sentence(portfolio), subtitle, provenance, [plot])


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
    for verdict, colour in (("lower", NEW), ("tie", GREY), ("higher", FIRST)):
        name = words.VERDICTS[verdict]
        found = differences[differences["verdict"] == verdict]
        if len(found):
            interval = (found["low"], found["high"]) if found["low"].notna().all() else None
            places = volatility.index.get_indexer(found.index)
            marks.append(
                Dots(found["difference"], places, name, colour, interval, "ring" if verdict == "tie" else "circle")
            )
    plots = [
        Plot(bars, Axis("Volatility a year", FINE_PERCENT), rows, 0.5),
        Plot(marks, Axis(f"This portfolio minus the rival, {CONFIDENCE:.0%} interval", PERCENT), rows, 0.5),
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
    span = f"{others.min():.1%} to {others.max():.1%}"
    title = f"Out of sample, this portfolio's worst fall was {worst['world']:.1%}; the rivals' ran from {span}."
    plot = Plot(marks, y=Axis("Below peak", WHOLE_PERCENT))
    return Chart("world-falls-chart", title, backtest.description, provenance, [plot], height=300)
