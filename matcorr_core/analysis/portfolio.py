"""What a comparison means for minimum-variance portfolios: ready tables and sentences for every page and export."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from matcorr_core.analysis.analysis import Analysis
from matcorr_core.analysis.fit import Fit, paper_options
from matcorr_core.analysis.table import FINE_PERCENT, INTEGER, NUMBER, PERCENT, NumberFormat, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.two_sample import two_sample_test
from matcorr_core.panel import Panel
from matcorr_core.portfolio import wording
from matcorr_core.portfolio.backtest import SHORTEST_WINDOW, backtest_gmv
from matcorr_core.portfolio.backtest_result import BacktestResult
from matcorr_core.portfolio.comparison import Comparison, compare_portfolios
from matcorr_core.portfolio.covariances import LABELS
from matcorr_core.portfolio.equal_variances import EqualVariances, at_equal_variances
from matcorr_core.portfolio.estimate import Market
from matcorr_core.portfolio.limits import not_excluded
from matcorr_core.portfolio.risk import effective_holdings, gross_exposure
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import count, level_text, listing

Columns = dict[str, tuple[object, NumberFormat | None]]


@dataclass(frozen=True, eq=False)
class PortfolioAnalysis:
    """The two portfolios of an analysis, and the paper's comparison of them."""

    analysis: Analysis
    comparison: Comparison

    @property
    def headline(self) -> str:
        """The answer in one sentence."""
        return wording.weights_sentence(self.comparison)

    @property
    def cost_sentence(self) -> str:
        """What the wrong correlations cost."""
        return wording.cost_sentence(self.comparison)

    @property
    def basis(self) -> str:
        """The estimator and the limits, for a subtitle."""
        settings = self.analysis.settings.portfolio
        excluded = f", without {listing(settings.excluded)}" if settings.excluded else ""
        return f"{LABELS[settings.estimator]} covariance, {settings.limits.describe()}{excluded}."

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the weights, each with a remedy. Never show the weights without them."""
        return tuple(one.warning for one in self.comparison.portfolios if one.warning)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out or changed."""
        raw = ("The portfolios use the returns as loaded, with the market in them.",)
        return self.comparison.notes + (raw if self.analysis.fit.method.remove_market else ())

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every table, in reading order."""
        return (self.weights_table, self.summary_table, self.risk_table, self.cost_table, *self.paper.tables)

    @cached_property
    def paper(self) -> "PaperPortfolios":
        """The paper's comparison at equal variances, on raw returns."""
        fit = self.analysis.fit
        result = two_sample_test(*fit.sides, **paper_options(fit.method)) if fit.method.remove_market else fit.paper
        try:
            found = at_equal_variances(result.fits)
        except InputError as error:
            return PaperPortfolios(f"The paper's portfolios cannot be built here. {error}")
        return PaperPortfolios(wording.equal_variances_sentence(found), (self._paper_table(found),), found)

    @cached_property
    def weights_table(self) -> Table:
        """Both portfolios and their difference, the largest holdings first."""
        comparison, level = self.comparison, level_text(self.analysis.settings.portfolio.confidence)
        first, second = comparison.portfolios
        columns = self._industry_columns(comparison.industries) | {
            f"In {first.name}": (first.weights, PERCENT),
            f"In {second.name}": (second.weights, PERCENT),
            "Difference": (comparison.difference, PERCENT),
            "Interval from": (comparison.difference_interval[0], PERCENT),
            "Interval to": (comparison.difference_interval[1], PERCENT),
            "Beyond noise": (np.where(comparison.beyond_noise, "Yes", ""), None),
        }
        caption = (
            f"{self.basis} Flagged: its correlations are confirmed to differ between {listing(self.analysis.names)}. "
            f"The {level} interval is for one difference; beyond noise also allows for having looked at every industry."
        )
        title = f"Minimum-variance weights: {first.name} against {second.name}"
        return self._largest_first(Table.of("weights", title, columns, " ".join([caption, *self.warnings])))

    @cached_property
    def risk_table(self) -> Table:
        """Each weight's own interval and its share of the risk."""
        columns: Columns = {"Industry": (self.comparison.industries, None)}
        for portfolio in self.comparison.portfolios:
            columns |= {
                f"{portfolio.name}: weight": (portfolio.weights, PERCENT),
                f"{portfolio.name}: from": (portfolio.interval[0], PERCENT),
                f"{portfolio.name}: to": (portfolio.interval[1], PERCENT),
                f"{portfolio.name}: risk": (portfolio.risk_contributions, PERCENT),
            }
        level = level_text(self.analysis.settings.portfolio.confidence)
        caption = f"Each weight with its {level} interval, and the industry's share of the portfolio's variance."
        return self._largest_first(Table.of("risk-contributions", "Intervals and risk contributions", columns, caption))

    @cached_property
    def summary_table(self) -> Table:
        """Each portfolio's risk and concentration."""
        both = self.comparison.portfolios
        columns: Columns = {
            "Portfolio": ([one.name for one in both], None),
            "Volatility": ([one.volatility for one in both], FINE_PERCENT),
            "With equal weights": ([one.equal_weight_volatility for one in both], FINE_PERCENT),
            "Gross exposure": ([gross_exposure(one.weights) for one in both], PERCENT),
            "Holdings": ([np.count_nonzero(one.weights) for one in both], INTEGER),
            "Effective holdings": ([effective_holdings(one.weights) for one in both], NUMBER),
        }
        caption = (
            "Volatility is a year's, in a typical country, over the dates that the weights were built on. That "
            "flatters them; the backtest does not."
        )
        return Table.of("portfolios", "The two portfolios", columns, caption)

    @cached_property
    def cost_table(self) -> Table:
        """Each portfolio's volatility under the other market's correlations."""
        both = self.comparison.portfolios
        columns: Columns = {
            "Weights of": ([one.name for one in both], None),
            "Own correlations": ([one.volatility for one in both], FINE_PERCENT),
            "The other's correlations": ([one.swapped_volatility for one in both], FINE_PERCENT),
            "Rebuilt for those": ([one.rebuilt_volatility for one in both], FINE_PERCENT),
            "Cost": ([one.cost for one in both], FINE_PERCENT),
        }
        caption = (
            "Volatility a year. Each row keeps its own industries' volatilities, so only the correlations change. "
            "The cost is what rebuilding the weights would save; noise alone makes it a little above zero."
        )
        return Table.of("wrong-correlations", "What the wrong correlations cost", columns, caption)

    def _paper_table(self, found: EqualVariances) -> Table:
        columns = self._industry_columns((*found.industries, "Gross exposure"))
        for row, column in np.ndindex(2, 2):
            weights, name = found.weights[row, column], found.names[column]
            heading = f"{name}, own variances" if row == column else f"{name} at {found.names[row]} variances"
            columns[heading] = ([*weights, gross_exposure(weights)], PERCENT)
        caption = (
            "The paper's estimates, with gaps filled and no limits. The first two portfolios share their variances, "
            "as do the last two, so each pair differs by its correlations alone."
        )
        title = "The paper's portfolios at equal variances"
        return Table.of("paper-weights", title, columns, " ".join([caption, *found.warnings]))

    def _industry_columns(self, industries: Sequence[str]) -> Columns:
        flagged = self.analysis.flagged_industries
        marks = ["Yes" if name in flagged else "" for name in industries]
        return {"Industry": (industries, None), "Flagged": (marks, None)}

    def _largest_first(self, table: Table) -> Table:
        return replace(table, frame=table.frame.iloc[self.comparison.order].reset_index(drop=True))


