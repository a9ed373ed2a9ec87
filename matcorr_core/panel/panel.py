"""Returns of countries by industries by periods, with gaps held as gaps."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel.frequency import UNDATED, Frequency, frequency_of, period_labels
from matcorr_core.panel.labels import GroupsLike, as_dates, as_groups, as_names
from matcorr_core.text import count, listing


@dataclass(frozen=True, eq=False, repr=False)
class Panel:
    """An immutable panel of returns. Make one with `read_panel` or `Panel.from_array`.

    Attributes
    ----------
    values : ndarray, shape (countries, industries, periods)
        Decimal returns, NaN where there is none. In the paper's letters, n matrices of p by q.
    countries, industries : tuple of str
    dates : pandas.Index
        Oldest first. A DatetimeIndex, or 1, 2, ... for an array that came without dates.
    groups : mapping of str to tuple of str
        Each group's countries. A country is in one group at most.
    notes : tuple of str
        Everything that was guessed, converted or left out on the way in.
    name : str
        What messages and results call this panel; `group` sets it.
    source : str
        Where the data came from, with any credit that it needs.
    simulated : bool
    """

    values: FloatArray
    countries: tuple[str, ...]
    industries: tuple[str, ...]
    dates: pd.Index
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    name: str = ""
    source: str = ""
    simulated: bool = False

    def __post_init__(self) -> None:
        frozen = self.values.view()
        frozen.flags.writeable = False
        object.__setattr__(self, "values", frozen)

    @classmethod
    def from_array(
        cls,
        values: ArrayLike,
        *,
        countries: Iterable[object] | None = None,
        industries: Iterable[object] | None = None,
        dates: Iterable[Any] | None = None,
        groups: GroupsLike | None = None,
        notes: Iterable[str] = (),
        source: str = "",
        simulated: bool = False,
    ) -> Self:
        """Label a copy of an array shaped (countries, industries, periods), NaN for missing.

        ``groups`` is one group name a country, or a mapping of country to group, or of group to countries.
        """
        array = _as_returns(values).copy()
        names = as_names(countries, array.shape[0], "country")
        panel = cls(
            array,
            names,
            as_names(industries, array.shape[1], "industry"),
            as_dates(dates, array.shape[2]),
            as_groups(groups, names),
            tuple(notes),
            source=source,
            simulated=simulated,
        )
        panel._refuse_infinity()
        return panel

    @property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of countries, industries and periods."""
        return len(self.countries), len(self.industries), len(self.dates)

    @property
    def observed(self) -> BoolArray:
        """True where there is a return."""
        return ~np.isnan(self.values)

    @cached_property
    def group_of(self) -> Mapping[str, str]:
        """Each grouped country's group."""
        return {country: group for group, members in self.groups.items() for country in members}

    @cached_property
    def is_complete(self) -> bool:
        """Whether every cell holds a finite return."""
        return bool(np.isfinite(self.values.sum()))

    @cached_property
    def frequency(self) -> Frequency:
        """The spacing of the dates."""
        return frequency_of(self.dates)

    @cached_property
    def period_labels(self) -> tuple[str, ...]:
        """The dates as users read them, such as ``2020-01`` for a month."""
        return period_labels(self.dates)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything in the panel, to key caches with."""
        digest = hashlib.sha256(np.ascontiguousarray(self.values).data)
        labels = (self.countries, self.industries, list(self.dates.astype(str)), dict(self.groups))
        digest.update(repr((labels, self.notes, self.name, self.source, self.simulated)).encode())
        return digest.hexdigest()

    def group(self, name: str) -> Self:
        """The countries of one group, as a panel that carries the group's name."""
        if name not in self.groups:
            remedy = f"Choose from {listing(self.groups)}." if self.groups else "The data has no groups."
            raise InputError(f"There is no group called {name}. {remedy}")
        return self.select(countries=self.groups[name], name=name)

    def select(
        self,
        *,
        countries: Iterable[str] | None = None,
        industries: Iterable[str] | None = None,
        start: Any = None,
        end: Any = None,
        periods: BoolArray | None = None,
        name: str | None = None,
    ) -> Self:
        """Part of the panel. Both ends of the window count, and ``end="2020"`` takes in all of 2020.

        ``periods`` holds one truth value a date, to keep single periods within the window.
        """
        try:
            # Undated periods are numbers, and their labels are those numbers as text.
            ends = (start, end) if self.frequency != UNDATED else (start and int(start), end and int(end))
            window = np.arange(len(self.dates))[self.dates.slice_indexer(*ends)]
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(
                f"The window {start or 'start'} to {end or 'end'} cannot be read. Write dates like 2020-01."
            ) from error
        if periods is not None:
            window = window[periods[window]]
        if not len(window):
            raise InputError(
                f"No {self.frequency.period} lies between {start or 'the start'} and {end or 'the end'}. "
                f"Choose a window within {self.span}."
            )
        part = self._take(
            _positions(countries, self.countries, "country"),
            _positions(industries, self.industries, "industry"),
            window,
        )
        return part if name is None else replace(part, name=name)

    def with_groups(self, groups: GroupsLike) -> Self:
        """The same returns, grouped another way."""
        return replace(self, groups=as_groups(groups, self.countries))

    def to_frame(self) -> pd.DataFrame:
        """The long layout, one row an observed return: date, group (if any), country, industry, return."""
        country, industry, period = np.nonzero(self.observed)
        frame = pd.DataFrame(
            {
                "date": self.dates[period],
                "group": np.array([self.group_of.get(name) for name in self.countries], dtype=object)[country],
                "country": np.array(self.countries, dtype=object)[country],
                "industry": np.array(self.industries, dtype=object)[industry],
                "return": self.values[country, industry, period],
            }
        )
        return frame if self.groups else frame.drop(columns="group")

    @property
    def span(self) -> str:
        """The first and last period, in words."""
        return f"{self.period_labels[0]} to {self.period_labels[-1]}"

    def describe(self) -> str:
        """The size and the dates in one line."""
        countries, industries, periods = self.shape
        return (
            f"{count(countries, 'country')}, {count(industries, 'industry')}, "
            f"{count(periods, self.frequency.period)} ({self.span})"
        )

    def __repr__(self) -> str:
        return f"<Panel{' ' if self.name else ''}{self.name}: {self.describe()}>"

    def _take(self, countries: IntArray, industries: IntArray, periods: IntArray) -> Self:
        names = tuple(self.countries[position] for position in countries)
        members = {group: tuple(c for c in names if c in inside) for group, inside in self.groups.items()}
        return replace(
            self,
            values=self.values[np.ix_(countries, industries, periods)],
            countries=names,
            industries=tuple(self.industries[position] for position in industries),
            dates=self.dates[periods],
            groups={group: inside for group, inside in members.items() if inside},
        )

    def _refuse_infinity(self) -> None:
        if not self.is_complete and len(cells := np.argwhere(np.isinf(self.values))):
            country, industry, period = cells[0]
            raise InputError(
                f"The return of {self.industries[industry]} in {self.countries[country]} for "
                f"{self.period_labels[period]} is infinite. Correct it, or mark it as missing."
            )


