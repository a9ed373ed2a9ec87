"""``matcorr compare``: the dashboard's analysis from the command line."""

import argparse
from dataclasses import fields, replace

from matcorr_app.commands.loading import load_study
from matcorr_app.commands.output import add_output_arguments, export, print_json, print_text, progress_bar
from matcorr_app.commands.reading import add_reading_arguments
from matcorr_core.analysis.compare.analysis import Analysis, analyse
from matcorr_core.analysis.compare.selection import revised_selection
from matcorr_core.analysis.compare.summary import summary
from matcorr_core.analysis.compare.tables import pairs_table
from matcorr_core.analysis.compare.verdict import verdict
from matcorr_core.analysis.describe import reading_notes, small_print
from matcorr_core.analysis.settings import Method, Thresholds
from matcorr_core.analysis.whole import whole_document
from matcorr_core.analysis.wording import ADJUSTMENTS, FILLS
from matcorr_core.inference.paper.whitening import METHODS
from matcorr_core.studies.format import EXTENSION
from matcorr_core.studies.study import Study

_SETTINGS = (
    *(item.name for part in (Method, Thresholds) for item in fields(part)),
    *("long_only", "max_weight", "min_weight", "excluded"),
)


def register(subparsers: argparse._SubParsersAction) -> None:
    """Add the command. A setting's flag has the name of its field, and None leaves the field as it is."""
    parser = subparsers.add_parser(
        "compare",
        help="test whether two groups, countries or date ranges differ",
        description=f"Compare two sides of the data in FILE, or rerun a saved study (.{EXTENSION}).",
    )
    add_output_arguments(parser)

    what = parser.add_argument_group("what to compare (default: the first two groups)")
    sides = what.add_mutually_exclusive_group()
    sides.add_argument("--groups", nargs=2, metavar=("A", "B"))
    sides.add_argument("--countries", nargs=2, metavar=("A", "B"))
    sides.add_argument("--split", metavar="DATE", help="the periods before DATE against those from it on")
    sides.add_argument("--ranges", nargs=4, metavar=("FROM", "TO", "FROM2", "TO2"), help="two date ranges")
    what.add_argument("--industries", nargs="+", metavar="NAME")
    what.add_argument("--start", metavar="DATE")
    what.add_argument("--end", metavar="DATE")

    switch = argparse.BooleanOptionalAction
    tests = parser.add_argument_group("the tests")
    tests.add_argument("--alpha", type=float, help="significance level (0.05)")
    tests.add_argument("--adjustment", choices=ADJUSTMENTS, help="error rate for pairs (family-wise)")
    tests.add_argument("--remove-market", action=switch, help="test returns net of their country's market")
    tests.add_argument("--robust", action=switch, help="the stronger verdict (yes; no for a format 1 study)")
    tests.add_argument("--resamples", type=int, help="of the calibrated test (9999)")
    tests.add_argument("--seed", type=int, help="of the calibrated test (0)")
    tests.add_argument("--whitening", choices=METHODS, help="of the published test (banded)")
    tests.add_argument("--bandwidth", type=int, help="default: chosen from the data")
    tests.add_argument("--fill", choices=FILLS, help="the published gap filling (equal)")
    tests.add_argument("--tau", type=float, help="the published threshold constant for a pair (4)")
    tests.add_argument("--center", action=switch, help="subtract each series' mean (yes)")
    tests.add_argument("--ranks", action=switch, help="run the published test on ranks (no)")

    weights = parser.add_argument_group("the weights that --out writes")
    weights.add_argument("--long-only", action=switch, help="no short positions (yes)")
    weights.add_argument("--max-weight", type=float, metavar="W", help="cap per industry, such as 0.1")
    weights.add_argument("--min-weight", type=float, metavar="W", help="drop smaller weights and solve again")
    weights.add_argument("--exclude", nargs="+", dest="excluded", metavar="NAME", help="industries not to hold")

    add_reading_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Analyse, write the exports if asked, and print the result."""
    study, analysis = _analysed(args)
    if args.out:
        export(args, lambda show: whole_document(analysis, progress=show, on_pictures=args.printer.start), study)
    if args.json:
        print_json(summary(analysis))
        return 0
    words = verdict(analysis)
    notes = small_print(analysis.doubts, (*reading_notes(study.panel), *analysis.notes), analysis.provenance)
    print_text([words.headline, *words.sentences], [pairs_table(analysis.findings)], notes)
    return 0


def _analysed(args: argparse.Namespace) -> tuple[Study, Analysis]:
    """The study with the flags' changes, and its results."""
    study = load_study(args)
    parts = {name: getattr(args, name) for name in ("groups", "countries", "split", "industries", "start", "end")}
    ranges = (args.ranges[:2], args.ranges[2:]) if args.ranges else None
    selection = revised_selection(study.settings.selection, study.panel, ranges=ranges, **parts)
    settings = replace(study.settings, selection=selection).changed(**{name: getattr(args, name) for name in _SETTINGS})
    with progress_bar() as show:
        show(0, "Running the tests")
        return replace(study, settings=settings), analyse(study.panel, settings)
