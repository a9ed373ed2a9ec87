"""The paper's tables as tasks to run, with the figures that it prints, and the tables that it lacks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from itertools import product
from typing import Self

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.inference.paper.variants import EXTENSIONS, PAPER_VARIANTS, VARIANTS, Variant
from matcorr_core.simulation.fitted import FittedExperiment
from matcorr_core.simulation.scenario import Experiment, Scenario, measures_support
from matcorr_core.simulation.task import Figure, Task, why_not_run

#: Under its number in the paper: each table's title, samples, noise and model. Table 3 holds timings.
_PAPER = {
    "2": ("One sample, normal", 1, "normal", 1),
    "4": ("Two samples, normal, Model 1", 2, "normal", 1),
    "5": ("One sample, normal, 500 countries", 1, "normal", 1),
    "6": ("Two samples, normal, Model 2", 2, "normal", 2),
    "7": ("One sample, t3", 1, "t3", 1),
    "8": ("Two samples, t3, Model 1", 2, "t3", 1),
    "9": ("Two samples, t3, Model 2", 2, "t3", 2),
    "10": ("One-sample support, normal", 1, "normal", 1),
    "11": ("One-sample support, t3", 1, "t3", 1),
    "12": ("Two-sample support, normal", 2, "normal", 1),
    "13": ("Two-sample support, t3", 2, "t3", 1),
    "14": ("One-sample support, normal, fixed signal", 1, "normal", 1),
    "15": ("Two samples of the real data's shape, t3", 2, "t3", 1),
}
TITLES = {
    **{name: f"Table {name}. {title}" for name, (title, *_) in _PAPER.items()},
    "other-tails": "Laplace and gamma noise",
    "extensions": "Autoregressive, iterated and rank-based extensions",
}
_SMALLEST_SHAPE, _REAL_SHAPE = (10, 50, 50), (20, 30, 200)
#: Replications for the larger tables that have no figure in the paper to be checked against.
_FEWER = 400


@dataclass(frozen=True, eq=False)
class Plan:
    """A table to be filled: experiments, and the variants to apply to each."""

    title: str
    variants: Mapping[Experiment, tuple[Variant, ...]]
    notes: tuple[str, ...] = ()
    replications: int = 1000
    is_published: bool = False

    @classmethod
    def of(cls, title: str, experiments: Iterable[Experiment], variants: Iterable[Variant]) -> Self:
        """The same variants on every experiment, but no precision test on support: it recovers other pairs."""
        chosen = tuple(dict.fromkeys(variants))
        plain = tuple(variant for variant in chosen if not variant.partial)
        return cls(title, {each: plain if measures_support(each) else chosen for each in experiments})

    def tasks(self, replications: int | None = None) -> list[Task]:
        """The work behind the table, with so many replications a cell or else the default."""
        tasks = [
            Task(each, {v: self._default(each, v) if replications is None else replications for v in variants})
            for each, variants in self.variants.items()
            if variants
        ]
        if not tasks:
            raise InputError(f"No method is left to run ({self.title}). Choose others, such as oracle or vector.")
        return tasks

    def _default(self, experiment: Experiment, variant: Variant) -> int:
        """100 for support, as in the paper, and fewer than `replications` for what is slow."""
        if measures_support(experiment) or variant.whitening == "iterated":
            return 100
        return 200 if variant.partial or experiment.shapes[0][1] > 50 else self.replications


def named_plan(name: str) -> Plan:
    """The table called ``name``, one of `TITLES`."""
    if name == "other-tails":
        return Plan.of(TITLES[name], _size_and_power([_SMALLEST_SHAPE], ["laplace", "gamma"]), PAPER_VARIANTS)
    if name == "extensions":
        scenarios = _size_and_power([_SMALLEST_SHAPE, _REAL_SHAPE], ["normal", "t3"])
        plan = Plan.of(TITLES[name], scenarios, (VARIANTS["oracle"], VARIANTS["banded"], *EXTENSIONS))
        return replace(plan, replications=_FEWER)
    variants: dict[Experiment, tuple[Variant, ...]] = {}
    for scenario, variant in _published()[name]:
        variants[scenario] = (*variants.get(scenario, ()), variant)
    return Plan(TITLES[name], variants, is_published=True)


def fitted_plan(experiment: FittedExperiment, title: str, variants: Iterable[Variant] = PAPER_VARIANTS) -> Plan:
    """Size and power of each variant that can run on samples of the fitted shape, with a note on the others."""
    obstacles = {variant: why_not_run(experiment, variant) for variant in variants}
    able = tuple(variant for variant, obstacle in obstacles.items() if not obstacle)
    notes = (*experiment.notes, *(f"Left out: {obstacle}" for obstacle in obstacles.values() if obstacle))
    return Plan(title, dict.fromkeys((experiment.without_difference(), experiment), able), notes, _FEWER)


def published_figure(experiment: Experiment, variant: Variant) -> Figure | None:
    """What the paper prints for this cell, in whichever table."""
    cell = experiment, variant
    return next((cells[cell] for cells in _published().values() if cell in cells), None)


@cache
def _published() -> dict[str, dict[tuple[Experiment, Variant], Figure]]:
    with files("matcorr_core.simulation").joinpath("published.csv").open(encoding="utf-8") as file:
        rows = pd.read_csv(file, comment="#", dtype={"table": str})
    tables: dict[str, dict[tuple[Experiment, Variant], Figure]] = {name: {} for name in _PAPER}
    for name, measure, countries, industries, periods, key, percent, error in rows.itertuples(index=False):
        _, samples, noise, model = _PAPER[name]
        scenario = Scenario(samples, measure, countries, industries, periods, noise, model)
        tables[name][scenario, VARIANTS[key]] = Figure(percent, error, 100 if measures_support(scenario) else 1000)
    return tables


def _size_and_power(shapes: list[tuple[int, int, int]], noises: list[str]) -> list[Scenario]:
    settings = product((1, 2), ("size", "power"), shapes, noises)
    return [Scenario(samples, measure, *shape, noise) for samples, measure, shape, noise in settings]
