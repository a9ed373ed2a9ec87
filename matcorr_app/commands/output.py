"""What every analysing command does with its answer: ``--json``, ``--out`` and plain text."""

import argparse
import json
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matcorr_app.commands.loading import input_files
from matcorr_app.commands.printer import Printer
from matcorr_core.document.section import Document
from matcorr_core.document.table import Table
from matcorr_core.studies.format import study_bytes
from matcorr_core.studies.study import Study

_LINE, _BAR = 100, 24
#: Told the share of the work that is done, and what comes next.
Progress = Callable[[float, str], None]


def add_output_arguments(parser: argparse.ArgumentParser) -> None:
    """Add ``--json`` and ``--out``."""
    parser.add_argument("--json", action="store_true", help="print one JSON object instead of text")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write every export into DIR")


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on standard error if that is a terminal, which is wiped at the end."""

    def show(share: float, doing: str) -> None:
        if sys.stderr.isatty():
            bar = ("#" * round(share * _BAR)).ljust(_BAR, "-")
            print(f"\r[{bar}] {share:4.0%} {doing}"[:79].ljust(79), end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if sys.stderr.isatty():
            print("\r".ljust(80), end="\r", file=sys.stderr, flush=True)


def export(args: argparse.Namespace, build: Callable[[Progress], Document], study: Study) -> None:
    """Build a document and write all its files into ``--out``, never over one that the command reads."""
    from matcorr_core.export.folder import Elsewhere, write_document

    printer: Printer = args.printer
    with progress_bar() as show:

        def finish_pictures() -> None:
            printer.finish(lambda share, name: show(0.8 + 0.15 * share, f"Drawing {name}"))
            show(0.95, "Writing the report and the slides")

        document = build(lambda share, doing: show(0.75 * share, doing))
        elsewhere = Elsewhere(finish_pictures, printer.start_slides(document))
        show(0.75, "Writing the tables")
        notes = write_document(document, study_bytes(study), args.out, inputs=input_files(args), elsewhere=elsewhere)
    print(*notes, f"The exports are in {args.out}", sep="\n", file=sys.stderr)


def print_json(summary: dict[str, Any]) -> None:
    """One object. A number that is not known must be None, since JSON has no NaN."""
    print(json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False))


def print_text(sentences: Iterable[str], tables: Iterable[Table], small_print: Iterable[str], rows: int = 10) -> None:
    """Paragraphs, the first ``rows`` of each table, and a line for each note."""
    paragraphs = [textwrap.fill(sentence, _LINE) for sentence in sentences]
    for table in tables:
        cut = f"\n(The first {rows} of {len(table.frame):,} rows.)" if len(table.frame) > rows else ""
        paragraphs.append(table.as_text(rows).to_string(index=False) + cut)
    paragraphs.append("\n".join(textwrap.fill(line, _LINE, subsequent_indent="  ") for line in small_print))
    print(*paragraphs, sep="\n\n")
