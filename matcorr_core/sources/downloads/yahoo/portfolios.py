"""Equal-weighted industry portfolios in US dollars, from chosen countries or from a table of tickers."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.sources.downloads.choices import (
    DEFAULT_FIRST_YEAR,
    DEFAULT_PER_SECTOR,
    MOST_PER_SECTOR,
    country_codes,
    require_year,
)
from matcorr_core.sources.downloads.job import Options
from matcorr_core.sources.downloads.outcome import Download, Failure
from matcorr_core.sources.downloads.rows import panel_of
from matcorr_core.sources.downloads.yahoo.job import YahooJob
from matcorr_core.sources.downloads.yahoo.largest import largest_stocks
from matcorr_core.sources.downloads.yahoo.service import EXCHANGES, main_unit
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
    codes = country_codes(countries, EXCHANGES)
    require_year(first_year)
    if not 1 <= per_sector <= MOST_PER_SECTOR:
        raise InputError(f"A sector cannot hold {per_sector} stocks. Choose from 1 to {MOST_PER_SECTOR}.")
    job = YahooJob(options)
    stocks = largest_stocks(job, codes, per_sector, until=0.4)
    if stocks.empty and not job.failures:
        job.failures.append(Failure("The search for stocks", "Yahoo lists no domestic stock that trades enough"))
    return _portfolios(job, stocks, first_year)


def download_tickers(
    stocks: pd.DataFrame, *, first_year: int = DEFAULT_FIRST_YEAR, options: Options | None = None
) -> Download:
    """Portfolios of the ``stocks`` in a table from `read_tickers`."""
    require_year(first_year)
    return _portfolios(YahooJob(options), stocks, first_year)


def _portfolios(job: YahooJob, stocks: pd.DataFrame, first_year: int) -> Download:
    rates: dict[str, pd.Series | None] = {}
    tables, repaired, cut_short = [], [], []
    for stock in job.steps(stocks.to_dict("records")):
        ticker = stock["ticker"]
        prices = job.month_ends(ticker, ticker, first_year)
        if prices is None:
            continue
        local = _closes(prices)
        dollars = _in_dollars(job, ticker, local, prices["currency"], rates, first_year)
        if dollars is None:
            continue
        repaired += [ticker] if prices["repaired"] else []
        cut_short += [ticker] if len(dollars) < len(local) else []
        tables.append(pd.DataFrame({"date": dollars.index, **stock, "price": dollars.to_numpy()}))
    if not tables:
        raise job.error()
    job.notes += [METHOD, SURVIVORSHIP]
    if repaired:
        job.notes.append(f"yfinance repaired units, splits, dividends or missing prices of {listing(repaired)}.")
    if cut_short:
        job.notes.append(f"Months without an exchange rate were left out for {listing(cut_short)}.")
    return job.finish(panel_of(tables, values="levels", drop_suspects=True))


def _in_dollars(
    job: YahooJob, ticker: str, local: pd.Series, unit: str | None, rates: dict[str, pd.Series | None], first_year: int
) -> pd.Series | None:
    """Month-end prices at month-end exchange rates. ``rates`` keeps each currency's, so that it is asked for once."""
    if not unit:
        job.failures.append(Failure(ticker, "Yahoo does not say which currency its prices are in"))
        return None
    currency, subunits = main_unit(unit)
    if currency == "USD":
        return local
    if currency not in rates:
        # Units for one dollar. The inverse, such as IDRUSD=X, is too small a number to keep many digits.
        answer = job.month_ends(f"The exchange rate of {currency}", f"{currency}=X", first_year)
        rates[currency] = None if answer is None else _closes(answer)
    if (rate := rates[currency]) is None:
        job.failures.append(Failure(ticker, f"without the rate of {currency}, prices cannot be turned into dollars"))
        return None
    return (local / subunits / rate).dropna()


def _closes(prices: dict[str, Any]) -> pd.Series:
    closes = pd.Series(prices["closes"], dtype=float)
    return closes.set_axis(pd.to_datetime(closes.index, format="%Y-%m") + pd.offsets.MonthEnd(0))
