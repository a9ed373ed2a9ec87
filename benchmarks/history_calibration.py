"""False alarms, power and dating of the tests through time: ``python -m benchmarks.history_calibration [FILE...]``.

The months of each file are shuffled too, beside those of the real US industries that come with matcorr.
"""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.calibration_cases import AWKWARD, CASES, REPLICATIONS, RESAMPLES, Case, generators, late_starts
from benchmarks.harness import Scorecard
from matcorr_core import MatcorrWarning, Panel, read_panel, remove_market
from matcorr_core.arrays import FloatArray
from matcorr_core.inference.time.breaks import correlation_breaks
from matcorr_core.inference.time.down_markets import down_market_test
from matcorr_core.sources.examples import us_industries
from matcorr_core.sources.world import WorldModel

Draw = Callable[[np.random.Generator], FloatArray]

VERDICTS = ("level", "pattern", "falling markets")
MONTHS = 198
#: Only a case's first side is analysed, and in these it is the same as in another case.
_REPEATS = ("1 against 3", "1 against 30", "5 against 30")
#: Here the verdict is known to miss the target, and the result tells the user so.
EXCUSED = {
    "GARCH in the world factor": ("level", "falling markets"),
    "22 with late starts against 21, 30 industries": ("pattern",),
    "Heavier tails on one side": ("falling markets",),
    "AR(0.8)": VERDICTS,
}


def without_change(case: Case, rng: np.random.Generator) -> FloatArray:
    """The first side of a case. A change in volatility strikes its earlier half."""
    returns = replace(case, volatility_change=False).spoilt(rng, case.draw(rng)[0])
    if case.volatility_change:
        half = returns.shape[2] // 2
        returns[..., :half] = case.spoilt(rng, returns[..., :half])
    return remove_market(returns).values if case.remove_market else returns


