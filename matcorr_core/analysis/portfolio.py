"""What a comparison means for minimum-variance portfolios: ready tables and sentences for every page and export."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from matcorr_core.analysis.analysis import Analysis
from matcorr_core.analysis.fit import Fit, paper_options
from matcorr_core.analysis.table import FINE_PERCENT, INTEGER, NUMBER, PERCENT, NumberFormat, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.two_sample import TwoSampleResult, two_sample_test
from matcorr_core.panel import Panel
from matcorr_core.portfolio import wording
from matcorr_core.portfolio.comparison import Comparison, compare_portfolios
from matcorr_core.portfolio.covariances import LABELS
from matcorr_core.portfolio.equal_variances import NOT_FOR_THE_PAPER, EqualVariances, at_equal_variances
from matcorr_core.portfolio.estimate import Market
from matcorr_core.portfolio.limits import not_excluded
from matcorr_core.portfolio.risk import effective_holdings, gross_exposure
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import level_text, listing

Columns = dict[str, tuple[object, NumberFormat | None]]

#: A table can travel alone, so its caption repeats the gist of any warning.
_UNRELIABLE = " Take care: the covariance is close to singular, so these weights are unreliable."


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
        return self.comparison.notes + _market_notes(self.analysis.fit)

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every table, in reading order."""
        return (self.weights_table, self.summary_table, self.risk_table, self.cost_table, *self.paper.tables)

    @property
    def covariance_options(self) -> list[tuple[int, dict[str, Any]]]:
        """For each portfolio: its side, 0 or 1, and the keywords of `estimate_covariance` that give its covariance."""
        settings = self.analysis.settings.portfolio
        shared = {
            "estimator": settings.estimator,
            "pooled_share": settings.pooled_share,
            "industries": list(self.comparison.industries),
        }
        return [
            (side, {"country": country, **shared}) for side, country in _subjects(self.analysis.fit, settings.country)
        ]

    @cached_property
    def paper(self) -> "PaperPortfolios":
        """The paper's comparison at equal variances, on raw returns."""
        return paper_portfolios(self.analysis, raw_paper_test(self.analysis.fit))

    @cached_property
    def weights_table(self) -> Table:
        """Both portfolios and their difference, the largest holdings first."""
        comparison, level = self.comparison, level_text(self.analysis.settings.portfolio.confidence)
        first, second = comparison.portfolios
        columns = _industry_columns(comparison.industries, self.analysis) | {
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
        table = Table.of("weights", title, columns, caption + _UNRELIABLE * bool(self.warnings))
        return replace(table, frame=table.frame.iloc[comparison.order].reset_index(drop=True))

    @cached_property
    def risk_table(self) -> Table:
        """Each weight's own interval and its share of the risk."""
        both, order = self.comparison.portfolios, self.comparison.order
        columns: Columns = {
            "Portfolio": ([one.name for one in both for _ in order], None),
            "Industry": ([self.comparison.industries[position] for position in order] * 2, None),
            "Weight": (np.concatenate([one.weights[order] for one in both]), PERCENT),
            "Interval from": (np.concatenate([one.interval[0, order] for one in both]), PERCENT),
            "Interval to": (np.concatenate([one.interval[1, order] for one in both]), PERCENT),
            "Share of the risk": (np.concatenate([one.risk_contributions[order] for one in both]), PERCENT),
        }
        level = level_text(self.analysis.settings.portfolio.confidence)
        caption = f"Each weight with its {level} interval, and the industry's share of the portfolio's variance."
        return Table.of("risk-contributions", "Intervals and risk contributions", columns, caption)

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
            "Volatility a year (for a group, in its typical country) over the dates that the weights were built on, "
            "which flatters them. The backtest is the fair test."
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
            "The cost is what rebuilding the weights would save; a small one, of either sign, can be noise."
        )
        return Table.of("wrong-correlations", "What the wrong correlations cost", columns, caption)


@dataclass(frozen=True, eq=False)
class PaperPortfolios:
    """The paper's comparison. Where its covariance is singular, the sentence says so and there is nothing else."""

    sentence: str
    tables: tuple[Table, ...] = ()
    notes: tuple[str, ...] = ()
    weights: EqualVariances | None = None


