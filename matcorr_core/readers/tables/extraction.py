"""Take a table's dates, labels and numbers out of its cells."""

import itertools
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel.countries import plain_key
from matcorr_core.panel.sectors import GICS_SECTORS, french_industry
from matcorr_core.readers import limits
from matcorr_core.readers.cells.dates import date_style, read_days
from matcorr_core.readers.cells.numbers import is_missing, read_numbers
from matcorr_core.readers.formats.grid import COMPACT, distinct
from matcorr_core.readers.observations import Label, Observations, clean_label
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.finding import Table
from matcorr_core.readers.tables.headers import Column, best_fields, wide_columns
from matcorr_core.readers.tables.layout import find_layout
from matcorr_core.readers.tables.roles import LABEL_ROLES, Layout
from matcorr_core.readers.vocabulary import says_log_returns
from matcorr_core.text import count, listing

#: CRSP writes a letter or one of these numbers where a stock has no return.
_CRSP_GAPS = (*"ABCDEPST", "-66", "-77", "-88", "-99", "-66.0", "-77.0", "-88.0", "-99.0")
_LARGEST_KEY = 2**62
_NO_DAY = np.iinfo(COMPACT).min
#: NA is also Namibia, North America and a ticker.
_REAL_NA = (("country", "NA"), ("group", "NA"), ("ticker", "NA"))


@dataclass(frozen=True)
class Extract:
    """A table's observations as written, and what its header says of them.

    Attributes
    ----------
    observations : Observations
        With the further column ``has_percent_sign``.
    fields : list of str
        The header's words for the values, such as ``Return (%)``.
    is_crsp : bool
        Whether the table comes from the Center for Research in Security Prices, which covers US stocks.
    """

    observations: Observations
    fields: list[str]
    is_crsp: bool
    is_undated: bool


def extract(table: Table, options: FileOptions, report: FileReport) -> Extract:
    """Every value that a table holds. A row without a value is kept only for its market value."""
    layout = find_layout(table, options, report)
    field = ""
    if "field" in layout.roles:
        table, field = _one_field(table, layout, options.value_column, report)
        options = replace(options, value_column=None)
    if layout.is_long:
        (position,) = layout.value_columns
        columns = [Column(position, table.date_columns[0], Label(), layout.header[position])]
    else:
        columns = wide_columns(table, layout, options, report)
    columns = _without_repeats(table, [replace(one, field=field or one.field) for one in columns], report)
    fields = list(dict.fromkeys(column.field for column in columns))
    cells = table.grid.positions(table.rows, [column.position for column in columns])
    gaps = _CRSP_GAPS if plain_key(fields[0]) in ("ret", "retx") and "ticker" in layout.roles else ()
    numbers = read_numbers(table.grid, cells, options, report, gaps)

    codes, row_labels = _row_labels(table, layout, len(columns), report)
    days = {column: _days(table, layout, column, options, report) for column in {c.date_column for c in columns}}
    rows = {
        "label": np.add.outer(np.arange(len(columns)) * len(row_labels), codes, dtype=COMPACT).ravel(),
        "day": np.concatenate([days[column.date_column] for column in columns]),
        "value": np.abs(numbers.values) if plain_key(fields[0]) == "prc" else numbers.values,
        "grid": np.zeros(len(cells), COMPACT),
        "cell": cells,
        "has_percent_sign": numbers.has_percent_sign,
    }
    kept = ~np.isnan(numbers.values)
    weights = _weights(table, layout, options, report) if layout.is_long and "ticker" in layout.roles else None
    if weights is not None:
        rows["weight"] = weights
        kept |= weights > 0
    labels = row_labels if layout.is_long else [_merged(one.label, label) for one in columns for label in row_labels]
    observations = Observations(labels, rows, [table.grid]).take(kept)
    undated = np.flatnonzero(observations["day"] == _NO_DAY)
    if len(undated):
        raise InputError(f"{observations.quote(undated[0])} has no date beside it. Write one like 2020-01-31.")
    units = [cell for row in table.above[-2:] for cell in {row[c.position] for c in columns} if cell in ("%", "(%)")]
    is_crsp = layout.named("permno") is not None or any("CRSP" in cell for row in table.prose for cell in row)
    logs = [text for text in (table.grid.sheet, *table.titles[:1]) if says_log_returns(text)]
    return Extract(observations, fields + units + logs, is_crsp, table.style == "count")


def _one_field(table: Table, layout: Layout, chosen: str | None, report: FileReport) -> tuple[Table, str]:
    """The rows of a melted table that hold the chosen field, or else the best one, and that field."""
    codes, fields = table.grid.distinct(table.rows, layout.roles["field"])
    if chosen and "value" in layout.roles and layout.name(layout.roles["value"]).casefold() == chosen.casefold():
        chosen = None
    # The column of values has been recorded under this keyword, and here the field is the choice that matters.
    if len(fields) > 1:
        report.guesses.pop("value_column", None)
    candidates = [Column(code, table.date_columns[0], Label(), field) for code, field in enumerate(fields)]
    best = best_fields(table, candidates, chosen, report)[0]
    return replace(table, rows=table.rows[codes == best.position]), best.field


def _merged(of_column: Label, of_row: Label) -> Label:
    return Label(*(own or shared for own, shared in zip(of_column, of_row, strict=True)))


