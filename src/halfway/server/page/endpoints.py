"""The endpoints of the page, of addresses and of isochrones."""

from halfway.server.maps import Endpoint, ServedMap

ENDPOINTS: dict[str, Endpoint] = {}


def warm_up(served: ServedMap) -> None:
    """Do each kind of work once, so that no request waits for the compiler."""
