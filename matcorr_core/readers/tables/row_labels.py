"""The labels that a table's rows carry in their columns of countries, industries, tickers and so on."""

import re

import numpy as np
import pandas as pd

from matcorr_core.arrays import IntArray
from matcorr_core.panel.countries import country_code, country_name, plain_key
from matcorr_core.panel.sectors import GICS_SECTORS, french_industry
from matcorr_core.readers import limits
from matcorr_core.readers.cells.numbers import is_missing, is_number
from matcorr_core.readers.observations import Label, clean_label
from matcorr_core.readers.report import FileReport
from matcorr_core.readers.tables.finding import Table
from matcorr_core.readers.tables.roles import LABEL_ROLES, Layout
from matcorr_core.readers.vocabulary import CURRENCY

_LARGEST_KEY = 2**62
#: NA is also Namibia, North America and a ticker.
_REAL_NA = (("country", "NA"), ("group", "NA"), ("ticker", "NA"))
#: Compustat's codes for a company's first issue, which goes by the company's own key.
_FIRST_ISSUES = ("", "1", "01", "01W")

#: Each row's position among some texts, and those texts.
Coded = tuple[IntArray, list[str]]


def row_labels(table: Table, layout: Layout, report: FileReport) -> tuple[IntArray, list[Label]]:
    """Each row's position among the distinct labels that the label columns spell, and those labels."""
    coded = {role: _coded(table, layout, role, report) for role in LABEL_ROLES if role in layout.roles}
    if "ticker" in coded and "issue" in layout.roles:
        coded["ticker"] = _with_issues(coded["ticker"], table.grid.distinct(table.rows, layout.roles["issue"]))
    if {"ticker", "industry", "delisting return"} <= layout.roles.keys():
        is_delisted = table.grid.block(table.rows, [layout.roles["delisting return"]]).to_numpy(False) != ""
        coded["industry"] = _kept_to_the_end(coded["industry"], coded["ticker"][0], is_delisted)
    combined = np.zeros(len(table.rows), np.intp)
    for codes, names in coded.values():
        if int(combined.max()) * len(names) > _LARGEST_KEY:
            combined = pd.factorize(combined)[0]
        combined *= len(names)
        combined += codes
    combined = pd.factorize(combined)[0]
    firsts = np.searchsorted(np.maximum.accumulate(combined), np.arange(combined.max() + 1))
    limits.check_count(table.grid.name, len(firsts), "series", limits.SERIES)
    parts = {role: [names[code] for code in codes[firsts].tolist()] for role, (codes, names) in coded.items()}
    return combined, list(map(Label, *(parts.get(role, [""] * len(firsts)) for role in Label._fields)))


def constant_words(table: Table, columns: list[int]) -> str:
    """The first of some columns to have the same words in every row, unless they are a currency."""
    for column in columns:
        first, last = table.grid.block(table.rows[[0, -1]], [column]).to_pylist()
        is_words = not (is_number(first) or is_missing(first) or CURRENCY.fullmatch(first))
        if first == last and is_words and len(table.grid.block(table.rows, [column]).unique()) == 1:
            return clean_label(first)
    return ""


def _coded(table: Table, layout: Layout, role: str, report: FileReport) -> Coded:
    column = layout.roles[role]
    codes, texts = table.grid.distinct(table.rows, column)
    names = _decoded(layout.header[column], [clean_label(text) for text in texts], report)
    if role == "country" and layout.named("ajexdi") is not None:
        # Compustat Global's codes are not the user's words.
        names = [country_name(country_code(name) or "") if country_code(name) else name for name in names]
    is_optional = role in ("ticker", "group", "currency") or "ticker" in layout.roles
    return codes, ["" if _is_blank(role, name, is_optional) else name for name in names]


def _with_issues(companies: Coded, issues: Coded) -> Coded:
    """A stock is one issue of a company."""
    codes, pairs = pd.factorize(companies[0].astype(np.intp) * len(issues[1]) + issues[0])
    names = []
    for pair in pairs:
        company, issue = companies[1][pair // len(issues[1])], issues[1][pair % len(issues[1])]
        names.append(company if issue in _FIRST_ISSUES else f"{company} {issue}")
    return codes, names


def _kept_to_the_end(industries: Coded, stocks: IntArray, is_delisted: np.ndarray) -> Coded:
    """The row of a delisting often has no industry any more, and its loss must not go missing for that."""
    codes, names = industries
    is_named = np.array([bool(name) for name in names])[codes]
    known = pd.Series(np.where(is_named, codes, np.nan)).groupby(stocks).ffill().groupby(stocks).bfill().to_numpy()
    return np.where(is_delisted & ~np.isnan(known), known, codes).astype(np.intp), names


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
