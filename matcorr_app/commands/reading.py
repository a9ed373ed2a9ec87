"""The files and reading flags that every command with a FILE shares."""

import argparse
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import partial
from typing import Any

from matcorr_core.errors import InputError
from matcorr_core.readers.options import CHOICES, COLUMN_KINDS, COLUMN_ROLES, ReadOptions
from matcorr_core.readers.questions import LabelQuestion, Question
from matcorr_core.readers.tables.text_tables import read_labels

_ONE_VALUE = {
    "encoding": "of a text file, such as cp1252",
    "separator": "one character, or tab, semicolon, comma, bar or space",
    "decimal": "the decimal mark",
    "sheet": "the one sheet to read",
    "table": "which of several stacked tables to read, from 1",
    "layout": "one column of values, or one for each series",
    **{f"{role}_column": f"the column that holds the {role}" for role in COLUMN_ROLES},
    "date_order": "of day, month and year",
    "values": "what the numbers are",
    "unit": "of returns",
    "country": "of a file that holds only one",
    "industry": "of a file that holds only one",
    "frequency": "to compound finer data to (monthly)",
    "duplicates": "which of two values for one series and date to keep",
    "weighting": "of single stocks (value, where it is given)",
    "risk_free": "a rate to subtract: percent a year, or a file with a column called RF",
    "risk_free_unit": "of that file",
    "grouping": "groups to use in place of the file's",
}
_SWITCHES = {
    "keep_names": "do not join names that mean one sector",
    "drop_suspects": "leave out suspect returns",
    "well_covered": "keep only the largest well-covered part",
}
#: The other flags, by where argparse keeps them.
_OTHERS = {
    "missing": "--missing",
    "skip_sheets": "--skip-sheet",
    "columns": "--column",
    "label": "--label",
    "label_table": "--labels",
    "rename": "--rename",
    "for_file": "--for",
}


def add_reading_arguments(parser: argparse.ArgumentParser, *, files: str = "+") -> None:
    """Add the FILE... positional and a flag for every keyword of `read_panel`. ``files`` is argparse's ``nargs``."""
    parser.add_argument("files", nargs=files, metavar="FILE", help="CSV, TSV, TXT, Excel, Parquet or zip files")
    group = parser.add_argument_group("how the files are read (default: detected)")
    for keyword, text in _ONE_VALUE.items():
        choices = CHOICES.get(keyword)
        group.add_argument(_flag(keyword), choices=choices, metavar="|".join(choices or ["X"]), help=text)
    for keyword, text in _SWITCHES.items():
        group.add_argument(_flag(keyword), action="store_true", help=text)
    repeated = partial(group.add_argument, action="append", default=[])
    repeated("--missing", metavar="TEXT", help="another text that stands for a gap")
    repeated("--skip-sheet", dest="skip_sheets", metavar="SHEET", help="a sheet to leave out")
    repeated("--column", nargs=2, dest="columns", metavar=("NAME", "|".join(COLUMN_KINDS)), help="what a column holds")
    group.add_argument("--labels", dest="label_table", metavar="FILE", help="a table of series, country and industry")
    repeated("--label", nargs=3, metavar=("SERIES", "COUNTRY", "INDUSTRY"), help="label a series or a ticker")
    repeated("--rename", nargs=2, metavar=("OLD", "NEW"), help="rename an industry; two with one name are merged")
    repeated("--for", nargs=2, dest="for_file", metavar=("FILE", "FLAG=X"), help="for one file, as in unit=percent")


@contextmanager
def questions_as_flags() -> Iterator[None]:
    """Word the reader's questions with the flags that answer them, in place of keywords."""
    try:
        yield
    except Question as question:
        raise InputError(question.worded(_as_flag)) from None
    except LabelQuestion as question:
        raise InputError(
            f"{question.cause} Give the series to use a country and an industry, with "
            f"--label {shlex.join(question.example)} for each, or a table of them with --labels FILE."
        ) from None


def reading_flags_given(args: argparse.Namespace) -> list[str]:
    """The reading flags on this command line, such as ``--unit``. They mean nothing for a saved study."""
    flags = {keyword: _flag(keyword) for keyword in (*_ONE_VALUE, *_SWITCHES)} | _OTHERS
    return [flag for name, flag in flags.items() if getattr(args, name) not in (None, False, [])]


def reading_options(args: argparse.Namespace) -> ReadOptions:
    """The options that the reading flags stand for."""
    given = {option.name: getattr(args, option.name, None) for option in fields(ReadOptions)}
    per_file: dict[str, dict[str, Any]] = {}
    for file, setting in args.for_file:
        flag, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--for {file} {setting} sets nothing. Write it like --for {file} unit=percent.")
        own = per_file.setdefault(file, {})
        keyword = flag.replace("-", "_")
        if keyword in ("column", "columns"):
            name, _, kind = value.rpartition("=")
            own.setdefault("columns", {})[name] = kind
        elif keyword in ("skip_sheet", "skip_sheets"):
            own.setdefault("skip_sheets", []).append(value)
        elif keyword == "missing":
            own.setdefault("missing", []).append(value)
        else:
            own[keyword] = value
    labels = read_labels(args.label_table) if args.label_table else {}
    given |= {
        "per_file": per_file,
        "columns": dict(args.columns),
        "labels": labels | {series: (country, industry) for series, country, industry in args.label},
        "rename": dict(args.rename),
        "risk_free": _number_or_path(args.risk_free),
    }
    return ReadOptions.of({keyword: value for keyword, value in given.items() if value is not None})


def _number_or_path(text: str | None) -> Any:
    try:
        return text and float(text.removesuffix("%"))
    except ValueError:
        return text


def _flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def _as_flag(question: Question, choice: str) -> str:
    flag = _OTHERS.get(question.keyword) or _flag(question.keyword)
    words = []
    for values in [[column, choice] for column in question.columns] or [[choice]]:
        words += ["--for", question.file, "=".join([flag[2:], *values])] if question.file else [flag, *values]
    return shlex.join(words)
