"""Resolve turn restrictions, which speak of ways and nodes, to runs of directed edges."""

from collections import Counter
from itertools import pairwise, product

import numpy as np

from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType
from halfway.loaders.osm.reading.limits import MAX_RESTRICTION_EDGES, MAX_RESTRICTION_MEMBERS, UnusableError
from halfway.model.streets import Streets, TurnRestrictions
from halfway.model.tag_sets import TagSetPool
from halfway.profiles.profile import Profile
from halfway.profiles.rules.restrictions import NoRestriction, RestrictionRule, is_restriction_key, restriction_rule
from halfway.support.arrays import Bools, Int64s, offsets

CLIPPED = "turn restrictions with members that are not in the file"
BROKEN = "turn restrictions that are incomplete or malformed, or whose ways do not meet"
CONDITIONAL = "turn restrictions that hold only at some times"

Run = tuple[int, ...]


class _LeftOutError(Exception):
    """Why a restriction cannot be used."""


def read_restrictions(
    elements: Elements, resolver: "RestrictionResolver", profile: Profile, tag_sets: TagSetPool, left_out: Counter[str]
) -> TurnRestrictions:
    """Return the restrictions that bind a mode, always or at some times."""
    relations = elements.relations
    types = relations.tags.column("type")
    names = [value for value in np.unique(types).tolist() if relations.tags.values[value].startswith("restriction")]
    rows = np.flatnonzero(np.isin(types, names))
    found: dict[tuple[Run, bool, bool], list[int]] = {}  # The sets of tags, by run, `only` and `is_conditional`.
    for row, tags in zip(rows.tolist(), relations.tags.dicts(rows, is_restriction_key), strict=True):
        rule = restriction_rule(tags, profile)
        if not isinstance(rule, RestrictionRule):
            left_out[BROKEN] += rule == NoRestriction.UNKNOWN
            continue
        left_out[CONDITIONAL] += rule.is_conditional
        try:
            for run in resolver.runs(row, rule):
                sets = found.setdefault((run, rule.only, rule.is_conditional), [])
                if rule.is_conditional or not sets:
                    sets.append(tag_sets.number(tags))
        except _LeftOutError as reason:
            left_out[str(reason)] += not rule.is_conditional
    kept = [(run, only, tag_set) for (run, only, _), sets in found.items() for tag_set in sets]
    return TurnRestrictions(
        first=offsets(np.array([len(run) for run, _, _ in kept], np.int64)),
        edge_key=np.array([edge_key for run, _, _ in kept for edge_key in run], np.int32),
        only=np.array([only for _, only, _ in kept], np.bool_),
        tag_set=np.array([tag_set for _, _, tag_set in kept], np.int32),
    )