def _without_repeats(table: Table, columns: list[Column], report: FileReport) -> list[Column]:
    """A column that repeats another, name, dates and all, adds nothing. One that differs is refused later."""
    first_of: dict[Label, Column] = {}
    kept, repeated = [], []
    for column in columns:
        first = first_of.setdefault(column.label, column)
        blocks = (table.grid.block(table.rows, [c.date_column, c.position]) for c in (first, column))
        if first is not column and pa.Array.equals(*blocks):
            repeated.append(" ".join(filter(None, column.label)))
        else:
            kept.append(column)
    if repeated:
        report.note(f"Repeated columns were read once: {listing(repeated)}.")
    return kept


def _days(table: Table, layout: Layout, column: int, options: FileOptions, report: FileReport) -> IntArray:
    """Each row's day by one date column; `_NO_DAY` where that column is shorter than the others."""
    positions = table.grid.positions(table.rows, [column])
    codes, texts = table.grid.distinct(table.rows, column)
    if table.style == "year":
        finer = [layout.named("month"), layout.named("day")]
        parts = [column, *(part for part in finer if part not in (None, column))]
        cells = [table.grid.block(table.rows, [part]) for part in parts]
        quarter = layout.named("quarter")
        if len(parts) == 1 and quarter is not None:
            cells.append(pc.replace_substring_regex(table.grid.block(table.rows, [quarter]), "^[Qq]?(.)$", r"Q\1"))
        codes, texts = distinct(pc.binary_join_element_wise(*cells, "-"))
    styles = [date_style(text) for text in texts]
    is_yearly = styles[codes[0]] == "year"
    is_date = np.array([style is not None and (style == "year") == is_yearly for style in styles])
    if is_date.all():
        return read_days(table.grid, positions, codes, texts, options.date_order, report)
    days, dated = np.full(len(codes), _NO_DAY), is_date[codes]
    codes, texts = (np.cumsum(is_date) - 1)[codes[dated]], list(itertools.compress(texts, is_date))
    days[dated] = read_days(table.grid, positions[dated], codes, texts, options.date_order, report)
    return days


def _row_labels(table: Table, layout: Layout, columns: int, report: FileReport) -> tuple[IntArray, list[Label]]:
    """Each row's position among the distinct labels that the label columns spell, and those labels."""
    combined = np.zeros(len(table.rows), np.intp)
    coded: dict[str, tuple[IntArray, list[str]]] = {}
    for role in LABEL_ROLES:
        column = layout.roles.get(role)
        if column is not None:
            codes, texts = table.grid.distinct(table.rows, column)
            names = _decoded(layout.header[column], [clean_label(text) for text in texts], report)
            is_optional = role in ("ticker", "group", "currency") or "ticker" in layout.roles
            coded[role] = codes, ["" if _is_blank(role, name, is_optional) else name for name in names]
            if int(combined.max()) * len(names) > _LARGEST_KEY:
                combined = pd.factorize(combined)[0]
            combined *= len(names)
            combined += codes
    combined = pd.factorize(combined)[0]
    firsts = np.searchsorted(np.maximum.accumulate(combined), np.arange(combined.max() + 1))
    limits.check_count(table.grid.name, len(firsts) * columns, "series", limits.SERIES)
    parts = {role: [names[code] for code in codes[firsts].tolist()] for role, (codes, names) in coded.items()}
    return combined, list(map(Label, *(parts.get(role, [""] * len(firsts)) for role in Label._fields)))


def _is_blank(role: str, label: str, is_optional: bool) -> bool:
    """Whether a label says that there is none. Where one is required, NA and $$ER are taken at their word."""
    is_real = (role, label) in _REAL_NA if is_optional else label == "NA" or label.startswith("$$ER")
    return is_missing(label) and not is_real


def _decoded(header: str, names: list[str], report: FileReport) -> list[str]:
    """SIC and GICS codes as the industries that they stand for."""
    key = plain_key(header)
    bare = [re.sub(r"\.0$|[,. ](?=\d{3}$)", "", name) for name in names]
    numbers = [int(digits) if digits.isdecimal() else None for digits in bare]
    if key in ("sic", "siccd", "siccode", "hsiccd") and any(numbers):
        report.note(f"The SIC codes in {header} were sorted into French's 30 industries.")
        return [french_industry(number) if number else "" for number in numbers]
    if key in ("gics", "gsector", "gicssector"):
        return [GICS_SECTORS.get(number or 0, name) for number, name in zip(numbers, names, strict=True)]
    return names


def _weights(table: Table, layout: Layout, options: FileOptions, report: FileReport) -> FloatArray | None:
    """Market values, or shares times price. CRSP marks a price between bid and ask with a minus."""
    price = layout.named("prc", "price", "close", "prccm", "prccd")
    if "weight" in layout.roles:
        columns = [layout.roles["weight"]]
    elif "shares" in layout.roles and price is not None and options.weight_column is None:
        columns = [layout.roles["shares"], price]
        report.note(f"Market values are {layout.header[columns[0]]} times {layout.header[price]}.")
    else:
        return None
    numbers = read_numbers(table.grid, table.grid.positions(table.rows, columns), options, report).values
    negative = int((numbers < 0).sum())
    if len(columns) == 1 and negative:
        report.note(f"Negative market values, in {count(negative, 'row')}, were read as missing.")
        return np.where(numbers < 0, np.nan, numbers)
    return np.abs(numbers.reshape(len(columns), -1).prod(axis=0))
