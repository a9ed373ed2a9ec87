"""Which two markets get a portfolio under the settings, and the fitting of those portfolios."""

from dataclasses import replace
from itertools import compress

from matcorr_core.analysis.compare.fit import Fit
from matcorr_core.panel import Panel
from matcorr_core.portfolio.comparison import Comparison, compare_portfolios
from matcorr_core.portfolio.covariance.estimate import Market
from matcorr_core.portfolio.optimise.limits import not_excluded
from matcorr_core.portfolio.settings import PortfolioSettings


def fit_portfolios(fit: Fit, settings: PortfolioSettings) -> Comparison:
    """The slow part, which no threshold changes."""
    excluded = excluded_from(side_returns(fit, 0), fit, settings)
    markets = [_market(fit, side, country) for side, country in subjects(fit, settings.country)]
    return compare_portfolios(markets, replace(settings, excluded=excluded))


def side_returns(fit: Fit, position: int) -> Panel:
    """One side on every selected industry, where the tests saw only those that both sides have."""
    return fit.kind.cut(fit.selection.in_use(fit.panel), fit.selection.sides[position])


def single_countries(fit: Fit) -> tuple[str, ...]:
    """The countries that can have weights of their own, because they share their side with others."""
    return tuple(dict.fromkeys(name for side in fit.sides if len(side.countries) > 1 for name in side.countries))


def excluded_from(panel: Panel, fit: Fit, settings: PortfolioSettings) -> tuple[str, ...]:
    """An industry that the selection left out needs no excluding; one that the data never had is refused."""
    excluded = compress(fit.panel.industries, ~not_excluded(fit.panel.industries, settings.excluded))
    return tuple(name for name in excluded if name in panel.industries)


def subjects(fit: Fit, country: str | None) -> list[tuple[int, str | None]]:
    """Each portfolio's side and country: both sides; one country in both date ranges; or one beside its group."""
    if country not in single_countries(fit):
        return [(0, None), (1, None)]
    if fit.kind.shares_countries:
        return [(0, country), (1, country)]
    side = int(country in fit.sides[1].countries)
    return [(side, country), (side, None)]


def _market(fit: Fit, position: int, country: str | None) -> Market:
    side = side_returns(fit, position)
    if country is None:
        return Market(side, side)
    # Columns are named after the markets, so no two may share a name.
    name = f"{country} ({side.name})" if fit.kind.shares_countries or country == side.name else country
    return Market(side.select(countries=[country], name=name), side)
