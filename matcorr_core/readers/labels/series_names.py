"""Find the country and the industry in a series' name, a sheet's name, a title or a file's name."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import PurePosixPath

from matcorr_core.panel.countries import country_code, country_name, group_countries
from matcorr_core.panel.sectors import is_known_industry
from matcorr_core.readers.labels.words import cut_words, without_shared_words

_SEPARATOR = re.compile(r"\s*(?:-DS\b|[|_/:.–-])\s*|\s+")
#: The index provider in front, and the exchange, the unit or the size segment behind.
_PROVIDER = re.compile(
    r"^((MSCI|FTSE|STOXX|S&P|DJ|DAX|PRIME|SWX|SIX|SPI|CAC|TOPIX|OMX|NIFTY|BSE)[ /]+(\d+ )?)+(?=\S)"
    r"|\s*\((XETRA|%|in %|Large\+Mid Cap)\)|\s+Standard(?= \(Large)",
    re.IGNORECASE,
)
_BLOOMBERG = re.compile(r"\S+ (?:(\w\w) )?(equity|index|curncy|comdty)", re.IGNORECASE)
_TICKER = re.compile(r"\^[A-Z0-9]+|[A-Z]{2,5}(-[A-Z])?|[A-Z0-9&-]{1,10}\.[A-Z]{1,2}")
#: Bloomberg's exchange codes, which are not ISO's.
_EXCHANGES = {
    **{"US": "USA", "UN": "USA", "UW": "USA", "LN": "GBR", "FP": "FRA", "GY": "DEU", "GR": "DEU", "NA": "NLD"},
    **{"IM": "ITA", "SM": "ESP", "SW": "CHE", "SS": "SWE", "BB": "BEL", "JP": "JPN", "JT": "JPN", "HK": "HKG"},
    **{"CN": "CAN", "AU": "AUS", "CH": "CHN", "IN": "IND", "KS": "KOR", "TT": "TWN", "BZ": "BRA", "SJ": "ZAF"},
}
#: Codes that can open a name in small letters too, unlike my, in, no or per.
_PLAIN_CODES = ("us", "usa", "uk", "gbr", "jp", "jpn", "de", "deu", "fr", "fra", "cn", "chn", "br", "bra", "hk", "kr")
#: ISO codes that are also short for a sector.
_SECTOR_CODES = ("FIN", "IND", "IN", "IT", "AUT", "CHE", "COM", "RE", "CD", "MT", "TC")
_REGION = re.compile(
    r"((AC|all country) )?(world|global|ACWI|EAFE|europe|EU|EMU|euro ?(zone|area)|nordics?|asia([ -]pacific)?|pacific|"
    r"APAC|EMEA|far east|middle east|africa|((north|latin) )?americas?|latam|EM|DM|"
    r"(emerging|developed|frontier)( (markets|asia|europe))?)( ex[ .-]+(UK|USA?|EMU|japan|china|switzerland))?",
    re.IGNORECASE,
)
#: A currency, March, or an index's total, price, net or gross variant, each spelled like a country's code.
_NO_COUNTRY = re.compile(
    r"(?<![A-Za-z])((in )?[A-Z]{1,2} ?\$|(?i:(in )?(US|HK|NZ)[ _-]?dollars?|swiss[ _-]francs?)"
    r"|[Mm]ar|MAR(?=[ _-]?\d)|[TPNG]R|LC)(?![A-Za-z])"
)
#: Words that describe a sheet or a table without naming a country or an industry.
_GENERIC = re.compile(
    r"sheet|feuil|tabelle|hoja|foglio|table|data|export|page|daily|weekly|monthly|quarterly|yearly|annual|average|"
    r"returns?|prices?|levels?|index|indices|total|net|gross|value|equal|weighted|[ve]w|local|usd|eur|currency|raw|"
    r"clean|final|copy|old|new|log|dollars?|[a-z]{1,2}\$|sectors?|industry|industries|[\W\d_]",
    re.IGNORECASE,
)

_LONGEST_PROVIDER = 4

Split = tuple[str, str]


def split_names(names: Sequence[str]) -> dict[str, Split]:
    """Each name's country and industry; the country is empty where the name holds none.

    A word such as IT is a country only if the other names follow the same pattern. Words that all industries share,
    such as their provider's name, are dropped.
    """
    ending = " Index" if all(name.endswith(" Index") for name in names) else ""
    bare = _from_their_countries({name: _PROVIDER.sub("", name.removesuffix(ending)) or name for name in names})
    splitters: list[Callable[[str], Split | None]] = [_country_first, _country_last]
    candidates = []
    for split in splitters:
        splits = {name: split(bare[name]) for name in bare}
        candidates.append({name: found for name, found in splits.items() if found})
    convincing = [found for found in candidates if _is_convincing(found, len(bare))]
    best = max(convincing, key=_fit, default={})
    crossed = _crossed(bare)
    crossed = max(crossed, {name: (end, start) for name, (start, end) in crossed.items()}, key=_fit)
    if _fit(crossed) > _fit(best) and not best.items() <= crossed.items():
        best = {}
    found = {name: best.get(name) or crossed.get(name) or _like_the_others(bare[name], best) for name in bare}
    return _shortened(found)


def names_countries(names: Sequence[str]) -> bool:
    """Whether these names hold their countries."""
    return any(country for country, _ in split_names(names).values())


def are_markets(names: Iterable[str]) -> bool:
    """Whether most of these names are countries or regions."""
    distinct = set(names)
    return 2 * sum(_as_market(name) for name in distinct if len(name) > 3 or not name.istitle()) > len(distinct)


def are_tickers(names: Sequence[str]) -> bool:
    """Whether most of these names are codes of securities, and none is a known industry."""
    codes = sum(bool(_BLOOMBERG.fullmatch(name) or _TICKER.fullmatch(name)) for name in names)
    return 2 * codes > len(names) and not any(is_known_industry(name.removesuffix(" Index")) for name in names)


def ticker_country(ticker: str) -> str:
    """The country of the exchange in a Bloomberg ticker, or nothing."""
    match = _BLOOMBERG.fullmatch(ticker)
    code = _EXCHANGES.get((match[1] or "").upper()) if match else None
    return country_name(code) if code else ""


def stem_of(file: str) -> str:
    """A file's name without its folders and its ending."""
    return re.sub(r"\.\w{2,7}(?=( \(\d+\))?$)", "", PurePosixPath(file).name)


