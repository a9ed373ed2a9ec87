"""What every layout is read into: labelled values with a date, and the cell that each came from."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple, Self

import numpy as np

from matcorr_core.arrays import IntArray
from matcorr_core.readers.formats.grid import Grid

_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff]")
#: Exports put an apostrophe before a label that a spreadsheet would run as a formula.
_FORMULA_GUARD = re.compile(r"^'(?='*[-=+@])")


class Label(NamedTuple):
    """What is known of a series. ``name`` is a header that may hold the country, the industry, both or neither."""

    country: str = ""
    industry: str = ""
    ticker: str = ""
    group: str = ""
    currency: str = ""
    name: str = ""

    def describe(self) -> str:
        """``Banks in Japan``, or a ticker."""
        return self.ticker or f"{self.industry} in {self.country}"


@dataclass(frozen=True)
class Observations:
    """Values in the long form.

    Attributes
    ----------
    columns : mapping of str to ndarray
        ``label`` (a position in ``labels``), ``day``, ``value``, ``grid`` (a position in ``grids``), ``cell``
        (a position in that grid), and ``weight`` if market values are given.
    """

    labels: Sequence[Label]
    columns: Mapping[str, np.ndarray]
    grids: Sequence[Grid]

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The rows of all parts, one after another."""
        if len(parts) == 1:
            return parts[0]
        labels: list[Label] = []
        grids: list[Grid] = []
        moved = []
        for part in parts:
            moved.append(part.with_columns(label=part["label"] + len(labels), grid=part["grid"] + len(grids)))
            labels += part.labels
            grids += part.grids
        shared = [name for name in parts[0].columns if all(name in part.columns for part in parts)]
        return cls(labels, {name: np.concatenate([part[name] for part in moved]) for name in shared}, grids)

    def __len__(self) -> int:
        return len(self["value"])

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def take(self, chosen: np.ndarray) -> Self:
        """The rows at some positions, or where a mask is true."""
        if chosen.dtype == bool:
            return self if chosen.all() else self.take(np.flatnonzero(chosen))
        return replace(self, columns={name: column.take(chosen) for name, column in self.columns.items()})

    def with_columns(self, **columns: np.ndarray) -> Self:
        """The same observations with some columns added or replaced."""
        return replace(self, columns={**self.columns, **columns})

    def where_label(self, is_kept: Callable[[Label], bool]) -> Self:
        """The rows whose label passes a test."""
        return self.take(np.array([is_kept(label) for label in self.labels], bool)[self["label"]])

    def used_labels(self) -> list[Label]:
        """The labels that have a row, in order of first appearance."""
        is_used = np.zeros(len(self.labels), bool)
        is_used[self["label"]] = True
        return list(compress(self.labels, is_used))

    def numbered(self, key: Callable[[Label], object]) -> IntArray:
        """For each row, a number that it shares with the rows whose labels have the same ``key``."""
        numbers: dict[object, int] = {}
        return np.array([numbers.setdefault(key(label), len(numbers)) for label in self.labels], np.intp)[self["label"]]

    def label_at(self, row: int) -> Label:
        """The label of one row."""
        return self.labels[self["label"][row]]

    def place(self, row: int) -> str:
        """The file and cell of one row's value."""
        return self.grids[self["grid"][row]].place(self["cell"][row])

    def quote(self, row: int) -> str:
        """The place of one row's value, and its text."""
        return self.grids[self["grid"][row]].quote(self["cell"][row])


def series_key(label: Label) -> tuple[str, str, str]:
    """What makes one series. A stock stays one series when it moves to another industry."""
    return label.country, label.ticker, "" if label.ticker else label.industry


def clean_label(text: str) -> str:
    """A label with single spaces, composed accents and nothing invisible."""
    return _FORMULA_GUARD.sub("", " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text)).split()))
