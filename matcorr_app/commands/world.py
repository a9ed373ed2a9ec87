"""``matcorr world``: the World page from the command line."""

import argparse
import sys
from dataclasses import replace
from typing import Any

from matcorr_app.commands.loading import load_study
from matcorr_app.commands.output import add_output_arguments, export, print_json, print_text, progress_bar
from matcorr_app.commands.reading import add_reading_arguments
from matcorr_core.analysis.compare.selection import revised_selection
from matcorr_core.analysis.describe import reading_notes, small_print
from matcorr_core.analysis.world import sections, tables, words
from matcorr_core.analysis.world.analysis import WorldAnalysis, analyse_world
from matcorr_core.analysis.world.settings import WorldSettings
from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.portfolio.world.backtest import WorldBacktest
from matcorr_core.portfolio.world.limits import GENERAL_FIELDS, WorldLimits, limits_on
from matcorr_core.readers.holdings import read_holdings

_ROWS = 15
_SETTINGS = ("window", "skip_thin_end", "cost_bps", "rebalance_every")
_LIMITS = ("long_only", "max_turnover", *(name for pair in GENERAL_FIELDS.values() for name in pair))


def register(subparsers: argparse._SubParsersAction) -> None:
    """Add the command. A flag has the name of its field, and None leaves the field as it is."""
    parser = subparsers.add_parser(
        "world",
        help="the least risky portfolio across all countries and industries, and the trades to it",
        description="Build one minimum-variance portfolio from the data in FILE, or from a saved study, whose "
        "holdings and limits hold unless a flag replaces them.",
    )
    add_output_arguments(parser)
    switch = argparse.BooleanOptionalAction
    parser.add_argument("--holdings", metavar="FILE", help="today's portfolio: a list or a grid, in any unit")
    parser.add_argument("--backtest", action=switch, help="walk forward against the rivals (yes with --out, else no)")

    limits = parser.add_argument_group("limits, as 0.15 or with a percent sign")
    limits.add_argument("--long-only", action=switch, help="no short positions (yes)")
    for sort, (cap, floor) in GENERAL_FIELDS.items():
        limits.add_argument(_flag(cap), type=_share, metavar="W", help=f"the cap on each {sort}")
        limits.add_argument(_flag(floor), type=_share, metavar="W", help=f"the floor under each {sort}")
    limits.add_argument("--max-turnover", type=_share, metavar="W", help="the cap on half of purchases plus sales")
    single: dict[str, Any] = {"action": "append", "default": [], "type": _named_share, "metavar": "NAME=W"}
    limits.add_argument("--cap", help='on one country, industry, group or "country | industry"; repeatable', **single)
    limits.add_argument("--floor", help="likewise", **single)
    limits.add_argument("--exclude", nargs="+", action="extend", default=[], metavar="NAME", help="hold none of these")

    method = parser.add_argument_group("the estimate and the backtest")
    method.add_argument("--window", type=int, metavar="N", help="periods to estimate from (60 months)")
    method.add_argument("--cost-bps", type=float, metavar="N", help="basis points on each purchase and sale (10)")
    method.add_argument("--rebalance-every", type=int, metavar="N", help="periods (a month)")
    method.add_argument("--skip-thin-end", action=switch, help="end where most series still have returns (yes)")
    method.add_argument("--industries", nargs="+", metavar="NAME")
    method.add_argument("--start", metavar="DATE")
    method.add_argument("--end", metavar="DATE")

    add_reading_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Build the portfolio, write the exports if asked, and print the result."""
    study = load_study(args)
    panel, saved = study.panel, study.settings
    selection = revised_selection(saved.selection, panel, industries=args.industries, start=args.start, end=args.end)
    settings = replace(saved, selection=selection, world=_with_flags(saved.world, args, selection.in_use(panel)))
    world = analyse_world(panel, settings)
    # A clash of limits is refused before the slow part.
    portfolio = world.portfolio
    backtest = _backtest(world, args)
    if args.out:
        walk = None if backtest is None else lambda: backtest
        export(args, lambda _: sections.world_document(world, walk), replace(study, settings=settings))
    if args.json:
        print_json(sections.summary(world, backtest))
        return 0

    sentences, shown = [words.weights_sentence(portfolio)], [tables.weights_table(portfolio)]
    if portfolio.has_holdings:
        sentences += words.trades_sentences(portfolio, settings.world.cost_bps)
        shown = [tables.trades_table(portfolio, settings.world.cost_bps)]
    if len(portfolio.unmatched):
        shown.append(tables.unmatched_table(portfolio))
    sentences += [words.losses_sentence(portfolio), words.limits_sentence(portfolio)]
    warnings = list(world.warnings)
    notes = [*reading_notes(panel), portfolio.describe(), words.CURRENCIES]
    notes += [words.eligibility_sentence(portfolio), *portfolio.notes]
    if backtest is not None:
        sentences += [words.backtest_sentence(backtest), words.forecast_sentence(backtest)]
        shown.append(tables.backtest_table(backtest))
        warnings += backtest.warnings
        notes += backtest.notes
    print_text(sentences, shown, small_print(warnings, notes, world.provenance), _ROWS)
    return 0


def _backtest(world: WorldAnalysis, args: argparse.Namespace) -> WorldBacktest | None:
    """If it was not asked for by name, data too short to test on must not cost the user her weights."""
    if not (args.out if args.backtest is None else args.backtest):
        return None
    try:
        with progress_bar() as show:
            return world.backtest(lambda done: show(done, "Walking forward"))
    except InputError as error:
        if args.backtest:
            raise
        print(f"There is no backtest. {error}", file=sys.stderr)
        return None


def _with_flags(saved: WorldSettings, args: argparse.Namespace, panel: Panel) -> WorldSettings:
    def given(names: tuple[str, ...]) -> dict[str, Any]:
        return {name: getattr(args, name) for name in names if getattr(args, name) is not None}

    # The page sets aside a saved limit that no longer fits the data. One that was just typed is a mistake.
    named = {"caps": args.cap, "floors": args.floor, "excluded": args.exclude}
    typed = WorldLimits.of({"long_only": saved.limits.long_only} | given(_LIMITS) | named)
    limits_on(panel, typed)
    limits = replace(
        saved.limits,
        **given(_LIMITS),
        caps=tuple(dict([*saved.limits.caps, *typed.caps]).items()),
        floors=tuple(dict([*saved.limits.floors, *typed.floors]).items()),
        excluded=tuple(dict.fromkeys([*saved.limits.excluded, *typed.excluded])),
    )
    holdings = read_holdings(args.holdings, panel) if args.holdings else saved.holdings
    return replace(saved, limits=limits, holdings=holdings, **given(_SETTINGS))


def _flag(field: str) -> str:
    return f"--{field.replace('_', '-')}"


def _share(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text} is no share. Write it like 0.15 or 15%") from None


def _named_share(text: str) -> tuple[str, float]:
    name, _, share = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"{text} needs a name and a share, as in Japan=15%")
    return name.strip(), _share(share.strip())
