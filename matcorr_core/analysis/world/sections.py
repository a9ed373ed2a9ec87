"""What the page, the command and the exports say of the world portfolio, and the script that reproduces it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from matcorr_core.analysis.describe import reading_notes, records, settings_table
from matcorr_core.analysis.world import charts, tables, words
from matcorr_core.analysis.world.analysis import WorldAnalysis
from matcorr_core.document.script import Script, call
from matcorr_core.document.section import Document, Section
from matcorr_core.document.table import Table
from matcorr_core.portfolio.world.backtest import WorldBacktest
from matcorr_core.text import count

PREFIX = "world-"
WEIGHTS, TRADES, RISK = "The world portfolio", "The trades", "Where the risk comes from"
LOSSES, LIMITS, BACKTEST = "The worst periods", "What the limits cost", "Would the world portfolio have worked?"


def weights_section(world: WorldAnalysis) -> Section:
    """The weights. This is the quick section, and its first sentence is the answer."""
    portfolio = world.portfolio
    left_out = (tables.ineligible_table(portfolio),) if len(portfolio.ineligible) else ()
    return Section(
        WEIGHTS,
        (words.weights_sentence(portfolio), words.CURRENCIES),
        world.warnings,
        pictures=(charts.weights_picture(portfolio, world.provenance),),
        tables=(tables.weights_table(portfolio),),
        notes=(words.eligibility_sentence(portfolio), *portfolio.notes),
        extras=(tables.grid_table(portfolio), *left_out),
    )


def trades_section(world: WorldAnalysis) -> Section:
    """The way from today's holdings, which there must be."""
    portfolio, cost = world.portfolio, world.chosen.cost_bps
    unmatched = (tables.unmatched_table(portfolio),) if len(portfolio.unmatched) else ()
    return Section(
        TRADES,
        words.trades_sentences(portfolio, cost),
        pictures=(charts.curve_chart(portfolio, world.provenance),),
        tables=(tables.trades_table(portfolio, cost), *unmatched),
        extras=(tables.curve_table(portfolio, cost),),
    )


def risk_section(world: WorldAnalysis) -> Section:
    """The countries and industries that carry the risk."""
    portfolio = world.portfolio
    return Section(
        RISK,
        (words.risk_sentence(portfolio),),
        pictures=(charts.risk_chart(portfolio, world.provenance),),
        extras=tuple(tables.risk_table(portfolio, sort) for sort in tables.risk_sorts(portfolio)),
    )


def losses_section(world: WorldAnalysis) -> Section:
    """What these weights would have lost in the worst stretches of the data."""
    return Section(LOSSES, (words.losses_sentence(world.portfolio),), tables=(tables.losses_table(world.portfolio),))


def limits_section(world: WorldAnalysis) -> Section:
    """The limits that bind. One alone gets no chart, since its bar would have nothing to be read against."""
    portfolio = world.portfolio
    sentences = (words.limits_sentence(portfolio),)
    if portfolio.binding.empty:
        return Section(LIMITS, sentences)
    pictures = (charts.limits_chart(portfolio, world.provenance),) if len(portfolio.binding) > 1 else ()
    return Section(LIMITS, sentences, pictures=pictures, tables=(tables.limits_table(portfolio),))


def backtest_section(world: WorldAnalysis, backtest: WorldBacktest) -> Section:
    """The walk forward."""
    panel, provenance = world.panel, world.provenance
    return Section(
        BACKTEST,
        (words.backtest_sentence(backtest),),
        backtest.warnings,
        pictures=(
            charts.rivals_chart(backtest, provenance),
            charts.forecast_chart(backtest, panel.frequency.period, provenance),
            charts.falls_chart(backtest, provenance),
        ),
        tables=(tables.backtest_table(backtest),),
        notes=backtest.notes,
        extras=(tables.returns_table(backtest, pd.Series(panel.period_labels, index=panel.dates)),),
    )


