"""The backtest of an analysis: ready tables and sentences for the page and the exports."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.analysis.portfolio.fit import excluded_from
from matcorr_core.document.table import FINE_PERCENT, PERCENT, WHOLE_PERCENT, Columns, Table
from matcorr_core.panel import Panel
from matcorr_core.portfolio.backtest.notes import HINDSIGHT, hindsight
from matcorr_core.portfolio.backtest.result import BacktestResult, below_peak, compound
from matcorr_core.portfolio.backtest.run import SHORTEST_WINDOW, backtest_gmv
from matcorr_core.portfolio.covariance.estimators import LABELS
from matcorr_core.portfolio.optimise.limits import not_excluded
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import count, listing


@dataclass(frozen=True, eq=False)
class BacktestAnalysis:
    """A backtest, seen for one country or on average.

    ``hindsight`` takes the place of the result's own warning of that, since it knows the deselected industries too.
    """

    result: BacktestResult
    hindsight: tuple[str, ...]
    country: str | None = None

    @property
    def tested(self) -> list[str]:
        """The countries that could be invested in."""
        return list(self.result.volatility.dropna().index)

    @property
    def shown(self) -> list[str]:
        """`country` if it was tested, else all that were."""
        return [self.country] if self.country and self.country in self.tested else self.tested

    @property
    def headline(self) -> str:
        """Which strategy had the least volatility."""
        means = self.volatility
        best = str(means.idxmin())
        where = f"in {self.shown[0]}" if len(self.shown) == 1 else f"and on average over {len(self.shown)} countries"
        if best == "equal":
            return (
                f"Out of sample {where}, nothing beat equal weights: they had a volatility of {means[best]:.2%} a "
                f"year, against {means.drop(best).min():.2%} at best."
            )
        return (
            f"Out of sample {where}, the {LABELS[best]} portfolio had the lowest volatility: {means[best]:.2%} a year, "
            f"against {means['equal']:.2%} for equal weights."
        )

    @property
    def margin_sentence(self) -> str:
        """How little may separate the estimators, and in how many countries the winner won."""
        means = self.volatility
        estimators = means.drop("equal").round(4)
        spread = 100 * (estimators.max() - estimators.min())
        apart = f"The {len(estimators)} minimum-variance portfolios lie within {spread:.2f} points of one another"
        if len(self.shown) == 1:
            return f"{apart}."
        best = str(means.idxmin())
        wins = (self.result.volatility.loc[self.shown].idxmin(axis="columns") == best).sum()
        return f"{apart}, and {LABELS[best]} came lowest in {wins} of the {len(self.shown)} countries."

    @property
    def growth_sentence(self) -> str:
        """How the calmest of the minimum-variance portfolios grew and fell, against equal weights."""
        best = str(self.volatility.drop("equal").idxmin())
        wealth = compound(self.returns)
        final, worst = wealth.iloc[-1], below_peak(wealth).max()
        where = f"In {self.shown[0]}" if len(self.shown) == 1 else f"Spread over {count(len(self.shown), 'country')}"
        style = ",.0f" if final.min() >= 100 else ",.2f"
        return (
            f"{where}, the {LABELS[best]} portfolio turned 1 into {final[best]:{style}} and fell {worst[best]:.0%} at "
            f"worst; equal weights reached {final['equal']:{style}} and fell {worst['equal']:.0%}."
        )

    @property
    def terms(self) -> str:
        """The dates, schedule, cost and limits. A picture or a table can travel alone, so hindsight is named too."""
        return f"{self.result.description} {HINDSIGHT}." if self.hindsight else self.result.description

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the result."""
        return (*self.hindsight, *(text for text in self.result.warnings if not text.startswith(HINDSIGHT)))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out or changed."""
        return tuple(note for note in self.result.notes if note not in self.result.warnings)

    @property
    def volatility(self) -> pd.Series:
        """Each strategy's realised volatility, as a mean over the countries shown."""
        return self.result.volatility.loc[self.shown].mean()

    @property
    def returns(self) -> pd.DataFrame:
        """Each strategy's returns, with the money spread equally over the countries shown."""
        return self.result.returns[self.shown].T.groupby(level="strategy", sort=False).mean().T.dropna()

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every table, in reading order."""
        one = len(self.shown) == 1
        return self.summary_table, self.holdings_table if one else self.countries_table

    @property
    def summary_table(self) -> Table:
        """Each strategy's measures, as a mean over the countries shown."""
        result, shown = self.result, self.shown
        columns: Columns = {
            "Portfolio": (list(LABELS.values()), None),
            "Volatility": (self.volatility.to_numpy(), FINE_PERCENT),
            "Growth a year": (result.growth.loc[shown].mean().to_numpy(), PERCENT),
            "Worst fall": (result.drawdown.loc[shown].mean().to_numpy(), PERCENT),
            "Turnover a year": (result.turnover.loc[shown].mean().to_numpy(), WHOLE_PERCENT),
        }
        where = shown[0] if len(shown) == 1 else f"mean of {count(len(shown), 'country')}"
        return Table.of("backtest", f"Backtest: {where}", columns, self.terms)

    @property
    def countries_table(self) -> Table:
        """Each country's realised volatility under each strategy."""
        volatility = self.result.volatility.loc[self.tested].rename(columns=LABELS)
        columns: Columns = {"Country": (volatility.index, None)}
        columns |= {label: (volatility[label].to_numpy(), FINE_PERCENT) for label in volatility}
        columns["Lowest"] = (volatility.idxmin(axis="columns").to_numpy(), None)
        caption = "Realised volatility a year. A country's portfolios are judged on the same dates."
        return Table.of("backtest-countries", "Backtest by country", columns, caption)

    @property
    def holdings_table(self) -> Table:
        """What each strategy held after the last rebalancing in the first country shown."""
        weights = self.result.weights.xs(self.shown[0], level="country").iloc[-len(LABELS) :]
        columns: Columns = {"Industry": (weights.columns, None)}
        columns |= {label: (row, PERCENT) for label, row in zip(LABELS.values(), weights.to_numpy(), strict=True)}
        caption = "The weights after the last rebalancing."
        if self.shown[0] in self.result.learned_mix.index:
            mix = self.result.learned_mix.loc[self.shown[0]]
            caption += f" Blended was {listing(f'{share:.0%} {LABELS[name]}' for name, share in mix[mix > 0].items())}."
        return Table.of("backtest-weights", f"Latest backtest weights: {self.shown[0]}", columns, caption)


