"""A table that knows what its columns hold, so that page, workbook and report format it alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.text import pvalue_text, signed_percent_text, weight_text


@dataclass(frozen=True)
class NumberFormat:
    """How one kind of number is written as text, and in Excel. ``text`` is no lambda, so that pictures pickle."""

    text: Callable[[float], str]
    excel: str

    def __call__(self, value: float) -> str:
        return "" if pd.isna(value) else self.text(value)

    @property
    def is_percent(self) -> bool:
        """Whether 0.1 is written as 10%."""
        return "%" in self.excel

    @property
    def decimals(self) -> int:
        """How many digits follow the decimal point."""
        return self.excel.rpartition(";")[2].partition(".")[2].count("0")


CORRELATION = NumberFormat("{:z.2f}".format, "0.00")
DIFFERENCE = NumberFormat("{:+z.2f}".format, "+0.00;-0.00;0.00")
NUMBER = NumberFormat("{:z,.1f}".format, "#,##0.0")
INTEGER = NumberFormat("{:z,.0f}".format, "#,##0")
WHOLE_PERCENT = NumberFormat("{:z.0%}".format, "0%")
PERCENT = NumberFormat("{:z.1%}".format, "0.0%")
FINE_PERCENT = NumberFormat("{:z.2%}".format, "0.00%")
SIGNED_PERCENT = NumberFormat(signed_percent_text, "+0.00%;-0.00%;0.00%")
WEIGHT = NumberFormat(weight_text, "0.0%;-0.0%;0")
PVALUE = NumberFormat(pvalue_text, '[<0.001]"< 0.001";0.000')

#: Under each heading, the values and their format (None for text).
Columns = dict[str, tuple[object, NumberFormat | None]]


@dataclass(frozen=True, eq=False)
class Measure:
    """A named number for each cell of a matrix."""

    label: str
    values: FloatArray
    format: NumberFormat


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of real numbers and plain text.

    Attributes
    ----------
    name : str
        A fixed, lower-case file name such as ``pairs``; never a user's text.
    title : str
    frame : DataFrame
        Its index is not shown, so labels go in the first column.
    formats : mapping of column to NumberFormat
        Every other column is text.
    caption : str
        A sentence on how to read the table.
    """

    name: str
    title: str
    frame: pd.DataFrame
    formats: Mapping[str, NumberFormat] = field(default_factory=dict)
    caption: str = ""

    @classmethod
    def of(cls, name: str, title: str, columns: Columns, caption: str = "") -> "Table":
        """Build a table from its columns."""
        frame = pd.DataFrame({heading: values for heading, (values, _) in columns.items()}).reset_index(drop=True)
        return cls(name, title, frame, {heading: kind for heading, (_, kind) in columns.items() if kind}, caption)

    @classmethod
    def of_rows(cls, name: str, title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> "Table":
        """Build a table of text from its rows."""
        return cls(name, title, pd.DataFrame(rows, columns=headings))

    def in_order(self, rows: IntArray) -> "Table":
        """The same table with its rows rearranged."""
        return replace(self, frame=self.frame.iloc[rows].reset_index(drop=True))

    def as_text(self, rows: int | None = None) -> pd.DataFrame:
        """The first ``rows`` rows, or all, with every cell written out."""
        frame = self.frame.iloc[:rows]
        return pd.DataFrame({heading: frame[heading].map(self.formats.get(heading, _as_text)) for heading in frame})


def _as_text(cell: object) -> str:
    return "" if pd.isna(cell) else str(cell)
