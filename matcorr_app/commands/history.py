"""``matcorr history``: where correlation stands, when it changed, and whether it rises in falls."""

import argparse
from dataclasses import replace

from matcorr_app.commands.loading import load_study
from matcorr_app.commands.output import add_output_arguments, export, print_json, print_text, progress_bar
from matcorr_app.commands.reading import add_reading_arguments
from matcorr_core.analysis.compare.selection import revised_selection
from matcorr_core.analysis.describe import small_print
from matcorr_core.analysis.history import breaks
from matcorr_core.analysis.history.document import HistoryReport
from matcorr_core.analysis.history.fit import fit_history
from matcorr_core.analysis.settings import Settings
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.text import listing

_ROWS = 10


def register(subparsers: argparse._SubParsersAction) -> None:
    """Add the command. A flag that is not given leaves a study's setting as it is."""
    parser = subparsers.add_parser(
        "history",
        help="follow correlation through time, find breaks, and compare falls with rises",
        description="Say whether correlations in FILE, or in a saved study, are high now, when they changed, and "
        "whether they rise when markets fall.",
    )
    add_output_arguments(parser)

    what = parser.add_argument_group("what to look at (default: all countries)")
    subject = what.add_mutually_exclusive_group()
    subject.add_argument("--of", metavar="NAME", help="one country or one group")
    subject.add_argument("--all", action="store_true", help="all countries, whatever a study chose")
    what.add_argument("--industries", nargs="+", metavar="NAME")
    what.add_argument("--start", metavar="DATE")
    what.add_argument("--end", metavar="DATE")
    what.add_argument("--window", type=int, metavar="N", help="periods behind each point (36, or a year if longer)")
    what.add_argument(
        "--break", nargs=2, dest="shown_break", metavar=("KIND", "DATE"), help="whose before and after to show"
    )

    tests = parser.add_argument_group("the tests")
    tests.add_argument("--alpha", type=float, help="significance level (0.05)")
    tests.add_argument("--resamples", type=int, help="of the falling-market test (9999)")
    tests.add_argument("--scan-resamples", type=int, metavar="N", help="of the scan for breaks (999)")
    tests.add_argument("--seed", type=int, help="of both (0)")

    add_reading_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Analyse, write the exports if asked, and print the result."""
    study = load_study(args)
    study = replace(study, settings=_with_flags(study.settings, study.panel, args))
    with progress_bar() as show:
        report = HistoryReport(fit_history(study.panel, study.settings), show)
    if args.shown_break:
        _require_break(report, " ".join(args.shown_break))
    if args.out:
        export(args, lambda _: report.document(), study)
    if args.json:
        print_json(report.summary())
        return 0
    for section in report.sections:
        # A break that is not listed would be missed; the other tables are sorted, and their tops are enough.
        rows = max(_ROWS, len(report.breaks.found)) if report.breaks and section.title == breaks.TITLE else _ROWS
        if section.sentences:
            print_text([" ".join(section.sentences)], section.tables, [], rows)
    print_text([], [], small_print(report.warnings, report.notes, report.history.provenance))
    return 0


def _with_flags(settings: Settings, panel: Panel, args: argparse.Namespace) -> Settings:
    choices = settings.history
    if args.all:
        choices = replace(choices, group=None, country=None)
    elif args.of in panel.countries:
        choices = replace(choices, group=None, country=args.of)
    elif args.of in panel.groups:
        choices = replace(choices, group=args.of, country=None)
    elif args.of is not None:
        names = listing([*panel.groups, *panel.countries], 12)
        raise InputError(f"The data has no country or group called {args.of}. Choose from {names}.")
    flags = {
        "window": args.window,
        "resamples": args.scan_resamples,
        "shown_break": " ".join(args.shown_break) if args.shown_break else None,
    }
    choices = replace(choices, **{name: value for name, value in flags.items() if value is not None})
    selection = revised_selection(settings.selection, panel, industries=args.industries, start=args.start, end=args.end)
    chosen = replace(settings, selection=selection, history=choices)
    return chosen.changed(alpha=args.alpha, resamples=args.resamples, seed=args.seed)


def _require_break(report: HistoryReport, key: str) -> None:
    keys = [each.key for each in report.breaks.found] if report.breaks else []
    if key not in keys:
        remedy = f"Choose from {listing(keys, len(keys))}." if keys else "None was found, so leave --break out."
        raise InputError(f"There is no break called {key}. {remedy}")
