"""What every analysing command does with its answer: ``--json``, ``--out`` and plain text."""

import argparse
import gc
import json
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from matcorr_core.document.section import Document
from matcorr_core.document.table import Table
from matcorr_core.figures.background import BackgroundPrinter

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


def export(
    folder: Path,
    build: Callable[[Progress], Document],
    study: bytes,
    inputs: Iterable[Path],
    printer: BackgroundPrinter | None = None,
) -> None:
    """Build a document and write all its files, never over one of ``inputs``.

    A command that has pictures before it has the whole document brings its own ``printer``.
    """
    from matcorr_core.export.folder import write_document

    with ExitStack() as stack:
        drawing = printer or stack.enter_context(BackgroundPrinter())
        show = stack.enter_context(progress_bar())
        # Threads for linear algebra would only fight the printer for its core.
        stack.enter_context(threadpool_limits(1))
        # Drawing makes many small objects, and each search for garbage among them would go through every module.
        gc.freeze()
        stack.callback(gc.unfreeze)

        def draw() -> None:
            drawing.finish(lambda share, name: show(0.55 + 0.35 * share, f"Drawing {name}"))
            show(0.9, "Writing the report and the slides")

        document = build(lambda share, doing: show(0.5 * share, doing))
        drawing.start(document.pictures)
        show(0.5, "Writing the tables")
        notes = write_document(document, study, folder, inputs=inputs, before_pictures=draw)
    print(*notes, f"The exports are in {folder}", sep="\n", file=sys.stderr)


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
