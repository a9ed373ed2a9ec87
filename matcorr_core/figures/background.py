"""Draw pictures in a second process, while this one goes on computing. Drawing is half of an export's work."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Self

from threadpoolctl import threadpool_limits

from matcorr_core.document.section import Picture
from matcorr_core.figures.files import PICTURE_FORMATS, Printed, keep_printed, printed

#: A helper process whose parent was killed leaves after this long without work.
_IDLE_SECONDS = 20


class BackgroundPrinter:
    """Use it in a ``with`` block. The second process takes pictures from the front, and this one from the back."""

    def __init__(self) -> None:
        # Loky, unlike multiprocessing, does not run the caller's script again in the new process.
        from joblib.externals.loky import ProcessPoolExecutor

        self._process = ProcessPoolExecutor(1, timeout=_IDLE_SECONDS)
        # A process pool takes several jobs at a time, which then cannot be taken back. A thread hands it one.
        self._feeder = ThreadPoolExecutor(1)
        self._jobs: dict[Picture, Future[Printed]] = {}
        self._feeder.submit(lambda: self._process.submit(_get_ready).result())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._feeder.shutdown(wait=False, cancel_futures=True)
        self._process.shutdown(kill_workers=True)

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
        return self._process.submit(printed, picture, PICTURE_FORMATS).result()


def _get_ready() -> None:
    import matcorr_core.figures.printed.page  # noqa: F401

    # Idle threads for linear algebra spin, and would take the other process's core.
    threadpool_limits(1)
