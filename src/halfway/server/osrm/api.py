"""Choose the service that answers a request to OSRM's API, and say how long it may take."""

from collections.abc import Callable
from functools import partial

from halfway.server.maps import ServedMap
from halfway.server.messages import Reply, json_reply
from halfway.server.osrm.request import OsrmRequest, read_request
from halfway.server.osrm.roads import roads_of
from halfway.server.osrm.services.match import match
from halfway.server.osrm.services.nearest import nearest
from halfway.server.osrm.services.route import alternatives_wanted, route
from halfway.server.osrm.services.table import rows_and_columns, table
from halfway.server.osrm.services.trip import trip
from halfway.server.osrm.waypoints import radiuses_m
from halfway.server.queues import Effort

_SERVICES = {"route": route, "table": table, "nearest": nearest, "trip": trip, "match": match}
# The most coordinates of a request that is instant, and of one that is small.
_SIZES = {"route": (3, 200), "table": (0, 500), "nearest": (1, 100), "trip": (0, 12), "match": (0, 100)}
_MOST_SMALL_CELLS = 50_000
_MOST_SMALL_WITHOUT_INDEX = 4
_WIDEST_SMALL_MATCH_M, _MOST_SMALL_WIDE_FIXES = 50, 10  # The wider a fix's radius, the more roads it may be on.


def osrm_job(served: ServedMap, path: bytes, query: bytes) -> tuple[Effort, Callable[[], Reply]]:
    """Check a request, and return the work of answering it. What is past a limit is refused here, before any queue."""
    request = read_request(path, query)
    return _effort(served, request), partial(_answer, served, request)


def _answer(served: ServedMap, request: OsrmRequest) -> Reply:
    engine = served.engine(request.profile, request.options.get("exclude", ""), is_strict=True)
    return json_reply({"code": "Ok", **_SERVICES[request.service](roads_of(engine), request)})


def _effort(served: ServedMap, request: OsrmRequest) -> Effort:
    engine, (most_instant, most_small) = served.engine(request.profile), _SIZES[request.service]
    has_alternatives = alternatives_wanted(request) > 0
    if "exclude" in request.options:
        most_instant, kept = 0, served.kept_engine(request.profile, request.options["exclude"])
        # All who ask for a graph wait while it is derived, and would fill the small queue's threads.
        if kept is None:
            most_small = 0
        elif not kept.has_hierarchy:
            most_small = 0 if has_alternatives else _MOST_SMALL_WITHOUT_INDEX
    if request.service == "match" and max(radiuses_m(request, 0)) > _WIDEST_SMALL_MATCH_M:
        most_small = min(most_small, _MOST_SMALL_WIDE_FIXES)
    if request.service == "table":
        rows, columns = rows_and_columns(request)
        if len(rows) * len(columns) > _MOST_SMALL_CELLS:
            return Effort.LARGE
    if len(request) > most_small:
        return Effort.LARGE
    is_plain = engine.has_hierarchy and not has_alternatives and not request.has_any("bearings")
    return Effort.INSTANT if is_plain and len(request) <= most_instant else Effort.SMALL
