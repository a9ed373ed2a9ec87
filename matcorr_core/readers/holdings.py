"""Read what a user holds today, as a list or as a grid, and match its labels to a panel's."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from matcorr_core.arrays import FloatArray, IntArray
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.panel.countries import country_code
from matcorr_core.panel.labels import in_words
from matcorr_core.panel.sectors import sector_of
from matcorr_core.readers.cells.numbers import Numbers, is_missing, is_number, read_numbers
from matcorr_core.readers.formats.files import File, Source, single_file
from matcorr_core.readers.formats.grid import Grid, columns_of, joined_cells
from matcorr_core.readers.formats.opening import grids_of
from matcorr_core.readers.labels.series_names import split_names
from matcorr_core.readers.labels.spellings import loose_key
from matcorr_core.readers.observations import clean_label
from matcorr_core.readers.options import FileOptions
from matcorr_core.readers.questions import Question
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.vocabulary import CURRENCY, is_summary, role_of, role_rank, says_percent
from matcorr_core.text import count, listing

Finder = Callable[[str], int | None]
HoldingsSource: TypeAlias = Source | pd.Series | Mapping[Any, Any]

_TOP_ROWS = 30
_MOST_CELLS = 1_000_000
_WEIGHT_HEADER = re.compile(r"weight|allocation|gewicht|poids|peso|^wgt|^%|^percent", re.IGNORECASE)
_MONEY_HEADER = re.compile(r"value|amount|wert|betrag|valeur|montant|^mv\b", re.IGNORECASE)
_HOLDING_HEADER = re.compile(r"holding|position|exposure", re.IGNORECASE)
#: Without a sign or a header to tell, a total up to the first is in decimals, and up to the second in percent.
_DECIMAL_TOTAL, _PERCENT_TOTAL = 1.5, 150.0


@dataclass(frozen=True)
class Holdings:
    """A portfolio as its owner wrote it. Study files hold these fields by name.

    Attributes
    ----------
    positions : tuple of (country, industry, amount)
        Under her own labels, matched or not. Amounts are money, or else decimals of the whole.
    notes : tuple of str
        What was guessed or left out while reading.
    """

    positions: tuple[tuple[str, str, float], ...] = ()
    in_money: bool = False
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        total = sum(amount for _, _, amount in self.positions)
        if not 0 < total < np.inf:
            raise InputError(f"The holdings add up to {total:g}. Give positions that add up to more than nothing.")


class _Table(NamedTuple):
    """Each amount's labels and its place in the grid, and the header above the amounts."""

    labels: list[tuple[str, str]]
    cells: list[int]
    header: str = ""


def name_finder(names: Sequence[str], sort: str) -> Finder:
    """A function from a label to its position in ``names``, however it is spelled. None if no one name fits."""
    keys: list[Callable[[str], str | None]] = [str, loose_key]
    if sort == "country":
        keys.append(country_code)
    elif sort == "industry":
        keys += [_words_key, sector_of]
    lookups: list[dict[str | None, list[int]]] = []

    def find(label: str) -> int | None:
        for rank, key in enumerate(keys):
            # The looser keys are slow to make, and most labels never need them.
            if rank == len(lookups):
                lookups.append(defaultdict(list))
                for position, name in enumerate(names):
                    lookups[rank][key(name)].append(position)
            fits = lookups[rank].get(key(label) or "", [])
            if len(fits) == 1:
                return fits[0]
        return None

    return find


def read_holdings(source: HoldingsSource, panel: Panel) -> Holdings:
    """The first table of holdings in ``source``. The panel's labels tell which way round it lies."""
    if isinstance(source, Mapping):
        is_nested = any(isinstance(row, Mapping) for row in source.values())
        source = pd.DataFrame.from_dict(dict(source), orient="index") if is_nested else pd.Series(source)
    if isinstance(source, pd.Series):
        source = source.rename("weight").to_frame()
    file = single_file(source)
    report = FileReport(file.name)
    finders = {
        "country": name_finder(panel.countries, "country"),
        "industry": name_finder(panel.industries, "industry"),
    }
    for grid in _grids(file, report):
        columns = [[clean_label(text) for text in grid.column(column).to_pylist()] for column in range(grid.width)]
        table = _as_grid(columns, finders) or _as_list(columns, finders, report)
        if table is not None:
            if grid.sheet and len(report.sheets) > 1:
                report.note(f"The holdings were read from the sheet {grid.sheet}.")
            return _holdings(grid, table, finders, report)
    raise InputError(
        f"{file.name} has no amounts beside the data's industries, such as {listing(panel.industries[:2])}. "
        "Give columns for country, industry and weight, or a grid of countries by industries, as in the template."
    )


def holdings_template(panel: Panel) -> pd.DataFrame:
    """A row to fill in for each holding that has any return."""
    rows = np.argwhere(panel.observed.any(axis=2))
    labels = [(panel.countries[country], panel.industries[industry], "") for country, industry in rows]
    return pd.DataFrame(labels, columns=["Country", "Industry", "Weight"])


def _words_key(industry: str) -> str:
    return loose_key(in_words(industry))


