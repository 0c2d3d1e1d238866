"""The service `match`: the routes that a trace of GPS fixes most probably took."""

from typing import Any

import numpy as np

from halfway.network.matching.traces import MatchedRows, match_rows
from halfway.routing.matching.model import DEFAULT_ACCURACY_M, WORST_ACCURACY_M, FixStatus
from halfway.routing.snapping.nearby import SegmentFilter
from halfway.server.messages import RequestError
from halfway.server.osrm.request import OsrmRequest
from halfway.server.osrm.roads import OsrmRoads
from halfway.server.osrm.routes import route_object
from halfway.server.osrm.waypoints import hint_of, radiuses_m, wants_waypoints
from halfway.support import geo
from halfway.support.arrays import Floats

_RIVALS_WITHIN_ACCURACIES, _MOST_RIVAL_SEGMENTS = 3, 32


def match(roads: OsrmRoads, request: OsrmRequest) -> dict[str, Any]:
    for name in ("bearings", "approaches"):
        if request.has_any(name):
            raise RequestError("InvalidOptions", f"match takes no {name}: the fixes give the direction. Leave it out.")
    waypoints, accuracy_m, time_s = request.waypoints(), _accuracies_m(request), _times_s(request)
    fix_columns = np.zeros(len(request), np.int64), request.lat, request.lon, time_s, accuracy_m
    rows = match_rows(roads.router, roads.mode, *fix_columns, splits_at_gaps=request.options.get("gaps") != "ignore")
    _check_matched(rows, waypoints)
    matched, matchings = rows.matched, []
    tracepoints: list[dict[str, Any] | None] = [None] * len(request)
    for part in range(matched.part_count):
        fixes = matched.fixes_of(part)
        ends = fixes if waypoints is None else fixes[np.isin(rows.row[fixes], waypoints)]
        columns = matched.fixes.lat, matched.fixes.lon, matched.placed.snap_m
        stops = list(zip(*(column[ends].tolist() for column in columns), strict=True))
        route = route_object(roads, request, matched.legs(part, ends), stops)
        matchings.append(route | {"confidence": matched.confidence.item(part)})
        index_of = {fix: index for index, fix in enumerate(ends.tolist())}
        for fix in fixes.tolist():
            place = {"matchings_index": part, "waypoint_index": index_of.get(fix), **hint_of(request)}
            tracepoints[rows.row[fix]] = _tracepoint(roads, rows, fix) | place
    return (
        {"matchings": matchings, "tracepoints": tracepoints} if wants_waypoints(request) else {"matchings": matchings}
    )


def _accuracies_m(request: OsrmRequest) -> Floats:
    accuracy_m = np.array(radiuses_m(request, DEFAULT_ACCURACY_M))
    if accuracy_m.max() > WORST_ACCURACY_M:
        raise RequestError(
            "TooBig", f"For match, radiuses are the usual errors of the fixes: at most {WORST_ACCURACY_M:g} metres."
        )
    return accuracy_m


def _times_s(request: OsrmRequest) -> Floats:
    time_s = np.array([float(text or "nan") for text in request.by_coordinate("timestamps")])
    if (earlier := np.flatnonzero(np.diff(time_s) < 0)).size:
        raise RequestError("InvalidValue", f"Timestamp {earlier[0] + 1} is before the one before. Sort the fixes.")
    return time_s


def _check_matched(rows: MatchedRows, waypoints: list[int] | None) -> None:
    status = rows.outcomes["status"]
    if (status == FixStatus.OFF_MAP).all():
        raise RequestError("NoSegment", "No road is near any coordinate. Longitude comes first; radiuses allow more.")
    if rows.matched.part_count == 0:
        raise RequestError("NoMatch", "No route that may be used fits the fixes. Check the profile and the timestamps.")
    if waypoints is not None and (rows.matched.part_count > 1 or (status[waypoints] != FixStatus.OK).any()):
        raise RequestError("NoMatch", "No one route passes all the waypoints. Ask without waypoints to see the parts.")


def _tracepoint(roads: OsrmRoads, rows: MatchedRows, fix: int) -> dict[str, Any]:
    """Return where a fix is on its route, and how many other edges are near enough to it to have been likely."""
    fixes, placed = rows.matched.fixes, rows.matched.placed
    edge = rows.matched.pieces.edge_key.item(placed.piece[fix]) >> 1
    near = SegmentFilter(_RIVALS_WITHIN_ACCURACIES * fixes.accuracy_m.item(fix))
    rivals = roads.any_road.nearest(fixes.lat.item(fix), fixes.lon.item(fix), _MOST_RIVAL_SEGMENTS, near)
    return {
        "location": [round(geo.wrap(placed.lon.item(fix)), 6), round(placed.lat.item(fix), 6)],
        "name": roads.text(roads.router.streets.name.item(edge)),
        "distance": round(placed.snap_m.item(fix), 2),
        "alternatives_count": len({segment.edge for segment in rivals} - {edge}),
    }
