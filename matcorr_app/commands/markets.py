"""``matcorr markets``: rank the countries, correlate their markets, and test all groups at once."""

import argparse
from dataclasses import replace

from matcorr_app.commands.loading import load_study
from matcorr_app.commands.output import add_output_arguments, export, print_json, print_text
from matcorr_app.commands.reading import add_reading_arguments
from matcorr_core.analysis.compare.selection import revised_selection
from matcorr_core.analysis.describe import small_print
from matcorr_core.analysis.markets.document import MarketsReport
from matcorr_core.analysis.markets.fit import fit_markets
from matcorr_core.analysis.settings import Settings
from matcorr_core.panel import Panel
from matcorr_core.panel.countries import GROUPINGS

_OWN_GROUPS = "own"


def register(subparsers: argparse._SubParsersAction) -> None:
    """Add the command. A flag that is not given leaves a study's setting as it is."""
    parser = subparsers.add_parser(
        "markets",
        help="rank all countries, and test all groups at once",
        description="Rank the countries in FILE, or in a saved study, by how closely their industries move together. "
        "Correlate their markets, and test whether their groups differ.",
    )
    add_output_arguments(parser)

    what = parser.add_argument_group("what to look at")
    what.add_argument("--by", choices=(_OWN_GROUPS, *GROUPINGS), help="how to group the countries (the data's own)")
    what.add_argument("--across", metavar="INDUSTRY", help="also correlate this industry across countries")
    what.add_argument("--industries", nargs="+", metavar="NAME")
    what.add_argument("--start", metavar="DATE")
    what.add_argument("--end", metavar="DATE")

    test = parser.add_argument_group("the test of the groups")
    test.add_argument("--alpha", type=float, help="significance level, also of the intervals (0.05)")
    test.add_argument("--resamples", type=int, help="random groupings (9999)")
    test.add_argument("--seed", type=int, help="of the random groupings (0)")

    add_reading_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Analyse, write the exports if asked, and print the result."""
    study = load_study(args)
    study = replace(study, settings=_with_flags(study.settings, study.panel, args))
    report = MarketsReport.of(fit_markets(study.panel, study.settings))
    if args.out:
        export(args, lambda _: report.document(), study)
    if args.json:
        print_json(report.summary())
        return 0
    sentences = [sentence for section in report.sections for sentence in section.sentences]
    tables = [*report.sections[0].tables, *report.sections[-1].tables]
    rows = max(len(table.frame) for table in tables)
    print_text(sentences, tables, small_print(report.warnings, report.notes, report.markets.provenance), rows)
    return 0


def _with_flags(settings: Settings, panel: Panel, args: argparse.Namespace) -> Settings:
    selection = revised_selection(settings.selection, panel, industries=args.industries, start=args.start, end=args.end)
    markets = settings.markets
    if args.by:
        markets = replace(markets, grouping=None if args.by == _OWN_GROUPS else args.by)
    if args.across:
        markets = replace(markets, industry=selection.in_use(panel).select(industries=args.across).industries[0])
    settings = replace(settings, selection=selection, markets=markets)
    return settings.changed(alpha=args.alpha, resamples=args.resamples, seed=args.seed)
