"""HTTP for every source: time-outs, proxies, bounds on size, unzipping, and each failure as a `Fault`.

It is built on curl_cffi, which yfinance needs anyway. Unlike requests, curl bounds the whole attempt to connect,
name look-up and every address of the host included, so a missing network shows within seconds.
"""

import io
import zipfile
import zlib
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

from curl_cffi import CurlECode, CurlOpt
from curl_cffi.requests import Response, Session, exceptions

from matcorr_core.sources.downloads.outcome import BadReply, Busy, Fault, RateLimited, Refused, Unreachable

CONNECT_SECONDS = 4.0
REPLY_SECONDS = 30.0
LARGEST_REPLY = 50_000_000
_LARGEST_UNPACKED = 50_000_000


class Connection(Session):
    """A session whose every request has our time-outs and the machine's proxy."""

    def __init__(self, **options: Any) -> None:
        super().__init__(curl_options={CurlOpt.MAXFILESIZE_LARGE: LARGEST_REPLY}, **options)

    def request(self, method: Any, url: str, *arguments: Any, **options: Any) -> Response:
        options |= {"timeout": (CONNECT_SECONDS, REPLY_SECONDS), "proxy": _proxy_for(url)}
        return super().request(method, url, *arguments, **options)

    def fetch(self, url: str) -> bytes:
        """The body at ``url``, or a `Fault`."""
        try:
            reply = self.get(url)
        except exceptions.RequestException as error:
            raise transport_fault(error) from error
        fault = reply_fault(reply)
        if fault:
            raise fault
        return reply.content


def unzipped(content: bytes) -> bytes:
    """The zip's CSV file. A zip that is cut off or fails its checksum is a `BadReply`, so it is fetched again."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            member = next((info for info in archive.infolist() if info.filename.lower().endswith(".csv")), None)
            if member is None:
                raise Fault("the zip holds no CSV file")
            if member.file_size > _LARGEST_UNPACKED:
                raise Fault(f"the zip unpacks to more than {_LARGEST_UNPACKED / 1e6:g} MB")
            return archive.read(member)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
        raise BadReply("the zip is cut off or damaged") from error


def transport_fault(error: exceptions.RequestException) -> Fault:
    """What it means that a request ended without a whole reply."""
    if error.code == CurlECode.FILESIZE_EXCEEDED:
        return Fault(f"the reply is larger than {LARGEST_REPLY / 1e6:g} MB")
    if error.code == CurlECode.GOT_NOTHING:
        return BadReply("the reply was empty")
    if isinstance(error, exceptions.ProxyError):
        return Unreachable("the proxy cannot be reached, or refused the request")
    if isinstance(error, exceptions.SSLError):
        return Unreachable("no secure connection could be made (behind a company proxy, set CURL_CA_BUNDLE)")
    if isinstance(error, exceptions.Timeout):
        return Unreachable("no answer came in time")
    if isinstance(error, exceptions.HTTPError) or error.code == CurlECode.RECV_ERROR:
        return BadReply("the reply was cut off")
    return Unreachable("no connection could be made")


def reply_fault(reply: Response) -> Fault | None:
    """What is wrong with a reply, as far as its status and first byte tell."""
    status = reply.status_code
    if status == 429:
        return RateLimited("the service is limiting requests (HTTP 429)", _seconds_asked(reply))
    if status >= 500:
        return Busy(f"the service has a fault of its own (HTTP {status})", _seconds_asked(reply))
    if status == 404:
        return Fault("the service does not have it (HTTP 404)")
    if status >= 400:
        return Refused(f"the request was refused (HTTP {status})")
    start = reply.content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1]
    if not start:
        return BadReply("the reply was empty")
    if start == b"<":
        return BadReply("a web page came instead of data, perhaps an error or a network sign-in page")
    return None


def _seconds_asked(reply: Response) -> float:
    """The Retry-After header, which holds either seconds or a date."""
    asked = (reply.headers.get("Retry-After") or "").strip()
    try:
        return int(asked) if asked.isdigit() else (parsedate_to_datetime(asked) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return 0


def _proxy_for(url: str) -> str | None:
    """curl reads the environment by itself, but not the system settings of Windows and macOS."""
    address, proxies = urlsplit(url), getproxies()
    proxy = proxies.get(address.scheme) or proxies.get("all")
    return None if not proxy or proxy_bypass(address.netloc) else proxy
