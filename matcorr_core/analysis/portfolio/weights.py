"""What a comparison means for minimum-variance portfolios: ready tables and sentences for every page and export."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.analysis.portfolio import sentences
from matcorr_core.analysis.portfolio.fit import fit_portfolios, subjects
from matcorr_core.arrays import IntArray
from matcorr_core.document.table import FINE_PERCENT, INTEGER, NUMBER, PERCENT, Columns, Table
from matcorr_core.portfolio.comparison import Comparison
from matcorr_core.portfolio.covariance.estimators import estimator_named
from matcorr_core.portfolio.optimise.conditioning import gross_exposure
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import level_text, listing


@dataclass(frozen=True, eq=False)
class PortfolioAnalysis:
    """The two portfolios of an analysis."""

    analysis: Analysis
    comparison: Comparison

    @property
    def headline(self) -> str:
        """The answer in one sentence."""
        return sentences.weights_headline(self.comparison)

    @property
    def explanation(self) -> tuple[str, ...]:
        """What follows the headline: what could have been missed, and which industries, countries and dates count."""
        parts = sentences.what_could_be_missed, sentences.scope_sentence, sentences.dates_sentence
        said = (sentence(self.comparison) for sentence in parts)
        return tuple(filter(None, said))

    @property
    def basis(self) -> str:
        """The estimator, the limits and any lack of industries, for a subtitle."""
        settings = self.analysis.settings.portfolio
        used, offered = len(self.comparison.industries), len(self.comparison.allowed)
        scope = f", on {used:,} of the {offered:,} industries" if used < offered else ""
        return f"{estimator_named(settings.estimator).label} covariance, {settings.limits.describe()}{scope}."

    @property
    def direction(self) -> str:
        """Which way a difference is taken."""
        first, second = self.comparison.portfolios
        return f"A difference is {first.name} minus {second.name}."

    @property
    def unconfirmed(self) -> str:
        """A caution on whatever is put down to correlations, unless the comparison found that they differ."""
        if tuple(one.name for one in self.comparison.portfolios) != self.analysis.names:
            return "These two were not tested for a difference in correlations, so what they do here may be chance."
        if self.analysis.calibrated.reject:
            return ""
        return "No reliable difference in correlations was found, so what they do here may be chance."

    @property
    def level(self) -> str:
        """The confidence of the intervals."""
        return level_text(self.analysis.settings.portfolio.confidence)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the weights, each with a remedy. Never show the weights without them."""
        singular = (one.warning for one in self.comparison.portfolios if one.warning)
        return (*singular, *sentences.confinement_warnings(self.comparison))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was left out or changed."""
        return self.comparison.notes + market_notes(self.analysis.fit)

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
            (side, {"country": country, **shared}) for side, country in subjects(self.analysis.fit, settings.country)
        ]

    @property
    def most_moved(self) -> IntArray:
        """The positions of the industries, first those whose weights volatilities and correlations move most."""
        moved = np.abs(self.comparison.from_volatilities) + np.abs(self.comparison.from_correlations)
        return np.argsort(-moved, kind="stable")

    @cached_property
    def weights_table(self) -> Table:
        """Both portfolios and their difference, the largest holdings first."""
        comparison = self.comparison
        first, second = comparison.portfolios
        columns = industry_columns(comparison.industries, self.analysis) | {
            f"In {first.name}": (first.weights, PERCENT),
            f"In {second.name}": (second.weights, PERCENT),
            "Difference": (comparison.difference, PERCENT),
            "Interval from": (comparison.difference_interval[0], PERCENT),
            "Interval to": (comparison.difference_interval[1], PERCENT),
            "Beyond noise": (np.where(comparison.beyond_noise, "Yes", ""), None),
        }
        caption = (
            f"{self.basis} The {self.level} interval is for one difference alone; beyond noise is stricter, since it "
            f"allows for having looked at every industry. {flagged_caption(comparison.industries, self.analysis)}"
        )
        title = f"Minimum-variance weights: {first.name} against {second.name}"
        table = Table.of("weights", title, columns, doubted(caption, bool(first.warning or second.warning)))
        return table.in_order(comparison.order)

    @cached_property
    def sources_table(self) -> Table:
        """Each difference in weight, and its two parts."""
        comparison = self.comparison
        columns: Columns = {
            "Industry": (comparison.industries, None),
            "Difference": (comparison.difference, PERCENT),
            "From volatilities": (comparison.from_volatilities, PERCENT),
            "From correlations": (comparison.from_correlations, PERCENT),
        }
        caption = f"{self.direction} The two parts add up to it, and can pull opposite ways."
        return Table.of("weight-sources", "Where the differences come from", columns, caption).in_order(self.most_moved)

    @cached_property
    def industries_table(self) -> Table:
        """Every selected industry: whether it was used, and how much data stands behind it."""
        markets = [one.market for one in self.comparison.portfolios]
        period = markets[0].own.frequency.period
        lacking = ~np.array([market.available for market in markets])
        used = np.select([~self.comparison.allowed, lacking.any(axis=0)], ["Excluded", "Too few returns"], "Yes")
        columns: Columns = {"Industry": (markets[0].own.industries, None), "Used": (used, None)}
        for market in markets:
            if len(market.own.countries) > 1:
                columns[f"Countries in {market.name}"] = (market.countries_behind, INTEGER)
        for market in markets:
            columns[f"{period.capitalize()}s in {market.name}"] = (market.periods_behind, INTEGER)
        caption = f"A series counts if it has {markets[0].requirement}. An industry is used if both sides have one."
        return Table.of("portfolio-industries", "The data behind each industry", columns, caption)

    @cached_property
    def risk_table(self) -> Table:
        """Each weight's own interval and its share of the risk."""
        both, order = self.comparison.portfolios, self.comparison.order
        columns: Columns = {
            "Portfolio": ([one.name for one in both for _ in order], None),
            "Industry": ([self.comparison.industries[position] for position in order] * 2, None),
            "Volatility alone": (np.concatenate([one.industry_volatilities[order] for one in both]), PERCENT),
            "Weight": (np.concatenate([one.weights[order] for one in both]), PERCENT),
            "Interval from": (np.concatenate([one.interval[0, order] for one in both]), PERCENT),
            "Interval to": (np.concatenate([one.interval[1, order] for one in both]), PERCENT),
            "Share of the risk": (np.concatenate([one.risk_contributions[order] for one in both]), PERCENT),
        }
        caption = (
            f"The {self.level} interval is the weight's. Under minimum variance a share of the risk is close to the "
            "weight; it departs where a limit binds or the covariance is not the sample's."
        )
        return Table.of("risk-contributions", "Each industry's risk", columns, caption)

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
            "Effective holdings": ([one.effective_holdings for one in both], NUMBER),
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


