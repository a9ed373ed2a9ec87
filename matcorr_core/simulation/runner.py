"""Run tasks on any number of workers, with the same numbers whatever that number is."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from matcorr_core.errors import InputError
from matcorr_core.inference.paper.variants import Variant
from matcorr_core.simulation.replication import replicate
from matcorr_core.simulation.scenario import Experiment
from matcorr_core.simulation.store import Store
from matcorr_core.simulation.task import Outcome, Task

#: Work is handed out, saved and reported in pieces of about this many seconds.
_PIECE_SECONDS = 0.4
_DAY = 86_400

#: Called with the share of the work that is done. An exception raised in it stops the run.
Progress = Callable[[float], None]
#: Each variant's values so far, under its key.
Done = dict[str, list[float]]


class _Piece(NamedTuple):
    experiment: Experiment
    #: Replication numbers, each with the variants that still need it.
    work: list[tuple[int, list[Variant]]]
    seconds: float


def run(
    tasks: Sequence[Task],
    *,
    seed: int = 0,
    workers: int = 1,
    folder: Path | None = None,
    progress: Progress | None = None,
    most_seconds: float = _DAY,
) -> list[Outcome]:
    """Replicate every task. With a ``folder``, replications are saved as they finish and never run twice."""
    from joblib import Parallel, delayed, parallel_config
    from threadpoolctl import threadpool_limits

    require_runnable(tasks, seed=seed, workers=workers, most_seconds=most_seconds)
    store = None if folder is None else Store(folder, seed)
    done = {task.experiment.key: store.load(task.experiment.key) if store else {} for task in tasks}
    pieces = list(_pieces(tasks, done))
    spent = np.cumsum([piece.seconds for piece in pieces])
    # One thread each, since the number of threads can change the last digits of a matrix product.
    with threadpool_limits(1, "blas"), parallel_config("loky", inner_max_num_threads=1):
        results = Parallel(workers, return_as="generator")(delayed(_run_piece)(piece, seed) for piece in pieces)
        for piece, so_far, fresh in zip(pieces, spent, results, strict=True):
            values = done[piece.experiment.key]
            for name, more in fresh.items():
                values.setdefault(name, []).extend(more)
            if store:
                store.save(piece.experiment.key, values)
            if progress:
                progress(float(so_far / spent[-1]))
    return [_outcome(task, done[task.experiment.key]) for task in tasks]


def require_runnable(tasks: Sequence[Task], *, seed: int = 0, workers: int = 1, most_seconds: float = _DAY) -> None:
    """Refuse a run that makes no sense, or that this machine has not the memory or the time for."""
    import psutil

    if seed < 0:
        raise InputError(f"The seed is {seed}. Choose a whole number from 0 up.")
    most_workers = 4 * (psutil.cpu_count() or 1)
    if not 1 <= workers <= most_workers:
        raise InputError(f"This machine cannot use {workers} workers. Choose from 1 to {most_workers}.")
    needed, free = workers * max(task.memory for task in tasks), psutil.virtual_memory().available
    if needed > free:
        raise InputError(
            f"This run needs about {needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB is free. "
            f"Choose fewer {'workers, ' if workers > 1 else ''}countries, industries or periods."
        )
    seconds = sum(task.seconds for task in tasks) / workers
    if seconds > most_seconds:
        raise InputError(
            f"This run would take about {duration_text(seconds)}, and the limit is {duration_text(most_seconds)}. "
            "Choose fewer replications or methods, or smaller samples."
        )


def duration_text(seconds: float) -> str:
    """``40 seconds``, ``12 minutes``, ``30 hours``."""
    if seconds < 120:
        return f"{max(seconds, 2):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:,.0f} hours"


def _pieces(tasks: Sequence[Task], done: dict[str, Done]) -> Iterator[_Piece]:
    """What is left to run, in order. Tasks that share an experiment share its replications."""
    planned = {key: {name: len(values) for name, values in saved.items()} for key, saved in done.items()}
    for task in tasks:
        counts = planned[task.experiment.key]
        costs = {variant: task.seconds_each(variant) for variant in (None, *task.replications)}
        work, seconds = [], 0.0
        for index in range(max(task.replications.values())):
            variants = [v for v, times in task.replications.items() if counts.get(v.key, 0) <= index < times]
            if variants:
                work.append((index, variants))
                seconds += sum(costs[variant] for variant in (None, *variants))
            if seconds >= _PIECE_SECONDS:
                yield _Piece(task.experiment, work, seconds)
                work, seconds = [], 0.0
        if work:
            yield _Piece(task.experiment, work, seconds)
        counts.update({v.key: max(times, counts.get(v.key, 0)) for v, times in task.replications.items()})


def _run_piece(piece: _Piece, seed: int) -> Done:
    fresh: Done = {}
    for index, variants in piece.work:
        try:
            values = replicate(piece.experiment, variants, seed, index)
        except np.linalg.LinAlgError as error:
            raise InputError(
                f"In replication {index + 1}, the covariance between periods could not be estimated: there are too "
                "few series for so many periods. Add countries, take fewer periods or choose other methods."
            ) from error
        for variant, value in zip(variants, values, strict=True):
            fresh.setdefault(variant.key, []).append(value)
    return fresh


def _outcome(task: Task, done: Done) -> Outcome:
    return Outcome(task.experiment, {v: np.array(done[v.key][:times]) for v, times in task.replications.items()})
