"""How often the calibrated tests raise a false alarm: ``python -m benchmarks.calibration [TEST...]``."""

import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from benchmarks.calibration_cases import CASES, REPLICATIONS, RESAMPLES, TESTS, Case, generators
from benchmarks.harness import Scorecard
from matcorr_core import MatcorrWarning
from matcorr_core.inference.calibrated import (
    country_permutation_test,
    date_range_test,
    many_groups_test,
    period_flip_test,
    serial_correlation_test,
)
from matcorr_core.inference.results import HypothesisResult


def runs(case: Case, rng: np.random.Generator) -> dict[str, Callable[[], HypothesisResult]]:
    """Each test, ready to run on one new world.

    The date-range test sees the first group's countries, with the periods split in the ratio of the groups' sizes.
    The serial test sees the first group. The test of many groups sees the second group cut in two.
    """
    first, second = case.draw(rng)
    early, late = np.split(first, [case.model.periods * len(first) // sum(case.model.countries)], axis=2)
    seed = int(rng.integers(2**32))
    settings: dict[str, Any] = {"resamples": RESAMPLES, "seed": seed, "remove_market": case.remove_market}
    first, early = case.spoilt(rng, first), case.spoilt(rng, early)
    groups = ["A"] * len(first) + ["BC"[country % 2] for country in range(len(second))]
    return {
        "permutation": partial(country_permutation_test, first, second, **settings),
        "robust permutation": partial(country_permutation_test, first, second, robust=True, **settings),
        "period flip": partial(period_flip_test, first, second, **settings),
        "robust period flip": partial(period_flip_test, first, second, robust=True, **settings),
        "date range": partial(date_range_test, early, late, **settings),
        "robust date range": partial(date_range_test, early, late, robust=True, **settings),
        "serial": partial(serial_correlation_test, first, RESAMPLES, seed),
        "many groups": partial(many_groups_test, np.concatenate([first, second]), RESAMPLES, seed, groups=groups),
    }


def false_alarms(
    name: str, case: Case, replications: int = REPLICATIONS, tests: Sequence[str] = TESTS
) -> dict[str, float]:
    """The share of worlds in which each of ``tests`` that fits a case rejects at the 5% level."""
    alarms = dict.fromkeys([test for test in case.tests if test in tests], 0)
    for rng in generators(name, replications if alarms else 0):
        ready = runs(case, rng)
        for test in alarms:
            alarms[test] += ready[test]().reject
    return {test: number / replications for test, number in alarms.items()}


def main() -> int:
    """Print each rate beside its target, for the tests named on the command line or for all."""
    warnings.simplefilter("ignore", MatcorrWarning)
    card = Scorecard(f"False alarms at the 5% level, in {REPLICATIONS:,} worlds a case")
    for name, case in CASES.items():
        for test, rate in false_alarms(name, case, tests=sys.argv[1:] or TESTS).items():
            if test in case.excused:
                card.record(f"{name}: {test} (says so)", 100 * rate, "%")
            else:
                card.record(f"{name}: {test}", round(100 * rate, 2), "%", at_least=case.least_percent, at_most=7)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