def analyse_portfolio(analysis: Analysis) -> PortfolioAnalysis:
    """The one path from an analysis to its portfolios."""
    return PortfolioAnalysis(analysis, fit_portfolios(analysis.fit, analysis.settings.portfolio))


def weight_options(settings: PortfolioSettings) -> dict[str, Any]:
    """The keywords of `gmv_weights`. `PortfolioAnalysis.covariance_options` leaves out the excluded industries."""
    return asdict(settings.limits)


def industry_columns(industries: Sequence[str], analysis: Analysis) -> Columns:
    """The first two columns of a table of weights: the industry, and whether the comparison flagged it."""
    flagged = np.where(np.isin(industries, analysis.flagged_industries), "Yes", "")
    return {"Industry": (industries, None), "Flagged": (flagged, None)}


def confirmed_phrase(analysis: Analysis) -> str:
    """What it means that an industry is flagged."""
    return f"industries whose correlations are confirmed to differ between {listing(analysis.names)}"


def flagged_caption(industries: Sequence[str], analysis: Analysis) -> str:
    """What the column of flags says."""
    if set(industries) & set(analysis.flagged_industries):
        return f"Flagged: {confirmed_phrase(analysis)}."
    return "No industry is flagged for correlations that differ."


def doubted(caption: str, near_singular: bool) -> str:
    """A table can travel alone, so its caption repeats the gist of any warning."""
    if near_singular:
        return f"{caption} Take care: the covariance is close to singular, so these weights are unreliable."
    return caption


def market_notes(fit: Fit) -> tuple[str, ...]:
    """A reminder, if the tests ran net of the market, that the portfolios did not."""
    return ("The portfolios use the returns as loaded, with the market in them.",) if fit.method.remove_market else ()
