"""Simulation results as Markdown tables, padded so that they also read in a terminal."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from matcorr_core.simulation.cells import Cell
from matcorr_core.simulation.scenario import Experiment
from matcorr_core.simulation.tables import Plan

LEGEND = (
    "A cell reads: our percentage (its standard error) / the paper's. An asterisk marks a gap of more than three "
    "standard errors of the difference. n counts countries, p industries and q periods."
)
_COLUMNS = 4


def results_markdown(results: Mapping[Plan, Sequence[Cell]]) -> str:
    """Every plan's tables, after a count of the marked cells if several are the paper's."""
    parts = [LEGEND, *([_summary(results)] if sum(plan.is_published for plan in results) > 1 else [])]
    for plan, cells in results.items():
        parts += [f"### {plan.title}", *plan.notes, *_blocks(cells)]
    return "\n\n".join(parts)


def markdown_table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the header."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    header, *body = ([text.ljust(width) for text, width in zip(row, widths, strict=True)] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["-" * width for width in widths], *body))


def _summary(results: Mapping[Plan, Sequence[Cell]]) -> str:
    rows = [["Marked cells", "Size", "Power", "Support"]]
    # The tables that the paper lacks repeat a few of its cells as a yardstick.
    compared = {plan.title: [c for c in cells if c.paper] for plan, cells in results.items() if plan.is_published}
    compared["All"] = [cell for cells in compared.values() for cell in cells]
    for title, cells in compared.items():
        marks = [[c.is_apart for c in cells if c.experiment.measure.endswith(name.lower())] for name in rows[0][1:]]
        if cells:
            rows.append([title, *(f"{sum(marked)} of {len(marked)}" if marked else "" for marked in marks)])
    return markdown_table(rows)


def _blocks(cells: Sequence[Cell]) -> Iterator[str]:
    """A table for each few experiments that measure the same thing: methods down, experiments across."""
    at = {(cell.experiment, cell.variant): cell for cell in cells}
    for heading, alike in groupby(dict.fromkeys(cell.experiment for cell in cells), _heading):
        experiments = list(alike)
        for start in range(0, len(experiments), _COLUMNS):
            across = experiments[start : start + _COLUMNS]
            down = {cell.variant: cell.ours.replications for cell in cells if cell.experiment in across}
            rows = [[heading, "Runs", *map(_setting, across)]]
            for variant in down:
                row = [at.get((experiment, variant)) for experiment in across]
                runs = dict.fromkeys(f"{cell.ours.replications:,}" for cell in row if cell)
                rows.append([variant.label, " and ".join(runs), *map(_text, row)])
            yield markdown_table(rows)


def _heading(experiment: Experiment) -> str:
    measure = experiment.measure.removeprefix("fixed-").capitalize()
    return f"{measure}, {'one sample' if len(experiment.shapes) == 1 else 'two samples'}"


def _setting(experiment: Experiment) -> str:
    sizes = ("+".join(map(str, dict.fromkeys(sides))) for sides in zip(*experiment.shapes, strict=True))
    noise = "" if experiment.noise == "normal" else f" {experiment.noise}"
    return "n={} p={} q={}".format(*sizes) + noise


def _text(cell: Cell | None) -> str:
    if cell is None:
        return ""
    paper = f" / {cell.paper.percent:.1f}" if cell.paper else ""
    return f"{cell.ours.percent:.1f} ({cell.ours.standard_error:.1f}){paper}{' *' if cell.is_apart else ''}"
