"""Made-up stocks, and replies about them in the shapes of Yahoo's chart, screener, profile and quote."""

import json
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

TODAY = pd.Timestamp.now("UTC").tz_localize(None).normalize()
FIRST_YEAR = TODAY.year - 2
#: Trading goes on to the end of this month, so that there is always an unfinished month to leave out.
DAYS = pd.bdate_range(f"{FIRST_YEAR - 1}-11-01", TODAY + pd.offsets.MonthEnd(0))

#: Exchange, currency, time zone and home country, by a ticker's suffix.
VENUES = {
    "": ("NYQ", "USD", "America/New_York", "United States"),
    "DE": ("GER", "EUR", "Europe/Berlin", "Germany"),
    "L": ("LSE", "GBp", "Europe/London", "United Kingdom"),
    "T": ("JPX", "JPY", "Asia/Tokyo", "Japan"),
}


def walk(name, start, volatility):
    steps = np.random.default_rng(list(name.encode())).normal(0, volatility, len(DAYS))
    return pd.Series(start * np.exp(steps.cumsum()), DAYS)


@dataclass
class Stock:
    ticker: str
    sector: str = "Energy"
    size: float = 1e10
    turnover: float = 0.003
    home: str | None = None
    books: str | None = None
    company: str | None = None
    dividends: dict = field(default_factory=dict)

    def __post_init__(self):
        self.exchange, self.currency, self.zone, home = VENUES[self.ticker.partition(".")[2]]
        self.home = home if self.home is None else self.home
        self.closes = walk(self.ticker, 500, 0.012)

    def listing(self):
        price = self.closes.iloc[-1]
        return {
            "symbol": self.ticker,
            "quoteType": "EQUITY",
            "longName": self.company or f"{self.ticker} company",
            "exchange": self.exchange,
            "currency": self.currency,
            "financialCurrency": self.books or self.currency.upper(),
            "marketCap": self.size,
            "regularMarketPrice": price,
            "averageDailyVolume3Month": self.turnover * self.size / (price / 100 if self.currency == "GBp" else price),
        }


class Yahoo:
    def __init__(self):
        self.stocks = {}
        self.rates = {
            name: walk(name, level, 0.005) for name, level in (("EUR=X", 0.9), ("GBP=X", 0.8), ("JPY=X", 140))
        }
        self.add(
            Stock("XOM"), Stock("BP.L", books="USD"), Stock("SAP.DE", "Technology"), Stock("7203.T", "Industrials")
        )

    def add(self, *stocks):
        self.stocks |= {stock.ticker: stock for stock in stocks}

    def reply(self, path, query, posted):
        if path.endswith("getcrumb"):
            return 200, b"made-up-crumb"
        last = path.rpartition("/")[2]
        if "/chart/" in path:
            content = self._chart(last, query)
        elif last == "screener":
            content = {"finance": {"result": [self._screen(json.loads(posted))], "error": None}}
        elif "/quoteSummary/" in path:
            profile = {"country": self.stocks[last].home} if self.stocks[last].home else {}
            content = {"quoteSummary": {"result": [{"assetProfile": profile}], "error": None}}
        elif last == "quote":
            known = [stock.listing() for stock in self.stocks.values() if stock.ticker == query["symbols"]]
            content = {"quoteResponse": {"result": known, "error": None}}
        elif "/timeseries/" in path:
            content = {"timeseries": {"result": [], "error": None}}
        else:
            return 404, b"<html>Not found</html>"
        return 404 if content.get("chart", {}).get("error") else 200, json.dumps(content).encode()

    def _screen(self, asked):
        wanted = set(_equalities(asked["query"]))
        found = [s for s in self.stocks.values() if {("exchange", s.exchange), ("sector", s.sector)} <= wanted]
        if (asked["sortField"], asked["sortType"]) == ("intradaymarketcap", "DESC"):
            found.sort(key=lambda stock: -stock.size)
        page = found[asked["offset"] :][: asked["size"]]
        return {
            "start": asked["offset"],
            "count": len(page),
            "total": len(found),
            "quotes": [s.listing() for s in page],
        }

    def _chart(self, ticker, query):
        if query["interval"] == "1d" and ticker in self.rates:
            result = _chart(ticker, self.rates[ticker], {}, ticker[:3], "Europe/London", query)
        elif query["interval"] == "1d" and (stock := self.stocks.get(ticker)):
            result = _chart(ticker, stock.closes, stock.dividends, stock.currency, stock.zone, query)
        else:
            return {"chart": {"result": None, "error": {"code": "Not Found", "description": "No data found"}}}
        return {"chart": {"result": [result], "error": None}}


def _equalities(query):
    if query["operator"] == "EQ":
        return [tuple(query["operands"])]
    return [pair for operand in query["operands"] for pair in _equalities(operand)]


def _seconds(days, zone):
    return (pd.DatetimeIndex(days) + pd.Timedelta(hours=9)).tz_localize(zone).as_unit("s").asi8


def _chart(ticker, closes, dividends, currency, zone, query):
    adjusted = closes.copy()
    for day, amount in dividends.items():
        adjusted[adjusted.index < day] *= 1 - amount / closes[closes.index < day].iloc[-1]
    stamps = _seconds(closes.index, zone)
    shown = (stamps >= int(query.get("period1", stamps[-1]))) & (stamps < int(query.get("period2", stamps[-1] + 1)))
    session = {"timezone": "UTC", "start": int(stamps[-1]), "end": int(stamps[-1]) + 28800, "gmtoffset": 0}
    is_rate = ticker.endswith("=X")
    volumes = (1_000_000 + stamps[shown] % 7 * 10_000) * (not is_rate)
    spread = {"open": 0.999, "high": 1.004, "low": 0.995, "close": 1}
    quote = {name: (closes[shown] * factor).tolist() for name, factor in spread.items()}
    paid = zip(_seconds(list(dividends), zone).tolist(), dividends.values(), strict=True)
    return {
        "meta": {
            "currency": currency,
            "symbol": ticker,
            "instrumentType": "CURRENCY" if is_rate else "EQUITY",
            "exchangeTimezoneName": zone,
            "firstTradeDate": int(stamps[0]),
            "regularMarketTime": int(stamps[-1]),
            "regularMarketPrice": closes.iloc[-1],
            "priceHint": 2,
            "currentTradingPeriod": {"pre": session, "regular": session, "post": session},
            "dataGranularity": "1d",
            "validRanges": ["1d", "5d", "1mo", "1y", "max"],
        },
        "timestamp": stamps[shown].tolist(),
        "events": {"dividends": {str(day): {"amount": amount, "date": day} for day, amount in paid}}
        if dividends
        else {},
        "indicators": {
            "quote": [quote | {"volume": volumes.tolist()}],
            "adjclose": [{"adjclose": adjusted[shown].tolist()}],
        },
    }