def is_generic(name: str) -> bool:
    """Whether a name, such as ``Sheet1`` or ``Monthly returns``, says nothing of what is in the table."""
    return not _GENERIC.sub("", name)


def country_in(text: str, *, codes: bool) -> str:
    """The one country that ``text`` names. With ``codes``, an ISO code in capitals counts too."""
    text = _NO_COUNTRY.sub("", text).strip(" _-()")
    if country_code(text) and not is_known_industry(text):
        return text
    words = re.findall(r"[^\W\d_]+", text)
    found = set()
    start = 0
    while start < len(words):
        size = next((n for n in (3, 2, 1) if country_code(" ".join(words[start : start + n]))), 0)
        name = " ".join(words[start : start + size])
        is_code = codes and ((name.isupper() and not text.isupper()) or (start == 0 and name.lower() in _PLAIN_CODES))
        if size and (len("".join(words[start : start + size])) > 3 or (is_code and not is_known_industry(name))):
            found.add(country_code(name))
        start += size or 1
    is_excluded = any(word.lower() in ("ex", "vs") for word in words)
    return country_name(found.pop() or "") if len(found) == 1 and not is_excluded else ""


def is_market(name: str) -> bool:
    """Whether a name is surely a stock market's: spelled out, or the code of a country that has a large one."""
    if len(name) > 3:
        return bool(_as_market(name))
    return not _NO_COUNTRY.fullmatch(name.upper()) and bool(
        group_countries([name], "regions") or _REGION.fullmatch(name)
    )


def _as_market(name: str) -> float:
    """1 for a country or a region, a half for a code that may as well be a sector's, and otherwise 0."""
    return 0.5 if name.upper() in _SECTOR_CODES else float(bool(country_code(name) or _REGION.fullmatch(name)))


def _fit(splits: dict[str, Split]) -> float:
    """How well the two halves look like a market and an industry."""
    return sum(_as_market(market) + is_known_industry(industry) / 2 for market, industry in splits.values())


def _country_first(name: str) -> Split | None:
    for cut in reversed(list(_SEPARATOR.finditer(name))):
        start, rest = name[: cut.start()], name[cut.end() :].lstrip("|_/:.–- ")
        if rest and start and "-DS" in cut[0]:
            # Datastream's own short forms are not the user's words.
            code = country_code(start)
            return country_name(code) if code else start, rest
        if rest and _as_market(start) and start[-1] not in "|_/:–- ":
            return start, rest
    return None


