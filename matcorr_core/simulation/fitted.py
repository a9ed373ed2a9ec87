"""The paper's second experiment on real data: draw from the covariances of the user's own two groups."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from matcorr_core.inference.inputs import as_sides
from matcorr_core.inference.paper.completion import complete
from matcorr_core.inference.paper.feasibility import require_manageable, too_few_series
from matcorr_core.inference.paper.moments import product_moments
from matcorr_core.inference.paper.whitening import fit_whitener
from matcorr_core.panel import Panel, PanelLike
from matcorr_core.simulation.models import Population
from matcorr_core.simulation.scenario import Truth


@dataclass(frozen=True, eq=False)
class FittedExperiment:
    """An `Experiment` whose two populations were estimated from data, and stay the same in every replication."""

    populations: tuple[Population, ...]
    measure: str = "power"
    noise: str = "t3"
    notes: tuple[str, ...] = ()

    @classmethod
    def from_sides(cls, a: PanelLike, b: PanelLike, fill: str = "equal") -> Self:
        """Fill each side as the paper does, and estimate its B by banding and its correlations after whitening."""
        sides = [complete(panel, fill) for panel in as_sides(a, b)]
        notes = [note for side in sides for note in side.notes]
        reasons = list(filter(None, (too_few_series(side.panel, "banded", "industries") for side in sides)))
        if reasons:
            notes.append(f"The periods are simulated as uncorrelated. {reasons[0]}")
        populations = tuple(_fitted_population(side.panel, "none" if reasons else "banded") for side in sides)
        return cls(populations, notes=tuple(notes))

    def without_difference(self) -> Self:
        """The same groups, each with its own B, but both with the mean of their correlations."""
        pooled = np.mean([population.between_industries for population in self.populations], axis=0)
        populations = tuple(replace(population, between_industries=pooled) for population in self.populations)
        return replace(self, populations=populations, measure="size")

    @cached_property
    def key(self) -> str:
        """A digest of the populations, rounded so that another machine's last digits do not change the draws."""
        summary = [(group.countries, round(float(group.between_industries.mean()), 6)) for group in self.populations]
        roots = [round(float(np.log(np.trace(group.period_root))), 6) for group in self.populations]
        digest = hashlib.sha256(repr((self.shapes, summary, roots)).encode())
        return f"fitted-{self.measure}-{self.noise}-{digest.hexdigest()[:16]}"

    @property
    def shapes(self) -> tuple[tuple[int, int, int], ...]:
        """Each sample's countries, industries and periods."""
        return tuple(
            (group.countries, len(group.between_industries), len(group.period_root)) for group in self.populations
        )

    def truth(self, rng: np.random.Generator) -> Truth:
        """The fitted populations."""
        return Truth(self.populations)


def _fitted_population(panel: Panel, whitening: str) -> Population:
    require_manageable(panel, "banded", "industries", partial=False)
    centred = panel.values - panel.values.mean(axis=2, keepdims=True)
    root = fit_whitener(centred, whitening).root
    period_root: np.ndarray = np.eye(len(panel.dates)) if root is None else np.linalg.inv(root)
    return Population(len(centred), product_moments(centred, root).correlation, period_root)
