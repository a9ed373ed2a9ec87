"""``matcorr simulate``: rerun the paper's experiments."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from matcorr_app.commands.loading import study_among
from matcorr_core.analysis.compare.selection import cut_sides, revised_selection
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.variants import PAPER_VARIANTS, VARIANTS, Variant
from matcorr_core.inference.results import require_level
from matcorr_core.readers import read_panel
from matcorr_core.simulation import timing
from matcorr_core.simulation.cells import PAPER_LEVEL, cells_frame, cells_of, settings_of
from matcorr_core.simulation.fitted import FittedExperiment
from matcorr_core.simulation.markdown import results_markdown
from matcorr_core.simulation.models import NOISES
from matcorr_core.simulation.runner import duration_text, require_runnable
from matcorr_core.simulation.runner import run as run_tasks
from matcorr_core.simulation.scenario import MEASURES, Scenario
from matcorr_core.simulation.tables import TITLES, Plan, fitted_plan, named_plan
from matcorr_core.simulation.task import Outcome, Task
from matcorr_core.sources.examples import simulated_world
from matcorr_core.studies.format import study_at
from matcorr_core.studies.study import Study

_TABLES = {**TITLES, "fitted": "Two samples fitted to data"}
_DEFAULTS: dict[str, Any] = {
    "samples": 2,
    "countries": 10,
    "industries": 50,
    "periods": 50,
    "noise": "normal",
    "model": 1,
}
_QUICK_REPLICATIONS = 100


def register(subparsers: argparse._SubParsersAction) -> None:
    """Add the subcommand."""
    names = {**_TABLES, "all": "All of the above", "3": timing.TITLE}
    parser = subparsers.add_parser(
        "simulate",
        help="rerun the paper's experiments",
        description="Rerun tables of the paper, and print our figures beside its own.\n"
        "With no table, run one quick experiment. An interrupted run resumes where it stopped.",
        epilog="tables:\n" + "\n".join(f"  {name:<12} {title}" for name, title in names.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help="see the list below")
    add("--methods", nargs="+", choices=VARIANTS, metavar="METHOD", help=f"any of {', '.join(VARIANTS)}")
    add("--replications", type=int, metavar="N", help="a cell; default: the paper's, or fewer for slow cells")
    add("--alpha", type=float, default=PAPER_LEVEL, help="the significance level (%(default)s)")
    add("--seed", type=int, default=0, metavar="N")
    add("--workers", type=int, default=1, metavar="N", help="processes; the numbers do not depend on it")
    add("--csv", action="store_true", help="print one row a cell")
    add("--data", nargs="+", metavar="FILE", help="fit to these returns or this study, not to the simulated example")
    add("--groups", nargs=2, metavar=("A", "B"), help="the groups to fit to; default: the first two")
    saving = parser.add_mutually_exclusive_group().add_argument
    saving("--folder", type=Path, metavar="DIR", help="where replications are saved; default: the user's cache")
    saving("--fresh", action="store_true", help="neither read nor save replications")
    add = parser.add_argument_group("the experiment; with a table, these pick some of its cells").add_argument
    add("--samples", type=int, choices=(1, 2))
    add("--measure", choices=MEASURES, help="default: size and power")
    for name, letter in (("countries", "N"), ("industries", "P"), ("periods", "Q")):
        add(f"--{name}", type=int, metavar=letter, help=f"default: {_DEFAULTS[name]}")
    add("--noise", choices=NOISES)
    add("--model", type=int, choices=(1, 2))
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Check everything, replicate, and print the tables."""
    if "3" in args.tables:
        if len(args.tables) > 1 or args.csv:
            raise InputError("Table 3 holds timings, and no replications. Run it alone, without --csv.")
        print(timing.timing_markdown({shape: timing.time_tests(shape) for shape in timing.PUBLISHED}))
        return 0
    require_level(args.alpha)
    quick = args.replications is None and not args.tables
    tasks = {plan: plan.tasks(_QUICK_REPLICATIONS if quick else args.replications) for plan in _plans(args)}
    outcomes = iter(_replicate([task for part in tasks.values() for task in part], args))
    results = {plan: cells_of([next(outcomes) for _ in part], args.alpha) for plan, part in tasks.items()}
    if args.csv:
        frame = cells_frame(cell for cells in results.values() for cell in cells)
        print(frame.to_csv(index=False, float_format="%.6g", lineterminator="\n"), end="")
    else:
        print(results_markdown(results))
    return 0


