"""Give every series a country and an industry, from its own name or from where it stands."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from matcorr_core.errors import InputError
from matcorr_core.panel import limits
from matcorr_core.panel.countries import country_code
from matcorr_core.panel.sectors import is_known_industry, sector_of_fund
from matcorr_core.readers.labels.origins import country_around, lone_series_names, market_names, sheet_names
from matcorr_core.readers.labels.series_names import are_tickers, is_market, split_names, stem_of, ticker_country
from matcorr_core.readers.observations import Label, Observations, clean_label
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.questions import LabelQuestion
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.extraction import Extract
from matcorr_core.readers.vocabulary import is_risk_free
from matcorr_core.text import count, listing


@dataclass(eq=False)
class Naming:
    """One table on its way to labels. ``sheet`` is its sheet's name if that says something, and else empty."""

    found: Extract
    options: FileOptions
    report: FileReport
    observations: Observations
    sheet: str = ""
    is_lone: bool = False

    @property
    def labels(self) -> Sequence[Label]:
        """The labels so far."""
        return self.observations.labels

    @labels.setter
    def labels(self, labels: Sequence[Label]) -> None:
        self.observations = replace(self.observations, labels=labels)

    @property
    def place(self) -> str:
        """What the table is called: by its sheet, or else by its file."""
        return self.sheet or stem_of(self.found.table.grid.file)


def name_series(tables: Sequence[Naming]) -> None:
    """Label the series of all tables, of all files. Each step fills in what the one before it left open."""
    sheets = sheet_names([table.found for table in tables])
    for table in tables:
        table.sheet = sheets[table.found]
        _drop_risk_free(table)
    tables = [table for table in tables if len(table.observations)]
    _name_lone_series([table for table in tables if _is_lone(table)], sheets)
    for table in tables:
        if not table.is_lone:
            table.labels = _split(table.labels, table.options)
        _fill_industry(table)
        _fill_country(table)
        table.labels = [_relabelled(label, table.options) for label in table.labels]
        _tickers_as_industries(table)
    _fill_markets(tables, sheets)


def labelled(table: Naming) -> Observations:
    """A named table's observations. Stocks without an industry are left out; any other missing label is refused."""
    observations, report = table.observations, table.report
    used = observations.used_labels()
    named = [label for label in used if label.name or label.ticker]
    report.series |= {label.name or label.ticker: (label.country, label.industry) for label in named}
    if used and not any(label.industry for label in used) and all(label.ticker for label in used):
        raise LabelQuestion(report.name, {label.ticker: label.country for label in used})
    stocks = dict.fromkeys(label.ticker for label in used if label.ticker and not label.industry)
    if stocks:
        report.note(f"Left out the rows of {count(len(stocks), 'series')} that have no industry: {listing(stocks)}.")
        observations = observations.where_label(lambda label: bool(label.industry or not label.ticker))
    for role in ("country", "industry"):
        is_blank = np.array([not getattr(label, role) for label in observations.labels])[observations["label"]]
        if is_blank.any():
            place = observations.quote(int(is_blank.argmax()))
            if not any(label.industry for label in used):
                raise InputError(
                    f"{table.found.table.grid.name} has several rows for one country and date, but no column of "
                    "industries to tell them apart. Add a column called industry."
                )
            raise InputError(f"{place} has no {role}. Fill in the {role}, or delete the row.")
    return observations


def _drop_risk_free(table: Naming) -> None:
    rates = [label.name for label in table.labels if label.name and is_risk_free(label.name)]
    if rates:
        table.report.note(f"{rates[0]} is a risk-free rate, not an industry, and was left out.")
        table.observations = table.observations.where_label(lambda label: not is_risk_free(label.name))


def _is_lone(table: Naming) -> bool:
    """Whether a table holds one series whose industry is open."""
    if len(table.labels) > 1 or table.options.industry:
        return False
    (label,) = table.labels
    return not label.industry and (label.name or label.ticker) not in table.options.labels and not label.country


def _name_lone_series(tables: list[Naming], sheets: dict[Extract, str]) -> None:
    """The names of all such tables are split together, as the headers of one table are."""
    names = lone_series_names({table.found: table.labels[0].name or table.labels[0].ticker for table in tables}, sheets)
    distinct = list(dict.fromkeys(names.values()))
    splits = {} if are_tickers(distinct) or not distinct else split_names(distinct)
    for table in tables:
        name, (label,) = names[table.found], table.labels
        country, industry = splits.get(name, ("", name))
        if is_market(name) and len(name) > 3:
            country, industry = name, "Market"
        table.labels = [label._replace(country=country, industry=industry, name=name, ticker="")]
        table.is_lone = True
        if name != (label.name or label.ticker):
            table.report.note("The one series is named after its file or its sheet, or by a word in all its rows.")


