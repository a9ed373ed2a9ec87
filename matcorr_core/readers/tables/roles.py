"""Find the columns that hold a table's labels: its countries, industries, tickers and so on."""

from collections import Counter
from dataclasses import dataclass, field

import pyarrow.compute as pc

from matcorr_core.errors import InputError
from matcorr_core.panel.countries import country_code, plain_key
from matcorr_core.readers.cells.dates import date_style
from matcorr_core.readers.cells.numbers import is_number
from matcorr_core.readers.formats.grid import column_letters
from matcorr_core.readers.labels.series_names import are_tickers
from matcorr_core.readers.observations import clean_label
from matcorr_core.readers.options import COLUMN_ROLES, FileOptions
from matcorr_core.readers.questions import Question
from matcorr_core.readers.tables.finding import Table
from matcorr_core.readers.vocabulary import field_of, role_of, role_rank
from matcorr_core.text import listing

LABEL_ROLES = ("country", "industry", "ticker", "group", "currency", "name")
#: Columns that say more about a stock's value in the same row.
_STOCK_ROLES = ("weight", "shares", "issue", "split factor", "dividend factor", "quotation unit", "delisting return")


@dataclass
class Layout:
    """The header, the column for each role, and the columns that may hold values.

    ``kinds`` has what the caller said of single columns, from `COLUMN_KINDS`. ``filled`` lists the columns that are
    not empty.
    """

    header: list[str]
    roles: dict[str, int] = field(default_factory=dict)
    value_columns: list[int] = field(default_factory=list)
    is_long: bool = False
    kinds: dict[int, str] = field(default_factory=dict)
    filled: list[int] = field(default_factory=list)

    def name(self, column: int) -> str:
        """What to call a column, with or without a header."""
        return self.header[column] or f"column {column_letters(column)}"

    def addresses(self) -> list[str]:
        """For each column, a name that picks it alone: its header, or its letter if another has the same."""
        uses = Counter(name.casefold() for name in self.header)
        return [
            name if name and uses[name.casefold()] == 1 else f"column {column_letters(column)}"
            for column, name in enumerate(self.header)
        ]

    def called(self, name: str) -> list[int]:
        """The columns that a caller means by a header, or by a letter as in ``column C``."""
        wanted = clean_label(str(name)).casefold()
        columns = range(len(self.header))
        by_header = [column for column in columns if self.header[column].casefold() == wanted]
        return by_header or [column for column in columns if f"column {column_letters(column).lower()}" == wanted]

    def holds_values(self, column: int) -> bool:
        """Whether a column's header says that it holds returns or prices."""
        return field_of(self.header[column]) not in (None, "other")

    def named(self, *keys: str) -> int | None:
        """The first column whose header is one of some plain keys."""
        return next((column for column, name in enumerate(self.header) if plain_key(name) in keys), None)


def assign_roles(
    table: Table, layout: Layout, filled: list[int], texts: dict[int, list[str]], options: FileOptions
) -> None:
    """By the caller's choice, then by the columns' names, then by what is in them. ``texts`` samples those of words."""
    _assign_field(table, layout, texts)
    _assign_chosen(table, layout, options)
    _assign_named(table, layout, filled, texts, options)
    _assign_by_content(table, layout, texts, options)
    _ask_about_codes(table, layout, [column for column in filled if column not in texts], options)


def _assign_field(table: Table, layout: Layout, texts: dict[int, list[str]]) -> None:
    """A melted table says in one column what kind of value each row holds. Among tickers, RI or NAV is one more."""
    for column in texts:
        if role_of(layout.header[column]) in ("field", "name"):
            kinds = {name: field_of(name) for name in table.grid.distinct(table.rows, column)[1]}
            unknown = [name for name, kind in kinds.items() if kind is None]
            if set(kinds.values()) - {None, "other", "either"} and not are_tickers(unknown):
                layout.roles["field"] = column


def _assign_chosen(table: Table, layout: Layout, options: FileOptions) -> None:
    names = [layout.name(column) for column in range(table.grid.width)]
    for role in COLUMN_ROLES[1:]:
        chosen = options.column_for(role)
        if chosen:
            matches = layout.called(chosen)
            if matches:
                layout.roles[role] = matches[0]
            # The value may be a field, which stands in a column of fields or in another header row.
            elif role != "value" or not _is_field(table, chosen):
                raise InputError(f"{table.grid.name} has no column called {chosen}. Choose from {listing(names, 12)}.")


def _is_field(table: Table, name: str) -> bool:
    """Whether a name stands in a header, or is a whole cell of the table."""
    wanted = name.casefold()
    in_header = any(wanted in cell.casefold() for row in table.above for cell in row)
    return in_header or pc.any(pc.equal(pc.utf8_lower(table.grid.cells), name.lower())).as_py()


