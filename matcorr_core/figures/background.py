"""Draw pictures in other processes, while this one goes on computing. Drawing is half of an export's work.

Each is a plain subprocess, which reads pickled pictures and writes their files back. Unlike one of multiprocessing, it
never runs the caller's script again, and it ends when its parent does.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Self, cast

from matcorr_core.document.chart import Chart, Line, Plot
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.section import Picture
from matcorr_core.figures.files import PICTURE_FORMATS, Printed, keep_printed, printed

#: Drawing takes about twice as long as the computing, so more would stand idle.
_MOST_PROCESSES = 3
#: The package goes in unopened: its own imports are the whole library, which would double the process's start.
_PROGRAM = """
import gc, importlib.util, sys
gc.disable()
sys.modules["matcorr_core"] = importlib.util.module_from_spec(importlib.util.find_spec("matcorr_core"))
from matcorr_core.figures.background import serve
serve()
"""


class BackgroundPrinter:
    """Use it in a ``with`` block. Other processes take pictures from the front, and this one from the back."""

    def __init__(self, processes: int | None = None) -> None:
        """By default there is a process for each core beside this one's."""
        processes = processes or min(max((os.cpu_count() or 1) - 1, 1), _MOST_PROCESSES)
        self._processes = [_new_process() for _ in range(processes)]
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        self._feeders = ThreadPoolExecutor(processes)
        self._jobs: dict[Picture, Future[Printed]] = {}
        # While a process starts, no picture is tied up in it. Its first drawing also loads Matplotlib and the fonts.
        trial = Chart("trial", "Trial", "Trial", Provenance("Trial"), [Plot([Line([0, 1], [0, 1])])])
        for process in self._processes:
            self._idle.put(process)
            self._feeders.submit(self._print_elsewhere, trial)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.kill()
        self._feeders.shutdown(cancel_futures=True)
        for process in self._processes:
            process.communicate()

    def start(self, pictures: Iterable[Picture]) -> None:
        """Put pictures in the queue."""
        for picture in pictures:
            if picture not in self._jobs:
                self._jobs[picture] = self._feeders.submit(self._print_elsewhere, picture)

    def finish(self, progress: Callable[[float, str], object]) -> None:
        """Share the rest of the work, until `printed` has every picture at hand."""
        for picture, job in reversed(self._jobs.items()):
            progress(sum(other.done() for other in self._jobs.values()) / len(self._jobs), picture.name)
            if not job.cancel():
                # Should the other process fail, the picture is drawn here, where any true fault shows again.
                with suppress(Exception):
                    keep_printed(picture, job.result())
            printed(picture, PICTURE_FORMATS)

    def _print_elsewhere(self, picture: Picture) -> Printed:
        process = self._idle.get()
        try:
            _send(picture, cast("IO[bytes]", process.stdin))
            return cast("Printed", pickle.load(cast("IO[bytes]", process.stdout)))
        finally:
            self._idle.put(process)


def _new_process() -> subprocess.Popen[bytes]:
    # Idle threads for linear algebra spin, and would take the other processes' cores.
    environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
    )


def _send(message: Picture | Printed, pipe: IO[bytes]) -> None:
    # Pickled whole first, so that a failure leaves no half message in the pipe.
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve() -> None:
    """A drawing process. It collects garbage between pictures, and never searches again what has survived that."""
    with suppress(EOFError):
        while True:
            _send(printed(pickle.load(sys.stdin.buffer), PICTURE_FORMATS), sys.stdout.buffer)
            gc.collect()
            gc.freeze()
