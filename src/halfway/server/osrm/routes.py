"""Legs as OSRM's Route object, which the services route, trip and match all give."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from orjson import Fragment

from halfway.routing.graph import units
from halfway.routing.legs import Leg
from halfway.routing.snapping.snaps import Snaps
from halfway.server.osrm.annotations import annotation
from halfway.server.osrm.geometry import GEOMETRIES, line_json, simplified
from halfway.server.osrm.request import ANNOTATIONS, OsrmRequest
from halfway.server.osrm.roads import OsrmRoads
from halfway.server.osrm.steps import Stop


def route_object(roads: OsrmRoads, request: OsrmRequest, legs: Sequence[Leg], stops: Sequence[Stop]) -> dict[str, Any]:
    """Return the route of legs between stops, with the geometry, steps and annotations that the request asks for."""
    options = request.options
    overview, has_steps = options.get("overview", "simplified"), options.get("steps") == "true"
    units_per_degree, annotated = GEOMETRIES[options.get("geometries", "polyline")], options.get("annotations", "false")
    leg_objects, lines, total = [], [], 0
    for number, leg in enumerate(legs):
        total += (extra_weight := leg.total)
        leg_objects.append(found := {**_costs(roads, extra_weight), "summary": "", "steps": []})
        if overview == annotated == "false" and not has_steps:
            continue
        drawn = leg.drawn()
        if has_steps:
            steps, found["summary"] = roads.steps.steps(leg, drawn, stops[number], stops[number + 1], units_per_degree)
            found["steps"] = Fragment(steps)
        if annotated != "false":
            found["annotation"] = annotation(
                roads, leg, drawn, ANNOTATIONS if annotated == "true" else annotated.split(",")
            )
        if overview == "by_legs":
            found["geometry"] = Fragment(line_json(drawn[0], units_per_degree))
        lines.append(simplified(drawn[0]) if overview == "simplified" else drawn[0])
    route = {**_costs(roads, total), "weight_name": roads.weight_name, "legs": leg_objects}
    if overview in ("simplified", "full"):
        line = lines[0] if len(lines) == 1 else np.concatenate([lines[0], *(later[1:] for later in lines[1:])])
        route["geometry"] = Fragment(line_json(line, units_per_degree))
    return route


def stops_of(request: OsrmRequest, snaps: Snaps) -> list[Stop]:
    return list(zip(request.lat.tolist(), request.lon.tolist(), snaps.snap_m[:, 0].tolist(), strict=True))


def _costs(roads: OsrmRoads, extra_weight: int) -> dict[str, Any]:
    costs = {"distance": units.distance_m(extra_weight), "duration": units.duration_s(extra_weight)}
    costs["weight"] = costs[roads.weight_name]
    return costs
