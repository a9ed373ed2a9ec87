"""Cells as numbers, however they are spelled."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from matcorr_core.arrays import BoolArray, FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.readers.formats.grid import Grid, distinct, spread
from matcorr_core.readers.options import CHOICES, FileOptions
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.vocabulary import CURRENCY
from matcorr_core.text import count, listing

_MISSING = re.compile(
    r"|[-–—.]{1,3}|n[./]? ?[ad]\.?|<na>|nan|nat|null|none|missing|\$\$ER.*"
    r"|#(n/?a|nv|error|value|div/0|ref|name|num|null|wert|valeur)\b.*",
    re.IGNORECASE | re.DOTALL,
)
#: A space or an apostrophe between digits is allowed only as a thousands mark.
_DECORATION = re.compile(rf"(?<=\d)[ '’](?=\d{{3}}(?!\d))|(?<![\d ]) +| +(?![\d ])|^'|{CURRENCY.pattern}")
_SPELLINGS = {
    ".": re.compile(r"[+-]?(([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d+)(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII),
    ",": re.compile(r"[+-]?(([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d*)?|,\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII),
}
#: 1.234 and 1,234 are a little over one, or a little over a thousand.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_INFINITE = re.compile(r"[+-]?(inf(inity)?|∞)", re.IGNORECASE)
_SAMPLE_CELLS = 200
#: Products and ratios of a few numbers up to this size do not overflow. Below its inverse, a number is zero.
_LARGEST = 1e50
#: French's library, and many who follow it, write these for a missing return.
SENTINELS = (-99.99, -999.0, -999.99, -9999.0)


@dataclass(frozen=True)
class Numbers:
    """Values as written, NaN where missing, and which of them carry a percent sign."""

    values: FloatArray
    has_percent_sign: BoolArray


def is_missing(text: str) -> bool:
    """Whether a cell is empty or says that there is no value."""
    return bool(_MISSING.fullmatch(text))


def is_number(text: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    bare = _bare(text)
    return any(spelling.fullmatch(bare) for spelling in _SPELLINGS.values())


def number_text(number: float) -> str:
    """A spreadsheet's true number as text that no decimal mark can misread."""
    text = repr(number).removesuffix(".0")
    return f"{text}0" if text[-4:-3] == "." and _AMBIGUOUS.fullmatch(text) else text


def read_numbers(
    grid: Grid, positions: IntArray, options: FileOptions, report: FileReport, also_missing: Iterable[str] = ()
) -> Numbers:
    """The numbers in some cells of a grid. Text that is no known word for "missing" is refused."""
    cells = grid.at(positions)
    mark = options.decimal or _decimal_mark(cells.take(spread(len(cells), _SAMPLE_CELLS)).to_pylist())
    if mark is None:
        mark = _settle_mark(grid, positions, cells)
    report.guess("decimal", mark, CHOICES["decimal"])

    missing = {*options.missing, *also_missing}
    values, rest = _plain_numbers(_blanks_as_nulls(cells), mark, missing)
    has_percent_sign = np.zeros(len(values), bool)
    if len(rest):
        codes, texts = distinct(cells.take(rest))
        absent = np.array([text in missing or is_missing(text) for text in texts])
        parsed = np.array([np.nan if skip else _parse(text, mark) for text, skip in zip(texts, absent, strict=True)])
        _refuse_text(grid, positions[rest], np.flatnonzero((np.isnan(parsed) & ~absent)[codes]))
        values[rest] = parsed[codes]
        has_percent_sign[rest] = np.array(["%" in text or "％" in text for text in texts])[codes]
        if absent.any():
            words = (f'"{text[:20]}"' for text, skip in zip(texts, absent, strict=True) if skip)
            report.note(f"{listing(words, 4)} in {count(int(absent[codes].sum()), 'cell')}: read as missing.")
    huge = np.flatnonzero(np.abs(values) > _LARGEST)
    if len(huge):
        cell = grid.quote(_topmost(grid, positions[huge]))
        fault = "infinite" if np.isinf(values[huge]).all() else "too large for a price or a return"
        raise InputError(f"{cell} is {fault}. Correct it, or empty the cell to mark a gap.")
    values[np.abs(values) < 1 / _LARGEST] = 0
    return Numbers(values, has_percent_sign)