PanelLike = Panel | ArrayLike


def as_panel(data: PanelLike, name: str = "the sample") -> Panel:
    """``data`` as a Panel, called ``name`` unless it has a name. A bare array is not copied."""
    if isinstance(data, Panel):
        return data if data.name else replace(data, name=name)
    array = _as_returns(data)
    panel = Panel(
        array,
        as_names(None, array.shape[0], "country"),
        as_names(None, array.shape[1], "industry"),
        as_dates(None, array.shape[2]),
        name=name,
    )
    panel._refuse_infinity()
    return panel


def _as_returns(values: ArrayLike) -> FloatArray:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"The returns are not all numbers ({error}). Use NaN for a missing return.") from error
    if array.ndim != 3 or array.size == 0:
        raise InputError(
            f"The returns have shape {array.shape}. Pass an array shaped (countries, industries, periods) "
            "with at least one of each; for one country, use x[None]."
        )
    return array


def _positions(chosen: Iterable[str] | None, names: Sequence[str], noun: str) -> IntArray:
    if chosen is None:
        return np.arange(len(names))
    wanted = [chosen] if isinstance(chosen, str) else list(dict.fromkeys(chosen))
    position_of = {name: position for position, name in enumerate(names)}
    if unknown := [name for name in wanted if name not in position_of]:
        raise InputError(f"The data has no {noun} called {listing(unknown)}. Choose from {listing(names, 12)}.")
    if not wanted:
        raise InputError(f"No {noun} is chosen. Choose at least one.")
    return np.array([position_of[name] for name in wanted])
