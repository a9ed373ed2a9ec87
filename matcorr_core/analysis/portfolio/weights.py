"""What a comparison means for minimum-variance portfolios: ready tables and sentences for every page and export."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from matcorr_core.analysis.compare.analysis import Analysis
from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.analysis.portfolio.fit import fit_portfolios, subjects
from matcorr_core.document.table import FINE_PERCENT, INTEGER, NUMBER, PERCENT, Columns, Table
from matcorr_core.portfolio import wording
from matcorr_core.portfolio.comparison import Comparison
from matcorr_core.portfolio.covariance.estimators import LABELS
from matcorr_core.portfolio.optimise.risk import effective_holdings, gross_exposure
from matcorr_core.portfolio.settings import PortfolioSettings
from matcorr_core.text import level_text, listing

#: A table can travel alone, so its caption repeats the gist of any warning.
UNRELIABLE = " Take care: the covariance is close to singular, so these weights are unreliable."


@dataclass(frozen=True, eq=False)
class PortfolioAnalysis:
    """The two portfolios of an analysis."""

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

    @cached_property
    def weights_table(self) -> Table:
        """Both portfolios and their difference, the largest holdings first."""
        comparison, level = self.comparison, level_text(self.analysis.settings.portfolio.confidence)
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
            f"{self.basis} Flagged: its correlations are confirmed to differ between {listing(self.analysis.names)}. "
            f"The {level} interval is for one difference; beyond noise also allows for having looked at every industry."
        )
        title = f"Minimum-variance weights: {first.name} against {second.name}"
        table = Table.of("weights", title, columns, caption + UNRELIABLE * bool(self.warnings))
        return table.in_order(comparison.order)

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


def analyse_portfolio(analysis: Analysis) -> PortfolioAnalysis:
    """The one path from an analysis to its portfolios."""
    return PortfolioAnalysis(analysis, fit_portfolios(analysis.fit, analysis.settings.portfolio))


def weight_options(settings: PortfolioSettings) -> dict[str, Any]:
    """The keywords of `gmv_weights`. `PortfolioAnalysis.covariance_options` leaves out the excluded industries."""
    return asdict(settings.limits)


def industry_columns(industries: Sequence[str], analysis: Analysis) -> Columns:
    """The first two columns of a table of weights: the industry, and whether the comparison flagged it."""
    flagged = analysis.flagged_industries
    return {"Industry": (industries, None), "Flagged": (["Yes" * (name in flagged) for name in industries], None)}


def market_notes(fit: Fit) -> tuple[str, ...]:
    """A reminder, if the tests ran net of the market, that the portfolios did not."""
    return ("The portfolios use the returns as loaded, with the market in them.",) if fit.method.remove_market else ()
