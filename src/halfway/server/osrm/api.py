"""Read a request to OSRM's API, and choose the service that answers it."""

from collections.abc import Callable
from enum import Enum

from halfway.server.maps import ServedMap
from halfway.server.messages import Reply, RequestError


class Effort(Enum):
    """How long a request may take."""

    INSTANT = "about a millisecond, which is less than handing it to a thread costs others"
    SMALL = "up to some tenths of a second"
    LARGE = "longer"


def osrm_job(served: ServedMap, path: bytes, query: bytes) -> tuple[Effort, Callable[[], Reply]]:
    raise RequestError("InvalidUrl", "Nothing is served at this address.")