def _split(labels: Sequence[Label], options: FileOptions) -> Sequence[Label]:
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
    split = []
    for label in labels:
        country, industry = splits.get(label.name, ("", label.name))
        split.append(label._replace(country=label.country or country, industry=industry, ticker=""))
    return split


def _fill_industry(table: Naming) -> None:
    """A table that names only countries holds one industry, unless it has several values a country and date."""
    observations = table.observations
    if any(label.industry or label.ticker for label in table.labels):
        return
    industry = table.options.industry
    if not industry:
        if len(np.unique([observations["label"], observations["day"]], axis=1).T) < len(observations):
            return
        industry = table.place
        table.report.note(f"No industry is named, so the series are taken for one, called {industry}.")
    table.report.guess("industry", industry)
    table.labels = [label._replace(industry=industry) for label in table.labels]


def _fill_country(table: Naming) -> None:
    """From the caller, a ticker's exchange, or the names around the table."""
    first = table.labels[0]
    own = first.name if table.is_lone and first.name == first.industry else ""
    around = table.options.country or country_around(table.found, table.sheet, own)
    stated = {label.country for label in table.labels}
    # A code or an unknown word that opens every name may be any prefix, so another country in the file's name beats it.
    is_doubtful = len(first.country) <= 3 or not is_market(first.country)
    is_prefix = len(stated) == 1 and is_doubtful and first.country in first.name
    is_overruled = is_prefix and around and country_code(around) != country_code(first.country)
    if any(stated) and not is_overruled:
        return
    table.labels = [label._replace(country=ticker_country(label.ticker or own) or around) for label in table.labels]
    if around:
        table.report.guess("country", around)
    if around and not table.options.country:
        table.report.note(
            "The country was taken from the name of the file or the sheet, or from the text above the table."
        )


def _relabelled(label: Label, options: FileOptions) -> Label:
    given = options.labels.get(label.name) or options.labels.get(label.ticker)
    if given:
        country, industry = (clean_label(str(part or "")) for part in given)
        # As stocks, series with the same labels are averaged, and one without an industry is left out.
        return label._replace(country=country or label.country, industry=industry, ticker=label.ticker or label.name)
    if not options.country and not options.industry:
        return label
    return label._replace(country=options.country or label.country, industry=label.industry or options.industry or "")


def _tickers_as_industries(table: Naming) -> None:
    """Tickers that have no industries are one market's series, unless the file puts them in several countries."""
    labels = table.labels
    if any(label.industry or not label.ticker or label.ticker in table.options.labels for label in labels):
        return
    countries = defaultdict(set)
    for label in labels:
        countries[label.ticker].add(label.country)
    markets = set().union(*countries.values())
    is_by_exchange = not any(label.country for label in table.found.observations.labels)
    is_shared = any(len(held) > 1 for held in countries.values())
    if len(countries) > limits.INDUSTRIES or (len(markets) > 1 and not is_by_exchange and not is_shared):
        return
    if len(markets) > 1 and is_by_exchange:
        exchanges = markets - {""}
        market = exchanges.pop() if len(exchanges) == 1 else country_around(table.found, table.sheet)
        labels = [label._replace(country=market) for label in labels]
    table.labels = [
        label._replace(industry=label.ticker, name=label.name or label.ticker, ticker="") for label in labels
    ]
    if not all(is_known_industry(ticker) or sector_of_fund(ticker) for ticker in countries):
        table.report.note("Each ticker is read as an industry of its own. Give them labels to group them.")


def _fill_markets(tables: Sequence[Naming], sheets: dict[Extract, str]) -> None:
    """Name the market of the series that still have no country."""
    unplaced = [table for table in tables if not any(label.country for label in table.observations.used_labels())]
    series = {table.found: frozenset(label.industry.casefold() for label in table.labels) for table in unplaced}
    markets = market_names(series, sheets)
    for market in set(markets.values()):
        names = [name for found in series if markets[found] == market for name in series[found]]
        if 2 * sum(bool(sector_of_fund(name)) for name in names) > len(names):
            markets = {found: "United States" if name == market else name for found, name in markets.items()}
    for table in tables:
        if table.found in markets:
            market = markets[table.found]
            table.report.guess("country", market)
            table.report.note(f"No country is named, so the market is called {market}.")
            table.labels = [label._replace(country=market) for label in table.labels]
        else:
            _place_the_rest(table)


def _place_the_rest(table: Naming) -> None:
    """Series whose names hold no country, among others whose names do."""
    used = table.observations.used_labels()
    rest = [label.name for label in used if label.name and label.industry and not label.country]
    if not rest:
        return
    countries = {label.country for label in used if label.country}
    market = countries.pop() if len(countries) == 1 else table.place
    table.report.note(f"The names of {listing(rest)} hold no country, so they were put in {market}.")
    table.labels = [label._replace(country=label.country or market) if label.name else label for label in table.labels]