def _grids(file: File, report: FileReport) -> Iterator[Grid]:
    """The file's sheets. In lines typed with spaces alone, all before the one amount is a name."""
    for grid in grids_of(file, FileOptions(), report):
        if len(grid.cells) > _MOST_CELLS:
            raise InputError(f"{grid.name} has {len(grid.cells):,} cells. Give one row for each holding, and no more.")
        if grid.is_text and (grid.width == 1 or report.guesses["separator"].value == "space"):
            lines = [" ".join(grid.row(row)).split() or [""] for row in range(grid.height)]
            if not any(is_number(word) for words in lines for word in words[:-1]):
                pairs = [(" ".join(words[:-1]), words[-1]) for words in lines]
                grid = replace(grid, cells=joined_cells(columns_of(pairs, 2)))
        yield grid


def _as_grid(columns: list[list[str]], finders: Mapping[str, Finder]) -> _Table | None:
    """A table with industries along a row and countries down a column, or the other way round."""
    for top in range(min(len(columns[0]) - 1, _TOP_ROWS) if columns else 0):
        header = [column[top] for column in columns]
        if {"country", "industry"} <= set(map(role_of, header)):
            return None
        of_amounts = [position for position, column in enumerate(columns) if _holds_amounts(column[top + 1 :])]
        known = {sort: _known([header[position] for position in of_amounts], find) for sort, find in finders.items()}
        across, down = ("industry", "country") if known["industry"] >= known["country"] else ("country", "industry")
        # A row that names both a country and an industry belongs to a list.
        if known[across] and not _known(header, finders[down]):
            return _grid_table(columns, top, of_amounts, finders[across], finders[down], across == "country")
    return None


def _grid_table(
    columns: list[list[str]], top: int, of_amounts: list[int], across: Finder, down: Finder, is_turned: bool
) -> _Table:
    header, body = [column[top] for column in columns], [column[top + 1 :] for column in columns]
    first = next(position for position in of_amounts if across(header[position]) is not None)
    of_words = [position for position in range(len(columns)) if position not in of_amounts]
    known = {position: _known(body[position], down) for position in sorted({*range(first), *of_words})}
    beside = [position for position in known if known[position] or (position < first and position in of_words)]
    side = max(beside, key=known.__getitem__, default=-1)
    names = body[side] if side >= 0 else [""] * len(body[0])
    labels: list[tuple[str, str]] = []
    cells: list[int] = []
    for position in range(side + 1, len(columns)) if side < first else range(side):
        # A column of words, such as each country's group, is a label. Under a known name it is a fault.
        if position in of_amounts or across(header[position]) is not None:
            labels += [(header[position], name) if is_turned else (name, header[position]) for name in names]
            cells += range(position * len(columns[0]) + top + 1, (position + 1) * len(columns[0]))
    return _Table(labels, cells, header[side] if side >= 0 else "")


def _as_list(columns: list[list[str]], finders: Mapping[str, Finder], report: FileReport) -> _Table | None:
    """A table with a row a position, with or without a header."""
    height = len(columns[0]) if columns else 0
    rows = [[column[row] for column in columns] for row in range(min(height, _TOP_ROWS))]
    top = next((row for row, cells in enumerate(rows) if _is_list_header(cells)), -1)
    header = rows[top] if top >= 0 else [""] * len(columns)
    body = [column[top + 1 :] for column in columns]
    country, industry = (_label_column(header, body, sort, finders[sort]) for sort in ("country", "industry"))
    labels = _list_labels(body, country, industry, finders["industry"], report)
    if labels is None:
        return None
    for row, pair in enumerate(labels):
        if not any(pair):
            # The word Total stands in the first column, which may be one of tickers or dates.
            labels[row] = "", next((cells[row] for cells in body if is_summary(cells[row])), "")
    amounts = [position for position, cells in enumerate(body) if _holds_amounts(cells)]
    amount = _amount_column(header, [position for position in amounts if position not in (country, industry)], report)
    if amount is None:
        return None
    # Without a header that is known, the rows above the first amount or industry are titles.
    is_position = (
        is_number(text) or finders["industry"](pair[1]) is not None
        for text, pair in zip(body[amount], labels, strict=True)
    )
    first = 0 if top >= 0 else list(is_position).index(True)
    cells = [amount * height + top + 1 + row for row in range(first, len(labels))]
    return _Table(labels[first:], cells, body[amount][first - 1] if first else header[amount])


def _is_list_header(cells: list[str]) -> bool:
    names_label = any(role_of(text) in ("country", "industry", "name") for text in cells)
    return names_label and sum(map(bool, cells)) > 1 and not any(map(is_number, cells))


def _label_column(header: list[str], body: list[list[str]], sort: str, find: Finder) -> int | None:
    """The column with the most labels that the data knows; among equals, the one with the best header."""
    named = [position for position, text in enumerate(header) if role_of(text) == sort]
    known = {position: _known(body[position], find) for position in named or range(len(body))}
    best = max(known, key=lambda position: (known[position], -role_rank(header[position])), default=None)
    return best if best is not None and (named or known[best]) else None


