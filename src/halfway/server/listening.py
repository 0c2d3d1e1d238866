"""Take a port, and answer on it until told to stop."""

import errno
import os
import socket
from collections.abc import Sequence
from typing import TYPE_CHECKING

from halfway.errors import InputError
from halfway.server import limits
from halfway.server.origins import OriginPolicy, is_loopback

if TYPE_CHECKING:
    from halfway.server.maps import ServedMap

_KEEP_ALIVE_S = 10
_BACKLOG = 2048


def bound_socket(host: str, port: int) -> socket.socket:
    """Return a socket that has the port but accepts nobody yet. Port 0 is any that is free."""
    try:
        addresses = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"Cannot listen on {host!r}. Give an address of this machine, such as 127.0.0.1.") from None
    family, kind, protocol, _, address = min(addresses, key=lambda found: found[0] != socket.AF_INET)
    bound = socket.socket(family, kind, protocol)
    try:
        if os.name != "nt":  # It allows a restart at once. On Windows it would allow taking another program's port.
            bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        bound.bind(address)
    except OSError as error:
        bound.close()
        raise _cannot_listen(error, host, port) from None
    return bound


class HttpServer:
    """Listens on a bound socket from the moment that it is made, and answers while `run` runs."""

    def __init__(self, served: "ServedMap", bound: socket.socket, allowed_origins: Sequence[str] = ()) -> None:
        import uvicorn

        from halfway.server.app import Application
        from halfway.server.connections import LimitedProtocol

        host, port = bound.getsockname()[:2]
        self.is_local = is_loopback(host)
        shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        self.url = f"http://{f'[{shown}]' if ':' in shown else shown}:{port}"
        self._socket, self._app = bound, Application(served, OriginPolicy(allowed_origins, self.is_local))
        config = uvicorn.Config(
            self._app,
            http=LimitedProtocol,
            ws="none",
            lifespan="off",
            interface="asgi3",
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            backlog=_BACKLOG,
            timeout_keep_alive=_KEEP_ALIVE_S,
            timeout_graceful_shutdown=limits.SHUTDOWN_PATIENCE_S,
        )
        config.load()
        self._server = uvicorn.Server(config)
        try:
            bound.listen(_BACKLOG)
        except OSError as error:  # Another server was loading its map at the same time.
            raise _cannot_listen(error, host, port) from None

    def run(self) -> None:
        """Answer until `stop` is called, or on the main thread until SIGINT or SIGTERM."""
        try:
            self._server.run([self._socket])
        finally:
            self._app.close()

    def stop(self) -> None:
        """Take no more requests, and let those in hand finish."""
        self._server.should_exit = True


def _cannot_listen(error: OSError, host: str, port: int) -> InputError:
    if error.errno == errno.EADDRINUSE:
        return InputError(f"Port {port} is in use on {host}. Stop the program that has it, or choose another --port.")
    if error.errno == errno.EADDRNOTAVAIL:
        return InputError(f"{host} is not an address of this machine. Use --host 127.0.0.1, or 0.0.0.0 for all.")
    return InputError(f"Cannot listen on {host}, port {port}: {error.strerror}. Choose a --port above 1023.")
