"""Why one request failed. Each kind says how often it is worth trying; each message is a clause for the user."""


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
