"""Keep other sites' pages from calling the server through the user's browser, unless the user allows them."""

import ipaddress
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from halfway.errors import InputError
from halfway.server.messages import RequestError, quoted

_ORIGIN = re.compile(r"(https?)://([a-z0-9._-]+|\[[0-9a-f:.]+\])(:[0-9]{1,5})?/?")
_USUAL_PORTS = {"http": ":80", "https": ":443"}
_PORT = re.compile(r":[0-9]*$")


def checked_origins(origins: Iterable[str]) -> list[str]:
    """Return the origins that the user allows, written as browsers write them."""
    checked = []
    for origin in origins:
        if match := _ORIGIN.fullmatch(origin.strip().lower()):
            scheme, host, port = match.groups("")
            checked.append(f"{scheme}://{host}{'' if port == _USUAL_PORTS[scheme] else port}")
        elif origin in ("*", "null"):
            checked.append(origin)
        else:
            raise InputError(
                f"Cannot allow {origin!r}: an origin is a scheme, a host and perhaps a port, with no path, "
                "such as http://localhost:8080. '*' allows every site."
            )
    return checked


@lru_cache(64)
def is_loopback(host: str) -> bool:
    """Return whether a name or an address can only mean this machine."""
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"


class OriginPolicy:
    """Decides by a request's headers whether a page of another site has sent it."""

    def __init__(self, allowed: Sequence[str], listens_on_loopback: bool) -> None:
        self.allowed = list(allowed)
        self._allows_all = "*" in allowed
        self._checks_host = listens_on_loopback and not self._allows_all
        self._allowed_hosts = {_PORT.sub("", origin.partition("://")[2]) for origin in allowed}

    def check(self, headers: dict[bytes, bytes]) -> None:
        """Refuse a request that is not allowed."""
        host = headers.get(b"host", b"localhost").decode("latin-1").lower()
        # Another site can point its own name at 127.0.0.1. Its requests then look like our page's, but for that name.
        if self._checks_host and not is_loopback(name := _PORT.sub("", host)) and name not in self._allowed_hosts:
            raise _forbidden(f"This server answers at localhost, not at {quoted(host)}", "the address of your proxy")
        if self._allows_all:
            return
        site = headers.get(b"sec-fetch-site")
        if b"origin" in headers:
            origin = headers[b"origin"].decode("latin-1")
            if origin not in self.allowed and origin.partition("://")[2] != host and site != b"same-origin":
                raise _forbidden(f"Pages from {quoted(origin)} may not call this server", "that origin")
        elif site in (b"cross-site", b"same-site") and headers.get(b"sec-fetch-dest") != b"document":
            raise _forbidden("Pages of other sites may not embed this server's replies", "'*'")


def _forbidden(cause: str, allowed: str) -> RequestError:
    return RequestError("Forbidden", f"{cause}. To allow that, start it with --allow-origin and {allowed}.", 403)
