"""Take a port. That comes before loading the map, so that a port in use is reported at once."""

import errno
import os
import socket

from halfway.errors import InputError

BACKLOG = 2048


def bound_socket(host: str, port: int) -> socket.socket:
    """Return a socket that has the port but accepts nobody yet. Port 0 is any that is free."""
    if not 0 <= port < 2**16:
        raise InputError(f"There is no port {port}. Give a number up to 65535.")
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


def listen(bound: socket.socket) -> None:
    try:
        bound.listen(BACKLOG)
    except OSError as error:  # Another server was loading its map at the same time.
        raise _cannot_listen(error, *bound.getsockname()[:2]) from None


def _cannot_listen(error: OSError, host: str, port: int) -> InputError:
    if error.errno == errno.EADDRINUSE:
        return InputError(f"Port {port} is in use on {host}. Stop the program that has it, or choose another --port.")
    if error.errno == errno.EADDRNOTAVAIL:
        return InputError(f"{host} is not an address of this machine. Use --host 127.0.0.1, or 0.0.0.0 for all.")
    return InputError(f"Cannot listen on {host}, port {port}: {error.strerror}. Choose a --port above 1023.")
