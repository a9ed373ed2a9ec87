"""How a request fails, and how a download ends: with a panel and a list of what is missing from it, or with nothing.

Each kind of `Fault` says how often a request is worth trying, and its message is a clause for the user.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from matcorr_core.errors import InputError
from matcorr_core.panel import Panel
from matcorr_core.text import listing


class Fault(Exception):
    """Asking again would get the same answer, as for an unknown ticker."""

    tries = 1


class Refused(Fault):
    """HTTP 4xx other than 404 and 429. The next request may well be refused too."""


class BadReply(Fault):
    """Something came back, but not the data: nothing, a web page, or half a file."""

    tries = 2


class Unreachable(Fault):
    """No connection was made, or no answer came in time."""

    tries = 2


class Busy(Fault):
    """HTTP 5xx. ``wait`` holds the seconds that the service asked for, if any."""

    tries = 5

    def __init__(self, reason: str, wait: float = 0) -> None:
        super().__init__(reason)
        self.wait = wait


class RateLimited(Busy):
    """HTTP 429."""


@dataclass(frozen=True)
class Failure:
    """One country, stock or file that did not arrive, why, and whether an earlier download saved a copy."""

    item: str
    reason: str
    has_saved_copy: bool = False


@dataclass(frozen=True)
class Download:
    """What arrived, and what did not. The panel's notes name the failures too, so that they travel with it."""

    panel: Panel
    failures: tuple[Failure, ...]


class DownloadError(InputError):
    """Nothing usable arrived."""

    def __init__(self, message: str, failures: Iterable[Failure] = ()) -> None:
        super().__init__(message)
        self.failures = tuple(failures)


def by_reason(failures: Iterable[Failure], most: int = 6) -> list[str]:
    """One sentence for each reason, naming at most ``most`` of the items that failed for it."""
    items: dict[str, list[str]] = {}
    for failure in failures:
        items.setdefault(failure.reason, []).append(failure.item)
    return [f"{listing(names, most)}: {reason}." for reason, names in items.items()]
