"""Simulated worlds in which nothing differs, for the benchmarks that count false alarms."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from matcorr_core.arrays import FloatArray
from matcorr_core.sources.world import WorldModel

REPLICATIONS = 1000
#: With 199, a test at the 5% level rejects when the data rank among the top 10 of 200, so no level is lost.
RESAMPLES = 199
GAP_SHARE = 0.3
ON_COUNTRIES = ("permutation", "robust permutation")
ON_PERIODS = ("period flip", "robust period flip")
ON_RANGES = ("date range", "robust date range")
TESTS = (*ON_COUNTRIES, *ON_PERIODS, *ON_RANGES, "serial", "many groups")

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

    ``gaps``, ``volatility_change`` and ``wild_periods`` strike the first side only. ``autocorrelation`` is that of
    each side's returns. ``excused`` names the tests that are known to miss the target here, and tell the user so.
    """

    model: WorldModel
    tests: tuple[str, ...] = TESTS
    gaps: Gaps | None = None
    volatility_change: bool = False
    wild_periods: bool = False
    autocorrelation: float = 0.0
    remove_market: bool = False
    excused: tuple[str, ...] = ()
    least_percent: float | None = 3

    def draw(self, rng: np.random.Generator) -> list[FloatArray]:
        """Both sides, before anything strikes the first."""
        returns = self.model.draw(rng)
        if self.autocorrelation:
            for period in range(1, self.model.periods):
                returns[..., period] += self.autocorrelation * returns[..., period - 1]
        return np.split(returns, self.model.countries[:1])

    def spoilt(self, rng: np.random.Generator, returns: FloatArray) -> FloatArray:
        """``returns`` as the first side has them."""
        if self.volatility_change:
            returns = returns * rng.uniform(1.5, 3, (*returns.shape[:2], 1))
        if self.wild_periods:
            returns = returns / np.sqrt(rng.chisquare(5, (len(returns), 1, returns.shape[2])) / 3)
        return np.where(self.gaps(rng, returns.shape), np.nan, returns) if self.gaps else returns


SHOCKS = WorldModel(countries=(10, 10), industries=11, country_spread=0, tail_degrees=None, volatility_spread=0)
AWKWARD = replace(SHOCKS, tail_degrees=5, volatility_spread=0.3)
GARCH = replace(SHOCKS, world_garch=(0.15, 0.8))
_LOPSIDED = ("period flip",)
CASES = {
    "Shared world shocks": Case(SHOCKS),
    "t5 tails": Case(replace(SHOCKS, tail_degrees=5)),
    "Clustered volatility": Case(replace(SHOCKS, volatility_spread=0.3)),
    "5 against 30": Case(replace(SHOCKS, countries=(5, 30))),
    "30% gaps on one side, scattered": Case(SHOCKS, gaps=scattered),
    "30% gaps on one side, absent series": Case(SHOCKS, gaps=absent_series),
    "30% gaps on one side, late starts": Case(SHOCKS, gaps=late_starts),
    "Countries that differ": Case(replace(AWKWARD, country_spread=0.3), (*ON_COUNTRIES, "many groups")),
    "A change in volatility alone": Case(AWKWARD, ON_RANGES, volatility_change=True),
    "One country a side": Case(replace(AWKWARD, countries=(1, 1)), (*ON_PERIODS, *ON_RANGES, "serial")),
    # Only 1 of its 35 arrangements can reject, so an exact test has a level of 2.9%.
    "4 against 4": Case(replace(AWKWARD, countries=(4, 4), country_spread=0.15), ON_COUNTRIES, least_percent=None),
    "Market removed, absent series": Case(
        AWKWARD, (*ON_COUNTRIES, *ON_PERIODS, *ON_RANGES), absent_series, remove_market=True, excused=ON_RANGES
    ),
    "5 with scattered gaps against 30": Case(
        replace(AWKWARD, countries=(5, 30)), (*ON_COUNTRIES, *ON_PERIODS, "many groups"), scattered, excused=_LOPSIDED
    ),
    "1 against 3": Case(replace(AWKWARD, countries=(1, 3)), ON_PERIODS, excused=_LOPSIDED),
    "1 against 30": Case(replace(AWKWARD, countries=(1, 30)), ON_PERIODS, excused=_LOPSIDED),
    "22 with late starts against 21, 30 industries": Case(
        WorldModel(country_spread=0), gaps=late_starts, excused=("many groups",)
    ),
    "GARCH in the world factor": Case(GARCH, excused=ON_RANGES),
    "AR(0.8)": Case(SHOCKS, (*ON_COUNTRIES, *ON_PERIODS, "many groups"), autocorrelation=0.8, excused=("period flip",)),
    "Strong correlations, one country a side": Case(replace(AWKWARD, countries=(1, 1), shared_shocks=3), ON_PERIODS),
    "Heavier tails on one side": Case(SHOCKS, (*ON_COUNTRIES, *ON_PERIODS, "many groups"), wild_periods=True),
}


def generators(name: str, replications: int) -> Iterator[np.random.Generator]:
    """One generator a replication, seeded by the name of the experiment."""
    return (np.random.default_rng([number, *name.encode()]) for number in range(replications))
