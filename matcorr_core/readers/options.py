"""Every guess that the reader makes, as a keyword that overrides it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import GROUPINGS
from matcorr_core.text import listing

#: The keywords that take one of a few words.
CHOICES: dict[str, tuple[str, ...]] = {
    "decimal": (".", ","),
    "layout": ("long", "wide"),
    "date_order": ("dmy", "mdy", "ymd"),
    "values": ("returns", "levels", "log-returns", "gross-returns"),
    "unit": ("decimal", "percent"),
    "frequency": ("monthly", "weekly", "daily"),
    "duplicates": ("first", "last"),
    "weighting": ("value", "equal"),
    "risk_free_unit": ("percent-a-year", "decimal-a-year", "percent", "decimal"),
    "grouping": tuple(GROUPINGS),
}
#: The roles that a column can be given, each with the keyword ``ROLE_column``.
COLUMN_ROLES = ("date", "country", "industry", "value", "group", "ticker", "weight")
#: What one column of numbers can be said to hold: levels, returns in one of two units, or nothing to read.
COLUMN_KINDS = ("levels", "percent", "decimal", "ignore")


@dataclass(frozen=True)
class FileOptions:
    """What can differ from file to file. None leaves it to detection. `read_panel` describes each."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    table: int | str | None = None
    layout: str | None = None
    date_column: str | None = None
    country_column: str | None = None
    industry_column: str | None = None
    value_column: str | None = None
    group_column: str | None = None
    ticker_column: str | None = None
    weight_column: str | None = None
    date_order: str | None = None
    values: str | None = None
    unit: str | None = None
    missing: Sequence[str] = ()
    country: str | None = None
    industry: str | None = None
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    skip_sheets: Sequence[str] = ()

    def __post_init__(self) -> None:
        for keyword in ("missing", "skip_sheets"):
            if isinstance(getattr(self, keyword), str):
                object.__setattr__(self, keyword, (getattr(self, keyword),))
        if not isinstance(self.columns, Mapping) or not all(kind in COLUMN_KINDS for kind in self.columns.values()):
            kinds = listing(map(repr, COLUMN_KINDS))
            raise InputError(f"columns cannot be {self.columns!r}. Give each column's name one of {kinds}.")
        for keyword, choices in CHOICES.items():
            given = getattr(self, keyword, None)
            if given is not None and given not in choices:
                raise InputError(f"{keyword} cannot be {given!r}. Choose from {listing(map(repr, choices))}.")
        if not isinstance(self.labels, Mapping):
            raise InputError(f"labels cannot be {self.labels!r} for one file. Give the table of labels for all files.")
        for name, label in self.labels.items():
            if isinstance(label, str) or len(label) != 2:
                raise InputError(f"The label of {name} is {label!r}. Give a country and an industry, as a pair.")

    def column_for(self, role: str) -> str | None:
        """The column that was chosen for a role; empty if the role was switched off."""
        return getattr(self, f"{role}_column", None)


@dataclass(frozen=True)
class ReadOptions(FileOptions):
    """The options for all files, and for the panel that they make together."""

    per_file: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    frequency: str | None = None
    duplicates: str | None = None
    weighting: str = "value"
    risk_free: Any = None
    risk_free_unit: str | None = None
    grouping: str | None = None
    keep_names: bool = False
    rename: Mapping[str, str] = field(default_factory=dict)
    drop_suspects: bool = False
    well_covered: bool = False

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """The options that a caller's keywords stand for."""
        _refuse_unknown(keywords, cls)
        return cls(**keywords)

    def for_file(self, name: str) -> Self:
        """These options with one file's own on top."""
        own = self.per_file.get(name, {})
        _refuse_unknown(own, FileOptions)
        return replace(self, **own)


def _refuse_unknown(keywords: Mapping[str, Any], kind: type[FileOptions]) -> None:
    known = [option.name for option in fields(kind)]
    unknown = [keyword for keyword in keywords if keyword not in known]
    if unknown:
        raise InputError(f"There is no reading option {listing(unknown)}. Choose from {listing(known, len(known))}.")
