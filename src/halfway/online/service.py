"""The HTTP client of every service: it sends our User-Agent, retries, and turns failures into errors that name them."""

import ipaddress
import json
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from html import unescape
from http import HTTPStatus
from typing import Any, TypeVar
from urllib.parse import urlsplit

import requests

from halfway.errors import InputError, QueryFailedError, ServiceError
from halfway.support import progress
from halfway.version import __version__

USER_AGENT = f"Halfway/{__version__} (road routing library for Python)"
CHUNK_BYTES = 1 << 16
CONNECT_TIMEOUT_S = 10.0
PAUSES_S = (2.0, 6.0)  # Before the second try and the third, which is the last.
BUSY_PAUSE_S = 30.0  # After a 429, as Overpass asks.
MAX_PAUSE_S = 120.0  # If a server asks for a longer wait, the user should decide.
MAX_TEXT_BYTES = 32 << 20

_Result = TypeVar("_Result")


class RetryableError(ServiceError):
    """A failure that another try may mend. The message continues a sentence that starts with the service's name."""

    def __init__(self, message: str, pause_s: float = 0.0, *, may_be_the_query: bool = False) -> None:
        super().__init__(message)
        self.pause_s = pause_s
        self.may_be_the_query = may_be_the_query  # The server is there, but failed or ran out of time on this request.


