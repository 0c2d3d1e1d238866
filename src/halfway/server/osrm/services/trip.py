"""The service `trip`: the coordinates in their best order."""

from typing import Any

import numpy as np

from halfway.routing.planning.tours import plan_tour
from halfway.routing.via import legs_through
from halfway.server.messages import RequestError
from halfway.server.osrm.request import OsrmRequest
from halfway.server.osrm.roads import OsrmRoads
from halfway.server.osrm.routes import route_object, stops_of
from halfway.server.osrm.waypoints import snap, wants_waypoints, waypoints_of

_MOST_NAMED = 10


def trip(roads: OsrmRoads, request: OsrmRequest) -> dict[str, Any]:
    is_round = request.options.get("roundtrip") != "false"
    first = 0 if request.options.get("source") == "first" else None
    last = len(request) - 1 if request.options.get("destination") == "last" else None
    if first is None and last is None and not is_round:
        raise RequestError("NotImplemented", "With roundtrip=false, give source=first, destination=last or both.")
    if is_round and None in (first, last):
        first = last = last or 0
    rows, left_out, snaps = plan_tour(roads.router, snap(roads, request), first, last)
    if left_out:
        raise _no_trip(left_out)
    along = [*rows, rows[0]] if is_round and first != last else rows
    _, legs = legs_through(snaps.without_fallbacks().take(np.array(along)), roads.router.leg_of_row)
    if len(legs) < len(along) - 1:
        raise _no_trip([along[len(legs)]])
    stops = stops_of(request, snaps)
    reply: dict[str, Any] = {"trips": [route_object(roads, request, legs, [stops[row] for row in along])]}
    if wants_waypoints(request):
        waypoints = enumerate(waypoints_of(roads, request, snaps))
        reply["waypoints"] = [at | {"trips_index": 0, "waypoint_index": rows.index(row)} for row, at in waypoints]
    return reply


def _no_trip(rows: list[int]) -> RequestError:
    named = ", ".join(map(str, rows[:_MOST_NAMED])) + (" and more" if len(rows) > _MOST_NAMED else "")
    return RequestError(
        "NoTrips", f"No road that may be used leads to these coordinates and on again: {named}. Leave them out."
    )
