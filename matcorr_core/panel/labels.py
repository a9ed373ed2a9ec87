"""Turn what a caller passes as names, dates and groups into a Panel's labels."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.text import listing

#: One group name a country, in order; or country -> group; or group -> countries.
GroupsLike = Sequence[str | None] | Mapping[str, str] | Mapping[str, Iterable[str]]


def as_names(given: Iterable[object] | None, size: int, noun: str) -> tuple[str, ...]:
    """``size`` distinct names, numbered after ``noun`` when none are given."""
    if given is None:
        return tuple(f"{noun.capitalize()} {number}" for number in range(1, size + 1))
    names = tuple(str(name) for name in given)
    if len(names) != size:
        raise InputError(f"There are {len(names)} {noun} names for {size} in the data. Give one name each.")
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise InputError(f"The {noun} name {listing(repeated)} is used more than once. Give each its own name.")
    return names


def as_dates(given: Iterable[Any] | None, size: int) -> pd.Index:
    """``size`` increasing dates; whole numbers stay numbers, and count from 1 when none are given."""
    if given is None:
        return pd.RangeIndex(1, size + 1)
    dates = given if isinstance(given, pd.Index) else pd.Index(list(given))
    if isinstance(dates, pd.PeriodIndex):
        dates = dates.to_timestamp(how="end").normalize()
    elif not pd.api.types.is_integer_dtype(dates):
        try:
            dates = pd.DatetimeIndex(dates).tz_localize(None)
        except (ValueError, TypeError) as error:
            raise InputError(f"The dates cannot be read ({error}). Write them like 2020-01-31.") from error
    if len(dates) != size:
        raise InputError(f"There are {len(dates)} dates for {size} periods. Give one date a period.")
    if not (dates.is_monotonic_increasing and dates.is_unique):
        raise InputError("The dates repeat or are out of order. Sort the periods, oldest first, one a date.")
    return dates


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
            pairs += [(str(key), value)] if isinstance(value, str) else [(str(c), str(key)) for c in value]
        return pairs
    if len(given) != len(countries):
        raise InputError(f"There are {len(given)} group names for {len(countries)} countries. Give one a country.")
    return [(country, str(group)) for country, group in zip(countries, given, strict=True) if group is not None]
