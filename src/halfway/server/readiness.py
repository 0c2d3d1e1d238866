"""Build all that requests need before the first one comes."""

from collections.abc import Sequence

from halfway.network.engine import Engine
from halfway.server.maps import ServedMap
from halfway.server.osrm import warming
from halfway.server.page import endpoints
from halfway.support import progress

_PAIRS_EXPECTED = 2_000_000  # These repay all the labels of a city, and those at the top of a country's hierarchy.


def ready_map(engines: Sequence[Engine]) -> ServedMap:
    """Return the engines as a served map, with their indexes built and their kernels compiled."""
    for engine in engines:
        engine.build_stored_indexes()
        engine.router.searcher.prepare(_PAIRS_EXPECTED)
    served = ServedMap(engines)
    with progress.task("Getting ready to serve"):
        warming.warm_up(served)
        endpoints.warm_up(served)
    return served