def _assign_named(
    table: Table, layout: Layout, columns: list[int], texts: dict[int, list[str]], options: FileOptions
) -> None:
    """Numbers are labels only if they are codes: a wide table may have a series called Industry or Market."""
    named = sorted(
        (column for column in columns if role_of(layout.header[column])), key=lambda c: role_rank(layout.header[c])
    )
    has_value = "value" in layout.roles or any(field_of(name) for name in layout.header)
    for column in named:
        role = role_of(layout.header[column]) or ""
        is_free = role not in layout.roles and column not in layout.roles.values() and options.column_for(role) is None
        is_coded = has_value or plain_key(layout.header[column]) in ("country", "industry", "sector", "gics", "permno")
        is_label = role in LABEL_ROLES and (column in texts or (is_coded and _holds_codes(table, column)))
        if is_free and (is_label or (role in _STOCK_ROLES and has_value)):
            layout.roles[role] = column
    if "name" in layout.roles and ("industry" in layout.roles or "ticker" in layout.roles):
        name = layout.roles.pop("name")
        if options.ticker_column is None and "country" in layout.roles:
            layout.roles.setdefault("ticker", name)
    if "country" not in layout.roles and "group" in layout.roles and layout.named("region") == layout.roles["group"]:
        layout.roles["country"] = layout.roles.pop("group")


def _holds_codes(table: Table, column: int) -> bool:
    """Codes repeat from date to date, and have no sign."""
    cells = table.grid.block(table.rows, [column]).unique()
    return 2 * len(cells) <= len(table.rows) + 1 and not pc.any(pc.match_substring_regex(cells, "^-[0-9]")).as_py()


def _assign_by_content(table: Table, layout: Layout, texts: dict[int, list[str]], options: FileOptions) -> None:
    """Columns of words under names that say nothing: countries are recognised, and a last one is the industry."""
    spare = [
        column
        for column, sample in texts.items()
        if column not in layout.roles.values()
        and not (role_of(layout.header[column]) or layout.holds_values(column))
        and not any(is_number(cell) or date_style(cell) for cell in sample)
        and (len(set(sample)) < len(sample) or len(table.rows) == len(sample))
        and 2 * pc.sum(pc.equal(table.grid.block(table.rows, [column]), "")).as_py() < len(table.rows)
    ]
    if "country" not in layout.roles and options.country_column is None:
        for column in spare:
            if 2 * sum(bool(country_code(cell)) for cell in texts[column]) > len(texts[column]):
                layout.roles["country"] = column
                spare.remove(column)
                break
    if "industry" in layout.roles or options.industry_column is not None or options.industry:
        return
    # Words that never change, or that change while no date repeats, tell no series apart.
    spare = [column for column in spare if _variety(table, [column]) > 1] or spare[:1]
    if not spare or _variety(table, table.date_columns[:1]) == len(table.rows):
        return
    if len(spare) > 1:
        are_alike = all(_variety(table, [column]) == _variety(table, spare) for column in spare)
        role = "industry" if "country" in layout.roles or options.country or are_alike else "country"
        cause = f"{table.grid.name} has no column called {role}, and several that could be it."
        raise Question(cause, f"{role}_column", [layout.name(column) for column in spare])
    layout.roles["industry" if {"country", "ticker"} & layout.roles.keys() else "name"] = spare[0]


def _ask_about_codes(table: Table, layout: Layout, numeric: list[int], options: FileOptions) -> None:
    """Where dates repeat and no words tell the rows apart, a column of numbers may hold the codes that do."""
    if {"industry", "ticker", "name", "field"} & layout.roles.keys() or options.industry_column is not None:
        return
    known = [table.date_columns[0], *(column for role, column in layout.roles.items() if role in LABEL_ROLES)]
    if table.style == "year" or 4 * _variety(table, known) > 3 * len(table.rows):
        return
    free = [column for column in numeric if column not in layout.roles.values() and not layout.holds_values(column)]
    codes = [c for c in free if _holds_codes(table, c) and _variety(table, [*known, c]) > _variety(table, known)]
    if codes:
        cause = f"{table.grid.name} has several rows for one date, and no column called industry to tell them apart."
        choices = [layout.name(column) for column in codes]
        raise Question(cause, "industry_column", choices, "If a column of codes does, name it with")


def _variety(table: Table, columns: list[int]) -> int:
    """How many different rows some columns have."""
    cells = [table.grid.block(table.rows, [column]) for column in columns]
    return len(pc.binary_join_element_wise(*cells, "\n").unique())