@dataclass(frozen=True, eq=False)
class PaperPortfolios:
    """The paper's comparison. Where its covariance is singular, the sentence says so and there is nothing else."""

    sentence: str
    tables: tuple[Table, ...] = ()
    weights: EqualVariances | None = None


@dataclass(frozen=True, eq=False)
class BacktestAnalysis:
    """A backtest, seen for one country or on average."""

    result: BacktestResult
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
        return wording.backtest_sentence(self.result.volatility.loc[self.shown])

    @property
    def returns(self) -> pd.DataFrame:
        """Each strategy's returns, with the money spread equally over the countries shown."""
        return self.result.returns[self.shown].T.groupby(level="strategy", sort=False).mean().T.dropna()

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every table, in reading order."""
        return self.summary_table, self.countries_table

    @property
    def summary_table(self) -> Table:
        """Each strategy's measures, as a mean over the countries shown."""
        result, shown = self.result, self.shown
        columns: Columns = {
            "Portfolio": (list(LABELS.values()), None),
            "Volatility": (result.volatility.loc[shown].mean().to_numpy(), FINE_PERCENT),
            "Growth a year": (result.growth.loc[shown].mean().to_numpy(), PERCENT),
            "Worst fall": (result.drawdown.loc[shown].mean().to_numpy(), PERCENT),
            "Turnover a year": (result.turnover.loc[shown].mean().to_numpy(), PERCENT),
        }
        where = shown[0] if len(shown) == 1 else f"mean of {count(len(shown), 'country')}"
        return Table.of("backtest", f"Backtest: {where}", columns, result.description)

    @property
    def countries_table(self) -> Table:
        """Each country's realised volatility under each strategy."""
        volatility = self.result.volatility.loc[self.tested].rename(columns=LABELS)
        columns: Columns = {"Country": (volatility.index, None)}
        columns |= {label: (volatility[label].to_numpy(), FINE_PERCENT) for label in volatility}
        columns["Lowest"] = (volatility.idxmin(axis="columns").to_numpy(), None)
        caption = "Realised volatility a year. A country's five portfolios are judged on the same dates."
        return Table.of("backtest-countries", "Backtest by country", columns, caption)


