"""Yahoo's answers by way of a `Job`: cached as JSON, retried, and listed when they fail."""

import json
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from matcorr_core.panel.countries import country_name
from matcorr_core.sources.downloads.job import Job, Options
from matcorr_core.sources.downloads.outcome import BadReply
from matcorr_core.sources.downloads.yahoo.service import MARKETS, SERVICE

if TYPE_CHECKING:
    from matcorr_core.sources.downloads.yahoo.client import Client


class YahooJob(Job):
    """Each method returns what the `Client` method of its name does, or None."""

    def __init__(self, options: Options | None = None) -> None:
        super().__init__(SERVICE, options)

    def listings(self, country: str, sector: str, page: int) -> list[dict[str, Any]] | None:
        item, key = f"{sector} in {country_name(country)}", f"listings/{country}/{sector}/{page}"
        return self._answer(item, key, lambda: self._client.listings(MARKETS[country].exchanges, sector, page))

    def home_country(self, ticker: str) -> str | None:
        return self._answer(f"The profile of {ticker}", f"home/{ticker}", lambda: self._client.home_country(ticker))

    def month_ends(self, ticker: str, first_year: int) -> dict[str, Any] | None:
        first_day = _first_day(first_year)
        return self._answer(ticker, f"prices/{ticker}/{first_day}", lambda: self._client.month_ends(ticker, first_day))

    def daily_rates(self, currency: str, first_year: int) -> dict[str, list[float | None]] | None:
        first_day = _first_day(first_year)
        item, key = f"The exchange rate of {currency}", f"rates/{currency}/{first_day}"
        return self._answer(item, key, lambda: self._client.daily_rates(currency, first_day))

    @cached_property
    def _client(self) -> "Client":
        # yfinance is large, and a dashboard that downloads nothing should not pay for it.
        from matcorr_core.sources.downloads.yahoo.client import Client

        return Client(self.url)

    def _answer(self, item: str, key: str, ask: Callable[[], object]) -> Any:
        return self.get(item, key, lambda: json.dumps(ask()).encode(), _from_json)


def _first_day(first_year: int) -> str:
    """January's return starts from December's last price."""
    return f"{first_year - 1}-12-01"


def _from_json(content: bytes) -> Any:
    try:
        return json.loads(content)
    except ValueError as error:
        raise BadReply("the saved copy is damaged") from error
