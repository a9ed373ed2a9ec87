"""The four questions that we put to yfinance, each answered in plain JSON values or with a `Fault`.

yfinance keeps one session and one configuration for the whole process, so the questions take turns.
"""

import re
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from typing import Any, TypeVar
from urllib.parse import urlsplit

import yfinance as yf
from curl_cffi.requests import Response, exceptions
from yfinance.data import YfData
from yfinance.exceptions import YFTickerMissingError

from matcorr_core.sources.downloads.cache import start_of_month
from matcorr_core.sources.downloads.connection import Connection, reply_fault, transport_fault
from matcorr_core.sources.downloads.outcome import BadReply, Busy, Fault, Refused
from matcorr_core.sources.downloads.yahoo.service import PAGE_SIZE, SERVICE

T = TypeVar("T")

_TICKER = re.compile(r"[A-Z0-9^][A-Z0-9.=&_-]*")
_LISTING_FIELDS = (
    "symbol",
    "longName",
    "currency",
    "financialCurrency",
    "marketCap",
    "regularMarketPrice",
    "averageDailyVolume3Month",
)
_turn = threading.Lock()


class Client:
    """yfinance, asking Yahoo or the mirror at ``url``."""

    def __init__(self, url: str) -> None:
        self._url = url
        self._reached = False

    def listings(self, exchanges: Sequence[str], sector: str, page: int) -> list[dict[str, Any]]:
        """One page of a sector's stocks on some exchanges, largest first."""
        venues = yf.EquityQuery("is-in", ["exchange", *exchanges])
        if len(exchanges) == 1:
            venues = yf.EquityQuery("eq", ["exchange", *exchanges])
        query = yf.EquityQuery("and", [venues, yf.EquityQuery("eq", ["sector", sector])])

        def screen() -> list[dict[str, Any]]:
            order = {"sortField": "intradaymarketcap", "sortAsc": False}
            reply = yf.screen(query, offset=page * PAGE_SIZE, size=PAGE_SIZE, session=self._session, **order)
            return [{field: quote.get(field) for field in _LISTING_FIELDS} for quote in reply["quotes"]]

        return self._ask(screen)

    def home_country(self, ticker: str) -> str:
        """The country in the company's profile; empty when it has none."""
        return self._ask(lambda: self._ticker(ticker).info.get("country", ""))

    def month_ends(self, ticker: str, first_day: str) -> dict[str, Any]:
        """The last adjusted close of each finished month, its currency, and how yfinance's repairs went.

        Days are fetched because Yahoo's monthly bars hold the unfinished month and adjust dividends wrongly.
        """

        def prices() -> dict[str, Any]:
            stock = self._ticker(ticker)
            window = {"start": first_day, "end": f"{start_of_month():%Y-%m-%d}", "auto_adjust": True}
            # This shows any fault of the daily prices, and leaves them in yfinance's memory for the repairs.
            if not (stock.history(**window)["Close"] > 0).any():
                raise Fault("Yahoo has no prices for it in these years")
            currency = stock.history_metadata["currency"]
            self._session.has_hourly.clear()
            # Some repairs ask for hourly prices. With exceptions shown, one such failure would cancel all the others.
            with _exceptions(hidden=True):
                days = stock.history(**window, repair=True)
            days = days[days["Close"] > 0]
            if days.empty:
                raise BadReply("the prices came once, and not again when yfinance went to repair them")
            # The dates stay in the exchange's own time zone: in UTC, Tokyo's first of the month is the month before.
            ends = days.groupby(days.index.strftime("%Y-%m")).tail(1)
            return {
                "currency": currency,
                "repaired": "Repaired?" in ends and bool(ends["Repaired?"].any()),
                "lacked_hourly": not all(self._session.has_hourly.values()),
                "closes": dict(zip(ends.index.strftime("%Y-%m"), ends["Close"], strict=True)),
            }

        return self._ask(prices)

    def daily_rates(self, currency: str, first_day: str) -> dict[str, list[float | None]]:
        """Each day's open and close up to today, in units of ``currency`` for one dollar.

        The inverse, such as IDRUSD=X, is too small a number to keep many digits.
        """

        def rates() -> dict[str, list[float | None]]:
            days = self._ticker(f"{currency}=X").history(start=first_day, auto_adjust=False)
            quotes = days[["Open", "Close"]].dropna(how="all")
            if not (quotes > 0).any(axis=None):
                raise Fault("Yahoo has no rates for it in these years")
            rows = quotes.astype(object).where(quotes.notna(), None).to_numpy().tolist()
            return dict(zip(quotes.index.strftime("%Y-%m-%d"), rows, strict=True))

        return self._ask(rates)

    @cached_property
    def _session(self) -> "_Session":
        return _shared_session(self._url)

    def _ticker(self, ticker: str) -> yf.Ticker:
        if not _TICKER.fullmatch(ticker):
            raise Fault("this is not how Yahoo spells a ticker (SAP.DE, 7203.T, BRK-B)")
        return yf.Ticker(ticker, session=self._session)

    def _ask(self, question: Callable[[], T]) -> T:
        with _turn, _exceptions(hidden=False):
            try:
                self._require_network()
                return question()
            except Fault:
                raise
            except Exception as error:  # yfinance lets whatever a bad reply causes escape, KeyError included.
                raise _fault(error, self._session.last_reply) from error
            finally:
                # It remembers bad replies too, which would make every second try fail like the first.
                YfData.cache_get.cache_clear()

    def _require_network(self) -> None:
        """Without this, yfinance would wait for two cookie hosts to time out before it tried the data's."""
        if not self._reached:
            self._session.head(SERVICE.url)
            self._reached = True
        self._session.last_reply = None