def analyse_portfolio(analysis: Analysis) -> PortfolioAnalysis:
    """The one path from an analysis to its portfolios."""
    return PortfolioAnalysis(analysis, fit_portfolios(analysis.fit, analysis.settings.portfolio))


def fit_portfolios(fit: Fit, settings: PortfolioSettings) -> Comparison:
    """The slow part, which no threshold changes."""
    excluded = _excluded_from(fit.sides[0], fit, settings)
    return compare_portfolios(_markets(fit, settings.country), replace(settings, excluded=excluded))


def single_countries(fit: Fit) -> tuple[str, ...]:
    """The countries that can have weights of their own, because they share their side with others."""
    return tuple(dict.fromkeys(name for side in fit.sides if len(side.countries) > 1 for name in side.countries))


def analyse_backtest(
    fit: Fit, settings: PortfolioSettings, progress: Callable[[float], object] | None = None
) -> BacktestAnalysis:
    """Walk forward through both sides' countries."""
    result = backtest_gmv(backtest_panel(fit), **backtest_options(fit, settings), progress=progress)
    return BacktestAnalysis(result, settings.backtest_country)


def backtest_panel(fit: Fit) -> Panel:
    """Every selected country and industry over the whole window. Two groups are pooled apart; others together.

    Not the sides themselves: those lack the industries that one of them never has, which only hindsight can tell.
    """
    selection = fit.selection
    countries = [country for side in selection.sides for country in side.countries]
    panel = fit.panel.select(
        countries=countries, industries=selection.industries, start=selection.start, end=selection.end
    )
    return panel.with_groups({side.name: side.countries for side in selection.sides if selection.mode == "groups"})


def backtest_options(fit: Fit, settings: PortfolioSettings) -> dict[str, Any]:
    """The keywords of `backtest_gmv`. By default it looks back three years, or half the data, and trades monthly."""
    panel = backtest_panel(fit)
    per_year = panel.frequency.per_year
    as_set = ("cost_bps", "long_only", "max_weight", "min_weight", "pooled_share", "learn_blend")
    return {
        "window": settings.window or min(max(3 * per_year, 2 * SHORTEST_WINDOW), len(panel.dates) // 2),
        "rebalance_every": settings.rebalance_every or max(round(per_year / 12), 1),
        "excluded": _excluded_from(panel, fit, settings),
        **{name: getattr(settings, name) for name in as_set},
    }


def _markets(fit: Fit, country: str | None) -> list[Market]:
    """The two sides; or one country in both date ranges; or one country beside its group."""
    if country not in single_countries(fit):
        return [Market(side, side) for side in fit.sides]
    if fit.selection.mode == "dates":
        return [Market(side.select(countries=[country], name=f"{country}, {side.name}"), side) for side in fit.sides]
    side = next(side for side in fit.sides if country in side.countries)
    whole = side.select(name=f"all of {side.name}") if side.name == country else side
    return [Market(side.select(countries=[country], name=country), side), Market(whole, side)]


def _excluded_from(panel: Panel, fit: Fit, settings: PortfolioSettings) -> tuple[str, ...]:
    """An industry that the selection left out needs no excluding; one that the data never had is refused."""
    not_excluded(fit.panel.industries, settings.excluded)
    return tuple(name for name in settings.excluded if name in panel.industries)
