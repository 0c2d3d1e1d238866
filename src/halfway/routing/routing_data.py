"""Everything that routing derives from the streets and a profile, short of the hierarchy."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from halfway.errors import InputError
from halfway.model.extract import Extract, Options, Weight
from halfway.model.streets import Streets
from halfway.profiles.costs.avoidance import is_of_kinds
from halfway.profiles.costs.street_costs import street_costs
from halfway.profiles.costs.stretches import parted_at
from halfway.profiles.profile import Profile
from halfway.routing.graph.routing_graph import EdgeCosts, RoutingGraph, adjacency_of, build_graph
from halfway.routing.graph.shapes import bearings, shapes_of
from halfway.routing.guidance.steps import Junctions, junctions_of
from halfway.routing.snapping.grades import grade_edges
from halfway.routing.snapping.rtree import SnapIndex, build_tree
from halfway.support import progress
from halfway.support.arrays import CompressedInts, Int32s, Int64s

_Record = TypeVar("_Record", RoutingGraph, EdgeCosts)


@dataclass(frozen=True, eq=False)
class RoutingData:
    """The routing graph, with what snapping and instructions read. It shares the streets' own arrays."""

    weight: Weight
    undirected: bool
    graph: RoutingGraph
    snap_index: SnapIndex
    junctions: Junctions


def build_routing_data(
    extract: Extract,
    profile: Profile,
    options: Options,
    base: RoutingData | None = None,
    excluded: Collection[str] = (),
) -> RoutingData:
    """Return the routing data of an extract under its scenario. What no scenario changes is shared with `base`.

    Roads of the `excluded` kinds are closed. They still make junctions, so the other roads keep their times.
    """
    with progress.task("Joining up the streets"):
        costs = street_costs(extract.streets, profile, extract.scenario)
        is_open = costs.is_usable
        if excluded:
            is_open = is_open & ~is_of_kinds(extract.streets, profile, excluded)
            costs = costs._replace(duration_s=np.where(is_open[:, None], costs.duration_s, np.inf))
        if not is_open.any():
            raise InputError(f"No road of the map is open in the mode {profile.mode}. Close less, or use a larger map.")
        streets = parted_at(extract.streets, costs.blocked_edge_key)
        if base is None:
            shapes = shapes_of(streets)
            tree, bearing = build_tree(shapes), bearings(shapes)
        else:
            tree, shapes, bearing = base.snap_index.tree, base.snap_index.shapes, base.junctions.bearing
        is_joined_alike = base is not None and np.array_equal(base.graph.adjacency.starts_at, streets.ends.ravel())
        adjacency = base.graph.adjacency if base is not None and is_joined_alike else adjacency_of(streets)
        graph = build_graph(streets, adjacency, bearing, costs, options.weight, options.undirected)
        graph = graph if base is None else _sharing_equal_arrays(graph, base.graph)
        snap_index = SnapIndex(tree, shapes, grade_edges(streets, graph, is_open), streets.name)
        junctions = junctions_of(streets, graph, bearing, costs.is_pushed)
        return RoutingData(options.weight, options.undirected, graph, snap_index, junctions)


def _sharing_equal_arrays(own: _Record, base: _Record) -> _Record:
    """Return a graph, or its costs, with the base's own arrays wherever the two have equal ones."""

    def shared(part: Any, of_base: Any) -> Any:
        if isinstance(part, EdgeCosts):
            return _sharing_equal_arrays(part, of_base)
        return of_base if isinstance(part, np.ndarray) and np.array_equal(part, of_base) else part

    return type(own)(*map(shared, own, base))


def streets_as_joined(streets: Streets, roads: RoutingData) -> Streets:
    """Return the streets with the graph's junctions, to which a barrier that is closed for now adds one."""
    first_out, _, starts_at = roads.graph.adjacency
    if len(first_out) - 1 == streets.junction_count:
        return streets
    ids = _JoinedIds(count=len(first_out) - 1, streets=streets, starts_at=starts_at)
    return replace(streets, junction_ids=ids, ends=starts_at.reshape(-1, 2))


@dataclass(frozen=True, eq=False, kw_only=True)
class _JoinedIds(CompressedInts):
    """The OSM ids of a graph's junctions, worked out from those of its streets if they are ever read."""

    streets: Streets
    starts_at: Int32s

    def values(self) -> Int64s:
        osm_id = np.zeros(self.count, np.int64)
        osm_id[self.starts_at] = self.streets.junction_osm_id[self.streets.ends.ravel()]
        return osm_id