def analyse_backtest(
    fit: Fit, settings: PortfolioSettings, progress: Callable[[float], object] | None = None
) -> BacktestAnalysis:
    """Walk forward through both sides' countries."""
    panel, options = backtest_panel(fit), backtest_options(fit, settings)
    result = backtest_gmv(panel, **options, progress=progress)
    everything = fit.selection.window(fit.panel).select(countries=panel.countries)
    kept = np.isin(everything.industries, panel.industries) & not_excluded(everything.industries, options["excluded"])
    return BacktestAnalysis(result, tuple(hindsight(everything, kept)), settings.backtest_country)


def backtest_panel(fit: Fit) -> Panel:
    """Every selected country and industry over the whole window. Two groups are pooled apart; others together.

    Not the sides themselves: those lack the industries that one of them never has, which only hindsight can tell.
    """
    selection = fit.selection
    countries = [country for side in selection.sides for country in side.countries]
    panel = selection.in_use(fit.panel).select(countries=countries)
    return panel.with_groups({side.name: side.countries for side in selection.sides if fit.kind.is_grouping})


def backtest_options(fit: Fit, settings: PortfolioSettings) -> dict[str, Any]:
    """The keywords of `backtest_gmv`. By default it looks back three years, or half the data, and trades monthly."""
    panel = backtest_panel(fit)
    per_year = panel.frequency.per_year
    as_set = ("cost_bps", "long_only", "max_weight", "min_weight", "pooled_share", "learn_blend")
    return {
        "window": settings.window or min(max(3 * per_year, 2 * SHORTEST_WINDOW), len(panel.dates) // 2),
        "rebalance_every": settings.rebalance_every or max(round(per_year / 12), 1),
        "excluded": excluded_from(panel, fit, settings),
        **{name: getattr(settings, name) for name in as_set},
    }
