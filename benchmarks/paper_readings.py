"""Where a table does not reproduce, what would a different reading of the text give?

``python -m benchmarks.paper_readings``. This only looks for causes: ``matcorr simulate`` follows the text.
"""

import math

import numpy as np

from matcorr_core.arrays import FloatArray, to_correlation
from matcorr_core.inference.paper.max_result import DEFAULT_TAU
from matcorr_core.inference.paper.variants import VARIANTS
from matcorr_core.simulation.markdown import markdown_table
from matcorr_core.simulation.models import made_definite
from matcorr_core.simulation.replication import draw_samples, similarity
from matcorr_core.simulation.runner import run
from matcorr_core.simulation.scenario import Scenario
from matcorr_core.simulation.tables import published_figure
from matcorr_core.simulation.task import Task

ORACLE = VARIANTS["oracle"]
SHAPES = ((10, 50, 50), (10, 50, 200), (50, 50, 50))
REPLICATIONS = 500


class FivePairs(Scenario):
    """U has five pairs, as for two samples, where the text says four."""

    @property
    def _pairs(self) -> int:
        return 5


class NoInverses(Scenario):
    """The covariances themselves are perturbed, as for support, where the text perturbs their inverses."""

    def _covariances(self, base: FloatArray, change: FloatArray) -> list[FloatArray]:
        return made_definite(base, base + change)


class UnitVariances(Scenario):
    """U is added to Σ*, before the unequal variances D."""

    def _covariances(self, base: FloatArray, change: FloatArray) -> list[np.ndarray]:
        return super()._covariances(to_correlation(base), change)


def oracle_percent(scenario: Scenario) -> float:
    """The oracle's power or similarity."""
    return run([Task(scenario, {ORACLE: REPLICATIONS})])[0].figure(ORACLE).percent


def without_empty_runs(scenario: Scenario) -> float:
    """The oracle's mean similarity over the replications that found any pair."""
    scores = []
    for index in range(REPLICATIONS):
        (sample,), support = draw_samples(scenario, 0, index)
        found = sample.moments(ORACLE).estimate().entry_statistics >= DEFAULT_TAU * math.log(scenario.industries)
        if found.any() and support is not None:
            scores.append(similarity(found, support))
    return 100 * float(np.mean(scores))


def main() -> None:
    """Print each reading's figure for the oracle, beside the paper's."""
    readings = {
        "Table 2, power: five pairs in U": (FivePairs, 1, "power", oracle_percent),
        "Table 4, power: no inverses": (NoInverses, 2, "power", oracle_percent),
        "Table 12: unit variances": (UnitVariances, 2, "support", oracle_percent),
        "Table 14: empty runs left out": (Scenario, 1, "fixed-support", without_empty_runs),
    }
    rows = [["Another reading / the paper", *("n={} p={} q={}".format(*shape) for shape in SHAPES)]]
    for name, (reading, samples, measure, percent) in readings.items():
        papers = [published_figure(Scenario(samples, measure, *shape), ORACLE) for shape in SHAPES]
        ours = [percent(reading(samples, measure, *shape)) for shape in SHAPES]
        rows.append([name, *(f"{own:.1f} / {paper.percent}" for own, paper in zip(ours, papers, strict=True) if paper)])
    print(markdown_table(rows))


if __name__ == "__main__":
    main()
