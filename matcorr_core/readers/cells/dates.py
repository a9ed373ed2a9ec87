"""Cells as dates, however they are spelled. A date is held as its number of days since 1970."""

import calendar
import re
import unicodedata
from datetime import date
from functools import lru_cache

import numpy as np

from matcorr_core.arrays import IntArray
from matcorr_core.errors import InputError
from matcorr_core.readers.formats.grid import COMPACT, Grid
from matcorr_core.readers.options import CHOICES
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport

#: Kinds of date, from the surest to those that any number could be. "count" is 1, 2, 3 for undated periods.
STYLES = ("written", "digits", "serial", "year", "count")
_ORDERS = CHOICES["date_order"]
_EPOCH = date(1970, 1, 1).toordinal()
_EXCEL_EPOCH = date(1899, 12, 30).toordinal() - _EPOCH
_YEARS = range(1800, 2200)

#: In English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three letters or more counts.
_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari janner",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
_TIME = re.compile(r"(?<=\d)(t|,? +)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt)? ?([+-]\d\d:?(\d\d)?)?$")
_FILLER = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? |(?<=\d)(st|nd|rd|th)\b| de\b|日$")
_SHAPE = re.compile(
    r"""
    (\d{4}|\d\d?) [-/.年 ]+ \d\d? [-/.月 ]+ (\d\d?|\d{4}) \.?     # 2020-01-31, 31.01.20
    | \d{4} [-/年] \d\d? 月? | \d\d? [-/] \d{4} | \d\d \. \d{4}    # 2020-01, 01/2020
    | (\d{1,4} [-/.,\ ]*){0,2} [a-z]+ ([-/.,\ ]* \d{1,4}){0,2}    # 31 Jan 2020, 2020Q1
    """,
    re.VERBOSE,
)
_PART = re.compile(r"\d+|[a-z]+")

#: The day under each of dmy, mdy and ymd; None where that order gives no date.
Readings = tuple[int | None, ...]


def date_style(text: str) -> str | None:
    """Which of `STYLES` a cell is a date in, if any."""
    return _interpret(text)[0] if 0 < len(text) < 50 else None


def read_days(
    grid: Grid, positions: IntArray, codes: IntArray, texts: list[str], order: str | None, report: FileReport
) -> IntArray:
    """The days of cells, given as `distinct` gives them. One order of day and month must fit them all."""
    readings = [_interpret(text)[1] for text in texts]
    by_order = {name: [reading[at] for reading in readings] for at, name in enumerate(_ORDERS)}
    if any(len(set(reading)) > 1 for reading in readings):
        order = order or _find_order(by_order, texts, grid, positions, codes)
        report.guess("date_order", order, _ORDERS)
    days = by_order[order or _ORDERS[0]]
    if date_style(texts[0]) == "serial" and days[0] is not None:
        report.note(f"The dates are plain numbers: {texts[0]} was read as {day_text(days[0])}.")
    if None in days:
        position = positions[np.argmax(codes == days.index(None))]
        raise InputError(
            f"{grid.quote(position)} is no date in the order {order}, which the other dates are read in. "
            "Write all dates the same way, best like 2020-01-31."
        )
    return np.array(days, COMPACT)[codes]


def day_text(day: int) -> str:
    """A day as ``2020-01-31``."""
    return str(np.datetime64(int(day), "D"))


def _find_order(
    by_order: dict[str, list[int | None]], texts: list[str], grid: Grid, positions: IntArray, codes: IntArray
) -> str:
    fewest = min(days.count(None) for days in by_order.values())
    fitting = sorted(
        (order for order, days in by_order.items() if days.count(None) == fewest),
        key=lambda order: _unevenness(by_order[order]),
    )
    # Two-digit years can stand first or last. The wrong end scatters the dates.
    if fitting[0] == "ymd" or fewest:
        return fitting[0]
    fitting = [order for order in fitting if order != "ymd"]
    differing = [at for at, pair in enumerate(zip(by_order["dmy"], by_order["mdy"], strict=True)) if pair[0] != pair[1]]
    if len(fitting) == 1 or not differing:
        return fitting[0]
    uneven = [_unevenness(by_order[order]) for order in fitting]
    is_clearer = uneven[0] < 1.5 < uneven[1]
    if "." in texts[differing[0]][:3] and not (is_clearer and fitting[0] == "mdy"):
        return "dmy"
    hint = f" With the {'day' if fitting[0] == 'dmy' else 'month'} first, the dates are evenly spaced."
    raise Question(
        f"{grid.quote(positions[np.argmax(codes == differing[0])])} may have the day or the month first, and no "
        f"other date tells.{hint if is_clearer else ''}",
        "date_order",
        fitting,
    )


