"""One replication: draw the samples once, and apply every variant of the test to them."""

import hashlib
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from matcorr_core.arrays import BoolArray, FloatArray
from matcorr_core.inference.paper.max_result import DEFAULT_TAU
from matcorr_core.inference.paper.moments import Moments, contrast, product_moments
from matcorr_core.inference.paper.variants import Variant
from matcorr_core.inference.paper.whitening import column_gram, fit_whitener, whitener_from_gram
from matcorr_core.simulation.scenario import Experiment


class Sample:
    """One group's draw. Its Gram matrix, whitenings and moments are each computed once, whoever asks."""

    def __init__(self, returns: np.ndarray, white: np.ndarray) -> None:
        self.returns, self._white = returns, white
        self._roots: dict[str, FloatArray | None] = {"none": None}
        self._moments: dict[tuple[str, bool], Moments] = {}

    def moments(self, variant: Variant) -> Moments:
        """The moments that ``variant`` starts from. The model has no mean, so as in the paper none is removed."""
        key = whitening, ranks = variant.whitening, variant.ranks
        if key not in self._moments:
            matrices, root = (self._white, None) if whitening == "known" else (self.returns, self._root(whitening))
            self._moments[key] = product_moments(matrices, root, ranks=ranks)
        return self._moments[key]

    def _root(self, whitening: str) -> FloatArray | None:
        if whitening == "iterated":
            return fit_whitener(self.returns, whitening).root
        if whitening not in self._roots:
            self._roots[whitening] = whitener_from_gram(self._gram, math.prod(self.returns.shape[:2]), whitening).root
        return self._roots[whitening]

    @cached_property
    def _gram(self) -> FloatArray:
        return column_gram(self.returns)


def draw_samples(experiment: Experiment, seed: int, index: int) -> tuple[list[Sample], BoolArray | None]:
    """Replication number ``index``, and its true support. Nothing else, such as who runs it, affects the draw."""
    name = int.from_bytes(hashlib.sha256(experiment.key.encode()).digest()[:8])
    rng = np.random.default_rng([seed, name, index])
    populations, support = experiment.truth(rng)
    return [Sample(*population.draw(rng, experiment.noise)) for population in populations], support


def replicate(experiment: Experiment, variants: Sequence[Variant], seed: int, index: int) -> list[float]:
    """Each variant's largest statistic or, where the support is measured, its `similarity`."""
    samples, support = draw_samples(experiment, seed, index)
    outcomes = []
    for variant in variants:
        estimate = contrast([sample.moments(variant) for sample in samples], partial=variant.partial)
        entries = estimate.entry_statistics
        if support is None:
            outcomes.append(float(entries.max()))
        else:
            outcomes.append(similarity(entries >= DEFAULT_TAU * math.log(len(entries)), support))
    return outcomes


def similarity(found: BoolArray, true: BoolArray) -> float:
    """|found ∩ true| / √(|found| |true|): 1 for exact recovery, and 0 if nothing is found."""
    return float((found & true).sum() / math.sqrt(found.sum() * true.sum())) if found.any() else 0.0
