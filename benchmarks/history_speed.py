"""The speed and memory of the statistics of time: ``python -m benchmarks.history_speed``."""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.harness import Scorecard, peak_megabytes, timed
from matcorr_core import correlation_breaks, down_market_test
from matcorr_core.analysis.compare.selection import default_selection
from matcorr_core.analysis.history.fit import fit_history
from matcorr_core.analysis.settings import Settings
from matcorr_core.sources.examples import simulated_world
from matcorr_core.sources.world import WorldModel


def scan_ten_times_the_periods() -> None:
    """The job whose memory is measured. Five industries change at mid-sample, so that breaks are dated too."""
    halves = [WorldModel(periods=990, planted=planted) for planted in ((), (0, 1, 2, 3, 4))]
    returns = np.concatenate([half.draw(np.random.default_rng(0)) for half in halves], axis=2)
    returns[::3, ::4, :600] = np.nan
    correlation_breaks(returns)


def main() -> int:
    """Print every figure beside its target."""
    card, example = Scorecard("The statistics of time"), simulated_world()
    jobs: dict[str, Callable[[], object]] = {
        "Scan of the example, 999 resamples": partial(correlation_breaks, example),
        "Falling markets on the example, 9,999 resamples": partial(down_market_test, example),
        "The example's three lines": partial(fit_history, example, Settings(default_selection(example))),
    }
    for name, seconds in zip(jobs, timed(*jobs.values(), repeats=3), strict=True):
        card.record(name, seconds, "s", at_most=1)
    card.record(
        "Peak memory of the scan at 43 × 30 × 1,980", peak_megabytes(scan_ten_times_the_periods), "MB", at_most=1000
    )
    return card.exit_code


if __name__ == "__main__":
    sys.exit(main())