def rough_numbers(cells: pa.Array, options: FileOptions) -> FloatArray:
    """Cells as numbers, to judge a column by before it is chosen. Whatever is no number is NaN."""
    mark = options.decimal or _decimal_mark(cells.take(spread(len(cells), _SAMPLE_CELLS)).to_pylist()) or "."
    values, rest = _plain_numbers(_blanks_as_nulls(cells), mark, ())
    codes, texts = distinct(cells.take(rest))
    values[rest] = np.array([_parse(text, mark) for text in texts], float)[codes]
    is_measurable = (values == 0) | ((np.abs(values) > 1 / _LARGEST) & (np.abs(values) < _LARGEST))
    return np.where(is_measurable, values, np.nan)


def _blanks_as_nulls(cells: pa.Array) -> pa.Array:
    is_filled = pc.not_equal(cells, "")
    return cells if pc.all(is_filled).as_py() else pc.if_else(is_filled, cells, None)


def _plain_numbers(cells: pa.Array, mark: str, missing: Iterable[str]) -> tuple[FloatArray, IntArray]:
    """What Arrow can convert at once, and the positions of the cells that need a closer look."""
    if mark == "." and not any(map(is_number, missing)):
        try:
            return cells.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True), np.empty(0, np.intp)
        except pa.ArrowInvalid:
            pass
    plain = pc.match_substring_regex(cells, rf"^-?[0-9]+([{mark}][0-9]+)?([eE][+-]?[0-9]+)?$")
    plain = pc.and_not(plain, pc.is_in(cells, pa.array(list(missing), pa.string())))
    numbers = pc.replace_substring(pc.if_else(plain, cells, None), ",", ".").cast(pa.float64())
    rest = np.flatnonzero(pc.invert(plain).fill_null(False).to_numpy(zero_copy_only=False))
    return numbers.to_numpy(zero_copy_only=False, writable=True), rest


def _bare(text: str) -> str:
    """Without spaces, currency and percent sign, and with a plain minus in front."""
    if not text.isascii():
        text = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text))
    text = _DECORATION.sub("", text).replace("%", "", 1)
    if text.startswith("(") and text.endswith(")"):
        return f"-{text[1:-1]}"
    return f"-{text[:-1]}" if text.endswith("-") else text


def _parse(text: str, mark: str) -> float:
    """Under ``mark`` if it can be read so, else under the other one; NaN if it is no number."""
    bare = _bare(text)
    for decimal, thousands in (".,", ",.") if mark == "." else (",.", ".,"):
        if _SPELLINGS[decimal].fullmatch(bare):
            return float(bare.replace(thousands, "").replace(decimal, "."))
    return np.inf if _INFINITE.fullmatch(bare) else np.nan


def _decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that more cells need. None if no cell tells."""
    lead = 0
    for bare in map(_bare, texts):
        lead += bool(_SPELLINGS["."].fullmatch(bare)) - bool(_SPELLINGS[","].fullmatch(bare))
    return "." if lead > 0 else "," if lead < 0 else None


def _settle_mark(grid: Grid, positions: IntArray, cells: pa.Array) -> str:
    """Look at every cell that has a point or a comma, and ask if they all read both ways."""
    marked = np.flatnonzero(pc.match_substring_regex(cells, "[0-9][.,][0-9]").to_numpy(zero_copy_only=False))
    if not len(marked):
        return "."
    mark = _decimal_mark(cells.take(marked).unique().to_pylist()) or grid.decimal
    if mark:
        return mark
    raise Question(
        f"{grid.quote(positions[marked[0]])} may have a decimal mark or a thousands mark, and no other number tells.",
        "decimal",
        CHOICES["decimal"],
        "Name the decimal mark with",
    )


def _refuse_text(grid: Grid, positions: IntArray, unread: IntArray) -> None:
    if len(unread):
        first = _topmost(grid, positions[unread])
        verb = "is" if len(unread) == 2 else "are"
        others = f" (nor {verb} {count(len(unread) - 1, 'other cell')})" if len(unread) > 1 else ""
        raise Question(
            f"{grid.quote(first)} is not a number{others}.",
            "missing",
            [grid.cells[first].as_py()],
            "Correct it, or read it as a gap with",
        )


def _topmost(grid: Grid, positions: IntArray) -> int:
    return int(positions[np.argmin(positions % grid.height)])
