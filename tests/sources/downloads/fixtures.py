"""Fixtures for every test that downloads. Between them, no request can leave this machine."""

import os
import socket
from urllib.parse import urlsplit

import pytest
from curl_cffi import Curl, CurlOpt

from matcorr_core.sources.downloads import cache, job
from tests.sources.downloads.stand_in import StandIn, addresses


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The seconds that a download would have slept."""
    asked = []
    monkeypatch.setattr(job, "sleep", asked.append)
    return asked


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """The stand-in, with every service pointed at it, an empty cache and no proxy."""
    _allow_only_loopback(monkeypatch)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    # Any proxy variable keeps Windows and macOS from falling back on their system settings.
    monkeypatch.setenv("no_proxy", "nothing.invalid")
    monkeypatch.setenv("MATCORR_CACHE_DIR", str(tmp_path / "cache"))
    with StandIn() as stand_in:
        for name, url in addresses(stand_in.url).items():
            monkeypatch.setenv(name, url)
        yield stand_in


@pytest.fixture
def unplug(server):
    """Call it to take the network away: the stand-in's port stays bound, but nothing listens on it."""
    with socket.socket() as silent:

        def stop_listening():
            server.__exit__()
            silent.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            silent.bind(server.server_address)

        yield stop_listening


def age_the_cache():
    """Make every saved copy one from last month."""
    moment = cache.start_of_month().timestamp() - 1
    for path in (cache.cache_folder() / "downloads").iterdir():
        os.utime(path, (moment, moment))


def _allow_only_loopback(monkeypatch):
    """curl opens its sockets in C, so it needs a guard of its own. Both fail the test before anything is sent."""
    set_option, look_up, connect = Curl.setopt, socket.getaddrinfo, socket.socket.connect

    def require_loopback(host):
        if host not in ("127.0.0.1", "::1", "localhost"):
            pytest.fail(f"A test tried to reach {host}")

    def guarded_option(curl, option, value):
        if option in (CurlOpt.URL, CurlOpt.PROXY) and value:
            require_loopback(urlsplit(os.fsdecode(value)).hostname)
        return set_option(curl, option, value)

    def guarded_look_up(host, *arguments, **options):
        require_loopback(host)
        return look_up(host, *arguments, **options)

    def guarded_connect(own, address):
        require_loopback(address[0])
        return connect(own, address)

    monkeypatch.setattr(Curl, "setopt", guarded_option)
    monkeypatch.setattr(socket, "getaddrinfo", guarded_look_up)
    monkeypatch.setattr(socket.socket, "connect", guarded_connect)
