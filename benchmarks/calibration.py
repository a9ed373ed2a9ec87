"""How often the calibrated tests raise a false alarm: ``python -m benchmarks.calibration``."""

import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from benchmarks.harness import Scorecard
from matcorr_core import (
    MatcorrWarning,
    country_permutation_test,
    date_range_test,
    period_flip_test,
    serial_correlation_test,
)
from matcorr_core.arrays import FloatArray
from matcorr_core.sources.world import WorldModel

REPLICATIONS = 1000
#: With 199, a test at the 5% level rejects when the data rank among the top 10 of 200, so no level is lost.
RESAMPLES = 199
GAP_SHARE = 0.3
TESTS = ("permutation", "period flip", "date range", "serial")

Gaps = Callable[[np.random.Generator, tuple[int, ...]], np.ndarray]


def scattered(rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Single returns are missing."""
    return rng.random(shape) < GAP_SHARE


def absent_series(rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Countries lack whole industries."""
    return rng.random((*shape[:2], 1)) < GAP_SHARE


def late_starts(rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Each country starts at a random date in the first 60% of the sample."""
    return np.arange(shape[2]) < rng.uniform(0, 2 * GAP_SHARE * shape[2], (shape[0], 1, 1))


@dataclass(frozen=True)
class Case:
    """A world in which the null hypothesis of each of ``tests`` is true.

    The date-range test sees the first group's countries, with the periods split in the ratio of the groups' sizes.
    The serial test sees the first group. ``gaps`` and ``volatility_change`` strike the first side only.
    ``warned`` names a test that is known to miss the target here, and tells the user so.
    """

    model: WorldModel
    tests: tuple[str, ...] = TESTS
    gaps: Gaps | None = None
    volatility_change: bool = False
    remove_market: bool = False
    warned: str | None = None

    def alarms(self, rng: np.random.Generator) -> list[bool]:
        """Whether each test rejects in one new world."""
        first, second = np.split(self.model.draw(rng), self.model.countries[:1])
        early, late = np.split(first, [self.model.periods * len(first) // sum(self.model.countries)], axis=2)
        seed = int(rng.integers(2**32))
        settings: dict[str, Any] = {"resamples": RESAMPLES, "seed": seed, "remove_market": self.remove_market}
        first, early = self._spoilt(rng, first), self._spoilt(rng, early)
        runs = {
            "permutation": lambda: country_permutation_test(first, second, **settings),
            "period flip": lambda: period_flip_test(first, second, **settings),
            "date range": lambda: date_range_test(early, late, **settings),
            "serial": lambda: serial_correlation_test(first, RESAMPLES, seed),
        }
        return [runs[test]().reject for test in self.tests]

    def _spoilt(self, rng: np.random.Generator, returns: FloatArray) -> FloatArray:
        if self.volatility_change:
            returns = returns * rng.uniform(1.5, 3, (*returns.shape[:2], 1))
        return np.where(self.gaps(rng, returns.shape), np.nan, returns) if self.gaps else returns


SHOCKS = WorldModel(countries=(10, 10), industries=11, country_spread=0, tail_degrees=None, volatility_spread=0)
AWKWARD = replace(SHOCKS, tail_degrees=5, volatility_spread=0.3)
CASES = {
    "Shared world shocks": Case(SHOCKS),
    "t5 tails": Case(replace(SHOCKS, tail_degrees=5)),
    "Clustered volatility": Case(replace(SHOCKS, volatility_spread=0.3)),
    "5 against 30": Case(replace(SHOCKS, countries=(5, 30))),
    "30% gaps on one side, scattered": Case(SHOCKS, gaps=scattered),
    "30% gaps on one side, absent series": Case(SHOCKS, gaps=absent_series),
    "30% gaps on one side, late starts": Case(SHOCKS, gaps=late_starts),
    "Countries that differ": Case(replace(AWKWARD, country_spread=0.3), ("permutation",)),
    "A change in volatility alone": Case(AWKWARD, ("date range",), volatility_change=True),
    "One country a side": Case(replace(AWKWARD, countries=(1, 1)), TESTS[1:]),
    "4 against 4": Case(replace(AWKWARD, countries=(4, 4), country_spread=0.15), ("permutation",)),
    "Market removed, absent series": Case(AWKWARD, TESTS[:3], absent_series, remove_market=True, warned="date range"),
    "5 with scattered gaps against 30": Case(
        replace(AWKWARD, countries=(5, 30)), TESTS[:2], scattered, warned="period flip"
    ),
    "1 against 3": Case(replace(AWKWARD, countries=(1, 3)), ("period flip",), warned="period flip"),
    "1 against 30": Case(replace(AWKWARD, countries=(1, 30)), ("period flip",), warned="period flip"),
    "22 with late starts against 21, 30 industries": Case(WorldModel(country_spread=0), gaps=late_starts),
}


def generators(name: str, replications: int) -> Iterator[np.random.Generator]:
    """One generator a replication, seeded by the name of the experiment."""
    return (np.random.default_rng([number, *name.encode()]) for number in range(replications))


def false_alarms(name: str, replications: int = REPLICATIONS) -> dict[str, float]:
    """The share of worlds in which each test of a case rejects at the 5% level."""
    case = CASES[name]
    rates = np.mean([case.alarms(rng) for rng in generators(name, replications)], axis=0)
    return dict(zip(case.tests, rates, strict=True))


def main() -> int:
    """Print each rate beside its target."""
    warnings.simplefilter("ignore", MatcorrWarning)
    card = Scorecard(f"False alarms at the 5% level, in {REPLICATIONS:,} worlds a case")
    for name in CASES:
        for test, rate in false_alarms(name).items():
            if test == CASES[name].warned:
                card.record(f"{name}: {test} (warns)", 100 * rate, "%")
            else:
                card.record(f"{name}: {test}", round(100 * rate, 2), "%", at_least=3, at_most=7)
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
