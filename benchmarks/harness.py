"""Time things fairly, and print each figure beside its target."""

import contextlib
import math
import multiprocessing
import platform
import time
from collections.abc import Callable

import numpy as np
import psutil
from numpy.typing import ArrayLike

from matcorr_core.arrays import FloatArray


def timed(*jobs: Callable[[], object], repeats: int = 5) -> FloatArray:
    """A row of seconds for each job. The jobs take turns, so that a busy moment cannot favour one of them."""
    seconds = np.zeros((len(jobs), repeats))
    for turn in range(repeats):
        for position, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            seconds[position, turn] = time.perf_counter() - start
    return seconds


def peak_megabytes(job: Callable[..., object], *arguments: object) -> float:
    """The most memory that a fresh process holds while it runs ``job``, Python and its libraries included."""
    process = multiprocessing.get_context("spawn").Process(target=job, args=arguments)
    process.start()
    watched, peak = psutil.Process(process.pid), 0
    while process.is_alive():
        with contextlib.suppress(psutil.Error):
            peak = max(peak, watched.memory_info().rss)
        time.sleep(0.001)
    return peak / 1e6 if process.exitcode == 0 else math.inf


class Scorecard:
    """Prints figures as the rows of a Markdown table, and remembers whether any missed its target."""

    def __init__(self, title: str) -> None:
        self.missed = False
        print(f"{title} ({platform.machine()}, {psutil.cpu_count()} cores, Python {platform.python_version()})\n")
        print("| Measure | Result | Target | |\n|---|---|---|---|")

    def record(
        self, measure: str, runs: ArrayLike, unit: str, *, at_most: float | None = None, at_least: float | None = None
    ) -> None:
        """Print one figure, or the median and the range of several, with or without a target."""
        values = np.atleast_1d(np.asarray(runs, dtype=float))
        median = float(np.median(values))
        spread = f" ({_figure(values.min())} to {_figure(values.max())})" if len(values) > 1 else ""
        bounds = {"at least": at_least, "at most": at_most}
        target = " and ".join(f"{word} {bound:g} {unit}" for word, bound in bounds.items() if bound is not None)
        met = (at_most is None or median <= at_most) and (at_least is None or median >= at_least)
        self.missed |= not met
        print(f"| {measure} | {_figure(median)} {unit}{spread} | {target} | {'' if met else 'MISSED'} |", flush=True)

    @property
    def exit_code(self) -> int:
        """1 if any target was missed."""
        return int(self.missed)


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
