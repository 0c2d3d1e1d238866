"""The service `nearest`: the segments of road nearest to a coordinate."""

from typing import Any

import numpy as np

from halfway.routing.snapping.nearby import NearbySegment
from halfway.routing.snapping.snaps import Snaps
from halfway.server.limits import MOST_NEAREST
from halfway.server.messages import RequestError
from halfway.server.osrm.request import OsrmRequest
from halfway.server.osrm.roads import OsrmRoads
from halfway.server.osrm.waypoints import no_segment, segment_filters, wants_waypoints, waypoints_of


def nearest(roads: OsrmRoads, request: OsrmRequest) -> dict[str, Any]:
    """For several coordinates, `waypoints` has a list or an error for each."""
    if (count := int(request.options.get("number", 1))) > MOST_NEAREST or count == 0:
        code = "TooBig" if count else "InvalidOptions"
        raise RequestError(code, f"number is {count}. Ask for 1 to {MOST_NEAREST} segments.")
    answers: list[Any] = []
    for row, wanted in enumerate(segment_filters(roads, request)):
        if segments := roads.any_road.nearest(request.lat.item(row), request.lon.item(row), count, wanted):
            answers.append(_waypoints(roads, request, segments))
        elif len(request) == 1:
            raise no_segment(roads, request, row)
        else:
            answers.append({"code": "NoSegment", "message": no_segment(roads, request, row).message})
    return {"waypoints": answers if len(request) > 1 else answers[0]} if wants_waypoints(request) else {}


def _waypoints(roads: OsrmRoads, request: OsrmRequest, segments: list[NearbySegment]) -> list[dict[str, Any]]:
    edge, _, _, fraction, snap_m = (np.array(column)[:, None] for column in zip(*segments, strict=True))
    waypoints = waypoints_of(roads, request, Snaps(edge, fraction, snap_m))
    for waypoint, segment in zip(waypoints, segments, strict=True):
        nodes = roads.point_osm_id[segment.point : segment.point + 2].tolist()
        waypoint["nodes"] = nodes[::-1] if segment.barred & 1 else nodes
    return waypoints
