"""Read the header rows of a wide table: a label and a field for each column of values."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import plain_key
from matcorr_core.panel.sectors import is_known_industry
from matcorr_core.readers.cells.dates import date_style
from matcorr_core.readers.labels.series_names import are_markets, country_in, is_market, names_countries
from matcorr_core.readers.labels.words import cut_words, shared_start
from matcorr_core.readers.observations import Label, clean_label
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.finding import Row, Table
from matcorr_core.readers.tables.roles import LABEL_ROLES
from matcorr_core.readers.vocabulary import CURRENCY, field_of, field_rank, role_of
from matcorr_core.text import listing

_DASHED_FIELD = re.compile(r"(?P<name>.+) - (?P<field>.+)")
_FIELD_LAST = re.compile(r"(?P<name>.+?)[._ ](?P<field>(?:(?:log|ln)[._ ])?[^._ (]{3,}(?: \(.*\))?)", re.IGNORECASE)
_FIELD_FIRST = re.compile(r"(?P<field>(?:(?:log|ln|adj)[._ ])?[^._ (]{3,})[._ ]+(?P<name>.+)", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]?(in )?(%|pct|percent|decimal|units?|points|index points|-)[)\]]?", re.IGNORECASE)
_CLOCK = re.compile(r"\d\d?:\d\d")
_VALUE_FIELDS = ("returns", "log-returns", "levels")
#: No vendor has more fields for one instrument, and a field's or an instrument's name has few words.
MOST_FIELDS, _MOST_WORDS = 25, 3


@dataclass(frozen=True)
class Column:
    """A column of values, with the column that dates it.

    Attributes
    ----------
    field : str
        Its kind of value, as the header has it.
    kind : str
        ``levels``, ``returns``, ``percent`` or ``decimal`` if that is known of this column apart from the others.
    """

    position: int
    date_column: int
    label: Label
    field: str
    kind: str = ""


@dataclass(frozen=True)
class HeaderRow:
    """One header row's cells over the columns of values, and what they hold if that is known."""

    cells: list[str]
    role: str | None
    is_full: bool = True


def header_rows(table: Table, positions: list[int]) -> list[HeaderRow]:
    """The rows that say something of the columns at ``positions``, the lowest first."""
    rows: list[HeaderRow] = []
    for row in _written_rows(table, positions):
        cells = _filled_across(row, positions, table.date_columns, is_lowest=not rows)
        filled = [cell for cell in cells if cell]
        is_stamp = all(_CLOCK.search(cell) or date_style(cell) == "written" for cell in filled)
        if not is_stamp and not any(cells == lower.cells for lower in rows):
            role = _row_role(row[table.date_columns[0]], filled)
            rows.append(HeaderRow(cells, role, all(row[position] for position in positions)))
    return rows


def wide_columns(table: Table, positions: list[int], rows: list[HeaderRow]) -> tuple[list[Column], str]:
    """A column for each position; and any heading that all of them share, which may name their market."""
    parts, heading = _parts(rows)
    if "field" not in parts and "name" in parts:
        parts |= _split_fields(parts["name"])
    columns = []
    for at, position in enumerate(positions):
        label = Label(**{role: cells[at] for role, cells in parts.items() if role in LABEL_ROLES})
        field = parts["field"][at] if "field" in parts else ""
        if not (field or label.name or label.industry or label.ticker or label.country):
            raise InputError(
                f"{table.grid.quote(position * table.grid.height + table.rows[0])} stands in a column without a "
                "name. Put a header row above the data, with a name such as Japan_Banks over each series."
            )
        columns.append(Column(position, date_column_of(table, position), label, field))
    return columns, heading


def date_column_of(table: Table, position: int) -> int:
    """The nearest column of dates on the left, or else the first."""
    left = [column for column in table.date_columns if column < position]
    return max(left, default=min(table.date_columns))


