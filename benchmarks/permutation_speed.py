"""The speed and memory of the calibrated tests: ``python -m benchmarks.permutation_speed``."""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.harness import Scorecard, best_seconds, peak_megabytes
from matcorr_core import country_permutation_test, date_range_test, period_flip_test, serial_correlation_test
from matcorr_core.analysis.checks import run_checks
from matcorr_core.analysis.compare.analysis import analyse
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.settings import Settings
from matcorr_core.arrays import FloatArray
from matcorr_core.sources.examples import simulated_world
from matcorr_core.sources.world import WorldModel


def sides(industries: int, gaps: bool) -> tuple[FloatArray, FloatArray]:
    """22 and 21 countries over 198 months. Gaps take the slower path, which corrects for them."""
    returns = WorldModel(industries=industries).draw(np.random.default_rng(0))
    if gaps:
        returns[::3, ::4, :60] = np.nan
    return returns[:22], returns[22:]


def many_industries(gaps: bool) -> None:
    """The job whose memory is measured, in a process of its own."""
    first, second = sides(300, gaps)
    country_permutation_test(first, second).support()


def main() -> int:
    """Print every figure beside its target."""
    card = Scorecard("The calibrated tests, with 9,999 resamples")
    for name, gaps in (("complete", False), ("with gaps", True)):
        for industries, target, repeats in ((30, 0.5, 5), (300, 20, 1)):
            (seconds,) = best_seconds(partial(country_permutation_test, *sides(industries, gaps)), repeats=repeats)
            card.record(f"Permutation at 43 × {industries} × 198, {name}", seconds, "s", at_most=target)
        card.record(f"Peak memory at 43 × 300 × 198, {name}", peak_megabytes(many_industries, gaps), "MB", at_most=1000)
    first, second = sides(30, gaps=True)
    example = simulated_world()
    jobs: dict[str, Callable[[], object]] = {
        "Period flip at 43 × 30 × 198": partial(period_flip_test, first, second),
        "Date ranges at 22 × 30 × 198": partial(date_range_test, first[..., :99], first[..., 99:]),
        "Serial correlation at 22 × 30 × 198": partial(serial_correlation_test, first),
        "All five checks on the example": partial(run_checks, analyse(example, Settings(default_selection(example)))),
    }
    for name, seconds in zip(jobs, best_seconds(*jobs.values(), repeats=3), strict=True):
        card.record(name, seconds, "s")
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
