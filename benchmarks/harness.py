"""Time things fairly, and print each figure beside its target."""

import contextlib
import math
import multiprocessing
import platform
import statistics
import time
from collections.abc import Callable, Sequence

import psutil


def best_seconds(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """Each job's best time. The jobs take turns, so that a busy moment cannot favour one of them."""
    best = [float("inf")] * len(jobs)
    for _ in range(repeats):
        for position, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[position] = min(best[position], time.perf_counter() - start)
    return best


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
        self,
        measure: str,
        value: float,
        unit: str,
        *,
        at_most: float | None = None,
        at_least: float | None = None,
        spread: str = "",
    ) -> None:
        """Print one figure, with or without a target."""
        bounds = {"at least": at_least, "at most": at_most}
        target = " and ".join(f"{word} {bound:g} {unit}" for word, bound in bounds.items() if bound is not None)
        met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
        self.missed |= not met
        shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        print(f"| {measure} | {shown} {unit}{spread} | {target} | {'' if met else 'MISSED'} |", flush=True)

    def record_runs(
        self,
        measure: str,
        values: Sequence[float],
        unit: str,
        *,
        at_most: float | None = None,
        at_least: float | None = None,
    ) -> None:
        """Print the median of several runs, with their range."""
        spread = f" ({min(values):.3g} to {max(values):.3g})"
        self.record(measure, statistics.median(values), unit, at_most=at_most, at_least=at_least, spread=spread)

    @property
    def exit_code(self) -> int:
        """1 if any target was missed."""
        return int(self.missed)
