"""Yahoo's answers by way of a `Job`: cached as JSON, retried, and listed when they fail."""

import json
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from matcorr_core.panel.countries import country_name
from matcorr_core.sources.downloads.faults import BadReply
from matcorr_core.sources.downloads.job import Job, Options
from matcorr_core.sources.downloads.yahoo.service import EXCHANGES, SERVICE

if TYPE_CHECKING:
    from matcorr_core.sources.downloads.yahoo.client import Client


class YahooJob(Job):
    """Each method returns what the `Client` method of its name does, or None."""

    def __init__(self, options: Options | None = None) -> None:
        super().__init__(SERVICE, options)

    def listings(self, country: str, sector: str, page: int) -> list[dict[str, Any]] | None:
        item, key = f"{sector} in {country_name(country)}", f"listings/{country}/{sector}/{page}"
        return self._answer(item, key, lambda: self._client.listings(EXCHANGES[country], sector, page))

    def home_country(self, ticker: str) -> str | None:
        return self._answer(f"The profile of {ticker}", f"home/{ticker}", lambda: self._client.home_country(ticker))

    def month_ends(self, item: str, ticker: str, first_year: int) -> dict[str, Any] | None:
        first_day = f"{first_year - 1}-12-01"  # January's return starts from December's last price.
        key = f"prices/{ticker}/{first_day}"
        return self._answer(item, key, lambda: self._client.month_ends(ticker, first_day))

    @cached_property
    def _client(self) -> "Client":
        # yfinance is large, and a dashboard that downloads nothing should not pay for it.
        from matcorr_core.sources.downloads.yahoo.client import Client

        return Client(self.url)

    def _answer(self, item: str, key: str, ask: Callable[[], object]) -> Any:
        return self.get(item, key, lambda: json.dumps(ask()).encode(), _from_json)


def _from_json(content: bytes) -> Any:
    try:
        return json.loads(content)
    except ValueError as error:
        raise BadReply("the saved copy is damaged") from error