def field_readings(rows: list[HeaderRow]) -> Iterator[list[HeaderRow]]:
    """The ways to read a header as instruments and their fields, in any language. The fields' row comes first.

    The fields may be a row of their own, the first or the last words of each name, or the whole names.
    """
    open_rows = [row for row in rows if row.role in (None, "name")]
    for row in open_rows:
        others = [other for other in rows if other is not row]
        for names, fields in _cuts(row.cells):
            if 1 < len(set(fields)) <= MOST_FIELDS:
                named = [replace(row, cells=names)] if any(names) else []
                yield [HeaderRow(fields, "field"), *named, *others]


def _cuts(cells: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Each cell as a name and a field, wherever several names come with the same fields; then as a field alone."""
    for size in range(1, _MOST_WORDS + 1):
        for at in (size, -size):
            starts, ends = (list(side) for side in zip(*(cut_words(cell, at) for cell in cells), strict=True))
            sizes = len(set(starts)), len(set(ends))
            if all(starts) and all(ends) and min(sizes) > 1 and sizes[0] * sizes[1] <= 1.5 * len(cells):
                yield starts, ends
                yield [end.strip("()") for end in ends], starts
    shared = shared_start(cells)
    yield ["" if field_of(shared) else shared] * len(cells), cells


def _parts(rows: list[HeaderRow]) -> tuple[dict[str, list[str]], str]:
    """Each header row's cells under the role of that row, and a row that says the same of every column."""
    parts: dict[str, list[str]] = {}
    for row in rows:
        if row.role:
            parts.setdefault(row.role, row.cells)
    unnamed = _telling([row for row in rows if not row.role], parts)
    if unnamed and "industry" not in parts and ("name" not in parts or "country" in parts):
        parts["industry" if "country" in parts else "name"] = unnamed.pop(0).cells
    lowest = parts.get("industry") or parts.get("name")
    if unnamed and lowest and "country" not in parts and not names_countries(lowest):
        upper = unnamed.pop(0)
        if len(set(upper.cells)) == 1:
            return parts, upper.cells[0] if upper.is_full else ""
        if upper.is_full or len(set(lowest)) < len(lowest):
            parts["country"] = upper.cells
    if unnamed and lowest and len(set(unnamed[0].cells)) > 1 and "country" in parts:
        parts.setdefault("group", unnamed[0].cells)
    return parts, ""


def _telling(unnamed: list[HeaderRow], parts: dict[str, list[str]]) -> list[HeaderRow]:
    """Of rows whose role is not known, those that add to the labels, the one with the series' names first."""
    if "country" in parts:
        countries = parts["country"]
        apart = [row for row in unnamed if len(set(zip(countries, row.cells, strict=True))) == len(countries)]
        return [*apart, *(row for row in unnamed if row not in apart)]
    # A ticker, a code and a name each tell all series apart, and say the same thing.
    apart = [row for row in unnamed if len(set(row.cells)) == len(row.cells)]
    if apart and ("name" in parts or "ticker" in parts):
        named = parts.get("name") or parts["ticker"]
        if len(set(named)) == len(named) and ("name" in parts or not any(map(is_known_industry, apart[0].cells))):
            return [row for row in unnamed if row not in apart]
    if apart:
        best = max(apart, key=lambda row: _readability(row.cells))
        return [best, *(row for row in unnamed[unnamed.index(best) :] if row not in apart)]
    # Below the names, a row that never changes is a field or a unit.
    while len(unnamed) > 1 and len(set(unnamed[0].cells)) == 1:
        unnamed = unnamed[1:]
    return unnamed


def _readability(names: list[str]) -> tuple[bool, int, int]:
    """Higher for names that hold countries or known industries, and then for words over codes."""
    words = sum(not name.isupper() or bool(country_in(name, codes=False)) for name in names)
    return names_countries(names), sum(map(is_known_industry, names)), words


def _written_rows(table: Table, columns: list[int]) -> list[Row]:
    """From the data upwards, until a title or a setting such as ``Frequency, M``."""
    rows: list[Row] = []
    for row in reversed(table.above):
        caption = row[table.date_columns[0]]
        is_setting = plain_key(caption) in ("startdate", "enddate", "period", "asofdate") and bool(rows)
        names_pair = len(table.date_columns) > 1 and all(row[column] for column in table.date_columns)
        names_row = role_of(caption) or field_of(caption) or _UNIT.fullmatch(caption) or not caption or not rows
        if is_setting or not (names_row or names_pair or _CLOCK.search(caption) or _spans(row, columns)):
            break
        if names_pair or any(row[column] for column in columns):
            rows.append(row)
        elif rows:
            break
    return rows


def _spans(row: Row, columns: Sequence[int]) -> bool:
    """Whether a row with an unknown caption has cells all along the table, as no title has."""
    filled = [at for at, column in enumerate(columns) if row[column]]
    return len(filled) > 1 and 2 * filled[-1] >= len(columns)


def _filled_across(row: Row, columns: list[int], date_columns: list[int], is_lowest: bool) -> list[str]:
    """A name that spans several columns stands only in the first, which in a pair of columns is the date's."""
    cells = [clean_label(cell) for cell in row]
    for column in range(1, len(cells)):
        starts_pair = column - 1 in date_columns
        is_caption = starts_pair and (len(date_columns) == 1 or role_of(cells[column - 1]))
        if not cells[column] and not is_caption and (starts_pair or not is_lowest):
            cells[column] = cells[column - 1]
    return [cells[column] for column in columns]


def _row_role(caption: str, cells: list[str]) -> str | None:
    """What a header row holds, by its caption in the date column or else by its cells."""
    role = role_of(caption)
    if role not in (None, "date"):
        return role
    if all(map(_UNIT.fullmatch, cells)):
        return "code"
    fields = set(map(field_of, cells))
    if None not in fields or ("other" in fields and fields.intersection(_VALUE_FIELDS) and _are_mostly_fields(cells)):
        return "field"
    if all(map(CURRENCY.fullmatch, cells)):
        return "currency"
    # Tickers such as GE and PG are also the codes of countries, but of none that has a stock market to speak of.
    return "country" if are_markets(cells) and 2 * sum(map(is_market, cells)) >= len(cells) else None


def _are_mostly_fields(cells: list[str]) -> bool:
    return 2 * sum(bool(field_of(cell)) for cell in cells) > len(cells)


def _split_fields(names: list[str]) -> dict[str, list[str]]:
    """Split the field off each name. Without Datastream's dash, every name must end in one, or begin with one."""
    found = [_DASHED_FIELD.fullmatch(name) for name in names]
    if any(match and field_of(match["field"]) for match in found):
        found = [match if match and field_of(match["field"]) else None for match in found]
    else:
        for pattern in (_FIELD_LAST, _FIELD_FIRST):
            found = [pattern.fullmatch(name) for name in names]
            fields = {field_of(match["field"]) if match else None for match in found}
            # Low Volatility and High Dividend are series.
            if not fields & {None, "either"} and (pattern is _FIELD_LAST or fields != {"other"}):
                break
        else:
            return {}
    return {
        "name": [match["name"] if match else name for name, match in zip(names, found, strict=True)],
        "field": [match["field"] if match else "" for match in found],
    }


def best_fields(table: Table, columns: list[Column], chosen: str | None, report: FileReport) -> list[Column]:
    """The columns of the ``chosen`` field, or else of each series' best one. The report names the rest."""
    fields = list(dict.fromkeys(column.field for column in columns if column.field))
    if chosen:
        kept = [column for column in columns if column.field.casefold() == chosen.casefold()]
    else:
        usable = [column for column in columns if field_of(column.field) != "other"]
        best = {column.label: column.field for column in sorted(usable, key=lambda c: -field_rank(c.field))}
        kept = [column for column in usable if column.field == best[column.label]]
    if not kept:
        lacking = f"called {chosen}" if chosen else "of returns or prices"
        remedy = f"Its fields are {listing(fields)}." if fields else "Leave the value column to be detected."
        raise InputError(f"{table.grid.name} has no field {lacking}. {remedy}")
    used = dict.fromkeys(column.field for column in kept if column.field)
    if len(fields) > 1:
        report.guess("value_column", ", ".join(used), fields)
    unused = [field for field in fields if field not in used]
    if unused:
        report.note(f"Fields not used: {listing(unused, 10)}.")
    return kept