def _plans(args: argparse.Namespace) -> list[Plan]:
    names = list(_TABLES if "all" in args.tables else dict.fromkeys(args.tables))
    if args.data and not names:
        names = ["fitted"]
    unknown = [name for name in args.tables if name not in (*_TABLES, "all")]
    if unknown:
        raise InputError(f"There is no table called {unknown[0]}. Choose from {', '.join(_TABLES)}, 3 or all.")
    if (args.data or args.groups) and "fitted" not in names:
        raise InputError("--data and --groups belong to the table called fitted. Name that table, or leave them out.")
    chosen = {name: getattr(args, name) for name in (*_DEFAULTS, "measure") if getattr(args, name) is not None}
    variants = [VARIANTS[key] for key in args.methods or ()]
    if not names:
        measures = [args.measure] if args.measure else ["size", "power"]
        fields = {name: chosen.get(name, default) for name, default in _DEFAULTS.items()}
        scenarios = [Scenario(**fields, measure=measure) for measure in measures]
        title = "One sample" if scenarios[0].samples == 1 else f"Two samples, Model {scenarios[0].model}"
        return [Plan.of(title, scenarios, variants or PAPER_VARIANTS)]
    plans = []
    for name in names:
        plan = _fitted_plan(args, variants) if name == "fitted" else named_plan(name)
        kept = {each: own for each, own in plan.variants.items() if chosen.items() <= settings_of(each).items()}
        if variants and name != "fitted":
            kept = dict(Plan.of(plan.title, kept, variants).variants)
        if kept:
            plans.append(replace(plan, variants=kept))
    if not plans:
        flags = " ".join(f"--{name} {value}" for name, value in chosen.items())
        raise InputError(f"No cell of the table has {flags}. Leave out the table to run that experiment by itself.")
    return plans


def _fitted_plan(args: argparse.Namespace, variants: list[Variant]) -> Plan:
    path = study_among(args.data or [])
    study = study_at(path) if path else Study.of(read_panel(args.data) if args.data else simulated_world())
    selection = revised_selection(study.settings.selection, study.panel, groups=args.groups)
    sides, notes = cut_sides(study.panel, selection)
    experiment = FittedExperiment.from_sides(*sides)
    experiment = replace(experiment, noise=args.noise or experiment.noise, notes=notes + experiment.notes)
    title = f"Two samples fitted to {sides[0].name} and {sides[1].name}"
    if study.panel.simulated:
        title += " (simulated data)"
    return fitted_plan(experiment, title, variants or PAPER_VARIANTS)


def _replicate(tasks: list[Task], args: argparse.Namespace) -> list[Outcome]:
    require_runnable(tasks, seed=args.seed, workers=args.workers)
    folder = None if args.fresh else args.folder or user_cache_path("matcorr") / "simulation"
    seconds = sum(task.seconds for task in tasks) / args.workers
    saving = f" Replications are saved in {folder}, and never run twice." if folder else ""
    print(f"From the start, this takes roughly {duration_text(seconds)}.{saving}", file=sys.stderr)
    shown = -1

    def show(share: float) -> None:
        nonlocal shown
        # A terminal overwrites its line; a log gets one line every tenth of the way.
        step, end = (1, "\r" if share < 1 else "\n") if sys.stderr.isatty() else (10, "\n")
        percent = int(100 * share) // step * step
        if percent > shown:
            shown = percent
            print(f"{percent}% done", end=end, file=sys.stderr, flush=True)

    try:
        return run_tasks(tasks, seed=args.seed, workers=args.workers, folder=folder, progress=show)
    except KeyboardInterrupt:
        print(f"\nStopped.{' The same command goes on from here.' if folder else ''}", file=sys.stderr)
        raise
