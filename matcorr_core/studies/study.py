"""A study: the data, every choice, and what it takes to add to them next month.

Study files hold the fields of `Edits` and `Origin` by name, so a field is never renamed or removed.
"""

import textwrap
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Self

import msgspec

from matcorr_core.analysis.compare.revision import carried_over
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.settings import Settings
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.coverage import well_covered
from matcorr_core.panel.labels import own_names
from matcorr_core.panel.relabel import rename_industries
from matcorr_core.readers.formats.files import Sources
from matcorr_core.readers.options import CHOICES, FileOptions, ReadOptions
from matcorr_core.readers.reading import Reading, read_files
from matcorr_core.sources.downloads.request import Request

#: What one new row is too little to detect.
_GUESSES_KEPT = ("values", "unit", "date_order", "decimal")

#: `carried_over` or `moved_on`.
Carry = Callable[[Settings, Panel, Panel, Iterable[tuple[str, str]]], tuple[Settings, list[str]]]


@dataclass(frozen=True)
class Edits:
    """The user's changes, apart from the data as it came, so that they can be undone and applied to newer data."""

    names: Mapping[str, str] = field(default_factory=dict)
    group_of: Mapping[str, str] | None = None
    is_trimmed: bool = False

    def name_of(self, industry: str) -> str:
        """What an industry of the data as it came is called with these edits."""
        return self.names.get(industry, industry).strip()

    def applied_to(self, panel: Panel) -> Panel:
        """``panel`` with every change that applies to it."""
        panel = rename_industries(panel, {old: new for old, new in self.names.items() if old in panel.industries})
        if self.group_of is not None:
            panel = panel.with_groups({name: group for name, group in self.group_of.items() if name in panel.countries})
        return well_covered(panel) if self.is_trimmed else panel


@dataclass(frozen=True)
class Origin:
    """How the data was read or downloaded, so that newer data can come the same way.

    Attributes
    ----------
    answers : ReadOptions
        What the user told the reader.
    guesses : mapping of str to str
        What the reader found by itself in all the files alike, by the keyword that says it.
    spacing : str
        The frequency of the files, which can be finer than the study's. Empty if they differed.
    had_rate_file : bool
        Whether a risk-free rate was subtracted that came from a file, which a study does not hold.
    download : Request or None
        What was downloaded, if the data did not come from files.
    """

    answers: ReadOptions = field(default_factory=ReadOptions)
    guesses: Mapping[str, str] = field(default_factory=dict)
    spacing: str = ""
    had_rate_file: bool = False
    download: Request | None = None

    def __post_init__(self) -> None:
        # A study can come from anybody, and must never make matcorr open a path.
        if not isinstance(self.answers.risk_free, Real | None):
            raise InputError("A study keeps a risk-free rate only as a number.")
        for keyword, value in self.guesses.items():
            if keyword not in _GUESSES_KEPT or value not in CHOICES[keyword]:
                raise InputError(f"The reader cannot have found that {keyword} is {value}.")
        for name, own in self.answers.per_file.items():
            msgspec.convert(own, FileOptions, strict=False)
            self.answers.for_file(name)

    @classmethod
    def of(cls, reading: Reading, options: ReadOptions) -> Self:
        """The origin of files that were read with ``options``."""
        guesses = {}
        for keyword in _GUESSES_KEPT:
            found = {report.guesses[keyword].value for report in reading.reports if keyword in report.guesses}
            if len(found) == 1 and found <= set(CHOICES[keyword]):
                guesses[keyword] = found.pop()
        spacings = {spacing for report in reading.reports for spacing in report.frequencies}
        spacing = spacings.pop() if len(spacings) == 1 else ""
        if isinstance(options.risk_free, Real | None):
            return cls(options, guesses, spacing)
        return cls(replace(options, risk_free=None), guesses, spacing, had_rate_file=True)


@dataclass(frozen=True)
class Study:
    """Everything that a study file holds.

    Attributes
    ----------
    panel : Panel
        The data in use, with ``edits`` made.
    settings : Settings
    name : str
        Empty until the user gives one.
    edits : Edits
    unedited : Panel or None
        The data as it came, if there are edits.
    origin : Origin
    previous : Study or None
        The study as it was before data was last added.
    """

    panel: Panel
    settings: Settings
    name: str = ""
    edits: Edits = field(default_factory=Edits)
    unedited: Panel | None = None
    origin: Origin = field(default_factory=Origin)
    previous: "Study | None" = None

    @classmethod
    def of(cls, panel: Panel, origin: Origin | None = None) -> Self:
        """A new study of ``panel``, with the obvious comparison and default settings."""
        return cls(panel, Settings(default_selection(panel)), origin=origin or Origin())

    @classmethod
    def read(cls, source: Sources, options: ReadOptions) -> Self:
        """A new study of some files. It keeps what ``well_covered`` leaves out, for newer data to be judged with."""
        untrimmed = replace(options, well_covered=False)
        reading = read_files(source, untrimmed)
        origin = Origin.of(reading, untrimmed)
        if not options.well_covered:
            return cls.of(reading.panel, origin)
        study = cls.of(well_covered(reading.panel), origin)
        return replace(study, edits=Edits(is_trimmed=True), unedited=reading.panel)

    @property
    def title(self) -> str:
        """What lists and messages call the study."""
        return title_of(self.name, self.panel.source)

    @property
    def original(self) -> Panel:
        """The data as it came."""
        return self.unedited or self.panel

    def with_data(self, original: Panel, edits: Edits, carry: Carry = carried_over) -> tuple[Self, list[str]]:
        """The study on ``original`` with ``edits`` made, and a sentence for each choice that had to go."""
        panel = edits.applied_to(original)
        spellings = zip(self.original.industries, own_names(self.original.industries, original.industries), strict=True)
        renames = [(self.edits.name_of(then), edits.name_of(now)) for then, now in spellings]
        settings, notices = carry(self.settings, self.panel, panel, renames)
        unedited = None if edits == Edits() else original
        return replace(self, panel=panel, settings=settings, edits=edits, unedited=unedited), notices


def title_of(name: str, source: str) -> str:
    """A study goes by its data's source until it has a name."""
    return name or textwrap.shorten(source, 90, placeholder="…") or "Own data"