class RestrictionResolver:
    """Finds the runs of a relation. `edge_way` is the row of each edge's way, ascending."""

    def __init__(self, elements: Elements, streets: Streets, edge_way: Int64s, is_open: Bools) -> None:
        self._elements = elements
        self._streets = streets
        self._first_edge = np.searchsorted(edge_way, np.arange(len(elements.ways.osm_id) + 1))
        self._start = streets.ends.ravel()
        self._is_open = is_open.ravel()

    def runs(self, row: int, rule: RestrictionRule) -> list[Run]:
        """Return the runs that a restriction speaks of: none if the mode could not take them anyway."""
        from_ways, via_nodes, via_ways, to_ways = self._members(row)
        if not all(self._edge_keys(way) for way in via_ways):
            return []
        self._check_size(row, sum(len(self._edge_keys(way)) // 2 for way in via_ways), MAX_RESTRICTION_EDGES, "edges")
        choices = [
            self._through_ways(start, via_ways, end) if via_ways else self._through_node(start, via_nodes[0], end, rule)
            for start, end in product(filter(self._edge_keys, from_ways), filter(self._edge_keys, to_ways))
        ]
        usable = [list(filter(self._can_be_taken, runs)) for runs in choices]
        # Where a two-way road was not split at the junction, there is no telling which half of it is meant.
        if (choices and not any(choices)) or any(len(runs) > 1 for runs in usable):
            raise _LeftOutError(BROKEN)
        return [run for runs in usable for run in runs]

    def _can_be_taken(self, run: Run) -> bool:
        is_unbroken = all(self._start[edge_key ^ 1] == self._start[following] for edge_key, following in pairwise(run))
        return is_unbroken and bool(self._is_open[list(run)].all())

    def _members(self, row: int) -> tuple[list[int], list[int], list[int], list[int]]:
        """Return the rows of the from ways, the via nodes, the via ways and the to ways."""
        members = self._elements.relations.members_of(row)
        self._check_size(row, len(members), MAX_RESTRICTION_MEMBERS, "members")
        way, node = ElementType.WAY, ElementType.NODE
        from_ways, via_nodes, via_ways, to_ways = (
            list(dict.fromkeys(member[2] for member in members if member[:2] == wanted))
            for wanted in (("from", way), ("via", node), ("via", way), ("to", way))
        )
        if MISSING in from_ways + via_nodes + via_ways + to_ways:
            raise _LeftOutError(CLIPPED)
        # Only `no_entry` and `no_exit` have several ways on one side, and then they meet at a node.
        most_on_both_sides = 1 if via_ways else max(len(from_ways), len(to_ways))
        if not 0 < len(from_ways) * len(to_ways) <= most_on_both_sides or not (via_ways or len(via_nodes) == 1):
            raise _LeftOutError(BROKEN)
        return from_ways, via_nodes, via_ways, to_ways

    def _check_size(self, row: int, size: int, limit: int, what: str) -> None:
        if size > limit:
            raise UnusableError(
                f"turn restriction {self._elements.relations.osm_id[row]} has {size:,} {what}, "
                f"and the limit is {limit:,}. Remove that relation."
            )

    def _through_node(self, from_way: int, via: int, to_way: int, rule: RestrictionRule) -> list[Run]:
        osm_id = self._elements.nodes.osm_id[via]
        arrivals = [edge_key ^ 1 for edge_key in self._leaving(from_way, osm_id)]
        if from_way == to_way and rule.is_u_turn:
            return [(edge_key, edge_key ^ 1) for edge_key in arrivals]
        return list(product(arrivals, self._leaving(to_way, osm_id)))

    def _through_ways(self, from_way: int, via_ways: list[int], to_way: int) -> list[Run]:
        runs: list[Run] = []
        # Via ways should be listed in order, but often are not; and only the from way tells their direction.
        crossings = {way: self._crossings(way) for way in via_ways}
        for entry in dict.fromkeys(osm_id for ends in crossings.values() for osm_id in ends):
            arrivals = [edge_key ^ 1 for edge_key in self._leaving(from_way, entry)]
            middle = self._chain(entry, crossings) if arrivals else None
            if middle:
                departures = self._leaving(to_way, self._node_id(middle[-1] ^ 1))
                runs += [(first, *middle, last) for first, last in product(arrivals, departures)]
        return runs

    def _crossings(self, way: int) -> dict[int, Run]:
        """Return the directed edges from one end of a way to the other, by the node that they start at."""
        edge_keys = self._edge_keys(way)
        return {self._node_id(run[0]): tuple(run) for run in (edge_keys[::-2], edge_keys[::2])}

    def _chain(self, osm_id: int, crossings: dict[int, dict[int, Run]]) -> Run | None:
        """Return the directed edges that lead from a node over all of these ways, if any do."""
        unused = dict(crossings)
        run: Run = ()
        while unused:
            way = next((way for way, ends in unused.items() if osm_id in ends), None)
            if way is None:
                return None
            run += unused.pop(way)[osm_id]
            osm_id = self._node_id(run[-1] ^ 1)
        return run

    def _edge_keys(self, way: int) -> range:
        return range(2 * self._first_edge[way], 2 * self._first_edge[way + 1])

    def _leaving(self, way: int, osm_id: int) -> list[int]:
        """Return the directed edges of a way that start at a node."""
        edge_keys = self._edge_keys(way)
        here = self._streets.junction_osm_id[self._start[edge_keys.start : edge_keys.stop]] == osm_id
        return [edge_keys[index] for index in np.flatnonzero(here)]

    def _node_id(self, edge_key: int) -> int:
        return int(self._streets.junction_osm_id[self._start[edge_key]])
