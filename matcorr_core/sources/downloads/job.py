"""One run of a download: it resumes from the cache, backs off, reports progress, and remembers what failed."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from time import sleep
from typing import Any, Literal, TypeVar

import pandas as pd

from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.readers.options import ReadOptions
from matcorr_core.readers.reading import read_files
from matcorr_core.sources.downloads import cache
from matcorr_core.sources.downloads.outcome import (
    Busy,
    Download,
    DownloadError,
    Failure,
    Fault,
    RateLimited,
    Unreachable,
    by_reason,
)
from matcorr_core.text import listing

T = TypeVar("T")
CacheUse = Literal["resume", "refresh", "offline"]

_LONGEST_WAIT = 60
_MOST_FAILURES_IN_A_ROW = 3


@dataclass(frozen=True)
class Service:
    """A provider of data, what the user must read before using it, and the variable that moves its address."""

    name: str
    url: str
    url_variable: str
    credit: str
    terms: str


@dataclass(frozen=True)
class Options:
    """What every download takes.

    Attributes
    ----------
    cache : {"resume", "refresh", "offline"}
        Reuse the copies saved this month; or none; or copies of any age, with no request at all.
    base_url : str, optional
        A mirror to ask instead of the service. It wins over the service's environment variable.
    progress : callable
        Called with the share done and a few words on the current step.
    """

    cache: CacheUse = "resume"
    base_url: str | None = None
    progress: Callable[[float, str], object] = lambda share, step: None


class Job:
    """The requests of one download from one service."""

    def __init__(self, service: Service, options: Options | None = None) -> None:
        self.service = service
        self.options = options or Options()
        self.url = (self.options.base_url or os.environ.get(service.url_variable) or service.url).rstrip("/")
        self.failures: list[Failure] = []
        self.notes: list[str] = []
        self._share = 0.0
        self._answered = False
        self._failures_in_a_row = 0
        self._stopped_by: Fault | None = None
        self._copies_used: list[datetime] = []

    def steps(self, items: Sequence[T], until: float = 1.0) -> Iterator[T]:
        """Go through ``items`` while the share done grows from where it is to ``until``."""
        start = self._share
        for done, item in enumerate(items):
            self._share = start + (until - start) * done / len(items)
            yield item
        self._share = until

    def get(self, item: str, key: str, request: Callable[[], bytes], parse: Callable[[bytes], T]) -> T | None:
        """``parse`` of the saved copy or of a new reply; None, with the failure listed, when there is neither.

        ``item`` is what the user calls it and ``key`` what the cache does. Both callables raise `Fault`, and a
        reply is saved only once it has been parsed.
        """
        self.options.progress(self._share, item)
        key = f"{self.url}/{key}"
        copy = cache.load(key)
        if copy and (self.options.cache == "offline" or (self.options.cache == "resume" and copy.is_current)):
            try:
                parsed = parse(copy.content)
            except Fault:
                copy = None
            else:
                self._copies_used.append(copy.saved)
                return parsed
        try:
            content, parsed = self._ask(item, request, parse)
        except Fault as fault:
            self.failures.append(Failure(item, str(fault), has_saved_copy=copy is not None))
            return None
        self._save(key, content)
        return parsed

    def finish(self, panel: Panel) -> Download:
        """The panel with its credit, and with everything that happened on the way in its notes."""
        notes = [*dict.fromkeys(self.notes), *panel.notes]
        if self.failures:
            notes.append(f"Not downloaded: {listing((failure.item for failure in self.failures), 12)}.")
        if self._copies_used:
            notes.append(
                f"Copies saved by earlier downloads were used, the oldest from {min(self._copies_used):%Y-%m-%d}."
            )
        self.options.progress(1.0, "Done")
        return Download(replace(panel, notes=tuple(notes), source=self.service.credit), tuple(self.failures))

    def finish_rows(self, tables: list[pd.DataFrame], **reading: Any) -> Download:
        """`finish` for long tables. The notes on their layout are left out: it is ours, and means nothing to users."""
        read = read_files(pd.concat(tables, ignore_index=True), ReadOptions.of(reading))
        return self.finish(replace(read.panel, notes=read.notes))

    def error(self) -> DownloadError:
        """Why there is no panel, and what to do about it."""
        name = self.service.name
        if self.options.cache == "offline":
            message = f"There is no saved copy of this download from {name}. Download it once with a network."
        elif isinstance(self._stopped_by, Unreachable):
            message = f"{name} cannot be reached: {self._stopped_by}. Check the network and the proxy settings."
        else:
            reasons = " ".join(by_reason(self.failures, most=3)[:3])
            message = f"Nothing usable came from {name}. {reasons} Check what you asked for, or try again later."
        return DownloadError(message, self.failures)

    def _ask(self, item: str, request: Callable[[], bytes], parse: Callable[[bytes], T]) -> tuple[bytes, T]:
        if self.options.cache == "offline":
            raise Fault("there is no saved copy")
        if self._stopped_by:
            raise Fault(f"not tried, because {self._stopped_by}")
        tries = 0
        while True:
            tries += 1
            try:
                content = request()
                parsed = parse(content)
            except Fault as fault:
                self._wait_or_give_up(item, fault, tries)
            else:
                self._answered, self._failures_in_a_row = True, 0
                return content, parsed

    def _wait_or_give_up(self, item: str, fault: Fault, tries: int) -> None:
        if not isinstance(fault, Unreachable):
            self._answered = True
        wait = max(2 ** (tries - 1), fault.wait if isinstance(fault, Busy) else 0)
        if self._answered and tries < fault.tries and wait <= _LONGEST_WAIT:
            self.options.progress(self._share, f"{item}: {fault}; trying again in {wait:.0f} s")
            sleep(wait)
            return
        # An unknown ticker says nothing about the next one. The other faults do, once they repeat.
        if type(fault) is not Fault:
            self._failures_in_a_row += 1
        told_to_stop = isinstance(fault, RateLimited) or wait > _LONGEST_WAIT
        if told_to_stop or not self._answered or self._failures_in_a_row >= _MOST_FAILURES_IN_A_ROW:
            self._stopped_by = fault
        raise fault

    def _save(self, key: str, content: bytes) -> None:
        try:
            cache.save(key, content)
        except (OSError, InputError):
            self.notes.append(
                "The cache folder cannot be written, so the next download will start afresh. "
                "Set MATCORR_CACHE_DIR to a folder that can."
            )
