"""Made-up stocks, and replies about them in the shapes of Yahoo's chart, screener, profile and quote."""

import json
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

TODAY = pd.Timestamp.now("UTC").tz_localize(None).normalize()
FIRST_YEAR = TODAY.year - 1
#: Trading goes on to the end of this month, so that there is always an unfinished month to leave out.
DAYS = pd.bdate_range(f"{FIRST_YEAR - 1}-11-01", TODAY + pd.offsets.MonthEnd(0))

#: Exchange, currency, time zone and home country, by a ticker's suffix.
VENUES = {
    "": ("NYQ", "USD", "America/New_York", "United States"),
    "DE": ("GER", "EUR", "Europe/Berlin", "Germany"),
    "L": ("LSE", "GBp", "Europe/London", "United Kingdom"),
    "T": ("JPX", "JPY", "Asia/Tokyo", "Japan"),
    "TW": ("TAI", "TWD", "Asia/Taipei", "Taiwan"),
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
    currency: str | None = None
    dividends: dict = field(default_factory=dict)
    splits: dict = field(default_factory=dict)

    def __post_init__(self):
        self.exchange, currency, self.zone, home = VENUES[self.ticker.partition(".")[2]]
        self.currency = self.currency or currency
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
        levels = {"EUR=X": 0.9, "GBP=X": 0.8, "JPY=X": 140, "TWD=X": 31}
        #: Each day's real close, and the false ones that Yahoo reports for some days.
        self.rates = {name: walk(name, level, 0.005) for name, level in levels.items()}
        self.false_closes = {name: {} for name in levels}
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
            result = _rate_chart(ticker, self.rates[ticker], self.false_closes[ticker], query)
        elif query["interval"] == "1d" and ticker in self.stocks:
            result = _stock_chart(self.stocks[ticker], query)
        else:
            return {"chart": {"result": None, "error": {"code": "Not Found", "description": "No data found"}}}
        return {"chart": {"result": [result], "error": None}}


def _equalities(query):
    if query["operator"] == "EQ":
        return [tuple(query["operands"])]
    return [pair for operand in query["operands"] for pair in _equalities(operand)]


def _seconds(days, zone):
    return (pd.DatetimeIndex(days) + pd.Timedelta(hours=9)).tz_localize(zone).as_unit("s").asi8


def _rate_chart(ticker, real_closes, false_closes, query):
    """As on Yahoo, a day's open and its "close" are both the real close of the day before."""
    opens = real_closes.shift().dropna()
    days = pd.DataFrame({"open": opens, "high": opens * 1.004, "low": opens * 0.995, "close": opens, "volume": 0})
    for day, close in false_closes.items():
        days.loc[day, "close"] = close
    # The new month's first quote is always there, on whatever day the tests run.
    window = {name: value for name, value in query.items() if name != "period2"}
    return _chart(ticker, days, days["close"], ticker[:3], "Europe/London", window, {})


def _stock_chart(stock, query):
    closes = stock.closes
    days = pd.DataFrame({"open": closes * 0.999, "high": closes * 1.004, "low": closes * 0.995, "close": closes})
    days["volume"] = 1_000_000 + _seconds(closes.index, stock.zone) % 7 * 10_000
    adjusted = closes.copy()
    events = {}
    for day, amount in stock.dividends.items():
        adjusted[adjusted.index < day] *= 1 - amount / closes[closes.index < day].iloc[-1]
        stamp = int(_seconds([day], stock.zone)[0])
        events.setdefault("dividends", {})[str(stamp)] = {"amount": amount, "date": stamp}
    for day, ratio in stock.splits.items():
        # A split that Yahoo lists, and has not applied to the days before it.
        earlier = days.index < day
        days.loc[earlier, ["open", "high", "low", "close"]] *= ratio
        days.loc[earlier, "volume"] //= ratio
        adjusted[earlier] *= ratio
        stamp = int(_seconds([day], stock.zone)[0])
        split = {"date": stamp, "numerator": ratio, "denominator": 1, "splitRatio": f"{ratio}:1"}
        events.setdefault("splits", {})[str(stamp)] = split
    return _chart(stock.ticker, days, adjusted, stock.currency, stock.zone, query, events)


def _chart(ticker, days, adjusted, currency, zone, query, events):
    stamps = _seconds(days.index, zone)
    shown = (stamps >= int(query.get("period1", stamps[-1]))) & (stamps < int(query.get("period2", stamps[-1] + 1)))
    session = {"timezone": "UTC", "start": int(stamps[-1]), "end": int(stamps[-1]) + 28800, "gmtoffset": 0}
    return {
        "meta": {
            "currency": currency,
            "symbol": ticker,
            "instrumentType": "CURRENCY" if ticker.endswith("=X") else "EQUITY",
            "exchangeTimezoneName": zone,
            "firstTradeDate": int(stamps[0]),
            "regularMarketTime": int(stamps[-1]),
            "regularMarketPrice": days["close"].iloc[-1],
            "priceHint": 2,
            "currentTradingPeriod": {"pre": session, "regular": session, "post": session},
            "dataGranularity": "1d",
            "validRanges": ["1d", "5d", "1mo", "1y", "max"],
        },
        "timestamp": stamps[shown].tolist(),
        "events": events,
        "indicators": {
            "quote": [days[shown].to_dict("list")],
            "adjclose": [{"adjclose": adjusted[shown].tolist()}],
        },
    }
