"""Snap a request's coordinates as its options say, and describe the snaps as OSRM's Waypoint objects."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from halfway.routing.snapping.nearby import LEFT, RIGHT, NearbySegment, SegmentFilter, positions
from halfway.routing.snapping.snaps import COORDINATES, Snaps
from halfway.routing.via import HAIR
from halfway.search.arcs import NONE
from halfway.server.messages import RequestError
from halfway.server.osrm.request import OsrmRequest
from halfway.server.osrm.roads import OsrmRoads
from halfway.support import geo

_SNAPPING_OPTIONS = frozenset(("radiuses", "bearings", "approaches", "snapping"))


def snap(roads: OsrmRoads, request: OsrmRequest) -> Snaps:
    """Return each coordinate's snap, which is the library's unless an option says otherwise."""
    if _SNAPPING_OPTIONS.isdisjoint(request.options):
        snaps = roads.router.snap(request.lat, request.lon)
    else:
        snaps = _snap_with_options(roads, request)
    if NONE in (edges := snaps.edge[:, 0].tolist()):
        raise no_segment(roads, request, edges.index(NONE))
    return snaps


def segment_filters(roads: OsrmRoads, request: OsrmRequest) -> list[SegmentFilter]:
    """Return what `radiuses`, `bearings` and `approaches` ask of each coordinate's road."""
    curb = LEFT if roads.keeps_left else RIGHT
    columns = radiuses_m(request, roads.router.max_snap_m), *map(request.by_coordinate, ("bearings", "approaches"))
    return [
        SegmentFilter(radius_m, *_bearing_and_range(bearing), {"curb": curb, "opposite": -curb}.get(approach, 0))
        for radius_m, bearing, approach in zip(*columns, strict=True)
    ]


def radiuses_m(request: OsrmRequest, default_m: float) -> list[float]:
    """Return each coordinate's radius. OSRM takes -1 for unlimited too."""
    texts = request.by_coordinate("radiuses")
    radiuses = [math.inf if text in ("unlimited", "-1") else float(text or default_m) for text in texts]
    if min(radiuses) < 0:
        raise RequestError("InvalidOptions", "radiuses has a negative number. Give metres, or unlimited.")
    return radiuses


def no_segment(roads: OsrmRoads, request: OsrmRequest, row: int) -> RequestError:
    """Return the error for a coordinate with no road. VROOM reads the coordinate's number from its first words."""
    lat, lon, wanted = request.lat.item(row), request.lon.item(row), segment_filters(roads, request)[row]
    within = f" within {geo.in_words_m(wanted.within_m)}" if wanted.within_m < math.inf else ""
    cause = f"no road{' with its bearing' if wanted.bearing_range < 180 else ''} is{within or ' there'}"
    remedy = "Check it, or allow more with radiuses."
    if abs(lon) <= 90 and roads.router.snap(np.array([lon]), np.array([lat])).found[0]:
        remedy = f"Longitude comes first. Did you mean {lat:.10g},{lon:.10g}?"
    return RequestError("NoSegment", f"Could not find a matching segment for coordinate {row}: {cause}. {remedy}")


def waypoints_of(roads: OsrmRoads, request: OsrmRequest, snaps: Snaps) -> list[dict[str, Any]]:
    """Return a Waypoint for each snap."""
    edge = snaps.edge[:, 0]
    locations = positions(roads.router.roads.snap_index.shapes, edge, snaps.fraction[:, 0])[0].round(6).tolist()
    names, hint = roads.router.streets.name.take(edge).tolist(), hint_of(request)
    return [
        {"location": location, "name": roads.text(name), "distance": snap_m, **hint}
        for location, name, snap_m in zip(locations, names, snaps.snap_m[:, 0].tolist(), strict=True)
    ]


def hint_of(request: OsrmRequest) -> dict[str, str]:
    """Return a Waypoint's hint. It is empty, since snapping again is as quick as reading a hint would be."""
    return {} if request.options.get("generate_hints") == "false" else {"hint": ""}


def wants_waypoints(request: OsrmRequest) -> bool:
    return request.options.get("skip_waypoints") != "true"


def _bearing_and_range(text: str) -> tuple[float, float]:
    bearing, within = map(float, (text or "0,180").split(","))
    if not (0 <= bearing <= 360 and 0 <= within <= 180):
        raise RequestError("InvalidOptions", f"bearings has {text}. A bearing is 0 to 360, and its range 0 to 180.")
    return bearing, within


def _snap_with_options(roads: OsrmRoads, request: OsrmRequest) -> Snaps:
    filters, shape = segment_filters(roads, request), (len(request), 2)
    snaps = Snaps(np.empty(shape, np.int32), np.empty(shape), np.empty(shape), np.zeros(shape, np.uint8))
    radius_m = np.array([wanted.within_m for wanted in filters])
    for within_m in set(radius_m.tolist()):
        rows = np.flatnonzero(radius_m == within_m)
        street = np.full(len(rows), COORDINATES, np.int32)
        some = roads.router.snapper.snap(request.lat[rows], request.lon[rows], street, within_m)
        snaps.edge[rows], snaps.fraction[rows], snaps.snap_m[rows] = some.edge, some.fraction, some.snap_m
    takes_any = request.options.get("snapping") == "any"
    for row, wanted in enumerate(filters):
        lat, lon = request.lat.item(row), request.lon.item(row)
        if takes_any or wanted.bearing_range < 180:
            found = (roads.any_road if takes_any else roads.linked_road).nearest(lat, lon, 1, wanted)
            snaps.edge[row] = NONE
            if found:
                _move(snaps, row, 0, found[0])
        elif wanted.side:
            for column, edge in enumerate(snaps.edge[row].tolist()):
                on_its_edge = wanted._replace(within_m=snaps.snap_m.item(row, column) + 0.01, edge=edge)
                for segment in roads.any_road.nearest(lat, lon, 1, on_its_edge) if edge != NONE else ():
                    _move(snaps, row, column, segment)
    return snaps if np.any(snaps.barred) else replace(snaps, barred=None)


def _move(snaps: Snaps, row: int, column: int, segment: NearbySegment) -> None:
    assert snaps.barred is not None
    fraction = min(max(segment.fraction, HAIR), 1 - HAIR) if segment.barred else segment.fraction
    snaps.edge[row, column], snaps.fraction[row, column] = segment.edge, fraction
    snaps.snap_m[row, column], snaps.barred[row, column] = segment.snap_m, segment.barred