def analyse_portfolio(analysis: Analysis) -> PortfolioAnalysis:
    """The one path from an analysis to its portfolios."""
    return PortfolioAnalysis(analysis, fit_portfolios(analysis.fit, analysis.settings.portfolio))


def fit_portfolios(fit: Fit, settings: PortfolioSettings) -> Comparison:
    """The slow part, which no threshold changes."""
    excluded = excluded_from(fit.sides[0], fit, settings)
    markets = [_market(fit, side, country) for side, country in _subjects(fit, settings.country)]
    return compare_portfolios(markets, replace(settings, excluded=excluded))


def weight_options(settings: PortfolioSettings) -> dict[str, Any]:
    """The keywords of `gmv_weights`. `PortfolioAnalysis.covariance_options` leaves out the excluded industries."""
    return asdict(settings.limits)


def raw_paper_test(fit: Fit) -> TwoSampleResult:
    """The paper's estimates from the returns themselves, where the tests saw ranks or took the market out."""
    if not (fit.method.remove_market or fit.method.ranks):
        return fit.paper
    return two_sample_test(*fit.sides, **paper_options(replace(fit.method, ranks=False)))


def paper_portfolios(analysis: Analysis, estimates: TwoSampleResult) -> PaperPortfolios:
    """The paper's section 6.3, from `raw_paper_test`."""
    try:
        found = at_equal_variances(estimates.fits)
    except InputError as error:
        return PaperPortfolios(f"The paper's portfolios cannot be built here. {error} {NOT_FOR_THE_PAPER}")
    columns = _industry_columns((*found.industries, "Gross exposure"), analysis)
    for row, column in np.ndindex(2, 2):
        weights, name = found.weights[row, column], found.names[column]
        heading = f"{name}, own variances" if row == column else f"{name} at {found.names[row]} variances"
        columns[heading] = ([*weights, gross_exposure(weights)], PERCENT)
    caption = (
        "The paper's estimates, with gaps filled and no limits. The first two portfolios share their variances, as do "
        "the last two, so each pair differs by its correlations alone."
    )
    title = "The paper's portfolios at equal variances"
    table = Table.of("paper-weights", title, columns, caption + _UNRELIABLE * bool(found.warnings))
    notes = estimates.notes + _market_notes(analysis.fit)
    return PaperPortfolios(wording.equal_variances_sentence(found), (table,), notes, found)


def single_countries(fit: Fit) -> tuple[str, ...]:
    """The countries that can have weights of their own, because they share their side with others."""
    return tuple(dict.fromkeys(name for side in fit.sides if len(side.countries) > 1 for name in side.countries))


def excluded_from(panel: Panel, fit: Fit, settings: PortfolioSettings) -> tuple[str, ...]:
    """An industry that the selection left out needs no excluding; one that the data never had is refused."""
    not_excluded(fit.panel.industries, settings.excluded)
    return tuple(name for name in settings.excluded if name in panel.industries)


def _industry_columns(industries: Sequence[str], analysis: Analysis) -> Columns:
    flagged = analysis.flagged_industries
    return {"Industry": (industries, None), "Flagged": (["Yes" * (name in flagged) for name in industries], None)}


def _market_notes(fit: Fit) -> tuple[str, ...]:
    return ("The portfolios use the returns as loaded, with the market in them.",) if fit.method.remove_market else ()


def _subjects(fit: Fit, country: str | None) -> list[tuple[int, str | None]]:
    """Each portfolio's side and country: both sides; one country in both date ranges; or one beside its group."""
    if country not in single_countries(fit):
        return [(0, None), (1, None)]
    if fit.selection.mode == "dates":
        return [(0, country), (1, country)]
    side = int(country in fit.sides[1].countries)
    return [(side, country), (side, None)]


def _market(fit: Fit, position: int, country: str | None) -> Market:
    side = fit.sides[position]
    if country is None:
        return Market(side, side)
    # Columns are named after the markets, so no two may share a name.
    name = f"{country} ({side.name})" if fit.selection.mode == "dates" or country == side.name else country
    return Market(side.select(countries=[country], name=name), side)
