"""The speed and memory of the calibrated tests: ``python -m benchmarks.permutation_speed``."""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.harness import Scorecard, peak_megabytes, timed
from matcorr_core import country_permutation_test, date_range_test, period_flip_test, serial_correlation_test
from matcorr_core.analysis.checks import run_checks
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.settings import Settings
from matcorr_core.arrays import FloatArray
from matcorr_core.inference.calibrated import many_groups_test
from matcorr_core.inference.ranking import rank_countries
from matcorr_core.sources.examples import simulated_world
from matcorr_core.sources.world import WorldModel


def sides(industries: int, gaps: bool) -> tuple[FloatArray, FloatArray]:
    """22 and 21 countries over 198 months. Gaps take the slower path, which corrects for them."""
    returns = WorldModel(industries=industries).draw(np.random.default_rng(0))
    if gaps:
        returns[::3, ::4, :60] = np.nan
    return returns[:22], returns[22:]


def many_industries() -> None:
    """The job whose memory is measured, in a process of its own."""
    country_permutation_test(*sides(300, gaps=True), robust=True).support()


def main() -> int:
    """Print every figure beside its target."""
    card = Scorecard("The calibrated tests, with 9,999 resamples")
    robust = partial(country_permutation_test, robust=True)
    for name, gaps in (("complete", False), ("with gaps", True)):
        (seconds,) = timed(partial(country_permutation_test, *sides(30, gaps)))
        card.record(f"Permutation at 43 × 30 × 198, {name}", seconds, "s", at_most=0.5)
    wide = sides(300, gaps=True)
    basic, stronger = timed(partial(country_permutation_test, *wide), partial(robust, *wide), repeats=3)
    card.record("Permutation at 43 × 300 × 198, with gaps", basic, "s", at_most=20)
    card.record("The same, robust", stronger, "s")
    card.record("Its peak memory", peak_megabytes(many_industries), "MB", at_most=1000)

    example = simulated_world()
    first, second = map(example.group, example.groups)
    early, late = first.select(end="2009-09"), first.select(start="2009-10")
    in_four = example.with_groups([f"Group {number % 4}" for number in range(len(example.countries))])
    verdicts: dict[str, Callable[[], object]] = {
        "Robust permutation": partial(robust, first, second),
        "Robust period flip": partial(period_flip_test, first, second, robust=True),
        "Date ranges": partial(date_range_test, early, late, robust=True),
        "Serial correlation": partial(serial_correlation_test, first),
        "Many groups, its own two": partial(many_groups_test, example),
        "Many groups, dealt into four": partial(many_groups_test, in_four),
    }
    for name, seconds in zip(verdicts, timed(*verdicts.values(), repeats=3), strict=True):
        card.record(f"{name}, on the example", seconds, "s", at_most=1)
    others: dict[str, Callable[[], object]] = {
        "Four groups with their six contrasts": lambda: many_groups_test(in_four).contrasts,
        "Ranking the countries": partial(rank_countries, example),
        "All five checks": partial(run_checks, analyse(example, Settings(default_selection(example)))),
    }
    for name, seconds in zip(others, timed(*others.values(), repeats=3), strict=True):
        card.record(f"{name}, on the example", seconds, "s")
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
