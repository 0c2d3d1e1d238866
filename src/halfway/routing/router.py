"""Trips between points, one or millions: snap them, join them to the graph, search, and read the result."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from halfway.model.place import Place
from halfway.model.streets import Streets
from halfway.routing.base_order import order_for
from halfway.routing.graph import units
from halfway.routing.graph.routing_graph import RoutingGraph, list_arcs, search_arcs
from halfway.routing.graph.time_shares import share_of_time
from halfway.routing.graph_with_snaps import GraphWithSnaps, unpenalised
from halfway.routing.guidance.instructions import InstructionBuilder
from halfway.routing.legs import Leg, LegSearch, PathLegs
from halfway.routing.routing_data import RoutingData
from halfway.routing.snapping.snaps import ANY_STREET, COORDINATES, Snapper, Snaps
from halfway.routing.snapping.virtual_edges import APPROACHES, ARRIVALS, DEPARTURES, VirtualEdgeBuilder, direct_span
from halfway.routing.trip_search import Point, TripSearch
from halfway.search.arcs import NONE, TOO_FAR, Arcs, backward_of
from halfway.search.dijkstra.unindexed import PAIRS_PER_SWEEP
from halfway.search.graph import Graph, Solver
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.searcher import Searcher
from halfway.search.weights import Scale
from halfway.support.arrays import Floats, Int32s, Int64s, group_by, row_of_each, take_rows
from halfway.support.threads import ScratchPool, in_parallel

_PAIRS_PER_TABLE_END = 5  # A row or a column of a table costs about as much as so many pairs.
_Number = TypeVar("_Number", np.int32, np.float64)


class JobSize(NamedTuple):
    """The pairs, or the rows and columns, of a whole job. They decide how much of an index it repays."""

    pairs: int = 0
    rows: int = 0
    columns: int = 0


class Trips(NamedTuple):
    """The numbers of pairs. They are NaN where there is no route, or no snap."""

    distance_m: Floats
    duration_s: Floats
    origin_snap_m: Floats
    destination_snap_m: Floats


class Reach(NamedTuple):
    """Piece i runs along edge_key[i], from the share start[i] of it to its end, between two times since setting off."""

    edge_key: Int32s
    start: Floats
    start_s: Floats
    end_s: Floats


class Router:
    """Answers trips between snaps on one routing graph. Safe to share between threads."""

    def __init__(self, streets: Streets, roads: RoutingData, hierarchy: Hierarchy | None, max_snap_m: float) -> None:
        self.streets, self.roads, self.max_snap_m = streets, roads, max_snap_m
        arcs = partial(_forward_and_backward, roads.graph)
        tie_bits = roads.graph.costs.tie_bits
        rule = units.extra_weight_rule(roads.weight, tie_bits)
        self.searcher = Searcher(roads.graph.node_count, arcs, hierarchy, rule)
        self.graph = Graph(self.searcher, Scale(units.DECIMALS[roads.weight], tie_bits), not roads.undirected)
        self.instruction_builder = InstructionBuilder(roads.junctions, streets)
        self.snapper, self.virtual_edges = Snapper(roads.snap_index), VirtualEdgeBuilder(roads.graph)
        self.path_legs = PathLegs(roads.graph, roads.snap_index.shapes)
        self._leg_searches = ScratchPool(partial(LegSearch, roads.graph, roads.snap_index.shapes, self.searcher))
        self.trip_searches = ScratchPool(lambda: TripSearch(self.snapper, self.max_snap_m, self._leg_searches.take()))

    def follow(self, base: "Router") -> None:
        """Share the working memory of a router of the same streets, and contract in its order if it has one."""
        self.searcher.workspaces = base.searcher.workspaces
        self.searcher.find_order = partial(_order_of_base, self.roads.graph, base)

    def snap(self, lat: Floats, lon: Floats, street: Int32s | None = None) -> Snaps:
        """Find each point's snap. One that is NaN, out of range or too far from every road is not `found`."""
        street = np.full(len(lat), COORDINATES, np.int32) if street is None else _own(street, np.int32)
        lat, lon = _own(lat, np.float64), _own(lon, np.float64)
        return self.snapper.snap(lat, lon, street, self.max_snap_m)

    def street_number(self, place: Place) -> int:
        """Return what `snap` takes as this place's street."""
        if place.precision == "coordinates":
            return COORDINATES
        return self.streets.texts.find(place.street, ANY_STREET) if place.street else ANY_STREET

    def point_of(self, place: Place) -> Point:
        return place.lat, place.lon, self.street_number(place)

    def off_map_messages(self, lat: Floats, lon: Floats) -> list[str]:
        """Say for each point how far the nearest road is, and what may have gone wrong."""
        from halfway.routing.off_map import off_map_messages

        messages = off_map_messages(self.snapper, _own(lat, np.float64), _own(lon, np.float64), self.max_snap_m)
        return list(messages.to_pylist())

    def expect(self, pairs: int = 0, rows: int = 0, columns: int = 0) -> None:
        """Build the index, or as much of it as so many pairs and a matrix of this size repay."""
        self.searcher.expect(pairs / PAIRS_PER_SWEEP + min(rows, columns), pairs + (rows + columns) // 2)

    def pairs(self, origins: Snaps, destinations: Snaps) -> Trips:
        weight, extra_weight = self._pairs(origins, destinations)
        snap_m = origins.snap_m[:, 0].copy(), destinations.snap_m[:, 0].copy()
        failed = np.flatnonzero(weight >= TOO_FAR)
        ends = origins.take(failed), destinations.take(failed)
        again = (ends[0].has_fallback | ends[1].has_fallback) & ends[0].found & ends[1].found
        if again.any():
            rows, fallbacks = failed[again], [snaps.take(again).at_fallbacks() for snaps in ends]
            weight[rows], extra_weight[rows] = self._pairs(*fallbacks)
            for column, snaps in zip(snap_m, fallbacks, strict=True):
                column[rows] = np.where(weight[rows] < TOO_FAR, snaps.snap_m[:, 0], column[rows])
        return Trips(*units.unpacked(weight, extra_weight), *snap_m)

    def matrix(self, origins: Snaps, destinations: Snaps) -> tuple[Floats, Floats]:
        """Return the distances and the durations, with a row for each origin."""
        weight, extra_weight = self._table(origins, destinations)
        movable, has_failed = origins.has_fallback, weight >= TOO_FAR
        for rows, columns in ((movable, destinations.found), (origins.found & ~movable, destinations.has_fallback)):
            block, failed = np.ix_(rows, columns), has_failed[rows].compress(columns, axis=1)
            if 0 < np.count_nonzero(failed) < _PAIRS_PER_TABLE_END * sum(failed.shape):
                row, column = (among.ravel()[places] for among, places in zip(block, np.nonzero(failed), strict=True))
                cells = origins.take(row).at_fallbacks(), destinations.take(column).at_fallbacks()
                weight[row, column], extra_weight[row, column] = self._pairs(*cells)
            elif failed.any():
                again = self._table(origins.take(rows).at_fallbacks(), destinations.take(columns).at_fallbacks())
                for sums, second in zip((weight, extra_weight), again, strict=True):
                    sums[block] = np.where(failed, second, sums[block])
        return units.unpacked(weight, extra_weight)

    def leg(self, origin: Snaps, destination: Snaps, solver: Solver = "auto") -> Leg | None:
        """Return the way between one snap and another, if there is one. Fallbacks are not tried."""
        if solver not in ("paper", "levels"):
            return self.leg_of_row(origin, destination, 0, solver)
        with_snaps = self.graph_with_snaps(origin, destination, for_paper=solver == "paper")
        path = with_snaps.graph._level_by_level(with_snaps.source, with_snaps.target, solver)
        return None if path is None else with_snaps.leg(path.nodes)

    def leg_of_row(self, origins: Snaps, destinations: Snaps, row: int, solver: Solver = "auto") -> Leg | None:
        """Return the same for one row's snaps, by an exact solver."""
        if origins.barred is not None or destinations.barred is not None:
            rows = slice(row, row + 1)
            return self._directed_leg(origins.take(rows), destinations.take(rows), solver)
        search = self._leg_searches.take()
        leg = search.find(origins, destinations, row, solver)
        self._leg_searches.give_back(search)
        return leg

    def trip(self, origin: Place, destination: Place, solver: Solver) -> tuple[Leg, float, float] | None:
        """Return the leg between two places and their `snap_m`, in one go; or None unless that is straightforward."""
        if solver in ("paper", "levels"):
            return None
        search = self.trip_searches.take()
        found = search.find(self.point_of(origin), self.point_of(destination), solver)
        self.trip_searches.give_back(search)
        return found

    def legs(self, origins: Snaps, destinations: Snaps) -> Iterator[Leg | None]:
        """Yield each pair's way, or None."""
        self.searcher.expect(len(origins) / PAIRS_PER_SWEEP, 0)
        for row, can_move in enumerate((origins.has_fallback | destinations.has_fallback).tolist()):
            leg = self.leg_of_row(origins, destinations, row)
            if leg is None and can_move:
                origin, destination = (
                    snaps.take(slice(row, row + 1)).at_fallbacks() for snaps in (origins, destinations)
                )
                leg = self.leg(origin, destination)
            yield leg

    def flows(self, origins: Snaps, destinations: Snaps, amounts: Floats | None = None) -> Floats:
        """Return for each edge the sum of the amounts of the trips that use it. Without `amounts`, each is 1."""
        weights = np.ones(len(origins)) if amounts is None else amounts

        def work(start: int, stop: int) -> Floats:
            trips, rows = np.zeros(self.streets.edge_count), slice(start, stop)
            for leg, amount in zip(self.legs(origins.take(rows), destinations.take(rows)), weights[rows], strict=True):
                if leg is not None and leg.extra_weight.any():
                    trips[leg.edge_key >> 1] += amount
            return trips

        self.searcher.expect(len(origins) / PAIRS_PER_SWEEP, 0)
        flows: Floats = np.sum(in_parallel(work, len(origins), 100), axis=0)
        return flows

    def reach(self, origin: Snaps) -> Reach:
        """Return the routed time from one snap along every directed edge that it reaches."""
        sources = self.virtual_edges.edges(origin, DEPARTURES)
        weight, extra_weight = self.searcher.unindexed.from_one(sources.arcs, 0, self._turns_by_edge_key)
        edge_key = np.flatnonzero(weight < TOO_FAR)
        start_s = units.duration_s(extra_weight[edge_key])
        start = np.zeros(len(edge_key))
        # The snap's own directed edges are under way from the start.
        own = sources.edge_key[: sources.arcs.first_out[1]]
        own, fraction = own[own != NONE], origin.fraction[0, 0]
        own_start = np.where(own & 1, 1 - fraction, fraction) * (0 < fraction < 1)
        edge_key, start = np.concatenate([own, edge_key]), np.concatenate([own_start, start])
        start_s = np.concatenate([np.zeros(len(own)), start_s])
        costs = self.roads.graph.costs
        end_s = start_s + (1 - share_of_time(costs, edge_key, start)) * (costs.duration_ms[edge_key] / 1000)
        return Reach(edge_key.astype(np.int32), start, start_s, end_s)

    def graph_with_snaps(self, origin: Snaps, destination: Snaps, *, for_paper: bool) -> GraphWithSnaps:
        """Return the graph with one pair's snaps as nodes."""
        ends = self.virtual_edges.both_ends(origin, destination, APPROACHES)
        direct = self.virtual_edges.direct_paths(origin, destination)
        return GraphWithSnaps(self.graph, self.roads, ends, (origin, destination), direct, for_paper=for_paper)

    def graph_without_penalties(self) -> Graph:
        """Return the graph with plain times, lengths or hops, in which private roads are open to all."""
        if not self.graph.directed and self.roads.weight != "hops":
            return self.graph
        arcs = self.searcher.forward
        weights = unpenalised(arcs.extra_weight, self.roads.weight)
        return self.graph._with_arcs(self.graph.node_count, row_of_each(arcs.first_out), arcs.head, weights)

    @cached_property
    def _turns_by_edge_key(self) -> Arcs:
        """A row for each directed edge: the nodes that lead into it, with the cost of getting to its start."""
        turns = list_arcs(self.roads.graph, turns_only=True)
        first, order = group_by(turns.edge_key, 2 * self.streets.edge_count)
        return Arcs(first.astype(np.int32), turns.tail[order], turns.weight[order], turns.extra_weight[order])

    def _directed_leg(self, origin: Snaps, destination: Snaps, solver: Solver) -> Leg | None:
        """Return the leg between snaps with barred directions, of which the quicker LegSearch knows nothing."""
        ends = self.virtual_edges.both_ends(origin, destination, APPROACHES)
        _, direct_weight, extra_weight, edge_key = map(
            np.ndarray.item, self.virtual_edges.direct_paths(origin, destination)
        )
        weight, nodes = self.searcher.path(ends[0].arcs, ends[1].arcs, 0, solver)
        shapes, fractions = self.roads.snap_index.shapes, (origin.fraction.item(0, 0), destination.fraction.item(0, 0))
        if direct_weight <= weight and direct_weight < TOO_FAR:
            return Leg.along_one(shapes, edge_key, *direct_span(edge_key, *fractions), extra_weight)
        return self.path_legs.leg(nodes, ends, *fractions) if len(nodes) else None

    def _endpoints(self, origins: Snaps, destinations: Snaps, kind: int = ARRIVALS) -> tuple[Arcs, Arcs]:
        sources, targets = self.virtual_edges.both_ends(origins, destinations, kind)
        return sources.arcs, targets.arcs

    def _pairs(self, origins: Snaps, destinations: Snaps) -> tuple[Int64s, Int64s]:
        weight, extra_weight = self.searcher.pairs(*self._endpoints(origins, destinations))
        rows = np.flatnonzero(self.virtual_edges.direct_paths(origins, destinations).is_shared)
        if len(rows):
            weight[rows], extra_weight[rows] = self._close_pairs(origins.take(rows), destinations.take(rows))
        return weight, extra_weight

    def _table(self, origins: Snaps, destinations: Snaps) -> tuple[Int64s, Int64s]:
        weight, extra_weight = self.searcher.table(*self._endpoints(origins, destinations))
        row_keys, column_keys = map(self.virtual_edges.sharing_keys, (origins, destinations))
        keys, numbers = np.unique(np.concatenate([row_keys, column_keys]), return_inverse=True)
        first, by_key = group_by(numbers[len(origins) :], len(keys))
        found = np.flatnonzero(origins.found)
        first_cell, cells = take_rows(first, numbers[found])
        rows, columns = found[row_of_each(first_cell)], by_key[cells]
        if len(rows):
            close = self._close_pairs(origins.take(rows), destinations.take(columns))
            weight[rows, columns], extra_weight[rows, columns] = close
        return weight, extra_weight

    def _close_pairs(self, origins: Snaps, destinations: Snaps) -> tuple[Int64s, Int64s]:
        """Answer pairs that share their edge or junction, for which arrivals are wrong and no search may be needed."""
        _, weight, extra_weight, _ = self.virtual_edges.direct_paths(origins, destinations)
        rows = np.flatnonzero(weight)
        if len(rows):
            ends = self._endpoints(origins.take(rows), destinations.take(rows), APPROACHES)
            round_weight, round_extra_weight = self.searcher.pairs(*ends)
            better = round_weight < weight[rows]
            weight[rows[better]], extra_weight[rows[better]] = round_weight[better], round_extra_weight[better]
        return weight, extra_weight


def _order_of_base(graph: RoutingGraph, base: Router) -> Hierarchy | None:
    index = base.searcher.index
    return None if index is None else order_for(graph, base.roads.graph, index.hierarchy)


def _forward_and_backward(graph: RoutingGraph) -> tuple[Arcs, Arcs]:
    forward = search_arcs(graph)
    return forward, backward_of(forward)


def _own(values: NDArray[Any], dtype: type[_Number]) -> NDArray[_Number]:
    """Return an array of the one type that kernels are compiled for."""
    is_fit = type(values) is np.ndarray and values.dtype == dtype and values.flags.carray
    return values if is_fit else np.require(values, dtype, ["C", "W", "E"])
