"""The service `route`: the best way through coordinates in their order, and other ways between two."""

from itertools import pairwise
from typing import Any

from halfway.routing.planning.alternatives import alternative_legs
from halfway.routing.via import joined, legs_straight_on, legs_through
from halfway.server.limits import MOST_ALTERNATIVES
from halfway.server.messages import RequestError
from halfway.server.osrm.request import OsrmRequest
from halfway.server.osrm.roads import OsrmRoads
from halfway.server.osrm.routes import route_object, stops_of
from halfway.server.osrm.waypoints import snap, wants_waypoints, waypoints_of


def route(roads: OsrmRoads, request: OsrmRequest) -> dict[str, Any]:
    router, others, waypoints = roads.router, alternatives_wanted(request), request.waypoints()
    snaps, legs = legs_through(snap(roads, request), router.leg_of_row)
    if (row := len(legs)) < len(request) - 1:
        raise RequestError(
            "NoRoute",
            f"No road that may be used leads from coordinate {row} to coordinate {row + 1}. "
            "Try another profile, fewer restrictions, or a map that covers more.",
        )
    if request.options.get("continue_straight") == "true":
        if (straight := legs_straight_on(router, snaps, legs)) is None:
            raise RequestError("NoRoute", "The route must turn round at a stop. Ask with continue_straight=false.")
        legs = straight
    stops, ways = stops_of(request, snaps), [legs]
    if others and len(request) == 2:
        ends = snaps.take(slice(1)), snaps.take(slice(1, 2))
        ways = [[leg] for leg in alternative_legs(router, *ends, legs[0], 1 + others)]
    elif waypoints is not None:
        waypoints = sorted(set(waypoints))
        stops, ways = [stops[row] for row in waypoints], [[joined(legs[a:b]) for a, b in pairwise(waypoints)]]
    reply: dict[str, Any] = {"routes": [route_object(roads, request, way, stops) for way in ways]}
    if wants_waypoints(request):
        reply["waypoints"] = waypoints_of(roads, request, snaps)
    return reply


def alternatives_wanted(request: OsrmRequest) -> int:
    """Return how many routes besides the best are asked for."""
    text = request.options.get("alternatives", "false")
    count = 0 if text == "false" else 1 if text == "true" else int(text)
    if count > MOST_ALTERNATIVES:
        raise RequestError("TooBig", f"alternatives is {count}. Ask for at most {MOST_ALTERNATIVES}.")
    return count