class _Session(Connection):
    """Remembers what yfinance does not pass on. Given a mirror, it asks only that.

    Attributes
    ----------
    last_reply : Response or None
        yfinance's exceptions lose its status.
    has_hourly : dict
        For each span of time whose hourly prices a repair asked for, whether they came.
    """

    def __init__(self, url: str) -> None:
        super().__init__(impersonate="chrome")  # As in yfinance's own session.
        self.mirror = None if url == SERVICE.url else url
        self.last_reply: Response | None = None
        self.has_hourly: dict[object, bool] = {}

    def request(self, method: Any, url: str, *arguments: Any, **options: Any) -> Response:
        if self.mirror:
            url = self.mirror + urlsplit(url)._replace(scheme="", netloc="").geturl()
        self.last_reply = None
        query = options.get("params") or {}
        try:
            self.last_reply = super().request(method, url, *arguments, **options)
        finally:
            if query.get("interval") == "1h":
                arrived = self.last_reply is not None and b'"timestamp"' in self.last_reply.content
                self.has_hourly[query.get("period1")] = arrived
        return self.last_reply


@contextmanager
def _exceptions(*, hidden: bool) -> Iterator[None]:
    """Have yfinance answer a failed request with an empty table, or with an exception."""
    before = yf.config.debug.hide_exceptions
    yf.config.debug.hide_exceptions = hidden
    try:
        yield
    finally:
        yf.config.debug.hide_exceptions = before


@cache
def _shared_session(url: str) -> _Session:
    """One session an address, since the token that yfinance holds is only valid with this session's cookie."""
    yf.set_tz_cache_location(_private_folder().name)
    return _Session(url)


@cache
def _private_folder() -> tempfile.TemporaryDirectory[str]:
    """An empty folder for yfinance's own cache. In its usual one, it would unpickle an older version's cookie."""
    return tempfile.TemporaryDirectory(prefix="matcorr-yfinance-", ignore_cleanup_errors=True)


def _fault(error: Exception, reply: Response | None) -> Fault:
    if reply is None and isinstance(error, exceptions.RequestException):
        return transport_fault(error)
    fault = None if reply is None else reply_fault(reply)
    if isinstance(error, YFTickerMissingError) and not isinstance(fault, Busy | Refused):
        return Fault("Yahoo has no prices for it; the ticker may be misspelt, delisted or lack its exchange suffix")
    return fault or BadReply(f"yfinance could not read the reply ({type(error).__name__})")
