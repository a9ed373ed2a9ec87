"""What the user can ask for, checked before any request is made."""

from collections.abc import Collection, Iterable

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import country_code
from matcorr_core.readers import read_text_table
from matcorr_core.readers.formats.files import Source
from matcorr_core.sources.downloads.cache import start_of_month
from matcorr_core.text import listing

#: Yahoo's exchange rates begin in December 2003, and few emerging markets have whole sectors much before.
DEFAULT_FIRST_YEAR = 2005
EARLIEST_YEAR = 1926
DEFAULT_PER_SECTOR, MOST_PER_SECTOR = 3, 25
#: Global Factor Data's weightings: our name, then its own and how stocks are weighted under it.
WEIGHTINGS = {
    "value": ("vw", "by market value"),
    "capped": ("vw_cap", "by capped market value"),
    "equal": ("ew", "equally"),
}

#: One row of the user's table of tickers: ticker, country, industry and perhaps group.
Stock = dict[str, str]
MOST_TICKERS = 5000
TICKERS_TEMPLATE = """ticker,country,industry
SAP.DE,Germany,Technology
ALV.DE,Germany,Financials
SGE.L,United Kingdom,Technology
HSBA.L,United Kingdom,Financials
"""
_COLUMNS = ["ticker", "country", "industry"]


def country_codes(countries: Iterable[str], offered: Collection[str] | None = None) -> list[str]:
    """The ISO code of each country once, refusing names that are unknown or not among ``offered``."""
    codes = {country: country_code(country) for country in countries}
    if not codes:
        raise InputError("No country is chosen. Choose at least one.")
    unknown = [country for country, code in codes.items() if code is None]
    if unknown:
        raise InputError(f"There is no country called {listing(unknown)}. Use an English name or an ISO code.")
    absent = [country for country, code in codes.items() if offered and code not in offered]
    if absent:
        raise InputError(
            f"No stock exchange is known for {listing(absent)}. Leave it out, or supply a table of tickers."
        )
    return list(dict.fromkeys(filter(None, codes.values())))


def require_year(first_year: int) -> None:
    latest = start_of_month().year
    if not EARLIEST_YEAR <= first_year <= latest:
        raise InputError(f"The first year cannot be {first_year}. Choose one from {EARLIEST_YEAR} to {latest}.")


def read_tickers(source: Source) -> list[Stock]:
    """The rows of a table of tickers, from a file in any format that `read_panel` takes."""
    return checked_stocks(read_text_table(source, _COLUMNS))


def checked_stocks(stocks: pd.DataFrame) -> list[Stock]:
    """The rows of ``stocks``, refused unless each is complete and has a ticker of its own."""
    if not 1 <= len(stocks) <= MOST_TICKERS:
        raise InputError(f"The table of tickers has {len(stocks):,} rows. Give it from 1 to {MOST_TICKERS:,}.")
    columns = [*_COLUMNS, "group"] if "group" in stocks else _COLUMNS
    stocks = stocks.reindex(columns=columns, fill_value="").fillna("")
    for column in _COLUMNS:
        rows = stocks.index[stocks[column] == ""].tolist()
        if rows:
            raise InputError(f"The table of tickers has no {column} in row {listing(rows)}. Fill it in.")
    stocks = stocks.assign(ticker=stocks["ticker"].str.upper())
    repeated = stocks.loc[stocks["ticker"].duplicated(), "ticker"].unique().tolist()
    if repeated:
        raise InputError(f"The table of tickers lists {listing(repeated)} more than once. Keep one row a stock.")
    return stocks.to_dict("records")
