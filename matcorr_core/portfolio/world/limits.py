"""The limits that a user sets, and what each of them covers in a panel."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from matcorr_core.arrays import BoolArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.readers.holdings import name_finder
from matcorr_core.text import level_text, listing

Kind = Literal["cap", "floor", "exclusion", "turnover"]
#: The fields of `WorldLimits` that hold the cap and the floor for every part of one sort.
GENERAL_FIELDS = {
    "holding": ("max_weight", "min_holding"),
    "country": ("max_country", "min_country"),
    "industry": ("max_industry", "min_industry"),
    "group": ("max_group", "min_group"),
}
JOIN = " | "


@dataclass(frozen=True)
class WorldLimits:
    """A mandate, in decimals. `world_portfolio` describes each field. Study files hold them by name."""

    long_only: bool = True
    max_weight: float | None = None
    max_country: float | None = None
    max_industry: float | None = None
    max_group: float | None = None
    max_turnover: float | None = None
    min_holding: float | None = None
    min_country: float | None = None
    min_industry: float | None = None
    min_group: float | None = None
    caps: tuple[tuple[str, float], ...] = ()
    floors: tuple[tuple[str, float], ...] = ()
    excluded: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        shares = [("The turnover limit", self.max_turnover, 0.0)]
        for sort, (cap, floor) in GENERAL_FIELDS.items():
            shares.append((f"The cap on each {sort}", getattr(self, cap), 0.0))
            shares.append((f"The floor under each {sort}", getattr(self, floor), -1.0))
        shares += [(f"The cap on {name}", value, -1.0) for name, value in self.caps]
        shares += [(f"The floor under {name}", value, -1.0) for name, value in self.floors]
        for name, value, least in shares:
            if value is not None and not (isinstance(value, Real) and least <= float(value) <= 1):
                raise InputError(f"{name} is {value!r}. Give a fraction from {least:g} to 1, such as 0.2 for 20%.")

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """The limits that a caller's keywords stand for."""
        known = [field.name for field in fields(cls)]
        unknown = [keyword for keyword in keywords if keyword not in known]
        if unknown:
            raise InputError(f"There is no limit called {listing(unknown)}. Choose from {listing(known, len(known))}.")
        given = dict(keywords)
        for keyword in ("caps", "floors"):
            try:
                named = dict(given.get(keyword) or {})
            except (TypeError, ValueError) as error:
                raise InputError(f"{keyword} must map names to fractions, as in {{'Japan': 0.2}}.") from error
            given[keyword] = tuple((_joined(name), value) for name, value in named.items())
        excluded = () if given.get("excluded") is None else given["excluded"]
        given["excluded"] = (excluded,) if isinstance(excluded, str) else tuple(_joined(name) for name in excluded)
        return cls(**given)

    @property
    def names(self) -> tuple[str, ...]:
        """Everything that has a limit of its own."""
        return tuple(dict.fromkeys([*dict(self.caps), *dict(self.floors), *self.excluded]))

    def describe(self) -> str:
        """Such as ``long only, at most 15% in each country``."""
        parts = ["long only" if self.long_only else "short sales allowed"]
        for sort, names in GENERAL_FIELDS.items():
            for words, name in zip(("at most", "at least"), names, strict=True):
                if getattr(self, name) is not None:
                    parts.append(f"{words} {level_text(getattr(self, name))} in each {sort}")
        parts += [f"at most {level_text(value)} in {name}" for name, value in self.caps]
        parts += [f"at least {level_text(value)} in {name}" for name, value in self.floors]
        if self.excluded:
            parts.append(f"nothing in {listing(self.excluded)}")
        if self.max_turnover is not None:
            parts.append(f"turnover at most {level_text(self.max_turnover)}")
        return ", ".join(parts)


@dataclass(frozen=True, eq=False)
class Limit:
    """One setting, as it applies to a panel.

    Attributes
    ----------
    part_of : ndarray of int
        For each of the panel's holdings, the part whose total is limited, or -1.
    parts : tuple of str
        The parts' names. Empty when each holding is limited alone.
    is_general : bool
        Whether it is for every part of a sort, and so passes over those with nothing to hold.
    is_adjustable : bool
        Whether the user could give it another value.
    """

    name: str
    kind: Kind
    value: float
    part_of: IntArray
    parts: tuple[str, ...] = ()
    is_general: bool = False
    is_adjustable: bool = True

    @property
    def label(self) -> str:
        """The name with the value, such as ``the cap on each country (15%)``."""
        return f"{self.name} ({level_text(self.value)})" if self.is_adjustable else self.name

    def without_part(self, part: int) -> Self:
        """The same limit on all the other parts."""
        return replace(self, part_of=np.where(self.part_of == part, -1, self.part_of))


class Place(NamedTuple):
    """What a name in a limit stands for: its sort, and which of the panel's holdings are in it."""

    sort: str
    covers: BoolArray


