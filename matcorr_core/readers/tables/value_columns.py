"""Choose the columns that hold a table's series: by the header where it is understood, and else by the numbers."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from matcorr_core.panel.sectors import is_known_industry, sector_of_fund
from matcorr_core.readers.cells.numbers import rough_numbers
from matcorr_core.readers.labels.series_names import are_markets
from matcorr_core.readers.labels.words import cut_words
from matcorr_core.readers.observations import Label
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.headers import (
    MOST_FIELDS,
    Column,
    HeaderRow,
    best_fields,
    date_column_of,
    field_readings,
    header_rows,
    wide_columns,
)
from matcorr_core.readers.tables.histories import Histories
from matcorr_core.readers.tables.instruments import possible_closes
from matcorr_core.readers.tables.profiles import Profiles
from matcorr_core.readers.tables.roles import Layout
from matcorr_core.readers.vocabulary import field_of, field_rank, is_risk_free, role_of
from matcorr_core.text import listing

_INSTRUMENTS_JUDGED = 5
#: RI and NAV are tickers as well as fields.
_LONGEST_TICKER = 3


def long_column(histories: Histories, layout: Layout, report: FileReport) -> Column:
    """The one column of values. Of several with unknown names, it is the close if they are an instrument's fields."""
    table, positions = histories.table, layout.value_columns
    date_column = table.date_columns[0]
    if len(positions) > 1:
        closes = possible_closes(histories.of(positions, date_column)) if len(positions) <= MOST_FIELDS else []
        if len(closes) != 1:
            addresses = layout.addresses()
            choices = dict.fromkeys(addresses[positions[at]] for at in (*closes, *range(len(positions))))
            cause = f"{table.grid.name} has no column called return or price, and several columns of numbers."
            raise Question(cause, "value_column", list(choices))
        positions = [positions[closes[0]]]
        report.note(_close_note(layout.name(positions[0])))
    (position,) = positions
    return Column(position, date_column, Label(), layout.header[position], layout.kinds.get(position, ""))


def series_columns(histories: Histories, layout: Layout, report: FileReport) -> tuple[list[Column], str]:
    """The series of a wide table, and a heading that they share. Of one instrument's fields, only the best is kept."""
    table, options, positions = histories.table, histories.options, layout.value_columns
    is_picked = bool(options.value_column) and len(layout.called(options.value_column or "")) == 1
    chosen = None if is_picked else options.value_column
    rows = header_rows(table, positions)
    if is_picked and len(rows) == len(positions) == 1 and _is_one_instrument(histories, layout):
        rows = [replace(rows[0], role="field")]
    elif not is_picked and not _has_fields(rows, histories, positions):
        rows, chosen = _with_unknown_fields(rows, histories, layout, chosen, report)
    columns, heading = wide_columns(table, positions, rows)
    if not is_picked:
        best = best_fields(table, columns, chosen, report)
        columns = [column for column in columns if column in best or column.position in layout.kinds]
    columns = [replace(column, kind=layout.kinds.get(column.position, "")) for column in columns]
    kinds = _kinds(histories, layout, columns, report)
    if len(kinds) < len(columns) and not any(column.field for column in columns):
        # What is left may be named more simply, as when only the prices of prices and changes remain.
        columns, heading = wide_columns(table, list(kinds), header_rows(table, list(kinds)))
    return [replace(column, kind=kinds[column.position]) for column in columns if column.position in kinds], heading


def _is_one_instrument(histories: Histories, layout: Layout) -> bool:
    """Whether all of a table's columns are one instrument's fields, so that none of their names is a series'."""
    positions = [column for column in layout.filled if column not in histories.days]
    if len(positions) > MOST_FIELDS or _are_series([layout.header[position] for position in positions]):
        return False
    return bool(possible_closes(histories.of(positions, histories.table.date_columns[0])))


