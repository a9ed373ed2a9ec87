"""How closely do the countries move with one another: their whole markets, or one industry?"""

import numpy as np
import pandas as pd

from matcorr_core.analysis.markets.fit import FEWEST_COUNTRIES, Markets
from matcorr_core.arrays import FloatArray, observed_mean, off_diagonal
from matcorr_core.document.clustering import cluster
from matcorr_core.document.heatmap import CORRELATION_SCALE, Heatmap
from matcorr_core.document.section import Section
from matcorr_core.document.table import CORRELATION, INTEGER, Measure, Table
from matcorr_core.errors import InputError
from matcorr_core.inference.calibrated import FEWEST_PERIODS
from matcorr_core.inference.calibrated.correlations import labelled_square, own_correlations
from matcorr_core.panel import Panel
from matcorr_core.panel.labels import own_names
from matcorr_core.text import count, listing


def across_title(industry: str | None) -> str:
    """The section's heading."""
    return f"{industry} across countries" if industry else "Markets across countries"


def chosen_industry(markets: Markets) -> str | None:
    """The industry in the settings, if it is among those in use."""
    chosen = markets.settings.markets.industry
    name = own_names([chosen], markets.data.industries)[0] if chosen else None
    return name if name in markets.data.industries else None


def country_returns(data: Panel, industry: str | None) -> FloatArray:
    """One series a country: an industry's returns, or each period's mean over the industries that it has."""
    return data.values[:, data.industries.index(industry)] if industry else observed_mean(data.values, axis=1)[:, 0]


def between_countries(data: Panel, industry: str | None) -> pd.DataFrame:
    """The correlations of the `country_returns`, for the countries that have any. NaN on the diagonal."""
    pairs = own_correlations(country_returns(data, industry)[None])[0]
    table = labelled_square(pairs, pd.Index(data.countries), np.nan)
    return table.dropna(how="all").dropna(how="all", axis="columns")


def across_section(markets: Markets, industry: str | None) -> Section:
    """The clustered heatmap of the whole markets, or of one ``industry``, with its tables."""
    data = markets.data
    correlations = between_countries(data, industry)
    enough = f"{count(FEWEST_PERIODS, data.frequency.period)} in common"
    if correlations.empty:
        raise InputError(
            f"This needs at least {FEWEST_COUNTRIES} countries whose {industry or 'market'} returns have {enough}, "
            f"and no two do. Widen the date window{', or choose another industry' if industry else ''}."
        )
    absent = [country for country in data.countries if country not in correlations.index]
    notes = list(markets.notes)
    if absent:
        notes.append(
            f"Left out, without {industry or 'market'} returns for {enough} with another: {listing(absent, 12)}."
        )
    if data.frequency.period == "day":
        notes.append("Markets in different time zones close at different hours, which lowers daily correlations.")
    name = "markets-industry" if industry else "markets-whole"
    headline = _headline(correlations, industry)
    tables = [_by_country(name, correlations)]
    if not industry:
        tables.append(_by_industry(data))
    return Section(
        across_title(industry),
        (headline, *_within_and_between(correlations, data)),
        markets.doubts,
        (_heatmap(markets, f"{name}-heatmap", headline, correlations, industry),),
        tuple(tables),
        tuple(notes),
        (_every_two(name, correlations),),
    )


def _headline(correlations: pd.DataFrame, industry: str | None) -> str:
    values = correlations.to_numpy()
    subject = f"{industry} returns in {len(values)} countries" if industry else f"The {len(values)} countries' markets"
    mean, lowest, highest = (CORRELATION(summary(values)) for summary in (np.nanmean, np.nanmin, np.nanmax))
    if lowest == highest:
        return f"{subject} have a correlation of {mean} with each other."
    return f"{subject} have a mean correlation of {mean} with one another, from {lowest} to {highest}."


def _within_and_between(correlations: pd.DataFrame, data: Panel) -> tuple[str, ...]:
    grouped = [country for country in correlations.index if country in data.group_of]
    groups = np.array([data.group_of[country] for country in grouped])
    values = correlations.loc[grouped, grouped].to_numpy()
    same = groups[:, None] == groups
    within, between = (pd.Series(values[cells]).mean() for cells in (same, ~same))
    if np.isnan(within + between):
        return ()
    return (f"The mean is {CORRELATION(within)} within a group, and {CORRELATION(between)} between groups.",)


def _heatmap(markets: Markets, name: str, title: str, correlations: pd.DataFrame, industry: str | None) -> Heatmap:
    values, countries = correlations.to_numpy(), list(correlations.index)
    present = 1.0 - np.isnan(country_returns(markets.data.select(countries=countries), industry))
    details = (
        Measure("Correlation", values, CORRELATION),
        Measure(f"{markets.data.frequency.period.capitalize()}s", off_diagonal(present @ present.T), INTEGER),
    )
    basis = "" if industry else "A market is the equal-weighted mean of a country's industries. "
    subtitle = f"{basis}Alike countries are placed together to be easier to read; the branches are not a finding."
    if np.isnan(values).sum() > len(values):
        subtitle += f" Blank pairs have under {count(FEWEST_PERIODS, markets.data.frequency.period)} in common."
    heatmap = Heatmap(
        name, title, subtitle, markets.provenance, countries, countries, values, CORRELATION_SCALE, details
    )
    # For the order alone, a pair with no correlation counts as an average one.
    filled = np.nan_to_num(values, nan=np.nanmean(values))
    np.fill_diagonal(filled, 1)
    return heatmap.clustered(cluster(filled))


def _by_country(name: str, correlations: pd.DataFrame) -> Table:
    means = correlations.mean().sort_values(kind="stable")
    columns = {"Country": (means.index, None), "Mean correlation": (means, CORRELATION)}
    caption = "Each country's mean correlation with the others. The lowest, which diversify most, come first."
    return Table.of(f"{name}-countries", "Who moves least with the rest", columns, caption)


def _by_industry(data: Panel) -> Table:
    """From the industries that move most alike across borders to the most local."""
    pairs = own_correlations(data.values.transpose(1, 0, 2))
    means = observed_mean(pairs, axis=1)[:, 0]
    columns = {
        "Industry": (data.industries, None),
        "Mean correlation between countries": (means, CORRELATION),
        "Pairs of countries": (np.isfinite(pairs).sum(axis=1), INTEGER),
    }
    caption = "Spreading an industry over countries diversifies most where this is low."
    table = Table.of("markets-whole-industries", "Each industry across countries", columns, caption)
    return table.in_order(np.argsort(-means, kind="stable"))


def _every_two(name: str, correlations: pd.DataFrame) -> Table:
    rows, columns = np.nonzero(np.triu(correlations.notna()))
    table = {
        "Country": (correlations.index[rows], None),
        "Other country": (correlations.index[columns], None),
        "Correlation": (correlations.to_numpy()[rows, columns], CORRELATION),
    }
    return Table.of(f"{name}-pairs", "Every two countries", table)