def _list_labels(
    body: list[list[str]], country: int | None, industry: int | None, find_industry: Finder, report: FileReport
) -> list[tuple[str, str]] | None:
    if industry is None:
        for names in body:
            splits = split_names([name for name in dict.fromkeys(names) if name and not is_number(name)])
            if _known([industry for _, industry in splits.values()], find_industry):
                return [splits.get(name, ("", name)) for name in names]
        return None
    if country is None or country == industry:
        return [("", name) for name in body[industry]]
    labels, above = [], ""
    for name, industry_name in zip(body[country], body[industry], strict=True):
        if not name and above and find_industry(industry_name) is not None:
            report.note("A row with no country was given the one above it.")
            labels.append((above, industry_name))
        else:
            labels.append((name, industry_name))
        above = name or above
    return labels


def _amount_column(header: list[str], candidates: list[int], report: FileReport) -> int | None:
    if len(candidates) < 2:
        return candidates[0] if candidates else None
    for pattern in (_WEIGHT_HEADER, _MONEY_HEADER, _HOLDING_HEADER):
        named = [position for position in candidates if pattern.search(header[position])]
        plain = [position for position in named if pattern.fullmatch(header[position])]
        if len(plain or named) == 1:
            report.note(f"The holdings were read from the column {header[(plain or named)[0]]}.")
            return (plain or named)[0]
        if named:
            break
    names = listing(header[position] or f"column {position + 1}" for position in candidates)
    raise InputError(f'{report.name} has several columns of numbers: {names}. Head the one to use "Weight".')


def _holdings(grid: Grid, table: _Table, finders: Mapping[str, Finder], report: FileReport) -> Holdings:
    is_total = np.array([any(map(_is_total, labels, finders.values())) for labels in table.labels])
    if is_total.any():
        report.note("Totals in the holdings were left out.")
    cells = np.array(table.cells)[~is_total]
    labels = [pair for pair, skipped in zip(table.labels, is_total, strict=True) if not skipped]
    numbers = _numbers(grid, cells, report)
    values = np.nan_to_num(numbers.values)
    is_held = values != 0
    if not is_held.any():
        raise InputError(f"{grid.name} holds no amounts. Fill in a weight or a value for each holding.")
    unsigned = np.flatnonzero(is_held & ~numbers.has_percent_sign)
    if numbers.has_percent_sign.any() and len(unsigned):
        raise InputError(f"{grid.quote(cells[unsigned[0]])} has no percent sign, and others have. Write them alike.")

    total = values.sum()
    texts = " ".join([table.header, *grid.at(cells[is_held]).to_pylist()])
    says_money = CURRENCY.search(texts) or (_MONEY_HEADER.search(table.header) and abs(total - 1) > 0.01)
    # A spreadsheet stores 5% as 0.05, whatever its header says.
    is_percent = numbers.has_percent_sign.any() or (total > _DECIMAL_TOTAL and says_percent(table.header))
    in_money = not is_percent and bool(says_money or total > _PERCENT_TOTAL)
    if is_percent or (not in_money and total > _DECIMAL_TOTAL):
        values = values / 100
    return Holdings(tuple(_summed(labels, values, report)), in_money, tuple(report.notes))


def _numbers(grid: Grid, cells: IntArray, report: FileReport) -> Numbers:
    try:
        return read_numbers(grid, cells, FileOptions(), report)
    except Question as question:
        if question.keyword != "decimal":
            raise InputError(f"{question.cause} Correct it, or empty the cell.") from question
    # Every number reads both ways, as 1,250 does. Weights add up to 1 or 100; money has thousands.
    readings = [read_numbers(grid, cells, FileOptions(decimal=mark), report) for mark in ".,"]
    small, large = sorted(readings, key=lambda numbers: np.nansum(numbers.values))
    if np.isclose(np.nansum(small.values), [1, 100], rtol=0.02).any():
        return small
    report.note("The points or commas in the holdings were read as thousands marks.")
    return large


def _summed(labels: list[tuple[str, str]], values: FloatArray, report: FileReport) -> Iterator[tuple[str, str, float]]:
    amounts = defaultdict(list)
    for pair, value in zip(labels, values.tolist(), strict=True):
        if value:
            amounts[pair].append(value)
    repeated = sum(len(parts) > 1 for parts in amounts.values())
    if repeated:
        report.note(f"Several rows were added up for {count(repeated, 'holding')}.")
    for (country, industry), parts in amounts.items():
        yield country, industry, sum(parts)


def _holds_amounts(cells: list[str]) -> bool:
    """Whether there are numbers, in at least half of the filled cells. A stray word among them is refused later."""
    filled = [text for text in cells if not is_missing(text)]
    return 2 * sum(map(is_number, filled)) >= len(filled) > 0


def _known(labels: Sequence[str], find: Finder) -> int:
    return sum(find(label) is not None for label in set(labels) if label)


def _is_total(label: str, find: Finder) -> bool:
    """Such as ``Sum`` or ``Japan Total``, unless the data has a series of that name."""
    return (is_summary(label) or "total" in label.casefold().split()) and find(label) is None