def _has_fields(rows: list[HeaderRow], histories: Histories, positions: list[int]) -> bool:
    """Whether the header's fields are understood. One word that opens every name, as in Price High, is not enough."""
    fields = {column.field for column in wide_columns(histories.table, positions, rows)[0]}
    openings = [cut_words(row.cells[0], 1) for row in rows]
    is_prefix = any(fields == {first} and rest for first, rest in openings)
    return any(fields) and not is_prefix


def _with_unknown_fields(
    rows: list[HeaderRow], histories: Histories, layout: Layout, chosen: str | None, report: FileReport
) -> tuple[list[HeaderRow], str | None]:
    """The header with a row of fields, if the caller names one or the numbers show some; and the field to read."""
    for reading in field_readings(rows):
        fields = reading[0].cells
        if chosen and chosen.casefold() in map(str.casefold, fields):
            return reading, chosen
        if chosen or histories.options.layout == "wide" or _are_series(fields):
            continue
        # A column called Close among others of unknown names is a price beside its other fields.
        plain_prices = [field for field in fields if field_of(field) == "levels" and len(field) > _LONGEST_TICKER]
        if plain_prices and not any(map(is_known_industry, fields)):
            return reading, min(plain_prices, key=field_rank)
        closes = _closes(reading, histories, layout)
        known = [field for field in closes if field_of(field) == "levels"]
        known += [field for field in fields if closes and field_of(field) in ("returns", "log-returns")]
        if known:
            return reading, min(known, key=field_rank)
        if len(closes) == 1:
            report.note(_close_note(closes[0]))
            return reading, closes[0]
        if closes:
            raise _which_close(histories.table.grid.name, closes)
    return rows, chosen


def _are_series(names: list[str]) -> bool:
    """Whether some names are plainly those of series, whose numbers need not be judged."""
    known = [name for name in set(names) if is_known_industry(name) or sector_of_fund(name)]
    return len(known) > 1 or are_markets(names)


def _closes(reading: list[HeaderRow], histories: Histories, layout: Layout) -> list[str]:
    """The fields that may be the close, if most of the first few instruments have any."""
    fields, *others = reading
    instruments = defaultdict(list)
    for at in range(len(fields.cells)):
        instruments[tuple(row.cells[at] for row in others if row.role not in ("code", "currency"))].append(at)
    judged = [members for members in instruments.values() if len(members) <= MOST_FIELDS][:_INSTRUMENTS_JUDGED]
    found = []
    for members in judged:
        positions = [layout.value_columns[at] for at in members]
        if len(members) > 1 and not all(position in layout.kinds for position in positions):
            history = histories.of(positions, date_column_of(histories.table, positions[0]))
            found.append([fields.cells[members[at]] for at in possible_closes(history)])
    if 2 * sum(map(bool, found)) <= len(judged):
        return []
    return list(dict.fromkeys(field for closes in found for field in closes))


def melted_close(histories: Histories, layout: Layout, labels: list[Label], report: FileReport) -> str | None:
    """If what seem to be a long table's industries are one instrument's fields, the field to read."""
    role = next((role for role in ("name", "industry") if role in layout.roles), None)
    options, table = histories.options, histories.table
    if role is None or options.layout or options.industry_column or len(layout.value_columns) > 1:
        return None
    first = labels[0]._replace(**{role: ""})
    members = [at for at, label in enumerate(labels) if label._replace(**{role: ""}) == first]
    fields = [getattr(labels[at], role) for at in members]
    is_plain = role_of(layout.header[layout.roles[role]]) == "industry"
    if is_plain or not 1 < len(members) <= MOST_FIELDS or _are_series(fields):
        return None
    rows = np.flatnonzero(np.isin(histories.series, members))
    values = rough_numbers(table.grid.block(table.rows[rows], layout.value_columns), options)
    days, day_of_row = np.unique(histories.days[table.date_columns[0]][rows], return_inverse=True)
    history = np.full((len(members), len(days)), np.nan)
    history[np.searchsorted(members, histories.series[rows]), day_of_row] = values
    closes = [fields[at] for at in possible_closes(history)]
    if not closes:
        return None
    if options.value_column not in fields:
        if len(closes) > 1:
            raise _which_close(table.grid.name, closes, "long")
        report.note(_close_note(closes[0]))
    layout.roles["field"] = layout.roles.pop(role)
    return options.value_column if options.value_column in fields else closes[0]