def shuffled(panel: Panel, run: int, rng: np.random.Generator) -> FloatArray:
    """Runs of ``run`` real months in random order, at most `MONTHS` in all."""
    runs = rng.permutation(len(panel.dates) // run)
    months = (run * runs[:, None] + np.arange(run)).ravel()
    return panel.values[..., months[:MONTHS]]


NULL_WORLDS: dict[str, Draw] = {
    **{name: partial(without_change, case) for name, case in CASES.items() if name not in _REPEATS},
    "60 periods": partial(without_change, Case(replace(AWKWARD, periods=60))),
    "One country, 2,000 periods": partial(without_change, Case(replace(AWKWARD, countries=(1, 0), periods=2000))),
}


def alarms(name: str, draw: Draw, replications: int = REPLICATIONS) -> dict[str, float]:
    """The share of worlds in which each verdict is "changed" or "different", at the 5% level."""
    outcomes = []
    for rng in generators(name, replications):
        returns, seed = draw(rng), int(rng.integers(2**32))
        scan = correlation_breaks(returns, RESAMPLES, seed)
        outcomes.append((scan.level.reject, scan.pattern.reject, down_market_test(returns, RESAMPLES, seed).reject))
    return dict(zip(VERDICTS, np.mean(outcomes, axis=0), strict=True))


@dataclass(frozen=True)
class StrongerWorld(WorldModel):
    """Every loading on the world shock is 1.75 times as large, always or only when that shock is negative."""

    only_in_falls: bool = False

    def _world_shocks(self, rng: np.random.Generator) -> FloatArray:
        shocks = super()._world_shocks(rng)
        return np.where(shocks < 0, 1.75 * shocks, shocks) if self.only_in_falls else 1.75 * shocks


@dataclass(frozen=True)
class Break:
    """A world of 11 industries, as awkward as the example, whose level or pattern changes at mid-sample."""

    kind: str
    countries: int
    ragged: bool = False

    def draw(self, rng: np.random.Generator) -> FloatArray:
        """The same shocks run through both models, so nothing else changes at that date."""
        before = WorldModel((self.countries, 0), 11)
        stronger_world = StrongerWorld((self.countries, 0), 11)
        after = stronger_world if self.kind == "level" else replace(before, planted=(0, 1, 2), planted_boost=2)
        seed = rng.integers(2**32)
        early, late = (model.draw(np.random.default_rng(seed)) for model in (before, after))
        returns = np.where(np.arange(MONTHS) < MONTHS // 2, early, late)
        return np.where(late_starts(rng, returns.shape), np.nan, returns) if self.ragged else returns


BREAKS = {
    "World loading × 1.75, 10 countries": Break("level", 10),
    "Three industries' loading × 2, 10 countries": Break("pattern", 10),
    "World loading × 1.75, 1 country": Break("level", 1),
    "Three industries' loading × 2, 1 country": Break("pattern", 1),
    "World loading × 1.75, 10 countries with late starts": Break("level", 10, ragged=True),
    "Three industries' loading × 2, 10 countries with late starts": Break("pattern", 10, ragged=True),
}


def dating(name: str, replications: int = REPLICATIONS) -> pd.DataFrame:
    """One row a world. The break that is scored is the one found first, in the search of the whole sample."""
    truth, world = MONTHS // 2 + 1, BREAKS[name]
    rows = []
    for rng in generators(name, replications):
        scan = correlation_breaks(world.draw(rng), RESAMPLES, int(rng.integers(2**32)))
        other = scan.pattern if world.kind == "level" else scan.level
        row: dict[str, float] = {"found": 0, "other kind": other.reject}
        breaks = scan.breaks[scan.breaks["kind"] == world.kind]
        if len(breaks):
            first = breaks[scan.steps[breaks.index] == 1].iloc[0]
            row["found"] = 1
            row["covered"] = float(first["earliest"] <= truth <= first["latest"])
            row["error"] = abs(first["date"] - truth)
            row["width"] = first["latest"] - first["earliest"] + 1
            row["further break"] = float(len(breaks) > 1)
        rows.append(row)
    return pd.DataFrame(rows)


def asymmetry_found(countries: int, replications: int = REPLICATIONS) -> float:
    """The share of worlds, with a stronger world shock in falls, that the falling-market test tells."""
    model = StrongerWorld((countries, 0), 11, only_in_falls=True)
    worlds = generators(f"Stronger in falls, {countries}", replications)
    return float(np.mean([down_market_test(model.draw(rng), RESAMPLES).reject for rng in worlds]))


def _record_power(card: Scorecard) -> None:
    for name, world in BREAKS.items():
        outcomes = dating(name)
        has_target = world.countries == 10 and not world.ragged
        means = 100 * outcomes.mean()
        card.record(f"{name}: found", means["found"], "%", at_least=75 if has_target else None)
        card.record(f"{name}: range holds the date", means["covered"], "%", at_least=90 if has_target else None)
        card.record(f"{name}: median error", outcomes["error"].median(), "months")
        card.record(f"{name}: median range", outcomes["width"].median(), "months")
        card.record(f"{name}: a further break", means["further break"], "%")
        card.record(f"{name}: the other kind too", means["other kind"], "%")
    for countries in (10, 1):
        card.record(f"World loading × 1.75 in falls, {countries}: found", 100 * asymmetry_found(countries), "%")


def _record_alarms(card: Scorecard, name: str, draw: Draw, untargeted: tuple[str, ...]) -> None:
    for verdict, rate in alarms(name, draw).items():
        if verdict in untargeted:
            card.record(f"{name}: {verdict}", 100 * rate, "%")
        else:
            card.record(f"{name}: {verdict}", round(100 * rate, 2), "%", at_least=3, at_most=7)


def main(files: list[str]) -> int:
    """Print each rate beside its target."""
    warnings.simplefilter("ignore", MatcorrWarning)
    card = Scorecard(f"The tests through time at the 5% level, in {REPLICATIONS:,} worlds a case")
    _record_power(card)
    real = {"US industries": us_industries()} | {Path(file).name: read_panel(file) for file in files}
    for name, panel in real.items():
        # Shuffling removes every break. It keeps what is real about falling markets, and runs keep what persists.
        _record_alarms(card, f"{name}, months shuffled", partial(shuffled, panel, 1), ("falling markets",))
        _record_alarms(card, f"{name}, years shuffled", partial(shuffled, panel, 12), VERDICTS)
    for name, draw in NULL_WORLDS.items():
        _record_alarms(card, name, draw, EXCUSED.get(name, ()))
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
