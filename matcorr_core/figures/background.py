"""Draw pictures in a second process, while this one goes on computing. Drawing is half of an export's work.

It is a plain subprocess, which reads pickled pictures and writes their files back. Unlike one of multiprocessing, it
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
from typing import IO, Self, cast

from matcorr_core.document.chart import Chart, Line, Plot
from matcorr_core.document.provenance import Provenance
from matcorr_core.document.section import Picture
from matcorr_core.figures.files import PICTURE_FORMATS, Printed, keep_printed, printed

#: The package goes in unopened: its own imports are the whole library, which would double the process's start.
_PROGRAM = """
import gc, importlib.util, sys
gc.disable()
sys.modules["matcorr_core"] = importlib.util.module_from_spec(importlib.util.find_spec("matcorr_core"))
from matcorr_core.figures.background import serve
serve()
"""


class BackgroundPrinter:
    """Use it in a ``with`` block. The second process takes pictures from the front, and this one from the back."""

    def __init__(self) -> None:
        # Idle threads for linear algebra spin, and would take this process's core.
        environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | environment,
        )
        self._feeder = ThreadPoolExecutor(1)
        self._jobs: dict[Picture, Future[Printed]] = {}
        # While the process starts, no picture is tied up in it. Its first drawing also loads Matplotlib and the fonts.
        trial = Chart("trial", "Trial", "Trial", Provenance("Trial"), [Plot([Line([0, 1], [0, 1])])])
        self._feeder.submit(self._print_elsewhere, trial)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._feeder.shutdown(cancel_futures=True)
        self._process.communicate()

    def start(self, pictures: Iterable[Picture]) -> None:
        """Put pictures in the queue."""
        for picture in pictures:
            if picture not in self._jobs:
                self._jobs[picture] = self._feeder.submit(self._print_elsewhere, picture)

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
        _send(picture, cast("IO[bytes]", self._process.stdin))
        return cast("Printed", pickle.load(cast("IO[bytes]", self._process.stdout)))


def _send(message: Picture | Printed, pipe: IO[bytes]) -> None:
    # Pickled whole first, so that a failure leaves no half message in the pipe.
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve() -> None:
    """The second process. It collects garbage between pictures, and never searches again what has survived that."""
    with suppress(EOFError):
        while True:
            _send(printed(pickle.load(sys.stdin.buffer), PICTURE_FORMATS), sys.stdout.buffer)
            gc.collect()
            gc.freeze()
