"""A server on loopback that answers for all three services, and misbehaves on request.

``python -m tests.sources.downloads.stand_in`` runs it by hand and prints the variables that point matcorr at it.
"""

import threading
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

from tests.sources.downloads.library_replies import library_reply
from tests.sources.downloads.yahoo_replies import Yahoo


@dataclass(frozen=True)
class Reply:
    status: int = 200
    body: bytes | None = b""  # None stands for the right body.
    headers: dict = field(default_factory=dict)
    kept: float = 1.0  # The share of the body that exists; the headers agree.
    sent: float = 1.0  # The share that is sent before the connection closes; the headers promise all.
    hangs: bool = False


RATE_LIMIT = Reply(429, b"Too Many Requests")
SERVER_FAULT = Reply(503, b"<html><body>Service unavailable</body></html>")
WEB_PAGE = Reply(200, b"\n<!DOCTYPE html><html><body>Please sign in to the guest network</body></html>")
EMPTY = Reply(200, b"")
HALF_A_FILE = Reply(body=None, kept=0.5)
DROPPED = Reply(body=None, sent=0.5)
NOT_FOUND = Reply(404, b"<html>Not found</html>")
SILENCE = Reply(hangs=True)


class StandIn(ThreadingHTTPServer):
    def __init__(self, port=0):
        super().__init__(("127.0.0.1", port), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.yahoo = Yahoo()
        self.requests = []
        self.closing = threading.Event()
        self._faults = {}

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def fail(self, text, reply, times=1000):
        """Give ``reply`` to the next ``times`` requests that hold ``text``."""
        self._faults[text] = [reply] * times

    def recover(self):
        self._faults.clear()
        self.requests.clear()

    def count(self, text):
        return sum(text in request for request in self.requests)

    def answer(self, target, posted):
        address = urlsplit(target)
        request = f"{unquote(target)} {posted.decode()}"
        self.requests.append(request)
        _, service, path = (unquote(address.path) + "/").split("/", 2)
        if service == "yahoo":
            status, body = self.yahoo.reply(path.rstrip("/"), dict(parse_qsl(address.query)), posted)
        else:
            status, body = library_reply(path.rstrip("/"))
        fault = next((queue.pop() for text, queue in self._faults.items() if queue and text in request), None)
        reply = fault or Reply(status, body)
        body = body if reply.body is None else reply.body
        return reply, body[: int(len(body) * reply.kept)]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        reply, body = self.server.answer(self.path, self.rfile.read(int(self.headers.get("Content-Length", 0))))
        if reply.hangs:
            self.server.closing.wait()
            return
        self.send_response(reply.status)
        for name, value in {"Content-Length": len(body), **reply.headers}.items():
            self.send_header(name, str(value))
        with suppress(ConnectionError):
            self.end_headers()
            if self.command != "HEAD":
                self.wfile.write(body[: int(len(body) * reply.sent)])

    do_POST = do_HEAD = do_GET

    def log_message(self, *arguments):
        pass


def addresses(url):
    """The environment that sends every download to ``url``."""
    return {f"MATCORR_{name.upper()}_URL": f"{url}/{name}" for name in ("global_factors", "french", "yahoo")}


if __name__ == "__main__":
    with StandIn() as server, suppress(KeyboardInterrupt):
        print(*(f"{name}={value}" for name, value in addresses(server.url).items()), sep="\n", flush=True)
        server.closing.wait()
