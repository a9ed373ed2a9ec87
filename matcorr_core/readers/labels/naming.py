"""Give every series a country and an industry, from its own name or from where it stands."""

import re
from dataclasses import replace

import numpy as np

from matcorr_core.errors import InputError
from matcorr_core.panel.sectors import is_known_industry
from matcorr_core.readers.labels.series_names import (
    are_tickers,
    country_in,
    is_generic,
    split_names,
    stem_of,
    ticker_country,
)
from matcorr_core.readers.observations import Label, Observations, clean_label
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.questions import LabelQuestion
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.extraction import Extract
from matcorr_core.readers.tables.finding import Table, titles_in
from matcorr_core.readers.vocabulary import is_risk_free
from matcorr_core.text import count, listing

_LONGEST_TITLE = 80


def own_name(table: Table) -> str:
    """The country above a table, or its sheet's name, unless that says nothing."""
    titles = [title for title in table.titles[:1] if country_in(title, codes=False) == title]
    return next((clean_label(name) for name in (*titles, table.grid.sheet) if not is_generic(name)), "")


def name_series(table: Table, found: Extract, options: FileOptions, report: FileReport) -> Observations:
    """The table's observations, each with a country and an industry. Series that have neither are asked about."""
    observations = found.observations
    rates = [label.name for label in observations.labels if label.name and is_risk_free(label.name)]
    if rates:
        report.note(f"{rates[0]} is a risk-free rate, not an industry, and was left out.")
        observations = observations.where_label(lambda label: not is_risk_free(label.name))
    labels = list(observations.labels)
    if not any(label.name or label.industry or label.ticker or label.country for label in labels):
        labels = [_lone_series(table, label, options) for label in labels]
    labels = _split(labels, options)
    if not any(label.industry or label.ticker for label in labels):
        industry = options.industry or _industry_of_table(table, observations, report)
        report.guess("industry", industry)
        labels = [label._replace(industry=industry) for label in labels]
    if not any(label.country for label in labels):
        country = options.country or _country_of_table(table, found.is_crsp)
        labels = [label._replace(country=ticker_country(label.ticker) or country) for label in labels]
        if country:
            report.guess("country", country)
        if country and not options.country:
            report.note(
                "The country was taken from the name of the file or the sheet, or from the text above the table."
            )
    if options.labels or options.country or options.industry:
        labels = [_relabelled(label, options) for label in labels]
    return _without_unlabelled(table, replace(observations, labels=labels), report)


def _lone_series(table: Table, label: Label, options: FileOptions) -> Label:
    """A table of one nameless series goes by the name of its sheet or file."""
    name = own_name(table) or stem_of(table.grid.file)
    if options.industry:
        return label
    industry = split_names([name])[name][1]
    return label._replace(name=name) if is_known_industry(industry) else label._replace(ticker=name)


def _split(labels: list[Label], options: FileOptions) -> list[Label]:
    """Turn each label's ``name`` into what it holds: a ticker, an industry, or a country and an industry."""
    names = list(dict.fromkeys(label.name for label in labels if label.name and not is_risk_free(label.name)))
    if not names:
        return labels
    has_countries, has_industries = (any(getattr(label, role) for label in labels) for role in ("country", "industry"))
    if has_industries:
        role = "ticker" if has_countries else "country"
        return [label._replace(**{role: getattr(label, role) or label.name}) for label in labels]
    if not has_countries and are_tickers(names):
        return [label._replace(ticker=label.ticker or label.name) for label in labels]
    if options.industry and not has_countries:
        return [label._replace(country=label.name) for label in labels]
    splits = split_names(names)
    if has_countries and not all(country for country, _ in splits.values()):
        splits = {}
    return [
        label._replace(country=label.country or country, industry=industry, ticker="")
        for label in labels
        for country, industry in [splits.get(label.name, ("", label.name))]
    ]


def _industry_of_table(table: Table, observations: Observations, report: FileReport) -> str:
    """A table that names only countries holds one industry, unless it has several values a country and date."""
    if len(np.unique([observations["label"], observations["day"]], axis=1).T) < len(observations):
        raise InputError(
            f"{table.grid.name} has several rows for one country and date, but no column of industries to tell them "
            "apart. Add a column called industry."
        )
    name = own_name(table) or stem_of(table.grid.file)
    report.note(f"No industry is named, so the series are taken for one, called {name}.")
    return name


def _country_of_table(table: Table, is_crsp: bool) -> str:
    """The country in the table's own name, the file's name or a title; or one that CRSP implies."""
    titles = [title for title in (*table.titles, *titles_in(table.prose)) if len(title) <= _LONGEST_TITLE]
    stem, folder = stem_of(table.grid.file), re.sub(r"/?[^/]*$", "", table.grid.file).rpartition("/")[2]
    found = [country_in(name, codes=True) for name in (own_name(table), stem, folder)]
    found += [country_in(title, codes=False) for title in titles]
    return next(filter(None, found), "United States" if is_crsp else "")


def _relabelled(label: Label, options: FileOptions) -> Label:
    given = options.labels.get(label.name) or options.labels.get(label.ticker)
    if given:
        country, industry = (clean_label(str(part or "")) for part in given)
        # As stocks, series with the same labels are averaged, and one without an industry is left out.
        return label._replace(country=country or label.country, industry=industry, ticker=label.ticker or label.name)
    return label._replace(country=options.country or label.country, industry=label.industry or options.industry or "")


def _without_unlabelled(table: Table, observations: Observations, report: FileReport) -> Observations:
    """Stocks without an industry are left out, if some have one. Any other missing label is refused."""
    used = observations.used_labels()
    named = [label for label in used if label.name or label.ticker]
    report.series |= {label.name or label.ticker: (label.country, label.industry) for label in named}
    if used and not any(label.industry for label in used) and all(label.ticker for label in used):
        raise LabelQuestion(table.grid.file, {label.ticker: label.country for label in used})
    stocks = dict.fromkeys(label.ticker for label in used if label.ticker and not label.industry)
    if stocks:
        report.note(f"Left out the rows of {count(len(stocks), 'series')} that have no industry: {listing(stocks)}.")
        observations = observations.where_label(lambda label: bool(label.industry or not label.ticker))
    lone = [label.name for label in used if label.name and label.industry and not label.country]
    if not any(label.country for label in used):
        name = own_name(table) or stem_of(table.grid.file)
        report.guess("country", name)
        report.note(f"No country is named, so the market is called {name}.")
        observations = replace(observations, labels=[label._replace(country=name) for label in observations.labels])
    elif lone:
        report.note(f"Left out, because their names hold no country: {listing(lone)}.")
        observations = observations.where_label(lambda label: bool(label.country or not label.name))
    for role in ("country", "industry"):
        is_blank = np.array([not getattr(label, role) for label in observations.labels])[observations["label"]]
        if is_blank.any():
            raise InputError(
                f"{observations.quote(int(is_blank.argmax()))} has no {role}. Fill in the {role}, or delete the row."
            )
    return observations
