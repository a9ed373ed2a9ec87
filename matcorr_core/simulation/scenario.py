"""One setting of the paper's experiments: what is true, at what size, under what noise."""

import math
from dataclasses import astuple, dataclass
from typing import NamedTuple, Protocol

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.errors import InputError
from matcorr_core.simulation.models import (
    NOISES,
    Population,
    autoregressive_root,
    made_definite,
    model_covariance,
    perturbation,
)
from matcorr_core.text import count

#: How often a true null is rejected; how often a false one is; how well the pairs are recovered, with a signal that
#: shrinks as the sample grows or with one that stays fixed.
MEASURES = ("size", "power", "support", "fixed-support")
_SUPPORT_PAIRS = 25
_FIXED_SIGNAL = 0.12


class Truth(NamedTuple):
    """One population a sample, and the pairs to be recovered where the support is measured."""

    populations: tuple[Population, ...]
    support: BoolArray | None = None


class Experiment(Protocol):
    """Anything that can be replicated."""

    @property
    def key(self) -> str:
        """Names the experiment exactly. It seeds the draws, and finds the saved replications."""

    @property
    def measure(self) -> str:
        """One of `MEASURES`."""

    @property
    def noise(self) -> str:
        """One of `NOISES`."""

    @property
    def shapes(self) -> tuple[tuple[int, int, int], ...]:
        """Each sample's countries, industries and periods."""

    def truth(self, rng: np.random.Generator) -> Truth:
        """The truth of one replication."""


def measures_support(experiment: Experiment) -> bool:
    """Whether the experiment scores the pairs found, and not the rejections."""
    return experiment.measure.endswith("support")


@dataclass(frozen=True)
class Scenario:
    """An `Experiment` as the paper's text describes it. A and U are drawn afresh in every replication.

    Attributes
    ----------
    samples : {1, 2}
    countries, industries, periods : int
        n (in each sample), p and q.
    model : {1, 2}
        The covariance between industries that two samples start from.
    """

    samples: int
    measure: str
    countries: int
    industries: int
    periods: int
    noise: str = "normal"
    model: int = 1

    def __post_init__(self) -> None:
        choices = {"samples": (1, 2), "measure": MEASURES, "noise": tuple(NOISES), "model": (1, 2)}
        for name, allowed in choices.items():
            given = getattr(self, name)
            if given not in allowed:
                raise InputError(f"{given!r} is no choice of {name}. Choose from {', '.join(map(str, allowed))}.")
        # p industries make p(p - 1)/2 pairs, and the planted ones must fit.
        fewest_industries = max(math.ceil((1 + math.sqrt(1 + 8 * self._pairs)) / 2), 2)
        sizes = (("country", self.countries, 1), ("industry", self.industries, fewest_industries))
        for noun, given, fewest in (*sizes, ("period", self.periods, 5)):
            if given < fewest:
                raise InputError(
                    f"The {self.measure} experiment cannot run with {count(given, noun)}. Choose {fewest} or more."
                )

    @property
    def key(self) -> str:
        """Every field, in order."""
        return "-".join(map(str, astuple(self)))

    @property
    def shapes(self) -> tuple[tuple[int, int, int], ...]:
        """Each sample's countries, industries and periods."""
        return ((self.countries, self.industries, self.periods),) * self.samples

    def truth(self, rng: np.random.Generator) -> Truth:
        """Draw A for each sample; B is fixed."""
        recovering = measures_support(self)
        base = np.eye(self.industries) if self.samples == 1 else model_covariance(rng, self.industries, self.model)
        change = perturbation(rng, self.industries, self._pairs, *self._magnitudes)
        serial = (0.8, 0.9) if self.samples == 2 else (0.8,) if recovering else (0.4,)
        populations = tuple(
            Population(self.countries, covariance, autoregressive_root(self.periods, coefficient))
            for covariance, coefficient in zip(self._covariances(base, change), serial, strict=True)
        )
        return Truth(populations, change != 0 if recovering else None)

    def _covariances(self, base: FloatArray, change: FloatArray) -> list[np.ndarray]:
        if self.measure == "size":
            return [base] * self.samples
        if self.samples == 1:
            return made_definite(base + change)
        pair = made_definite(base, base + change)
        # For power, and not for support, the paper's text perturbs the inverses.
        return [np.linalg.inv(matrix) for matrix in pair] if self.measure == "power" else pair

    @property
    def _pairs(self) -> int:
        return {"size": 0, "power": 4 if self.samples == 1 else 5}.get(self.measure, _SUPPORT_PAIRS)

    @property
    def _magnitudes(self) -> tuple[float, float]:
        unit = math.sqrt(math.log(self.industries) / (self.countries * self.periods))
        if self.measure == "fixed-support":
            return _FIXED_SIGNAL, _FIXED_SIGNAL
        if self.measure == "support":
            return 5 * unit, 5 * unit
        return (2 * unit, 4 * unit) if self.samples == 1 and self.noise != "t3" else (3 * unit, 5 * unit)
