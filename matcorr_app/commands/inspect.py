"""``matcorr inspect``: how files were read."""

import argparse
import sys
import textwrap
from collections.abc import Iterable

from matcorr_app.commands.reading import add_reading_arguments, questions_as_flags, reading_options
from matcorr_core.export.csv_file import csv_text
from matcorr_core.panel.coverage import limitation, shortfall
from matcorr_core.panel.suspects import KINDS
from matcorr_core.readers.reading import Reading, read_files
from matcorr_core.readers.report import FileReport
from matcorr_core.text import count, listing, share_text

_SUSPECTS_SHOWN = 20


def register(subparsers: argparse._SubParsersAction) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "inspect",
        help="show how files are read",
        description="Show how each FILE is read, and which values look wrong. A flag overrides any guess.",
    )
    parser.add_argument("--csv", action="store_true", help="print the tidy panel instead, with the notes on stderr")
    add_reading_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Print the report, or the panel in the long layout."""
    with questions_as_flags():
        reading = read_files(args.files, reading_options(args))
    if args.csv:
        print(*(f"Note: {note}" for note in reading.panel.notes), sep="\n", file=sys.stderr)
        tidy = reading.panel.to_frame().sort_values(["country", "industry", "date"])
        print(csv_text(tidy), end="")
    else:
        print("\n\n".join([*map(_file_text, reading.reports), _panel_text(reading), _suspects_text(reading)]))
    return 0


def _file_text(report: FileReport) -> str:
    guesses = [
        f"{keyword.replace('_', '-')}: {guess.value}" for keyword, guess in report.guesses.items() if guess.value
    ]
    return _section(f"{report.name}: {report.summary}", [*guesses, *report.notes])


def _panel_text(reading: Reading) -> str:
    panel = reading.panel
    members = {**(panel.groups or {"Countries": panel.countries}), "Industries": panel.industries}
    names = [f"{title}: {listing(names, 50)}" for title, names in members.items()]
    gaps = f"{share_text(1 - panel.observed.mean())} of the cells have no return."
    too_little = shortfall(panel) or limitation(panel)
    return _section(f"Panel: {panel.describe()}", [*names, gaps, *filter(None, [too_little]), *reading.notes])


def _suspects_text(reading: Reading) -> str:
    suspects = reading.suspects
    if suspects.empty:
        return "No suspect values."
    rows = suspects.head(_SUSPECTS_SHOWN).to_string(index=False, formatters={"return": "{:.1%}".format})
    causes = [KINDS[kind] for kind in suspects["suspect"].unique()]
    more = [f"The first {_SUSPECTS_SHOWN} are shown."] if len(suspects) > _SUSPECTS_SHOWN else []
    title = f"{count(len(suspects), 'suspect value')} (--drop-suspects leaves them out)\n{textwrap.indent(rows, '  ')}"
    return _section(title, [*more, *causes])


def _section(title: str, lines: Iterable[str]) -> str:
    return "\n".join(
        [title, *(textwrap.fill(line, 110, initial_indent="  ", subsequent_indent="    ") for line in lines)]
    )
