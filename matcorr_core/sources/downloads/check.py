"""Try each service with the smallest download that goes through all of its client code."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from matcorr_core.errors import InputError
from matcorr_core.sources.downloads.cache import start_of_month
from matcorr_core.sources.downloads.french import download_french
from matcorr_core.sources.downloads.global_factors import download_global_factors
from matcorr_core.sources.downloads.job import Options
from matcorr_core.sources.downloads.outcome import Download, DownloadError, by_reason
from matcorr_core.sources.downloads.yahoo.job import YahooJob
from matcorr_core.sources.downloads.yahoo.largest import domestic_stocks
from matcorr_core.sources.downloads.yahoo.portfolios import download_tickers
from matcorr_core.text import listing

_FRESH = Options(cache="refresh")


@dataclass(frozen=True)
class Finding:
    """Whether one service works, with what arrived or what went wrong."""

    service: str
    works: bool
    detail: str


def check_services() -> Iterator[Finding]:
    """One finding for each service as it comes in. No saved copy is used."""
    trials: dict[str, Callable[[], str]] = {
        "Global Factor Data": lambda: _whole(download_global_factors(["USA", "IND"], options=_FRESH)),
        "French's data library": lambda: _whole(download_french(options=_FRESH)),
        "Yahoo's search for stocks": _yahoo_search,
        "Yahoo's prices": _yahoo_prices,
    }
    for service, trial in trials.items():
        try:
            yield Finding(service, True, trial())
        except InputError as error:
            yield Finding(service, False, str(error))


def _whole(download: Download) -> str:
    if download.failures:
        raise DownloadError(" ".join(by_reason(download.failures)))
    return download.panel.describe()


def _yahoo_search() -> str:
    """Germany's list is full of cross-listings, so it takes both the screener and the profiles."""
    job = YahooJob(_FRESH)
    tickers, _ = domestic_stocks(job, "DEU", "Technology", 2)
    if job.failures:
        raise job.error()
    if not tickers:
        raise DownloadError("No German technology stock was found.")
    return f"Germany's largest technology stocks are {listing(tickers)}"


def _yahoo_prices() -> str:
    """One stock each in dollars, euros and pence."""
    stocks = [
        {"ticker": "XOM", "country": "United States", "industry": "Energy"},
        {"ticker": "SAP.DE", "country": "Germany", "industry": "Technology"},
        {"ticker": "BP.L", "country": "United Kingdom", "industry": "Energy"},
    ]
    return _whole(download_tickers(stocks, first_year=start_of_month().year - 2, options=_FRESH))