def _which_close(place: str, closes: list[str], layout: str = "wide") -> Question:
    cause = (
        f"Some numbers in {place} move like the prices of one instrument, such as its open, its close and its adjusted "
        f"close, and not like different industries. The close may be {listing(closes).replace(' and ', ' or ')}."
    )
    apart = Question("", "layout", [layout], "If they are all separate series, say so with")
    return Question(cause, "value_column", closes, "Name the one to read with", otherwise=apart)


def _close_note(name: str) -> str:
    return f"By their numbers, the columns are one instrument's open, close and the like. {name} is the close."


def _kinds(histories: Histories, layout: Layout, columns: list[Column], report: FileReport) -> dict[int, str]:
    """By position, the columns that are series, each with its kind if the table holds both levels and returns."""
    kinds = {column.position: column.kind for column in columns}
    judged = [column for column in columns if not column.field and not is_risk_free(column.label.name)]
    if len(judged) < 2:
        return kinds
    positions = np.array([column.position for column in judged])
    date_column = judged[0].date_column
    profiles = Profiles.of(histories.of(positions.tolist(), date_column), histories.per_year(date_column))
    is_open = np.array([not column.kind for column in judged])
    names = np.array(layout.addresses(), object)[positions]

    is_code = profiles.are_constant & is_open & ~profiles.are_constant.all()
    if is_code.any():
        report.note(f"Left out, because the number never changes: {listing(names[is_code])}.")
    is_level, is_return = profiles.are_levels & ~is_code, profiles.are_returns & ~is_code
    is_change = np.zeros(len(judged), bool)
    if is_level.any():
        changes = profiles.changes_of(np.flatnonzero(is_level).tolist(), np.flatnonzero(is_return & is_open).tolist())
        is_change[list(changes)] = True
        if changes:
            pairs = [f"{names[change]} (of {names[level]})" for change, level in changes.items()]
            report.note(f"Left out, because it is only the change in another column: {listing(pairs)}.")
    for position in positions[is_code | is_change]:
        del kinds[position]
    if histories.options.values or not is_level.any():
        return kinds

    is_open &= ~is_code & ~is_change
    _ask_about_strangers(profiles, is_open, names, histories.table.grid.name)
    if (is_return & ~is_change).any():
        for position, is_one in zip(positions[is_open], is_level[is_open], strict=True):
            kinds[position] = "levels" if is_one else "returns"
        report.note(f"{listing(names[is_level])}: read as levels, though other columns hold returns.")
    return kinds


def _ask_about_strangers(profiles: Profiles, is_open: np.ndarray, names: np.ndarray, place: str) -> None:
    """Ask about columns whose numbers are not those of an industry, unless no other column is."""
    doubts = [
        (profiles.may_be_volumes, "jump from row to row as trading volumes do, and as no prices could", ["levels"]),
        (
            profiles.may_be_rates,
            "are never negative, like an interest rate or a price",
            ["levels", "percent", "decimal"],
        ),
        (profiles.may_be_running_totals, "drift as a spread or a running total does", ["percent", "decimal"]),
    ]
    for is_doubtful, doubt, kinds in doubts:
        doubtful = list(names[is_doubtful & is_open])
        if doubtful and not is_doubtful.all():
            cause = f"In {place}, the numbers of {listing(doubtful)} {doubt}."
            raise Question(cause, "columns", ["ignore", *kinds], "Say what to do with", columns=doubtful)
