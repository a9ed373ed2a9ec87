"""Join the labels that spell one country, one industry or one group in different ways."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from matcorr_core.panel.countries import country_code, country_name
from matcorr_core.panel.sectors import sector_of, sector_of_fund
from matcorr_core.readers.observations import Label
from matcorr_core.text import listing


def one_spelling(labels: Sequence[Label], sizes: Sequence[int], keep_names: bool, notes: list[str]) -> list[Label]:
    """``labels`` with each name in its most used spelling. ``sizes`` counts each label's observations."""
    keys: dict[str, Callable[[str], str]] = {
        "country": lambda name: country_code(name) or loose_key(name),
        "industry": loose_key,
        "group": loose_key,
    }
    joined = list(labels)
    for role, key in keys.items():
        uses: Counter[str] = Counter()
        for label, size in zip(joined, sizes, strict=True):
            uses[getattr(label, role)] += size
        spellings = _gathered([name for name, used in uses.most_common() if used], key)
        usual = {name: names[0] for names in spellings.values() for name in names}
        if role == "country":
            usual = {name: _proper_case(chosen) for name, chosen in usual.items()}
        notes += [
            f"{listing(names)} were joined as {usual[names[0]]}." for names in spellings.values() if len(names) > 1
        ]
        joined = _renamed(joined, role, usual)
    if keep_names:
        return joined
    joined = _renamed(joined, "industry", _fund_sectors(joined, notes))
    observed = [label for label, size in zip(joined, sizes, strict=True) if size]
    return _renamed(joined, "industry", _synonyms(observed, notes))


def _fund_sectors(labels: Sequence[Label], notes: list[str]) -> dict[str, str]:
    """The sector of each well-known fund, unless the data has two series for that sector."""
    industries = list(dict.fromkeys(label.industry for label in labels))
    sectors = _gathered(industries, lambda name: sector_of_fund(name) or name)
    renamed = {names[0]: sector for sector, names in sectors.items() if len(names) == 1 and names[0] != sector}
    if renamed:
        funds = [f"{fund} ({sector})" for fund, sector in renamed.items()]
        notes.append(f"Sector funds and indices go by their sector's name: {listing(funds, 11)}.")
    return renamed


def _synonyms(labels: Sequence[Label], notes: list[str]) -> dict[str, str]:
    """Providers name one sector differently. Names that stand side by side in one country are not the same."""
    countries = defaultdict(set)
    for label in labels:
        countries[label.industry].add(label.country)
    renamed: dict[str, str] = {}
    for sector, names in _gathered(list(countries), lambda name: sector_of(name) or "").items():
        markets = [country for name in names for country in countries[name]]
        if sector and len(names) > 1 and len(markets) == len(set(markets)):
            renamed |= dict.fromkeys(names, sector)
            notes.append(f"{listing(names)} were taken for one industry, {sector}.")
        elif sector and len(names) == 1 and names[0] == sector.upper():
            renamed[names[0]] = sector
    # Capitals are tidied only to match the names that were changed anyway.
    return renamed if len(set(renamed.values())) < len(renamed) else {}


def _gathered(names: Sequence[str], key: Callable[[str], str]) -> dict[str, list[str]]:
    gathered = defaultdict(list)
    for name in names:
        gathered[key(name)].append(name)
    return gathered


def _renamed(labels: list[Label], role: str, names: dict[str, str]) -> list[Label]:
    changed = {old: new for old, new in names.items() if old != new}
    renamed = []
    for label in labels:
        old = getattr(label, role)
        renamed.append(label._replace(**{role: changed[old]}) if old in changed else label)
    return renamed


def loose_key(name: str) -> str:
    """Case, spacing and a closing full stop do not make another name. Other marks may, as in A+ and A-."""
    plain = unicodedata.normalize("NFKC", name).casefold().replace("’", "'").replace("–", "-")
    return re.sub(r"[\s_]", "", plain).rstrip(".") or name


def _proper_case(country: str) -> str:
    code = country_code(country)
    return country_name(code) if code and country_name(code).casefold() == country.casefold() else country
