"""OSRM's Annotation object: the length, time and OSM nodes of each segment of a leg."""

from collections.abc import Collection
from typing import Any

import numpy as np

from halfway.routing.graph import units
from halfway.routing.graph.routing_graph import EdgeCosts
from halfway.routing.graph.time_shares import share_of_time
from halfway.routing.legs import Leg
from halfway.routing.snapping.nearby import positions
from halfway.server.osrm.roads import OsrmRoads
from halfway.support import geo
from halfway.support.arrays import Floats, Int64s, row_of_each


def annotation(roads: OsrmRoads, leg: Leg, drawn: tuple[Floats, Int64s], names: Collection[str]) -> dict[str, Any]:
    """Return the lists with these names. As in OSRM, the segments' times leave out those of turns."""
    (line, first), costs = drawn, roads.router.roads.graph.costs
    piece = row_of_each(first)
    apart_m = geo.distance_m(line[:-1, 1], line[:-1, 0], line[1:, 1], line[1:, 0]) + 1e-9
    share = apart_m / np.add.reduceat(apart_m, first[:-1])[piece]
    distance_m = _parts(units.distance_m(leg.extra_weight)[piece] * share, 2)
    duration_s = _parts(_seconds_without_turns(costs, leg)[piece] * share, 3)
    found: dict[str, Any] = {"distance": distance_m, "duration": duration_s}
    found["weight"] = distance_m if costs.by_length else duration_s
    found["speed"] = np.divide(distance_m, duration_s, out=np.zeros(len(piece)), where=duration_s > 0).round(1)
    if "nodes" in names:
        found["nodes"] = roads.point_osm_id[_points(leg, first)]
    if "datasources" in names:
        found["datasources"] = np.isin(leg.edge_key, roads.traffic_edge_keys).astype(np.int8)[piece]
    source_names = ["profile", "traffic"] if len(roads.traffic_edge_keys) else ["profile"]
    metadata = {"metadata": {"datasource_names": source_names}} if "datasources" in names else {}
    return {name: found[name] for name in names} | metadata


def _parts(amounts: Floats, decimals: int) -> Floats:
    """Return amounts rounded so that their sum stays the same."""
    rounded: Floats = np.diff(np.cumsum(amounts).round(decimals), prepend=0).round(decimals)
    return rounded


def _seconds_without_turns(costs: EdgeCosts, leg: Leg) -> Floats:
    start, stop = (share_of_time(costs, leg.edge_key, np.abs((leg.edge_key & 1) - at)) for at in (leg.start, leg.stop))
    milliseconds = np.rint(np.abs(stop - start) * np.maximum(costs.duration_ms[leg.edge_key], 0))
    seconds: Floats = np.minimum(milliseconds / 1000, units.duration_s(leg.extra_weight))
    return seconds


def _points(leg: Leg, first: Int64s) -> Int64s:
    """Return the streets' point for each point of the leg's line. A snap stands for the far end of its segment."""
    lowest = positions(leg.shapes, leg.edge_key >> 1, np.minimum(leg.start, leg.stop))[1]
    is_whole_start = np.minimum(leg.start, leg.stop) == 0  # An edge may begin with a segment of no length.
    lowest[is_whole_start] = leg.shapes.first_point[leg.edge_key[is_whole_start] >> 1]
    direction = np.where(leg.start > leg.stop, -1, 1)
    begins_at = lowest + np.diff(first) * (direction < 0)
    piece = np.append(row_of_each(first), len(lowest) - 1)
    points: Int64s = begins_at[piece] + direction[piece] * (np.arange(len(piece)) - first[piece])
    return points
