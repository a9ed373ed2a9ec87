"""What every layout is read into: labelled values with a date, and the cell that each came from."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from matcorr_core.arrays import IntArray
from matcorr_core.readers.grid import Grid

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
    rows : DataFrame
        ``label`` (a position in ``labels``), ``day``, ``value``, ``grid`` (a position in ``grids``), ``cell``
        (a position in that grid), and ``weight`` if market values are given.
    """

    labels: Sequence[Label]
    rows: pd.DataFrame
    grids: Sequence[Grid]

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The rows of all parts, one after another."""
        if len(parts) == 1:
            return parts[0]
        labels: list[Label] = []
        grids: list[Grid] = []
        frames = []
        for part in parts:
            frames.append(part.rows.assign(label=part.rows["label"] + len(labels), grid=part.rows["grid"] + len(grids)))
            labels += part.labels
            grids += part.grids
        return cls(labels, pd.concat(frames, ignore_index=True), grids)

    def column(self, name: str) -> np.ndarray:
        """One column of ``rows``."""
        return self.rows[name].to_numpy()

    def take(self, chosen: np.ndarray) -> Self:
        """The rows at some positions, or where a mask is true."""
        if chosen.dtype == bool:
            return self if chosen.all() else self.take(np.flatnonzero(chosen))
        return replace(self, rows=pd.DataFrame({name: self.column(name)[chosen] for name in self.rows}, copy=False))

    def with_columns(self, **columns: object) -> Self:
        """The same observations with some columns added or replaced."""
        return replace(self, rows=self.rows.assign(**columns))

    def where_label(self, is_kept: Callable[[Label], bool]) -> Self:
        """The rows whose label passes a test."""
        return self.take(np.array([is_kept(label) for label in self.labels], bool)[self.column("label")])

    def used_labels(self) -> list[Label]:
        """The labels that have a row, in order of first appearance."""
        return [self.labels[position] for position in np.flatnonzero(np.bincount(self.column("label")))]

    def numbered(self, key: Callable[[Label], object]) -> IntArray:
        """For each row, a number that it shares with the rows whose labels have the same ``key``."""
        numbers: dict[object, int] = {}
        return np.array([numbers.setdefault(key(label), len(numbers)) for label in self.labels])[self.column("label")]

    def label_at(self, row: int) -> Label:
        """The label of one row."""
        return self.labels[self.column("label")[row]]

    def place(self, row: int) -> str:
        """The file and cell of one row's value."""
        return self.grids[self.column("grid")[row]].place(self.column("cell")[row])

    def quote(self, row: int) -> str:
        """The place of one row's value, and its text."""
        return self.grids[self.column("grid")[row]].quote(self.column("cell")[row])


def series_key(label: Label) -> tuple[str, str, str]:
    """What makes one series. A stock stays one series when it moves to another industry."""
    return label.country, label.ticker, "" if label.ticker else label.industry


def clean_label(text: str) -> str:
    """A label with single spaces, composed accents and nothing invisible."""
    return _FORMULA_GUARD.sub("", " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", text)).split()))
