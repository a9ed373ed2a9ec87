"""Read the header rows of a wide table: a label and a field for each column of values."""

import re
from dataclasses import dataclass

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import plain_key
from matcorr_core.readers.labels.series_names import are_markets, names_countries
from matcorr_core.readers.observations import Label, clean_label
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.finding import Row, Table
from matcorr_core.readers.tables.roles import LABEL_ROLES, Layout
from matcorr_core.readers.vocabulary import CURRENCY, field_of, field_rank, role_of
from matcorr_core.text import listing

_DASHED_FIELD = re.compile(r"(.+) - (.+)")
_LAST_WORD = re.compile(r"(.+?)[._ ]((?:(?:log|ln)[._ ])?[^._ (]{3,}(?: \(.*\))?)", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]?(in )?(%|pct|percent|decimal|units?|points|index points|-)[)\]]?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column of values, with the column that dates it. ``field`` is its kind of value, as the header has it."""

    position: int
    date_column: int
    label: Label
    field: str


def wide_columns(table: Table, layout: Layout, options: FileOptions, report: FileReport) -> list[Column]:
    """The series of a wide table. Where each has several fields, such as Open and Close, only the best is kept."""
    parts = _parts(table, layout.value_columns)
    if "field" not in parts and "name" in parts:
        parts |= _split_fields(parts["name"])
    columns = []
    for at, position in enumerate(layout.value_columns):
        label = Label(**{role: cells[at] for role, cells in parts.items() if role in LABEL_ROLES})
        field = parts["field"][at] if "field" in parts else ""
        if not (field or label.name or label.industry or label.ticker or label.country):
            raise InputError(
                f"{table.grid.quote(position * table.grid.height + table.rows[0])} stands in a column without a "
                "name. Put a header row above the data, with a name such as Japan_Banks over each series."
            )
        left = [column for column in table.date_columns if column < position]
        columns.append(Column(position, max(left, default=min(table.date_columns)), label, field))
    return best_fields(table, columns, options.value_column, report)


def _parts(table: Table, columns: list[int]) -> dict[str, list[str]]:
    """Each header row's cells over ``columns``, under the role of that row."""
    parts: dict[str, list[str]] = {}
    unnamed: list[tuple[list[str], bool]] = []
    for row in _header_rows(table, columns):
        cells = _filled_across(row, columns, table.date_columns, is_lowest=not parts and not unnamed)
        role = _row_role(row[table.date_columns[0]], [cell for cell in cells if cell])
        if role is None:
            unnamed.append((cells, all(row[column] for column in columns)))
        else:
            parts.setdefault(role, cells)
    if unnamed and "industry" not in parts and ("name" not in parts or "country" in parts):
        parts["industry" if "country" in parts else "name"] = unnamed.pop(0)[0]
    lowest = parts.get("industry") or parts.get("name")
    if unnamed and lowest and "country" not in parts and not names_countries(lowest):
        cells, is_full = unnamed.pop(0)
        if is_full or len(set(lowest)) < len(lowest):
            parts["country"] = cells
    if unnamed and lowest and len(set(unnamed[0][0])) > 1 and "country" in parts:
        parts.setdefault("group", unnamed[0][0])
    return parts


def _header_rows(table: Table, columns: list[int]) -> list[Row]:
    """From the data upwards, until a title or a setting such as ``Frequency, M``."""
    rows: list[Row] = []
    for row in reversed(table.above):
        caption = row[table.date_columns[0]]
        is_setting = plain_key(caption) in ("startdate", "enddate", "period", "asofdate") and bool(rows)
        names_pair = len(table.date_columns) > 1 and all(row[column] for column in table.date_columns)
        names_row = role_of(caption) or field_of(caption) or _UNIT.fullmatch(caption) or not caption or not rows
        if is_setting or not (names_row or names_pair):
            break
        if names_pair or any(row[column] for column in columns):
            rows.append(row)
        elif rows:
            break
    return rows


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
    if all(map(field_of, cells)):
        return "field"
    if all(map(CURRENCY.fullmatch, cells)):
        return "currency"
    return "country" if are_markets(cells) else None


def _split_fields(names: list[str]) -> dict[str, list[str]]:
    """Split the field off each name. Without Datastream's dash, every name must end in one."""
    found = [_DASHED_FIELD.fullmatch(name) for name in names]
    if not any(match and field_of(match[2]) for match in found):
        found = [_LAST_WORD.fullmatch(name) for name in names]
        if not all(match and field_of(match[2]) not in (None, "either") for match in found):
            return {}
    pairs = [
        match.groups() if match and field_of(match[2]) else (name, "") for name, match in zip(names, found, strict=True)
    ]
    return {"name": [name for name, _ in pairs], "field": [field for _, field in pairs]}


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
