"""Names for what a table's header leaves open, from what varies across all sheets and files.

A table of one series may need a name for it, and a table that names no country needs one for its market. Either name
must tell apart the tables that cover the same dates, and must be the same for those that continue one another.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import pairwise
from pathlib import PurePosixPath

from matcorr_core.panel.sectors import is_known_industry
from matcorr_core.readers.labels.series_names import country_in, is_generic, is_market, split_names, stem_of
from matcorr_core.readers.labels.words import shared_start, without_shared_words
from matcorr_core.readers.observations import clean_label
from matcorr_core.readers.tables.extraction import Extract
from matcorr_core.readers.tables.finding import Table, titles_in

_LONGEST_TITLE = 80
_YEAR = r"(?:19|20)\d\d"
_DATES = re.compile(
    rf"(?<![\d.])((\d\d?[-_.]){{2}}{_YEAR}|{_YEAR}([-_.]?(\d\d|[QH]\d)){{0,2}})(?!\d|\.[A-Z])|\(\d+\)$", re.IGNORECASE
)
_NUMBERS = re.compile(r"\d+(?![^\W_])")
_ONE_MARKET = "Market"

Names = dict[Extract, str]


def own_name(table: Table) -> str:
    """The country above a table, or its sheet's name, unless that says nothing."""
    titles = [title for title in table.titles[:1] if country_in(title, codes=False) == title]
    return next((clean_label(name) for name in (*titles, table.grid.sheet) if not is_generic(name)), "")


def sheet_names(tables: Sequence[Extract]) -> Names:
    """Each table's `own_name`; none where every file has the same, or where a lone sheet has a word such as ``in``."""
    names = {found: own_name(found.table) for found in tables}
    files = Counter(found.table.grid.file for found in tables)
    files_name_countries = any(country_in(stem_of(file), codes=True) for file in files)
    is_shared = len(files) > 1 and len(set(names.values())) == 1
    for found, name in names.items():
        is_stray = (
            files[found.table.grid.file] == 1 and len(name) <= 3 and not (name.isupper() or is_known_industry(name))
        )
        is_country = bool(country_in(name, codes=False)) and not files_name_countries
        if (is_shared and not is_country) or (is_stray and not is_generic(_stem(found))):
            names[found] = ""
    return names


def country_around(found: Extract, sheet: str, series: str = "") -> str:
    """The country in a table's sheet, file, folder or titles. ``series`` names its one series, and no country."""
    table = found.table
    titles = [found.heading, *table.titles, *titles_in(table.prose)]
    folder = PurePosixPath(table.grid.file).parent.name
    places = [name.replace(series, "") if series else name for name in (sheet, _stem(found), folder)]
    countries = [country_in(name, codes=True) for name in places]
    countries += [country_in(title, codes=False) for title in titles if len(title) <= _LONGEST_TITLE]
    return next(filter(None, countries), "United States" if found.is_crsp else "")


def lone_series_names(headers: Names, sheets: Names) -> Names:
    """A name for the one series of each table: from its header, its rows, its sheet or its file, whichever varies."""
    sources: list[Callable[[Extract], str]] = [headers.__getitem__, lambda found: found.code, sheets.__getitem__, _stem]
    names = {found: header for found, header in headers.items() if _holds_industry(header)}
    countries = {found: country_around(found, sheets[found]) for found in headers}
    for source in sources:
        offered = {found: source(found) for found in headers if found not in names and source(found)}
        if source is _stem:
            offered = _without_dates(offered, countries)
        is_varied = len(set(offered.values())) > 1 or (len(offered) == 1 and source is not sources[1])
        are_countries = all(map(is_market, without_shared_words(offered.values()).values()))
        if is_varied and not are_countries and not _clash({f: (countries[f], name) for f, name in offered.items()}):
            names |= offered
    for found in headers:
        offers = [name for name in (source(found) for source in sources) if name]
        names.setdefault(found, next(filter(_holds_industry, offers), _without(_DATES, offers[0]) if offers else ""))
    return names


