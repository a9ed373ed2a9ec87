"""Turn what a caller passes as names, dates and groups into a Panel's labels, and find a label among them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError
from matcorr_core.text import listing

#: One group name a country, in order; or country -> group; or group -> countries.
GroupsLike = Sequence[str | None] | Mapping[str, str] | Mapping[str, Iterable[str]]

Label = TypeVar("Label")

#: The abbreviations in Kenneth French's lists of 30 and of 12 industries. His other labels are words already.
_WORDS = {
    "Smoke": "Tobacco",
    "Games": "Recreation",
    "Books": "Publishing",
    "Hshld": "Household goods",
    "Clths": "Clothing",
    "Hlth": "Health care",
    "Chems": "Chemicals",
    "Txtls": "Textiles",
    "Cnstr": "Construction",
    "FabPr": "Machinery",
    "ElcEq": "Electrical equipment",
    "Carry": "Aircraft and ships",
    "Mines": "Mining",
    "Util": "Utilities",
    "Telcm": "Telecoms",
    "Servs": "Services",
    "BusEq": "Business equipment",
    "Trans": "Transport",
    "Whlsl": "Wholesale",
    "Rtail": "Retail",
    "Meals": "Restaurants and hotels",
    "Fin": "Finance",
    "NoDur": "Non-durables",
    "Durbl": "Durables",
    "Manuf": "Manufacturing",
    "Enrgy": "Energy",
    "Utils": "Utilities",
    "Money": "Finance",
}


def in_words(label: str) -> str:
    """``Retail`` for French's ``Rtail``. Any other label is returned as it is."""
    return _WORDS.get(label, label)


def own_names(wanted: Iterable[Label], names: Iterable[Label]) -> tuple[Label, ...]:
    """Each of ``wanted`` as ``names`` spell it, so that ``Rtail`` finds ``Retail`` and the reverse.

    An exact match wins. A label that matches nothing is returned as it is, for the caller to refuse.
    """
    exact = dict.fromkeys(names)
    by_words = {in_words(str(name)): name for name in exact if isinstance(name, str)}
    return tuple(label if label in exact else by_words.get(in_words(str(label)), label) for label in wanted)


def positions_of(chosen: Iterable[str] | None, names: Sequence[str], noun: str) -> IntArray:
    """Where each chosen name stands among ``names``, in the order chosen and once each. None chooses all."""
    if chosen is None:
        return np.arange(len(names))
    given = [chosen] if isinstance(chosen, str) else chosen
    wanted = dict.fromkeys(own_names(given, names))
    position_of = {name: position for position, name in enumerate(names)}
    unknown = [name for name in wanted if name not in position_of]
    if unknown:
        raise InputError(f"The data has no {noun} called {listing(unknown)}. Choose from {listing(names, 12)}.")
    if not wanted:
        raise InputError(f"No {noun} is chosen. Choose at least one.")
    return np.array([position_of[name] for name in wanted])


def as_names(given: Iterable[object] | None, size: int, noun: str) -> tuple[str, ...]:
    """``size`` distinct names, numbered after ``noun`` when none are given."""
    if given is None:
        return tuple(f"{noun.capitalize()} {number}" for number in range(1, size + 1))
    names = tuple(str(name) for name in given)
    if len(names) != size:
        raise InputError(f"There are {len(names)} {noun} names for {size} in the data. Give one name each.")
    repeated = [name for name, times in Counter(names).items() if times > 1]
    if repeated:
        raise InputError(f"The {noun} name {listing(repeated)} is used more than once. Give each its own name.")
    return names


def as_dates(given: Iterable[Any] | None, size: int) -> pd.Index:
    """``size`` increasing dates; whole numbers stay numbers, and count from 1 when none are given."""
    if given is None:
        return pd.RangeIndex(1, size + 1)
    dates = given if isinstance(given, pd.Index) else pd.Index(list(given))
    if not pd.api.types.is_integer_dtype(dates):
        try:
            dates = as_timestamps(dates)
        except (ValueError, TypeError) as error:
            raise InputError(f"The dates cannot be read ({error}). Write them like 2020-01-31.") from error
    if len(dates) != size:
        raise InputError(f"There are {len(dates)} dates for {size} periods. Give one date a period.")
    if not (dates.is_monotonic_increasing and dates.is_unique):
        raise InputError("The dates repeat or are out of order. Sort the periods, oldest first, one a date.")
    return dates


def as_timestamps(dates: pd.Index) -> pd.DatetimeIndex:
    """``dates`` in their own time zone, which is dropped. A period becomes its last day."""
    if isinstance(dates, pd.PeriodIndex):
        return dates.to_timestamp(how="end").normalize()
    return pd.DatetimeIndex(dates).tz_localize(None)


def as_groups(given: GroupsLike | None, countries: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """Group name -> its countries, with no country in two groups."""
    known = set(countries)
    group_of: dict[str, str] = {}
    for country, group in _memberships(given, countries):
        if country not in known:
            raise InputError(f"{country}, listed under {group}, is not in the data. Choose from {listing(countries)}.")
        if group_of.setdefault(country, group) != group:
            raise InputError(f"{country} is in both {group_of[country]} and {group}. Keep it in one group.")
    return {
        group: tuple(country for country in countries if group_of.get(country) == group)
        for group in dict.fromkeys(group_of.values())
    }


def _memberships(given: GroupsLike | None, countries: Sequence[str]) -> list[tuple[str, str]]:
    if given is None:
        return []
    if isinstance(given, Mapping):
        pairs: list[tuple[str, str]] = []
        for key, value in given.items():
            if isinstance(value, str):
                pairs.append((str(key), value))
            else:
                pairs += [(str(country), str(key)) for country in value]
        return pairs
    if len(given) != len(countries):
        raise InputError(f"There are {len(given)} group names for {len(countries)} countries. Give one a country.")
    return [(country, str(group)) for country, group in zip(countries, given, strict=True) if group is not None]