class Places:
    """Finds countries, industries, groups and single holdings by name, spelled as a file might spell them."""

    def __init__(self, panel: Panel) -> None:
        countries, industries, _ = panel.shape
        groups = list(panel.groups)
        group_of = [groups.index(panel.group_of[name]) if name in panel.group_of else -1 for name in panel.countries]
        self.names = {"country": panel.countries, "industry": panel.industries, "group": tuple(groups)}
        self.part_of = {
            "holding": np.arange(countries * industries),
            "country": np.repeat(np.arange(countries), industries),
            "industry": np.tile(np.arange(industries), countries),
            "group": np.repeat(group_of, industries),
        }
        self._finders = {sort: name_finder(names, sort) for sort, names in self.names.items()}

    def find(self, name: str) -> Place:
        """The one place that ``name`` stands for."""
        found = self.candidates(name)
        if not found:
            example = f"{self.names['country'][0]}{JOIN}{self.names['industry'][0]}"
            raise InputError(
                f"A limit names {name}, which is no country, industry or group in the data. "
                f'Check the spelling, and write one holding as "{example}".'
            )
        if len(found) > 1:
            spellings = " or ".join(f'"{place.sort}: {name}"' for place in found)
            raise InputError(f"A limit names {name}, which could be more than one thing. Write {spellings}.")
        return found[0]

    def candidates(self, name: str) -> list[Place]:
        """Every place that ``name`` could stand for."""
        found = self._named(name, list(self.names))
        if found:
            return found
        cuts = [position for position, mark in enumerate(name) if mark == "|"]
        return [
            Place("holding" if market.sort == "country" else "block", market.covers & industry.covers)
            for cut in cuts
            for market in self._named(name[:cut].strip(), ["country", "group"])
            for industry in self._named(name[cut + 1 :].strip(), ["industry"])
        ][:1]

    def spelling(self, name: str, sort: str) -> str:
        """How a limit must write one of the data's own names, such as ``group: Other`` beside an industry Other."""
        is_shared = sum(name in names for names in self.names.values()) > 1
        return f"{sort}: {name}" if is_shared else name

    def _named(self, name: str, sorts: list[str]) -> list[Place]:
        """An exact spelling beats a prefix, which beats a loose spelling."""
        exact = [sort for sort in sorts if name in self.names[sort]]
        prefix, _, rest = name.partition(":")
        if not exact and prefix in sorts:
            name, sorts = rest.strip(), [prefix]
        positions = {sort: self._finders[sort](name) for sort in exact or sorts}
        return [Place(sort, self.part_of[sort] == at) for sort, at in positions.items() if at is not None]


def limits_on(panel: Panel, limits: WorldLimits) -> tuple[Limit, ...]:
    """Each setting as a `Limit`. A named cap or floor takes the place of the general one for that part."""
    places = Places(panel)
    everything = places.part_of["holding"]
    applied = []
    if limits.long_only:
        applied.append(Limit("the ban on short sales", "floor", 0.0, everything, is_adjustable=False))
    is_excluded = np.zeros(len(everything), dtype=bool)
    for name in limits.excluded:
        covers = places.find(name).covers
        is_excluded |= covers
        part_of = np.where(covers, everything, -1)
        applied.append(Limit(f"the exclusion of {name}", "exclusion", 0.0, part_of, is_adjustable=False))
    applied += _caps_or_floors("cap", limits, places, passed_over=np.zeros_like(is_excluded))
    applied += _caps_or_floors("floor", limits, places, passed_over=is_excluded)
    if limits.max_turnover is not None:
        applied.append(turnover_limit(limits.max_turnover))
    return tuple(applied)


def holding_names(panel: Panel) -> list[str]:
    """Such as ``Japan | Energy``, for each of the panel's holdings."""
    return [f"{country}{JOIN}{industry}" for country in panel.countries for industry in panel.industries]


def turnover_limit(value: float) -> Limit:
    """A limit on half of purchases plus sales."""
    return Limit("the turnover limit", "turnover", value, np.empty(0, np.intp))


def _caps_or_floors(kind: Kind, limits: WorldLimits, places: Places, passed_over: BoolArray) -> Iterator[Limit]:
    words, singles = ("the cap on", limits.caps) if kind == "cap" else ("the floor under", limits.floors)
    named = [(name, value, places.find(name)) for name, value in singles]
    for sort, (cap_field, floor_field) in GENERAL_FIELDS.items():
        value = getattr(limits, cap_field if kind == "cap" else floor_field)
        if value is None:
            continue
        if sort == "group" and not places.names["group"]:
            raise InputError(f"The data has no groups, so {words} each group limits nothing. Remove it, or add groups.")
        overridden = [place.covers for _, _, place in named if place.sort == sort]
        part_of = np.where(np.any([passed_over, *overridden], axis=0), -1, places.part_of[sort])
        yield Limit(f"{words} each {sort}", kind, value, part_of, places.names.get(sort, ()), is_general=True)
    for name, value, place in named:
        yield Limit(f"{words} {name}", kind, value, np.where(place.covers, 0, -1), (name,))


def _joined(name: object) -> str:
    return JOIN.join(str(part) for part in name) if isinstance(name, tuple | list) else str(name)