def _country_last(name: str) -> Split | None:
    for cut in _SEPARATOR.finditer(name):
        start, rest = name[: cut.start()], name[cut.end() :].strip("()|_/:–- ")
        if start and _as_market(rest):
            return rest, start
    return None


def _is_convincing(found: dict[str, Split], names: int) -> bool:
    """Most names must split. A short word that all share, as in ``Ind 1`` or ``TR Banks``, is seldom a country."""
    countries = {country for country, _ in found.values()}
    is_sure = len(countries) > 1 or any(
        len(name) > 3 or (name.isupper() and name != "IT" and is_market(name)) for name in countries
    )
    return is_sure and 2 * len(found) > names


def _crossed(names: dict[str, str]) -> dict[str, Split]:
    """Names of unknown markets split at a mark that all have, if the same endings follow different starts."""
    for mark in ("|", "_", "/", ":", " - ", ".", "-"):
        parts = {name: tuple(part.strip() for part in bare.split(mark, 1)) for name, bare in names.items()}
        if all(len(pair) == 2 and all(pair) for pair in parts.values()):
            starts, ends = ({pair[side] for pair in parts.values()} for side in (0, 1))
            if mark == "|" or (len(starts) < len(parts) and len(ends) < len(parts)):
                return {name: (start, end) for name, (start, end) in parts.items()}
    # A space also stands within names, so here the endings must be known industries.
    short = without_shared_words(names.values())
    halves = {name: cut_words(short[bare], 1) for name, bare in names.items()}
    starts, ends = ({pair[side] for pair in halves.values()} for side in (0, 1))
    is_grid = 1 < len(starts) < len(halves) and 1 < len(ends) < len(halves)
    return halves if is_grid and all(map(is_known_industry, ends)) and all(map(str.isupper, starts)) else {}


def _from_their_countries(names: dict[str, str]) -> dict[str, str]:
    """Where countries are spelled out inside the names, only one side is the industry: the side that varies more."""
    inside, with_country = {}, 0
    for name, bare in names.items():
        at_an_end = [split for split in (_country_first(bare), _country_last(bare)) if split and len(split[0]) > 3]
        around = None if at_an_end else _around_country(bare)
        with_country += bool(at_an_end or around)
        if around:
            inside[name] = around
    befores, afters = ({around[side] for around in inside.values()} for side in (0, 2))
    before, after = ((sum(map(is_known_industry, words)), len(words)) for words in (befores, afters))
    cut = {
        name: f"{country} {end}" if after >= before else f"{start} {country}"
        for name, (start, country, end) in inside.items()
    }
    return names | cut if len(set(cut.values())) == len(cut) and 2 * with_country > len(names) else names


def _around_country(name: str) -> tuple[str, str, str] | None:
    """The words before a country that is spelled out inside a name, that country, and the words after it."""
    for skipped in range(1, _LONGEST_PROVIDER + 1):
        start, rest = cut_words(name, skipped)
        found = _country_first(rest)
        if found and len(found[0]) > 3 and not start.lower().endswith(" ex"):
            return start, *found
    return None


def _like_the_others(name: str, others: dict[str, Split]) -> Split:
    """A name whose market is not known splits where it has an industry of the others; or else it is one itself."""
    for industry in sorted({industry for _, industry in others.values()}, key=len, reverse=True):
        for market in (name.removesuffix(industry), name.removeprefix(industry)):
            trimmed = market.strip("()|_/:.–- ")
            if trimmed and market != name and trimmed != market:
                return trimmed, industry
    return "", name


def _shortened(splits: dict[str, Split]) -> dict[str, Split]:
    """Without the words that all industries share, or that those of one market share if they then match another's."""
    short = without_shared_words(industry for _, industry in splits.values())
    splits = {name: (market, short[industry]) for name, (market, industry) in splits.items()}
    by_market = defaultdict(list)
    for market, industry in splits.values():
        by_market[market].append(industry)
    own = {market: without_shared_words(industries) for market, industries in by_market.items()}
    shorter = {name: (market, own[market][industry]) for name, (market, industry) in splits.items()}
    return min(splits, shorter, key=lambda found: len({industry for _, industry in found.values()}))
