"""What analysts and vendors call their columns and fields."""

import re
from functools import lru_cache

from matcorr_core.panel.countries import plain_key

#: Within a role, the earlier name wins when a table has two.
_ROLE_NAMES = {
    "date": "date, dates, datadate, caldt, mthcaldt, dlycaldt, eom, month end, end of month, period end, as of date, "
    "trade date, observation date, end date, end, yyyymmdd, yyyymm, year month, datum, fecha, data, 日期, 日付, "
    "datetime, timestamp, period, day, week, time, month, monat, mois, quarter, year, t",
    "country": "country, country name, country code, country iso, ctry, cntry, nation, location, excntry, loc, fic, "
    "iso, iso2, iso3, iso code, market, economy, land, pays, pais, paese, 国家",
    "industry": "industry, industry name, sector, sector name, gics sector, gics sector name, icb industry, "
    "icb sector, industry group, supersector, ind, industry code, sector code, gics, gsector, ff30, ff49, siccd, sic, "
    "sic code, hsiccd, branche, sektor, secteur, industrie, settore, 行业",
    "group": "group, group name, country group, market group, market type, market class, classification, bloc, "
    "development, region, gruppe, groupe, grupo",
    "ticker": "permno, gvkey, isin, sedol, cusip, ticker, symbol, tic, ric, stock, stock id, security, security id, "
    "company, company name, comnam, firm, firm id",
    "weight": "market value, market cap, market capitalization, market capitalisation, mktcap, mkt cap, mcap, "
    "mthcap, dlycap, mv, me, cur mkt cap, market equity, weight",
    "shares": "shrout, shares outstanding, cshoc, cshom",
    "issue": "iid",
    "split factor": "ajexdi, ajexm, ajpm, cfacpr",
    "dividend factor": "trfd, trfm",
    "quotation unit": "qunit",
    "delisting return": "dlret",
    "currency": "currency, ccy, curcd, curcdd, crncy, währung, devise",
    "name": "name, series, series name, index name, security name, variable",
    "field": "field, fields, attribute, attributes, datatype, measure",
    "code": "code, mnemonic, unit, units",
}
#: What a value can be, best first. A total return is better than a price, and a rounded change is the last resort.
_FIELD_NAMES = {
    "returns": "return, returns, ret, total return, monthly return, weekly return, daily return, mthret, dlyret, "
    "trt1m, excess return, ret exc, exret, vwret, vw return, simple return, net return, rendite, rendement, "
    "rendimiento, retorno, 收益率, retx, price return, r",
    "log-returns": "log return, log returns, logret, log ret, ln return",
    "levels": "total return index, tot return ind, tot return index gross dvds, tot return index net dvds, "
    "return index, tri, ri, adj close, adjusted close, adjusted price, adj price, index level, level, price index, "
    "pi, close, closing price, px last, last price, last, price, prices, prc, prccm, prccd, mthprc, dlyprc, "
    "trdprc 1, nav, index value, kurs, schlusskurs, cours",
    "either": "value, values, index, gross return, performance, wert, valeur",
    "change": "change, chg, chg pct 1d, chg pct 1m",
    "other": "open, high, low, volume, vol, px open, px high, px low, px volume, dividends, stock splits, "
    "capital gains, dividend yield, turnover, market value, market cap, cur mkt cap, mv",
}
_CURRENCY_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|SEK|NOK|DKK|CNY|HKD|SGD|KRW|TWD|INR|BRL|MXN|ZAR|PLN|THB|IDR|MYR"
CURRENCY = re.compile(rf"{_CURRENCY_CODES}|[$€£¥]|[A-Z]{{1,2}}\$")
_UNITS = re.compile(rf"\(.*?\)|\[.*?\]|（.*?）|\b(in|pct|percent|decimal|local|{_CURRENCY_CODES})\b", re.IGNORECASE)
_PERCENT = re.compile(r"[%％]|(?<![a-z])(pct|per ?cent|prozent)", re.IGNORECASE)
_RETURN = re.compile(r"(?<![a-z])(log|ln)?(returns?|rets?|rendite)(?![a-z])", re.IGNORECASE)
_LOG = re.compile(r"(?<![a-z])(log|ln)(arithmic|rets?|returns?)?(?![a-z])", re.IGNORECASE)
_YEARLY = re.compile(
    r"(?<![a-z])(p\.? ?a\.?|(per|a) (annum|year)|ann\.?|annual(i[sz]ed)?|yearly)(?![a-z])", re.IGNORECASE
)
_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum(me)?|gesamt|average|avg|mean|median|min(imum)?|max(imum)?|count|"
    r"st(an)?d(ard)?\.? ?dev\w*\.?|std|sd|volatility|highest|lowest",
    re.IGNORECASE,
)


def _ranked(names: dict[str, str]) -> dict[str, tuple[str, int]]:
    pairs = [(plain_key(name), meaning) for meaning, listed in names.items() for name in listed.split(",")]
    return {key: (meaning, rank) for rank, (key, meaning) in enumerate(pairs)}


_ROLES, _FIELDS = _ranked(_ROLE_NAMES), _ranked(_FIELD_NAMES)
_UNKNOWN = (None, len(_ROLES) + len(_FIELDS))


def role_of(header: str) -> str | None:
    """What a column or header row of this name holds: date, country, industry and so on."""
    return _look_up(header, is_field=False)[0]


def role_rank(header: str) -> int:
    """Lower for the better name of a role."""
    return _look_up(header, is_field=False)[1]


def field_of(header: str) -> str | None:
    """What kind of value goes by this name: returns, log-returns, levels, either, change or other."""
    return _look_up(header, is_field=True)[0]


def field_rank(header: str) -> int:
    """Lower for the field that makes better returns."""
    return _look_up(header, is_field=True)[1]


def says_percent(text: str) -> bool:
    """Whether a header mentions percent."""
    return bool(_PERCENT.search(text))


def says_returns(text: str) -> bool:
    """Whether a header mentions returns among other words, as ``Return 1M`` does."""
    return bool(_RETURN.search(text))


def says_log_returns(text: str) -> bool:
    """Whether a header or a title mentions log returns."""
    return says_returns(text) and bool(_LOG.search(text))


def says_yearly(text: str) -> bool:
    """Whether a rate's name says that it is for a year."""
    return bool(_YEARLY.search(text))


def is_summary(name: str) -> bool:
    """Whether a row or a column of this name sums up the others."""
    return bool(_SUMMARY.fullmatch(name.rstrip(": ")))


def is_risk_free(name: str) -> bool:
    """Whether a series is a risk-free rate and no industry."""
    bare = plain_key(_UNITS.sub("", _YEARLY.sub("", name)))
    return bare in ("rf", "riskfree", "riskfreerate", "rfrate", "tbill", "tbills")


@lru_cache(maxsize=4096)
def _look_up(header: str, is_field: bool) -> tuple[str | None, int]:
    known = _FIELDS if is_field else _ROLES
    return known.get(plain_key(header)) or known.get(plain_key(_UNITS.sub("", header.replace("_", " "))), _UNKNOWN)
