"""Recognise a country by name or ISO code, and put countries into the usual groups."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

import pycountry

from matcorr_core.errors import InputError

#: Everyday names that ISO 3166 lacks, and Datastream's ten-letter forms. The first is the name shown.
_OTHER_NAMES = {
    "ARE": ("United Arab Emirates", "UAE"),
    "AUT": ("Austria", "Österreich"),
    "CHE": ("Switzerland", "Switz", "Swiss", "Schweiz", "Suisse"),
    "CHN": ("China", "Mainland China"),
    "CZE": ("Czechia", "Czech", "Czech Rep"),
    "DEU": ("Germany", "Deutschland"),
    "ESP": ("Spain", "España"),
    "GBR": ("United Kingdom", "UK", "Great Britain", "Britain"),
    "HKG": ("Hong Kong", "Hong Kong SAR"),
    "ITA": ("Italy", "Italia"),
    "KOR": ("South Korea", "Korea", "Republic of Korea", "Korea Rep", "Korea South", "S Korea"),
    "NLD": ("Netherlands", "Holland", "Nederland"),
    "NZL": ("New Zealand", "N Zealand"),
    "RUS": ("Russia",),
    "TUR": ("Türkiye", "Turkey"),
    "ZAF": ("South Africa", "S Africa"),
}
#: Vendors cut long names short, but never to fewer letters than this.
_SHORTEST_CUT = 8

#: Each grouping's groups, as ISO codes. "today" follows MSCI's market classification.
GROUPINGS = {
    "today": {
        "Emerging": "ARE BRA CHL CHN COL CZE EGY GRC HUN IDN IND KOR KWT MEX MYS PER PHL POL QAT SAU THA TUR TWN ZAF",
        "Developed": "AUS AUT BEL CAN CHE DEU DNK ESP FIN FRA GBR HKG IRL ISR ITA JPN NLD NOR NZL PRT SGP SWE USA",
    },
    "paper": {
        "Emerging": "ARG BRA CHL CHN CZE GRC HUN IDN IND ISR KOR MEX MYS PAK PER PHL POL PRT THA TUR TWN ZAF",
        "Developed": "AUS AUT BEL CAN CHE DEU DNK ESP FIN FRA GBR HKG IRL ITA JPN NLD NOR NZL SGP SWE USA",
    },
    "regions": {
        "Europe": "AUT BEL BGR BIH CHE CYP CZE DEU DNK ESP EST FIN FRA GBR GRC HRV HUN IRL ISL ITA LTU LUX LVA MLT "
        "NLD NOR POL PRT ROU RUS SRB SVK SVN SWE TUR UKR",
        "Asia-Pacific": "AUS BGD CHN HKG IDN IND JPN KAZ KOR LKA MYS NZL PAK PHL SGP THA TWN VNM",
        "Americas": "ARG BMU BRA CAN CHL COL ECU JAM MEX PAN PER TTO URY USA VEN",
        "Middle East and Africa": "ARE BHR BWA CIV EGY GHA IRN ISR JOR KEN KWT LBN MAR MUS NAM NGA OMN PSE QAT SAU "
        "SEN TUN TZA UGA ZAF ZMB ZWE",
    },
    "euro": {"Euro area": "AUT BEL BGR CYP DEU ESP EST FIN FRA GRC HRV IRL ITA LTU LUX LVA MLT NLD PRT SVK SVN"},
}
GROUPING_TITLES = {
    "today": "today's developed and emerging markets",
    "paper": "the paper's developed and emerging markets",
    "regions": "region",
    "euro": "the euro area and the rest",
}


@lru_cache(maxsize=4096)
def plain_key(label: str) -> str:
    """``label`` without case, accents, spaces or punctuation, to compare spellings by."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", label.replace("&", "and")).casefold())


def country_code(label: str) -> str | None:
    """The three-letter ISO code of a country's name or code, or None if it is not recognised."""
    return _codes().get(plain_key(label))


def country_name(code: str) -> str:
    """The everyday name for a three-letter ISO code."""
    code = code.upper()
    if code in _OTHER_NAMES:
        return _OTHER_NAMES[code][0]
    country = pycountry.countries.lookup(code)
    return getattr(country, "common_name", country.name)


def group_countries(countries: Iterable[str], grouping: str = "today") -> dict[str, tuple[str, ...]]:
    """Group name -> its members among ``countries``. A country that the grouping does not list is in none."""
    if grouping not in GROUPINGS:
        raise InputError(f"There is no grouping called {grouping!r}. Choose from {', '.join(GROUPINGS)}.")
    found = {country: country_code(country) for country in countries}
    codes = {country: code for country, code in found.items() if code}
    groups = {
        group: tuple(country for country, code in codes.items() if code in members.split())
        for group, members in GROUPINGS[grouping].items()
    }
    if grouping == "euro":
        groups["Other"] = tuple(country for country in codes if country not in groups["Euro area"])
    return {group: members for group, members in groups.items() if members}


def default_grouping(countries: Iterable[str]) -> str:
    """The first grouping that gives two groups of several countries, so that there is something to compare."""
    names = list(countries)
    for grouping in ("today", "regions", "euro"):
        if sum(len(members) > 1 for members in group_countries(names, grouping).values()) > 1:
            return grouping
    return "today"


@cache
def _codes() -> dict[str, str]:
    names = {
        plain_key(getattr(country, field)): country.alpha_3
        for country in pycountry.countries
        for field in ("alpha_2", "alpha_3", "name", "common_name", "official_name")
        if hasattr(country, field)
    }
    names |= {plain_key(name): code for code, others in _OTHER_NAMES.items() for name in others}
    cut: dict[str, set[str]] = {}
    for name, code in names.items():
        for length in range(_SHORTEST_CUT, min(len(name), 11)):
            cut.setdefault(name[:length], set()).add(code)
    markets = " ".join(GROUPINGS["regions"].values())
    shortened = {start: code for start, (code, *others) in cut.items() if not others and code in markets}
    return shortened | names | {f"the{name}": code for name, code in names.items() if len(name) > 5}