def market_names(series: Mapping[Extract, frozenset[str]], sheets: Names) -> Names:
    """A market for each table that names no country. ``series`` holds the names of each table's series.

    Tables of one series each are one market, and so are tables that continue one another.
    """
    if not series:
        return {}
    options = [
        {found: found.heading or sheets[found] or _stem(found) for found in series},
        {found: sheets[found] or _stem(found) for found in series},
        {found: _stem(found) for found in series},
    ]
    own = next((names for names in options if not _cannot_join(names, series)), options[1])
    if len(set(own.values())) == 1:
        return own
    short = without_shared_words(own.values())
    joined = _one_market(list(series))
    lone = {found: joined for found in series if len(series[found]) == 1}
    undated = {found: _without(_NUMBERS, name) for found, name in own.items()}
    apart = {found: short[name] for found, name in own.items()}
    candidates = [dict.fromkeys(series, joined), apart | lone, apart]
    if len(set(undated.values())) < len(set(own.values())):
        candidates.insert(1, undated | lone)
    return next((names for names in candidates if not _cannot_join(names, series)), apart)


def undated_stem(file: str) -> str:
    """A file's name without its ending and its dates, which is the same for each month's issue of it."""
    return _DATES.sub("", stem_of(file))


def _stem(found: Extract) -> str:
    return clean_label(stem_of(found.table.grid.file)) or found.table.grid.file


def _holds_industry(name: str) -> bool:
    return bool(name) and is_known_industry(split_names([name])[name][1])


def _one_market(tables: list[Extract]) -> str:
    """The words with which all the files' names begin, or their folder."""
    folders = {PurePosixPath(found.table.grid.file).parent.name for found in tables}
    shared = _without(_DATES, shared_start([_stem(found) for found in tables]))
    return shared or (folders.pop() if len(folders) == 1 else "") or _ONE_MARKET


def _without(pattern: re.Pattern[str], name: str) -> str:
    """``name`` without its dates or numbers, unless nothing would be left."""
    bare = re.sub(r"([ _-])[ _-]+", r"\1", pattern.sub("", name)).strip(" _-.")
    return bare or name


def _without_dates(names: Names, countries: Names) -> Names:
    """File names without the years or the numbers that only say which part of a series each file holds."""
    for pattern in (_DATES, _NUMBERS):
        bare = {found: _without(pattern, name) for found, name in names.items()}
        is_useful = pattern is _DATES or len(set(bare.values())) < len(set(names.values()))
        if is_useful and not _clash({found: (countries[found], name) for found, name in bare.items()}):
            names = bare
    return names


def _cannot_join(markets: Names, series: Mapping[Extract, frozenset[str]]) -> bool:
    """Whether a market would get a series twice, or tables of several series that do not continue one another."""
    lone = {found: (markets[found], series[found]) for found in series if len(series[found]) == 1}
    several = {found: markets[found] for found in series if found not in lone}
    are_unlike = (
        2 * len(series[a] & series[b]) <= min(len(series[a]), len(series[b])) for a, b in _neighbours(several)
    )
    held = {(markets[found], name) for found in several for name in series[found]}
    is_held = any((market, name) in held for market, (name,) in lone.values())
    return _clash(lone) or _clash(several) or any(are_unlike) or is_held


def _clash(keys: Mapping[Extract, Hashable]) -> bool:
    """Whether two tables with the same key cover mostly the same dates."""
    for earlier, later in _neighbours(keys):
        (start, end), (next_start, next_end) = _span(earlier), _span(later)
        if 2 * (min(end, next_end) - next_start) >= min(end - start, next_end - next_start) and next_start <= end:
            return True
    return False


def _neighbours(keys: Mapping[Extract, Hashable]) -> list[tuple[Extract, Extract]]:
    """The tables that have one key and follow each other in time. Two views within one file are dealt with there."""
    tables = defaultdict(list)
    for found, key in keys.items():
        tables[key].append(found)
    pairs = (pair for alike in tables.values() for pair in pairwise(sorted(alike, key=_span)))
    return [(first, second) for first, second in pairs if _place(first) != _place(second)]


def _place(found: Extract) -> tuple[str, str]:
    return found.table.grid.file, own_name(found.table)


def _span(found: Extract) -> tuple[int, int]:
    days = found.observations["day"]
    return int(days.min()), int(days.max())
