"""Returns of countries by industries by periods, with gaps held as gaps."""

import hashlib
import html
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError, MatcorrWarning
from matcorr_core.panel.frequency import FROM_DATES, Frequency, FrequencyLike, as_frequency, frequency_of, period_labels
from matcorr_core.panel.frozen import FrozenDict, FrozenIndex, frozen_array
from matcorr_core.panel.inputs import ReturnsLike, labelled_returns, period_mask, wrong_scale
from matcorr_core.panel.labels import GroupsLike, as_dates, as_groups, as_names, positions_of
from matcorr_core.text import count, listing, share_text


@dataclass(frozen=True, eq=False, repr=False)
class Panel:
    """Returns of countries by industries by periods. Make one with `read_panel` or `Panel.from_array`.

    Nothing in a panel can be changed: its methods, and `dataclasses.replace`, give another one. The constructor
    takes the attributes below and does not check them.

    Attributes
    ----------
    values : ndarray, shape (countries, industries, periods)
        Decimal returns, NaN where there is none. In the paper's letters, n matrices of p by q.
    countries, industries : tuple of str
        The labels of the first two axes.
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
        Whether the returns are made up, which every page and export then says.
    frequency : Frequency
        Its ``name``, such as "monthly"; its ``period``, such as "month"; and ``per_year``, by which results are
        annualised. It is read from the dates unless it is given, and any selection of those dates keeps it.

    Examples
    --------
    >>> import matcorr_core as mc
    >>> import numpy as np
    >>> import pandas as pd
    >>> returns = np.random.default_rng(0).normal(0.01, 0.05, size=(3, 4, 24))
    >>> panel = mc.Panel.from_array(
    ...     returns,
    ...     countries=["Brazil", "India", "Japan"],
    ...     industries=["Banks", "Energy", "Retail", "Steel"],
    ...     dates=pd.date_range("2020-01-31", periods=24, freq="ME"),
    ...     groups=["Emerging", "Emerging", "Developed"],
    ... )
    >>> panel.group("Emerging").select(start="2021")
    <Panel Emerging: 2 countries, 4 industries, 12 months (2021-01 to 2021-12)>
    >>> panel.frequency.per_year
    12
    """

    values: FloatArray
    countries: tuple[str, ...]
    industries: tuple[str, ...]
    dates: FrozenIndex = FrozenIndex()  # noqa: RUF009 (a descriptor, which gives no default)
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    name: str = ""
    source: str = ""
    simulated: bool = False
    frequency: Frequency = FROM_DATES
    #: The frequency with the dates that it was settled for. `replace` passes it on, so new dates are noticed.
    _settled: tuple[Frequency, pd.Index] | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        values = frozen_array(np.asarray(self.values, dtype=np.float64))
        frequency = as_frequency(self.frequency)
        if frequency == FROM_DATES or self._has_frequency_of_other_dates():
            frequency = frequency_of(self.dates, values)
        frozen = {
            "values": values,
            "countries": tuple(self.countries),
            "industries": tuple(self.industries),
            "groups": FrozenDict((group, tuple(members)) for group, members in self.groups.items()),
            "notes": tuple(self.notes),
            "frequency": frequency,
            "_settled": (frequency, self.dates),
        }
        for attribute, value in frozen.items():
            object.__setattr__(self, attribute, value)

    @classmethod
    def from_array(
        cls,
        values: ReturnsLike,
        *,
        countries: Iterable[object] | None = None,
        industries: Iterable[object] | None = None,
        dates: Iterable[Any] | None = None,
        groups: GroupsLike | None = None,
        notes: Iterable[str] = (),
        source: str = "",
        simulated: bool = False,
        frequency: FrequencyLike | None = None,
    ) -> Self:
        """Check and label a copy of some returns.

        Parameters
        ----------
        values : array, DataFrame, or mapping of str to DataFrame
            Decimal returns, NaN for missing. An array is shaped (countries, industries, periods). A DataFrame is one
            country's, with a row a date and a column an industry; a mapping holds one for each country.
        countries, industries : iterable, optional
            Distinct names. By default those that came with ``values``, or else "Country 1", "Industry 1" and so on.
        dates : iterable, optional
            One a period, oldest first. By default a DataFrame's own, or else 1, 2, ...
        groups : sequence or mapping, optional
            One group name a country; or a mapping of country to group; or one of group to countries.
        notes : iterable of str, optional
            Remarks that travel with the data into every report.
        source : str, optional
            Where the data came from.
        simulated : bool, default False
            Whether to label every result as coming from made-up returns.
        frequency : str or int, optional
            "daily", "weekly", "fortnightly", "monthly", "quarterly" or "yearly"; any other panel's
            ``frequency.name``; or the number of periods in a year. By default it is read from the dates, and
            periods without dates count as months.

        Returns
        -------
        Panel

        Raises
        ------
        InputError
            If a return is infinite or no number, an array has not three axes, a DataFrame holds prices, or the
            labels repeat or do not fit the returns.

        Warns
        -----
        MatcorrWarning
            If dated returns look like percent or like prices.

        Examples
        --------
        >>> import matcorr_core as mc
        >>> import pandas as pd
        >>> fridays = pd.date_range("2024-01-05", periods=3, freq="2W-FRI")
        >>> table = pd.DataFrame({"Banks": [0.01, -0.02, 0.03], "Steel": [0.02, None, -0.01]}, index=fridays)
        >>> panel = mc.Panel.from_array(table, countries=["Chile"])
        >>> panel
        <Panel: 1 country, 2 industries, 3 fortnights (2024-01-05 to 2024-02-02)>
        >>> panel.frequency.per_year
        26
        """
        given = labelled_returns(values)
        sizes = given.values.shape
        names = as_names(given.countries if countries is None else countries, sizes[0], "country")
        panel = cls(
            given.values,
            names,
            as_names(given.industries if industries is None else industries, sizes[1], "industry"),
            as_dates(given.dates if dates is None else dates, sizes[2]),
            as_groups(groups, names),
            tuple(notes),
            source=source,
            simulated=simulated,
            frequency=as_frequency(frequency),
        )
        panel._refuse_infinity()
        # Numbers without dates are often a simulation's, in any unit, and no test of correlation minds that.
        if isinstance(panel.dates, pd.DatetimeIndex) and not simulated:
            caveat = wrong_scale(panel.values, panel.frequency)
            if caveat:
                warnings.warn(caveat, MatcorrWarning, stacklevel=2)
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
        return FrozenDict((country, group) for group, members in self.groups.items() for country in members)

    @cached_property
    def is_complete(self) -> bool:
        """Whether every cell holds a finite return."""
        return bool(np.isfinite(self.values).all())

    @cached_property
    def period_labels(self) -> tuple[str, ...]:
        """The dates as users read them, such as ``2020-01`` for a month."""
        return period_labels(self.dates, self.frequency)

    @property
    def span(self) -> str:
        """The first and last period, in words."""
        return f"{self.period_labels[0]} to {self.period_labels[-1]}"

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything in the panel, to key caches with."""
        digest = hashlib.sha256(np.ascontiguousarray(self.values).data)
        labels = (self.countries, self.industries, list(self.dates.astype(str)), dict(self.groups))
        digest.update(repr((labels, self.notes, self.name, self.source, self.simulated, self.frequency)).encode())
        return digest.hexdigest()

    def group(self, name: str) -> Self:
        """The countries of one group.

        Parameters
        ----------
        name : str
            One of the keys of `groups`.

        Returns
        -------
        Panel
            It carries the group's name, by which results and messages call it.

        Raises
        ------
        InputError
            If there is no such group.

        Examples
        --------
        >>> import matcorr_core as mc
        >>> import numpy as np
        >>> panel = mc.Panel.from_array(np.zeros((3, 2, 12)), groups=["North", "South", "North"])
        >>> panel.group("North").countries
        ('Country 1', 'Country 3')
        """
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
        periods: ArrayLike | None = None,
        name: str | None = None,
    ) -> Self:
        """Part of the panel. Whatever is not given is kept whole.

        Parameters
        ----------
        countries, industries : iterable of str, optional
            The names to keep, in the order wanted. Kenneth French's abbreviations and their words, such as "Rtail"
            and "Retail", stand for each other.
        start, end : str or date, optional
            The window. Both ends count, and ``end="2020"`` takes in all of 2020.
        periods : array or Series, optional
            True or 1 for each of `dates` to keep within the window, False or 0 for the others. A Series that is
            indexed by date is matched by its dates.
        name : str, optional
            What results and messages are to call the part.

        Returns
        -------
        Panel
            With the same frequency, however scattered its periods are.

        Raises
        ------
        InputError
            If a name is unknown, a date or ``periods`` cannot be read, or nothing would be left.

        Examples
        --------
        >>> import matcorr_core as mc
        >>> import numpy as np
        >>> import pandas as pd
        >>> months = pd.date_range("2020-01-31", periods=36, freq="ME")
        >>> panel = mc.Panel.from_array(np.zeros((2, 3, 36)), dates=months)
        >>> panel.select(countries=["Country 2"], end="2020")
        <Panel: 1 country, 3 industries, 12 months (2020-01 to 2020-12)>
        >>> panel.select(periods=months.month == 1, name="Januaries")
        <Panel Januaries: 2 countries, 3 industries, 3 months (2020-01 to 2022-01)>
        """
        window = self._window(start, end)
        if periods is not None:
            window = window[period_mask(periods, self.dates, self.frequency)[window]]
            if not len(window):
                raise InputError(f"periods keeps no {self.frequency.period} of the window. Mark at least one as True.")
        rows = positions_of(countries, self.countries, "country")
        columns = positions_of(industries, self.industries, "industry")
        kept = tuple(self.countries[row] for row in rows)
        members = {group: [country for country in kept if country in inside] for group, inside in self.groups.items()}
        return replace(
            self,
            values=_part(self.values, rows, columns, window),
            countries=kept,
            industries=tuple(self.industries[column] for column in columns),
            dates=self.dates[_as_slice(window)],
            groups={group: tuple(inside) for group, inside in members.items() if inside},
            name=self.name if name is None else name,
            _settled=None,
        )

    def with_groups(self, groups: GroupsLike) -> Self:
        """The same returns, grouped another way.

        Parameters
        ----------
        groups : sequence or mapping
            One group name a country, None for no group; or a mapping of country to group; or one of group to
            countries.

        Returns
        -------
        Panel

        Raises
        ------
        InputError
            If a country is unknown, or in two groups.

        Examples
        --------
        >>> import matcorr_core as mc
        >>> import numpy as np
        >>> panel = mc.Panel.from_array(np.zeros((3, 2, 12)), countries=["Chile", "Japan", "Peru"])
        >>> panel.with_groups({"Andes": ["Chile", "Peru"]}).group_of
        {'Chile': 'Andes', 'Peru': 'Andes'}
        """
        return replace(self, groups=as_groups(groups, self.countries))

    def to_frame(self) -> pd.DataFrame:
        """The returns in the long layout, which `read_panel` reads back.

        Returns
        -------
        DataFrame
            One row an observed return: date, group (if there are groups), country, industry and return.

        Examples
        --------
        >>> import matcorr_core as mc
        >>> panel = mc.Panel.from_array([[[0.02, None]]], countries=["Chile"], industries=["Banks"])
        >>> panel.to_frame()
           date country industry  return
        0     1   Chile    Banks    0.02
        """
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

    def describe(self) -> str:
        """The size and the dates in one line.

        Returns
        -------
        str

        Examples
        --------
        >>> import matcorr_core as mc
        >>> import numpy as np
        >>> mc.Panel.from_array(np.zeros((2, 3, 12))).describe()
        '2 countries, 3 industries, 12 periods (1 to 12)'
        """
        countries, industries, periods = self.shape
        return (
            f"{count(countries, 'country')}, {count(industries, 'industry')}, "
            f"{count(periods, self.frequency.period)} ({self.span})"
        )

    def __repr__(self) -> str:
        return f"<{self._heading}>"

    def _repr_html_(self) -> str:
        """What a notebook shows: the size, then a row for each group, the industries, the gaps and each note."""
        rows = [(group, listing(members, 12)) for group, members in self.groups.items()]
        ungrouped = [country for country in self.countries if country not in self.group_of]
        if ungrouped:
            rows.append(("In no group" if self.groups else "Countries", listing(ungrouped, 12)))
        rows.append(("Industries", listing(self.industries, 12)))
        rows.append(("Missing", f"{share_text(float(np.isnan(self.values).mean()))} of the returns"))
        if self.source:
            rows.append(("Source", self.source))
        if self.simulated:
            rows.append(("Simulated", "These returns are made up."))
        rows += [("Note", note) for note in self.notes]
        left = 'style="text-align: left"'
        body = "".join(
            f"<tr><th {left}>{html.escape(title)}</th><td {left}>{html.escape(text)}</td></tr>" for title, text in rows
        )
        # Without these classes, a notebook would typeset whatever stands between two dollar signs.
        heading = f"<p><b>{html.escape(self._heading)}</b></p>"
        return f'<div class="tex2jax_ignore mathjax_ignore">{heading}<table>{body}</table></div>'

    def __getstate__(self) -> dict[str, Any]:
        return {part.name: getattr(self, part.name) for part in fields(self) if part.name != "_settled"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copied or unpickled array is writable, so a copy goes through the constructor too."""
        Panel.__init__(self, **{part.name: state[part.name] for part in fields(self) if part.name in state})

    @property
    def _heading(self) -> str:
        title = f"Panel {self.name}" if self.name else "Panel"
        return f"{title}: {self.describe()}"

    def _has_frequency_of_other_dates(self) -> bool:
        """Whether the frequency only came along from a panel that did not have these dates."""
        if self._settled is None:
            return False
        frequency, dates = self._settled
        are_among_them = self.dates.equals(dates) or self.dates.isin(dates).all()
        return self.frequency is frequency and not are_among_them

    def _window(self, start: Any, end: Any) -> IntArray:
        """The positions of the periods from ``start`` to ``end``."""
        try:
            ends = [start, end]
            if not isinstance(self.dates, pd.DatetimeIndex):
                # Undated periods are numbers, and their labels are those numbers as text.
                ends = [None if label is None else int(label) for label in ends]
            window = np.arange(len(self.dates))[self.dates.slice_indexer(*ends)]
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(
                f"The window {start or 'start'} to {end or 'end'} cannot be read. Write dates like 2020-01."
            ) from error
        if not len(window):
            raise InputError(
                f"No {self.frequency.period} lies between {start or 'the start'} and {end or 'the end'}. "
                f"Choose a window within {self.span}."
            )
        return window

    def _refuse_infinity(self) -> None:
        if self.is_complete:
            return
        infinite = np.argwhere(np.isinf(self.values))
        if len(infinite):
            country, industry, period = infinite[0]
            raise InputError(
                f"The return of {self.industries[industry]} in {self.countries[country]} for "
                f"{self.period_labels[period]} is infinite. Correct it, or mark it as missing."
            )


PanelLike: TypeAlias = Panel | ReturnsLike


def as_panel(data: PanelLike, name: str = "the sample") -> Panel:
    """``data`` as a Panel, called ``name`` unless it has a name. It takes whatever `Panel.from_array` does."""
    panel = data if isinstance(data, Panel) else Panel.from_array(data)
    return panel if panel.name else replace(panel, name=name)


def _part(values: FloatArray, rows: IntArray, columns: IntArray, window: IntArray) -> FloatArray:
    """The values at these positions. A run of whole countries shares the memory, which nobody can write to."""
    is_whole = (len(columns), len(window)) == values.shape[1:] and (np.diff(columns) == 1).all()
    if is_whole and (np.diff(rows) == 1).all():
        return values[rows[0] : rows[-1] + 1]
    return values[np.ix_(rows, columns, window)]


def _as_slice(positions: IntArray) -> slice | IntArray:
    """A slice, where the positions make one run: pandas takes that from an index without copying or checking it."""
    is_one_run = positions[-1] - positions[0] + 1 == len(positions)
    return slice(positions[0], positions[-1] + 1) if is_one_run else positions
