"""What is to be replicated, whether it can be, what it will cost, and what came of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from matcorr_core.arrays import FloatArray
from matcorr_core.errors import InputError
from matcorr_core.inference.paper.feasibility import LARGEST_MATRIX, LARGEST_REPEATED_MATRIX
from matcorr_core.inference.paper.max_result import critical_value
from matcorr_core.inference.paper.variants import Variant
from matcorr_core.inference.paper.whitening import ESTIMATED
from matcorr_core.simulation.scenario import Experiment, measures_support

#: A round figure for one core of a laptop, in floating-point operations a second. It only sizes up a run.
_SPEED = 4e10
#: Iterated whitening costs about as much as this many plain ones.
_ITERATED_COST = 25


@dataclass(frozen=True, eq=False)
class Task:
    """An experiment, and how many replications each variant gets. All variants see the same draws."""

    experiment: Experiment
    replications: Mapping[Variant, int]

    def __post_init__(self) -> None:
        for variant, replications in self.replications.items():
            if replications < 2:
                raise InputError(f"A standard error needs 2 or more replications, not {replications}. Choose more.")
            obstacle = why_not_run(self.experiment, variant)
            if obstacle:
                raise InputError(obstacle)

    @property
    def seconds(self) -> float:
        """Roughly how long one core takes."""
        drawing = max(self.replications.values()) * self.seconds_each(None)
        return drawing + sum(times * self.seconds_each(variant) for variant, times in self.replications.items())

    def seconds_each(self, variant: Variant | None) -> float:
        """Roughly what one variant adds to a replication; for None, the cost of the draw."""
        return sum(_operations(variant, *shape) for shape in self.experiment.shapes) / _SPEED

    @property
    def memory(self) -> int:
        """Roughly the bytes that one worker holds."""
        copies = 60 if any(v.ranks or v.whitening == "iterated" for v in self.replications) else 20
        squares = 6 + 2 * len(self.replications)
        return sum(copies * n * p * q + 8 * (squares * p * p + 10 * q * q) for n, p, q in self.experiment.shapes)


class Figure(NamedTuple):
    """A simulated percentage."""

    percent: float
    standard_error: float
    replications: int


@dataclass(frozen=True, eq=False)
class Outcome:
    """For each variant, every replication's largest statistic, or its similarity where the support is measured."""

    experiment: Experiment
    values: Mapping[Variant, FloatArray]

    def figure(self, variant: Variant, alpha: float = 0.05) -> Figure:
        """The share of replications that reject at level ``alpha``, or the mean similarity."""
        values = self.values[variant]
        if not measures_support(self.experiment):
            values = (values >= critical_value(alpha, self.experiment.shapes[0][1])).astype(float)
        return Figure(100 * float(values.mean()), 100 * float(values.std()) / math.sqrt(len(values)), len(values))


def why_not_run(experiment: Experiment, variant: Variant) -> str | None:
    """Why ``variant`` cannot be applied to samples of this shape, and the remedy; None if it can."""
    iterated = variant.whitening == "iterated"
    for countries, industries, periods in experiment.shapes:
        for noun, size, repeated in (("industries", industries, variant.partial), ("periods", periods, False)):
            most = LARGEST_REPEATED_MATRIX if repeated or iterated else LARGEST_MATRIX
            if size > most:
                return f"The {variant.key} method takes at most {most:,} {noun}, not {size:,}. Choose fewer."
        # Below p/q + q/p countries, the likelihood that iterating climbs has no maximum.
        fewest = math.floor(periods / industries + iterated * industries / periods) + 1 + iterated
        if variant.whitening in ESTIMATED and countries < fewest:
            return (
                f"The {variant.key} method needs {fewest:,} or more countries for {industries:,} industries and "
                f"{periods:,} periods, not {countries:,}. Add countries, take fewer periods or leave that method out."
            )
    return None


def _operations(variant: Variant | None, countries: int, industries: int, periods: int) -> float:
    cells = countries * industries * periods
    if variant is None:
        return cells * (600 + 2 * industries + periods) + 30 * industries**3
    if variant.partial:
        return 5e6 * industries
    whitening = 2 * cells * periods + 20 * periods**3 + 1e6 * periods if variant.whitening in ESTIMATED else 0
    rounds = _ITERATED_COST if variant.whitening == "iterated" else 1
    return rounds * (whitening + cells * (50 + 2 * industries)) + 6000 * cells * variant.ranks + 1e7
