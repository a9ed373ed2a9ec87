"""What calibration costs, and whether pairs and intervals hold: ``python -m benchmarks.calibration_power``."""

import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.calibration_cases import AWKWARD, REPLICATIONS, RESAMPLES, generators
from benchmarks.harness import Scorecard
from matcorr_core import MatcorrWarning, country_permutation_test, date_range_test, period_flip_test, two_sample_test
from matcorr_core.arrays import FloatArray
from matcorr_core.inference.calibrated import CalibratedResult
from matcorr_core.inference.checks.separability import METHODS, separability_test
from matcorr_core.simulation.scenario import Scenario
from matcorr_core.sources.world import WorldModel

Draw = Callable[[np.random.Generator], list[np.ndarray]]

PLANTED = (0, 1, 2)
#: A long world is cut into this many samples, so its own correlations serve as their truth.
SAMPLES_A_WORLD = 100


def papers_model(measure: str, serial: bool, rng: np.random.Generator) -> list[np.ndarray]:
    """The paper's Model 1 at n = 10, p = q = 50, with its AR(0.8) against AR(0.9) or with independent periods."""
    populations = Scenario(2, measure, 10, 50, 50).truth(rng).populations
    return [population.draw(rng, "normal")[0 if serial else 1] for population in populations]


def realistic_model(planted: tuple[int, ...], rng: np.random.Generator) -> list[np.ndarray]:
    """22 against 21 countries that differ; planted industries follow their market 1.5 times as strongly."""
    model = WorldModel(industries=11, planted=planted, planted_boost=1.5)
    return np.split(model.draw(rng), model.countries[:1])


MODELS: dict[str, Draw] = {
    "Paper's model, no difference": partial(papers_model, "size", True),
    "Paper's model, its difference": partial(papers_model, "power", True),
    "Paper's model with independent periods, no difference": partial(papers_model, "size", False),
    "Paper's model with independent periods, its difference": partial(papers_model, "power", False),
    "Realistic model, no difference": partial(realistic_model, ()),
    "Realistic model, 3 industries differ": partial(realistic_model, PLANTED),
}


def rejections(name: str, replications: int = REPLICATIONS) -> dict[str, float]:
    """How often each test rejects at the 5% level."""
    outcomes = []
    for seed, rng in enumerate(generators(name, replications)):
        a, b = MODELS[name](rng)
        calibrated = (test(a, b, RESAMPLES, seed).reject for test in (country_permutation_test, period_flip_test))
        outcomes.append([two_sample_test(a, b).reject, *calibrated])
    return dict(zip(("paper", "permutation", "period flip"), np.mean(outcomes, axis=0), strict=True))


def samples_with_truth(worlds: int) -> Iterator[tuple[FloatArray, FloatArray, FloatArray]]:
    """Two sides that differ in the `PLANTED` industries, and the true difference between their correlations."""
    model = replace(AWKWARD, periods=AWKWARD.periods * SAMPLES_A_WORLD, planted=PLANTED, planted_boost=1.5)
    for rng in generators("Pairs and intervals", worlds):
        sides = np.split(model.draw(rng), model.countries[:1])
        first, second = (np.mean([np.corrcoef(country) for country in side], axis=0) for side in sides)
        for a, b in zip(*(np.split(side, SAMPLES_A_WORLD, axis=2) for side in sides), strict=True):
            yield a, b, first - second


def pair_errors(result: CalibratedResult, truth: FloatArray) -> dict[str, float]:
    """One sample's outcome for the verdict, the pairs and the intervals."""
    alike = ~np.isin(np.arange(len(truth)), PLANTED)
    lower, upper = (bound.to_numpy() for bound in result.intervals)
    discoveries = np.abs(result.with_adjustment("false-discovery").support().to_numpy())
    return {
        "difference found": result.reject,
        "any false pair": result.support().to_numpy()[np.ix_(alike, alike)].any(),
        "false discovery rate": discoveries[np.ix_(alike, alike)].sum() / max(discoveries.sum(), 1),
        "all intervals hold": np.all((lower <= truth + 1e-12) & (truth - 1e-12 <= upper)),
    }


def pairs_and_intervals(card: Scorecard) -> None:
    """Error rates among the pairs that are alike, while others differ."""
    outcomes: dict[str, list[dict[str, float]]] = {"permutation": [], "period flip": [], "date range": []}
    for seed, (a, b, truth) in enumerate(samples_with_truth(REPLICATIONS // SAMPLES_A_WORLD)):
        half = a.shape[2] // 2
        outcomes["permutation"].append(pair_errors(country_permutation_test(a, b, RESAMPLES, seed), truth))
        outcomes["period flip"].append(pair_errors(period_flip_test(a, b, RESAMPLES, seed), truth))
        outcomes["date range"].append(
            pair_errors(date_range_test(a[..., :half], b[..., half:], RESAMPLES, seed), truth)
        )
    targets = {"any false pair": (None, 7), "false discovery rate": (None, 7), "all intervals hold": (93, None)}
    for test, rows in outcomes.items():
        for measure in rows[0]:
            least, most = targets.get(measure, (None, None))
            rate = 100 * float(np.mean([row[measure] for row in rows]))
            card.record(f"3 industries differ, {test}: {measure}", rate, "%", at_least=least, at_most=most)


def separability(card: Scorecard) -> None:
    """22 normal matrices of 6 by 24: separable, or with a corner three times as volatile."""
    scales = np.linspace(1, 2, 6)[:, None]
    corner = 1 + 2 * np.outer(np.arange(6) < 2, np.arange(24) < 4)
    for name, shape in (("Separable", scales), ("Not separable", scales * corner)):
        samples = [rng.normal(size=(22, 6, 24)) * shape for rng in generators(name, REPLICATIONS)]
        for method in METHODS:
            alarms = [separability_test(x, method, resamples=39, seed=seed).reject for seed, x in enumerate(samples)]
            card.record(f"{name}: {method} separability test", 100 * float(np.mean(alarms)), "%")


def main() -> int:
    """Print every rate."""
    warnings.simplefilter("ignore", MatcorrWarning)
    card = Scorecard(f"Rejections at the 5% level, in {REPLICATIONS:,} samples a case")
    pairs_and_intervals(card)
    for name in MODELS:
        for test, rate in rejections(name).items():
            card.record(f"{name}: {test}", 100 * rate, "%")
    separability(card)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
