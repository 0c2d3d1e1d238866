"""The service `table`: the times and distances from some coordinates to others."""

from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from halfway.server.limits import MOST_TABLE_CELLS
from halfway.server.messages import RequestError
from halfway.server.osrm.request import OsrmRequest
from halfway.server.osrm.roads import OsrmRoads
from halfway.server.osrm.waypoints import snap, wants_waypoints, waypoints_of
from halfway.support import geo
from halfway.support.arrays import Int64s

_CELLS_AT_ONCE = 10_000  # Writing JSON holds the interpreter, for which other requests wait.
_FACTORS = 1e-6, 1e6


def table(roads: OsrmRoads, request: OsrmRequest) -> dict[str, Any]:
    sources, destinations = rows_and_columns(request)
    speed_ms, scale = _factor(request, "fallback_speed"), _factor(request, "scale_factor")
    snaps = snap(roads, request)
    distance_m, duration_s = roads.router.matrix(snaps.take(sources), snaps.take(destinations))
    waypoints = waypoints_of(roads, request, snaps)
    reply: dict[str, Any] = {}
    if speed_ms is not None:
        is_snapped = request.options.get("fallback_coordinate") == "snapped"
        lon, lat = np.transpose([at["location"] for at in waypoints]) if is_snapped else (request.lon, request.lat)
        cells = row, column = np.nonzero(np.isnan(duration_s))
        start, end = sources[row], destinations[column]
        distance_m[cells] = geo.distance_m(lat[start], lon[start], lat[end], lon[end]).round(2)
        duration_s[cells] = (distance_m[cells] / speed_ms).round(3)
        reply["fallback_speed_cells"] = _rows_json(np.column_stack(cells))
    if "duration" in (wanted := request.options.get("annotations", "duration")):
        reply["durations"] = _rows_json(duration_s if scale is None else (duration_s * scale).round(3))
    if "distance" in wanted:
        reply["distances"] = _rows_json(distance_m)
    if wants_waypoints(request):
        reply["sources"] = [waypoints[row] for row in sources.tolist()]
        reply["destinations"] = [waypoints[row] for row in destinations.tolist()]
    return reply


def rows_and_columns(request: OsrmRequest) -> tuple[Int64s, Int64s]:
    """Return which coordinates are the sources, and which the destinations."""
    rows, columns = (np.array(request.indices(name) or range(len(request))) for name in ("sources", "destinations"))
    if len(rows) * len(columns) > MOST_TABLE_CELLS:
        raise RequestError(
            "TooBig",
            f"The table has {len(rows):,} x {len(columns):,} cells, and the most is {MOST_TABLE_CELLS:,}. "
            "Ask for some of the sources at a time, or use `halfway matrix`.",
        )
    return rows, columns


def _factor(request: OsrmRequest, name: str) -> float | None:
    if name not in request.options:
        return None
    if not _FACTORS[0] <= (factor := float(request.options[name])) <= _FACTORS[1]:
        raise RequestError("InvalidOptions", f"{name} is {factor:g}. Give a number above 0, up to a million.")
    return factor


def _rows_json(rows: NDArray[Any]) -> orjson.Fragment:
    at_once = 1 + _CELLS_AT_ONCE // rows.shape[1]
    blocks = (rows[start : start + at_once] for start in range(0, len(rows), at_once))
    parts = [orjson.dumps(block, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1] for block in blocks]
    return orjson.Fragment(b"".join((b"[", b",".join(parts), b"]")))