def _unevenness(days: list[int | None]) -> float:
    steps = np.diff(sorted({day for day in days if day is not None}))
    return float(steps.mean() / np.median(steps)) if len(steps) else 1.0


@lru_cache(maxsize=32_768)
def _interpret(text: str) -> tuple[str | None, Readings]:
    if not text.isascii():
        text = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).replace("–", "-")
    text = _FILLER.sub("", _TIME.sub("", text.lower().lstrip("'")))
    if re.fullmatch(r"\d\d([,. ]\d{3}){2}", text):
        # A spreadsheet has put thousands marks into 20200131.
        text = re.sub(r"\D", "", text)
    number = re.fullmatch(r"([0-9]+)(\.0*)?|([0-9]{5})\.[0-9]+", text)
    if number:
        style, day = _from_number(number[1] or number[3])
        return (style if day is not None else None), (day,) * len(_ORDERS)
    month = re.fullmatch(r"([0-9]{4})\.(0[1-9]|1[0-2]?)", text)
    if month:
        # As a number, October loses its last zero.
        day = _day(int(month[1]), int(month[2].ljust(2, "0")))
        return ("serial" if day is not None else None), (day,) * len(_ORDERS)
    if not _SHAPE.fullmatch(text):
        return None, ()
    readings = _from_parts(_PART.findall(text))
    return ("written" if any(day is not None for day in readings) else None), readings


def _from_number(digits: str) -> tuple[str, int | None]:
    number = int(digits)
    if len(digits) == 8:
        return "digits", _day(int(digits[:4]), int(digits[4:6]), int(digits[6:]))
    if len(digits) == 6:
        return "digits", _day(int(digits[:4]), int(digits[4:]))
    if len(digits) == 5:
        return "serial", _EXCEL_EPOCH + number if number < 80_000 else None
    if len(digits) in (9, 10, 12, 13):
        return "serial", number // (86_400 if len(digits) <= 10 else 86_400_000)
    if number in _YEARS:
        return "year", _day(number, 12)
    return "count", number if len(digits) <= 4 else None


def _from_parts(parts: list[str]) -> Readings:
    words = [part for part in parts if part.isalpha()]
    numbers = [part for part in parts if part.isdigit()]
    if not words and len(numbers) == 3 and len(numbers[0]) != 4:
        first, second, third = numbers
        return (
            _day(_year(third), int(second), int(first)),
            _day(_year(third), int(first), int(second)),
            _day(_year(first), int(second), int(third)) if len(third) < 3 else None,
        )
    day = _with_word(words[0], numbers) if words else _from_numbers(numbers)
    return (day,) * len(_ORDERS)


def _from_numbers(numbers: list[str]) -> int | None:
    """Year, month and day; or a year and a month in either order."""
    if len(numbers) == 3:
        return _day(*map(int, numbers))
    year, month = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return _day(int(year), int(month))


def _with_word(word: str, numbers: list[str]) -> int | None:
    """``31 Jan 2020``, ``Jan-20``, ``2020M01`` or ``Q1 2020``."""
    if not 1 <= len(numbers) <= 2:
        return None
    year, *rest = numbers if len(numbers[0]) == 4 else numbers[::-1]
    if word in _MONTHS:
        return _day(_year(year), _MONTHS[word], *map(int, rest))
    if word in ("m", "q") and rest:
        return _day(int(year), int(rest[0]) * (3 if word == "q" else 1))
    return None


def _year(digits: str) -> int:
    """Two digits stand for the latest such year that is not after next year."""
    if len(digits) != 2:
        return int(digits)
    return 2000 + int(digits) - 100 * (2000 + int(digits) > date.today().year + 1)


def _day(year: int, month: int, day: int | None = None) -> int | None:
    """A month without a day stands for its last day."""
    if year not in _YEARS or not 1 <= month <= 12:
        return None
    last = calendar.monthrange(year, month)[1]
    day = last if day is None else day
    return date(year, month, day).toordinal() - _EPOCH if 1 <= day <= last else None
