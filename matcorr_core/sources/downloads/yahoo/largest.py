"""Find each sector's largest domestic stocks.

Yahoo's screener knows where a stock is listed but not where the company is at home, so Apple tops the list in
Frankfurt and in Mexico City. A profile does give the home, but takes three requests, so cheap signs come first.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import Any

from matcorr_core.panel.countries import country_code, country_name
from matcorr_core.sources.downloads.choices import Stock
from matcorr_core.sources.downloads.yahoo.job import YahooJob
from matcorr_core.sources.downloads.yahoo.service import MARKETS, PAGE_SIZE, SECTORS, main_unit
from matcorr_core.text import count, listing

Listing = dict[str, Any]

#: The share of its market value that a listing must trade a day. Home listings of large companies trade around
#: 0.3%; most cross-listings and preferred shares trade far below this bound, at stale prices.
_LEAST_TURNOVER = 0.00002
#: Companies of many countries keep their books in these, so they say nothing about a company's home.
_SHARED_CURRENCIES = ("USD", "EUR")
#: How far down one sector's list to look before settling for fewer stocks.
_MOST_PAGES, _MOST_PASSED_OVER = 4, 25


def largest_stocks(job: YahooJob, countries: Sequence[str], per_sector: int, until: float) -> list[Stock]:
    """Rows of ticker, country and industry. The search takes the job's progress to ``until``."""
    rows, foreign, short = [], [], []
    for country, sector in job.steps(list(product(countries, SECTORS)), until):
        tickers, passed_over = domestic_stocks(job, country, sector, per_sector)
        foreign += passed_over
        if len(tickers) < per_sector:
            short.append(f"{sector} in {country_name(country)} ({len(tickers)})")
        rows += [{"ticker": ticker, "country": country_name(country), "industry": sector} for ticker in tickers]
    job.notes.append(
        f"Each sector holds {count(per_sector, 'domestic stock')}, today's largest, one share class a company. "
        f"Listings that trade under {_LEAST_TURNOVER:.3%} of their market value a day were passed over, and so were "
        "those with both prices and books in another country's currency."
    )
    if foreign:
        job.notes.append(
            f"Passed over because Yahoo's profile gives another home country, or none: {listing(foreign)}."
        )
    if short:
        job.notes.append(f"Fewer stocks than that were found for {listing(short)}.")
    return rows


def domestic_stocks(job: YahooJob, country: str, sector: str, wanted: int) -> tuple[list[str], list[str]]:
    """Up to ``wanted`` tickers of one sector, largest first, and the foreign ones passed over on the way."""
    domestic: list[str] = []
    foreign: list[str] = []
    for stock in islice(_traded_companies(job, country, sector), wanted + _MOST_PASSED_OVER):
        ticker = stock["symbol"]
        home = country if _own_currency(stock) == MARKETS[country].currency else job.home_country(ticker)
        if home is None:
            continue
        if country_code(home) == country:
            domestic.append(ticker)
        else:
            foreign.append(ticker)
        if len(domestic) == wanted:
            break
    return domestic, foreign


def _traded_companies(job: YahooJob, country: str, sector: str) -> Iterator[Listing]:
    """The most traded listing of each company, largest company first. A page is fetched only when it is reached."""
    seen: set[str] = set()
    for page in range(_MOST_PAGES):
        listings = job.listings(country, sector, page) or []
        companies: dict[str, list[Listing]] = {}
        for stock in listings:
            is_foreign = _own_currency(stock) not in (None, MARKETS[country].currency)
            if not is_foreign and _turnover(stock) >= _LEAST_TURNOVER:
                companies.setdefault(stock["longName"] or stock["symbol"], []).append(stock)
        yield from (max(classes, key=_turnover) for name, classes in companies.items() if name not in seen)
        seen.update(companies)
        if len(listings) < PAGE_SIZE:
            return


def _turnover(stock: Listing) -> float:
    if not stock["marketCap"]:
        return 0
    # London's prices are in pence, but its market values in pounds.
    price = (stock["regularMarketPrice"] or 0) / main_unit(stock["currency"])[1]
    return price * (stock["averageDailyVolume3Month"] or 0) / stock["marketCap"]


def _own_currency(stock: Listing) -> str | None:
    """The currency of both prices and books, if that shows a home, as Toyota's yen do in London."""
    books = stock["financialCurrency"]
    shows_a_home = books not in _SHARED_CURRENCIES and books == main_unit(stock["currency"])[0]
    return books if shows_a_home else None
