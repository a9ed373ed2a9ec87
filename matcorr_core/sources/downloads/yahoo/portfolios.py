"""Equal-weighted industry portfolios in US dollars, from chosen countries or from a table of tickers."""

from collections.abc import Iterable, Sequence

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.sources.downloads.cache import start_of_month
from matcorr_core.sources.downloads.choices import (
    DEFAULT_FIRST_YEAR,
    DEFAULT_PER_SECTOR,
    MOST_PER_SECTOR,
    Stock,
    checked_stocks,
    country_codes,
    require_year,
)
from matcorr_core.sources.downloads.job import Options
from matcorr_core.sources.downloads.outcome import Download, Failure
from matcorr_core.sources.downloads.yahoo.job import YahooJob
from matcorr_core.sources.downloads.yahoo.largest import largest_stocks
from matcorr_core.sources.downloads.yahoo.rates import monthly_rates
from matcorr_core.sources.downloads.yahoo.service import MARKETS, main_unit
from matcorr_core.text import listing

METHOD = (
    "Stocks are weighted equally each month. Returns are in US dollars with dividends reinvested; the risk-free rate "
    "is not subtracted, and the unfinished month is left out."
)
SURVIVORSHIP = (
    "Survivorship bias: these stocks are listed today, so companies that failed or were taken over are missing. "
    "Past returns look better than they were, and correlations may differ from the whole market's."
)


def download_yahoo(
    countries: Iterable[str],
    *,
    per_sector: int = DEFAULT_PER_SECTOR,
    first_year: int = DEFAULT_FIRST_YEAR,
    options: Options | None = None,
) -> Download:
    """Portfolios of each country's ``per_sector`` largest domestic stocks in each of Yahoo's 11 sectors."""
    codes = country_codes(countries, MARKETS)
    require_year(first_year)
    if not 1 <= per_sector <= MOST_PER_SECTOR:
        raise InputError(f"A sector cannot hold {per_sector} stocks. Choose from 1 to {MOST_PER_SECTOR}.")
    job = YahooJob(options)
    stocks = largest_stocks(job, codes, per_sector, until=0.4)
    if not stocks and not job.failures:
        job.failures.append(Failure("The search for stocks", "Yahoo lists no domestic stock that trades enough"))
    return _portfolios(job, stocks, first_year)


def download_tickers(
    stocks: Sequence[Stock], *, first_year: int = DEFAULT_FIRST_YEAR, options: Options | None = None
) -> Download:
    """Portfolios of the ``stocks`` in a table from `read_tickers`."""
    require_year(first_year)
    return _portfolios(YahooJob(options), checked_stocks(pd.DataFrame(stocks)), first_year)


def _portfolios(job: YahooJob, stocks: Sequence[Stock], first_year: int) -> Download:
    converter = _Converter(job, first_year)
    tables, repaired, lacked_hourly, cut_short = [], [], [], []
    for stock in job.steps(stocks):
        ticker = stock["ticker"]
        prices = job.month_ends(ticker, first_year)
        if prices is None:
            continue
        local = pd.Series(prices["closes"], dtype=float)
        local.index = pd.to_datetime(local.index, format="%Y-%m") + pd.offsets.MonthEnd(0)
        dollars = converter.in_dollars(ticker, local, prices["currency"])
        if dollars is None:
            continue
        if prices["repaired"]:
            repaired.append(ticker)
        if prices.get("lacked_hourly"):
            lacked_hourly.append(ticker)
        if len(dollars) < len(local):
            cut_short.append(ticker)
        tables.append(pd.DataFrame({"date": dollars.index, **stock, "price": dollars.to_numpy()}))
    if not tables:
        raise job.error()
    job.notes += [METHOD, SURVIVORSHIP]
    if repaired:
        job.notes.append(f"yfinance repaired units, splits, dividends or missing prices of {listing(repaired)}.")
    if lacked_hourly:
        job.notes.append(
            f"Yahoo gave no hourly prices for {listing(lacked_hourly)}, so a missing day or an unexplained jump could "
            "not be checked against them. Units, splits and dividends were still repaired."
        )
    if cut_short:
        job.notes.append(f"Months without an exchange rate were left out for {listing(cut_short)}.")
    job.notes += converter.notes
    return job.finish_rows(tables, values="levels", drop_suspects=True)


class _Converter:
    """Turns month-end prices into dollars, asking for each currency's rates once."""

    def __init__(self, job: YahooJob, first_year: int) -> None:
        self.notes: list[str] = []
        self._job = job
        self._first_year = first_year
        self._rates: dict[str, pd.Series | None] = {}

    def in_dollars(self, ticker: str, local: pd.Series, unit: str | None) -> pd.Series | None:
        """The months of ``local`` that have a rate. None, with the failure listed, if the stock cannot be used."""
        if not unit:
            self._job.failures.append(Failure(ticker, "Yahoo does not say which currency its prices are in"))
            return None
        currency, subunits = main_unit(unit)
        if currency == "USD":
            return local
        if currency not in self._rates:
            self._rates[currency] = self._fetch_rates(currency)
        rates = self._rates[currency]
        if rates is None:
            reason = f"without the rate of {currency}, prices cannot be turned into dollars"
            self._job.failures.append(Failure(ticker, reason))
            return None
        return (local / subunits / rates).dropna()

    def _fetch_rates(self, currency: str) -> pd.Series | None:
        days = self._job.daily_rates(currency, self._first_year)
        if days is None:
            return None
        rates = monthly_rates(currency, days, until=f"{start_of_month():%Y-%m-%d}")
        self.notes += rates.notes
        return rates.closes