def world_document(world: WorldAnalysis, walk: Callable[[], WorldBacktest] | None = None) -> Document:
    """Every section. ``walk`` gives the backtest; without it, that section is left out."""
    weights = weights_section(world)
    trades = (trades_section(world),) if world.portfolio.has_holdings else ()
    sections = [weights, *trades, risk_section(world), losses_section(world), limits_section(world)]
    if walk is not None:
        sections.append(Section.attempted(BACKTEST, lambda: backtest_section(world, walk())))
    findings = [sentence for section in sections[1:] for sentence in section.sentences[:1]]
    pictures = tuple(section.pictures[0] for section in (weights, *trades))
    brief = Section(weights.sentences[0], (*findings, words.CURRENCIES), world.warnings, pictures)
    script = world_script(world, backtest=bool(walk and sections[-1].tables))
    return Document(WEIGHTS, world.provenance, brief, tuple(sections), _settings(world), script)


def world_script(world: WorldAnalysis, *, backtest: bool) -> Script:
    """The weights, the trades and, if asked, the walk forward."""
    portfolio, lines, arguments = world.portfolio, [], "markets"
    if portfolio.has_holdings:
        rows = {country: row[row != 0].to_dict() for country, row in portfolio.holdings.iterrows() if row.any()}
        lines += ["holdings = {", *(f"    {country!r}: {row!r}," for country, row in rows.items()), "}"]
        arguments += ", holdings=holdings"
    lines.append(call("held = mc.world_portfolio", arguments, {"window": world.window, **world.limit_options}))
    lines.append("print(held, held.trades, sep='\\n')" if portfolio.has_holdings else "print(held)")
    if backtest:
        lines += [call("walk = mc.backtest_world", "markets", world.backtest_options), "print(walk)"]
    return Script.of(world.loaded, {"markets": world.panel}, *lines, prefix=PREFIX)


def summary(world: WorldAnalysis, backtest: WorldBacktest | None) -> dict[str, Any]:
    """Plain values for JSON. What is not known is None."""
    portfolio = world.portfolio
    by_holding = tables.by_holding(weight=portfolio.weights, held=portfolio.holdings, trade=portfolio.trades)
    weights = by_holding.loc[by_holding["weight"] != 0, ["country", "industry", "weight"]]
    trades = by_holding[(by_holding["weight"] != 0) | (by_holding["held"] != 0)]
    return {
        "verdict": words.weights_sentence(portfolio),
        "source": world.provenance.text,
        "simulated": world.panel.simulated,
        "as_of": world.panel.period_labels[-1],
        "window": world.window,
        "limits": {"long_only": True} | world.limit_options,
        "volatility": portfolio.volatility,
        "optimum_volatility": portfolio.optimum_volatility,
        "holdings_volatility": portfolio.holdings_volatility,
        "turnover": portfolio.turnover if portfolio.has_holdings else None,
        "cost_bps": 2 * portfolio.turnover * world.chosen.cost_bps if portfolio.has_holdings else None,
        "weights": records(weights),
        "trades": records(trades) if portfolio.has_holdings else None,
        **{
            name: records(getattr(portfolio, name)) for name in ("unmatched", "ineligible", "binding", "curve", "worst")
        },
        "backtest": None if backtest is None else _backtest_summary(backtest),
        "warnings": list(world.warnings),
        "notes": [*reading_notes(world.loaded), words.CURRENCIES, *portfolio.notes],
    }


def _backtest_summary(backtest: WorldBacktest) -> dict[str, Any]:
    return {
        "verdict": words.backtest_sentence(backtest),
        "description": backtest.description,
        "strategies": records(backtest.measures.reset_index(names="strategy")),
        "forecast_ratio": backtest.forecast_ratio,
        "notes": [*backtest.warnings, *backtest.notes],
    }


def _settings(world: WorldAnalysis) -> Table:
    panel, holdings = world.panel, world.chosen.holdings
    in_periods = partial(count, noun=panel.frequency.period)
    rows = [
        ("In use", panel.describe()),
        ("Window", in_periods(world.window)),
        ("Limits", world.limits.describe()),
        ("Holdings", "none" if holdings is None else count(len(holdings.positions), "position")),
        ("Trading cost", f"{world.chosen.cost_bps:g} basis points"),
        ("The backtest rebalances every", in_periods(world.chosen.interval_for(panel))),
    ]
    return settings_table(world.loaded, rows, PREFIX)
