"""Make pictures and slides in other processes, while this one goes on computing. They are half of an export's work.

Each is a plain subprocess, which reads pickled calls and writes their results back. Unlike one of multiprocessing, it
never runs the caller's script again, and it ends when its parent does. The library is imported only inside functions,
so that the processes can be started before it is loaded.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, TYPE_CHECKING, Any, Self, cast

if TYPE_CHECKING:
    from matcorr_core.document.section import Document, Picture
    from matcorr_core.figures.files import Printed

#: Drawing takes about as long as the computing, so more would stand idle.
_MOST_PROCESSES = 3
#: Another process draws so many pictures before this one has loaded Matplotlib and drawn its first.
_WORTH_WAITING_FOR = 4
#: Marks a message off from whatever else a process prints, such as a banner from the user's own set-up.
_START = b"matcorr message\n"
#: The package goes in unopened: its own imports are the whole library, which would double the process's start.
_PROGRAM = """
import gc, importlib.util, sys
gc.disable()
sys.modules["matcorr_core"] = importlib.util.module_from_spec(importlib.util.find_spec("matcorr_core"))
from matcorr_app.commands.printer import serve
serve()
"""


class Printer:
    """Use it in a ``with`` block. Other processes take pictures from the front, and this one from the back."""

    def __init__(self, processes: int | None = None) -> None:
        """By default there is a process for each core beside this one's."""
        cores = os.cpu_count() or 1
        processes = processes or min(max(cores - 1, 1), _MOST_PROCESSES)
        self.spare_cores = max(cores - processes, 1)
        self._processes = [_new_process() for _ in range(processes)]
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        for process in self._processes:
            self._idle.put(process)
        self._feeders = ThreadPoolExecutor(processes)
        self._jobs: dict[Picture, Future[Printed]] = {}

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
        from matcorr_core.figures.files import exported

        for picture in pictures:
            if picture not in self._jobs:
                self._jobs[picture] = self._feeders.submit(self._call_elsewhere, exported, picture)

    def start_slides(self, document: Document) -> Callable[[], bytes]:
        """Put a document's pictures in the queue, and its slides behind them. What is returned waits for the slides."""
        from matcorr_core.export.slides import slides_pptx

        def make() -> Any:
            drawn = {picture: self._jobs[picture].result() for picture in document.pictures}
            return self._call_elsewhere(slides_pptx, document, drawn)

        self.start(document.pictures)
        job = self._feeders.submit(make)
        # If some pictures were drawn in this process, so are the slides.
        return lambda: slides_pptx(document) if job.exception() else job.result()

    def finish(self, progress: Callable[[float, str], object]) -> None:
        """Wait for the pictures or share them, until `printed` has every one at hand."""
        from matcorr_core.figures.files import exported, keep_printed

        helping = self._unfinished() > _WORTH_WAITING_FOR * len(self._processes)
        for picture in reversed(self._jobs) if helping else self._jobs:
            progress(1 - self._unfinished() / len(self._jobs), picture.name)
            job = self._jobs[picture]
            if not (helping and job.cancel()):
                # Should the other process fail, the picture is drawn here, where any true fault shows again.
                with suppress(Exception):
                    keep_printed(picture, job.result())
            exported(picture)

    def _unfinished(self) -> int:
        return sum(not job.done() for job in self._jobs.values())

    def _call_elsewhere(self, function: Callable[..., Any], *arguments: object) -> Any:
        process = self._idle.get()
        try:
            _send((function, arguments), cast("IO[bytes]", process.stdin))
            return _received(cast("IO[bytes]", process.stdout))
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


def _send(message: object, pipe: IO[bytes]) -> None:
    # Pickled whole first, so that a failure leaves no half message in the pipe.
    pipe.write(_START + pickle.dumps(message))
    pipe.flush()


def _received(pipe: IO[bytes]) -> Any:
    for line in pipe:
        if line.endswith(_START):
            return pickle.load(pipe)
    raise EOFError


def serve() -> None:
    """A drawing process. It lives for one export, whose few figures are not worth a search for garbage."""
    import pptx  # noqa: F401 (loaded while there is nothing to draw)

    from matcorr_core.document.chart import Chart, Line, Plot
    from matcorr_core.document.provenance import Provenance
    from matcorr_core.figures.files import exported

    # The first drawing loads Matplotlib and the fonts, so it is made before any picture is ready.
    exported(Chart("trial", "Trial", "Trial", Provenance("Trial"), [Plot([Line([0, 1], [0, 1])])]))
    with suppress(EOFError):
        while True:
            function, arguments = _received(sys.stdin.buffer)
            _send(function(*arguments), sys.stdout.buffer)