@dataclass(frozen=True)
class Service:
    """A server that the user asked for."""

    name: str
    url: str
    option: str  # The flag that names another server.
    timeout_s: float  # How long the server may send nothing.

    def __post_init__(self) -> None:
        if not _host(self.url):
            raise InputError(
                f"{self.url!r} is not the address of a server. Give {self.option} one that starts with https:// or http://."
            )

    def __str__(self) -> str:
        return f"{self.name} at {_host(self.url)}"  # Not the whole address, which may hold a key.

    def endpoint(self, last_part: str) -> str:
        """Return the address of one page, whether the user gave that or the server's root. Parameters are kept."""
        parts = urlsplit(self.url)
        path = parts.path.rstrip("/")
        if not path.endswith((f"/{last_part}", f"/{last_part}.php")):
            path += f"/{last_part}"
        return parts._replace(path=path).geturl()

    def request_options(self) -> dict[str, Any]:
        """Return options for `requests` that refuse error replies and reach a server on loopback without a proxy."""
        host = _host(self.url)
        return {"hooks": {"response": self._check}, "proxies": {"no_proxy": host} if _is_loopback(host) else None}

    def open(self, url: str, *, headers: dict[str, str] | None = None, **options: Any) -> requests.Response:
        """Send one request, within `with_retries`. The body is left to be streamed."""
        return requests.request(
            "POST" if "data" in options else "GET",
            url,
            headers={"User-Agent": USER_AGENT} | (headers or {}),
            timeout=(CONNECT_TIMEOUT_S, self.timeout_s),
            stream=True,
            **self.request_options(),
            **options,
        )

    def text(self, url: str, **options: Any) -> str:
        """Fetch a short reply, within `with_retries`."""
        with self.open(url, **options) as reply:
            body = _start_of(reply, MAX_TEXT_BYTES)
        if len(body) > MAX_TEXT_BYTES:
            raise self.refusal(f"sent more than {MAX_TEXT_BYTES >> 20} MB where a short reply was due")
        if not body.strip():
            raise RetryableError("sent an empty reply")
        return body.decode("utf-8-sig", "replace")

    def json(self, url: str, **options: Any) -> Any:
        """Fetch JSON, within `with_retries`."""
        text = self.text(url, **options)
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise RetryableError(f"sent something other than whole JSON{quoted(text)}") from None

    def with_retries(self, attempt: Callable[[], _Result], bytes_saved: Callable[[], int] = lambda: 0) -> _Result:
        """Call `attempt` until it succeeds or has had all its tries. The count restarts when `bytes_saved` grows."""
        pauses_s, most_saved = list(PAUSES_S), 0
        while True:
            try:
                return attempt()
            except (RetryableError, requests.RequestException) as error:
                failure = error if isinstance(error, RetryableError) else self._as_retryable(error)
                if failure.pause_s > MAX_PAUSE_S:
                    raise self._failure(f"{failure}, and asks for a wait of {failure.pause_s:,.0f} s") from error
                if bytes_saved() > most_saved:
                    pauses_s, most_saved = list(PAUSES_S), bytes_saved()
                if not pauses_s:
                    kind = QueryFailedError if failure.may_be_the_query else ServiceError
                    raise self._failure(f"{failure}, on the last of {len(PAUSES_S) + 1} tries", kind) from error
            pause_s = max(pauses_s.pop(0), failure.pause_s)
            progress.note(f"{self} {failure}. Trying again in {pause_s:.0f} s.")
            time.sleep(pause_s)

    def refusal(self, what_it_did: str) -> ServiceError:
        """Return the error for an answer that asking again would not change."""
        return ServiceError(f"{self} {what_it_did}. Check the server's address, which {self.option} sets.")

    def _failure(self, what_it_did: str, kind: type[ServiceError] = ServiceError) -> ServiceError:
        return kind(f"{self} {what_it_did}. Try again later, or name another server with {self.option}.")

    def _as_retryable(self, error: requests.RequestException) -> RetryableError:
        if isinstance(error, requests.exceptions.SSLError):
            return RetryableError("could not be reached securely (its certificate or TLS set-up was refused)")
        if isinstance(error, requests.exceptions.ProxyError):
            return RetryableError("could not be reached through the system's proxy")
        if isinstance(error, requests.TooManyRedirects):
            return RetryableError("redirects in a circle")
        # requests reports silence within a body, and a hang-up before one, as plain ConnectionErrors.
        if isinstance(error, requests.Timeout) or "timed out" in str(error):
            is_connected = not isinstance(error, requests.ConnectTimeout)
            return RetryableError("did not answer in time", may_be_the_query=is_connected)
        if isinstance(error, requests.exceptions.ChunkedEncodingError) or "aborted" in str(error):
            return RetryableError("cut the connection")
        if isinstance(error, requests.ConnectionError):
            return RetryableError("could not be reached (is this machine online?)")
        return RetryableError("sent a reply that cannot be read")

    def _check(self, reply: requests.Response, **_options: object) -> None:
        is_page = reply.headers.get("Content-Type", "").startswith("text/html")
        if reply.is_redirect or (reply.ok and not is_page):
            return
        with reply:
            says = quoted(_start_of(reply, CHUNK_BYTES).decode("utf-8", "replace"))
        asked = reply.headers.get("Retry-After", "")
        pause_s = float(asked) if asked.isdecimal() else 0.0
        if reply.ok:
            raise RetryableError(f"sent a web page in place of data{says}")
        if reply.status_code == HTTPStatus.TOO_MANY_REQUESTS:
            raise RetryableError("has had too many requests (HTTP 429)", max(pause_s, BUSY_PAUSE_S))
        if reply.status_code >= HTTPStatus.INTERNAL_SERVER_ERROR or reply.status_code == HTTPStatus.REQUEST_TIMEOUT:
            raise RetryableError(
                f"is busy or out of order (HTTP {reply.status_code}){says}", pause_s, may_be_the_query=True
            )
        if reply.status_code in (HTTPStatus.BAD_REQUEST, HTTPStatus.REQUEST_URI_TOO_LONG):
            raise QueryFailedError(
                f"{self} refused the query (HTTP {reply.status_code}){says}. "
                f"Check the query, and the server's address, which {self.option} sets."
            )
        raise self.refusal(f"refused the request for {urlsplit(reply.url).path} (HTTP {reply.status_code}){says}")


def quoted(markup: str) -> str:
    """Return the start of what a server said, as `: "words"` to end a message with, or nothing if it said nothing."""
    words = plain(unescape(re.sub(r"(?is)<(head|script|style)\b.*?</\1>|<[^>]*>", " ", markup[:8000])))
    return f': "{words[:300]}"' if words else ""


def plain(text: object) -> str:
    """Return a server's text on one line, without the control characters that a terminal would obey."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(text)).split())


def _start_of(reply: requests.Response, enough_bytes: int) -> bytearray:
    body = bytearray()
    for chunk in reply.iter_content(CHUNK_BYTES):
        body += chunk
        if len(body) > enough_bytes:
            break
    return body


def _host(url: object) -> str:
    """Return the host of a web address, or "" if it is none."""
    if not isinstance(url, str):
        return ""
    try:
        parts = urlsplit(url)
        return (parts.hostname or "") if parts.scheme in ("http", "https") and parts.port != 0 else ""
    except ValueError:
        return ""


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
