"""Keep the signals, signs and barriers on the roads' nodes, and part the streets where a mode cannot pass."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.elements import TagTable
from halfway.loaders.osm.ways import ChosenWays
from halfway.loaders.polylines import CutStreets
from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets, TaggedNodes
from halfway.model.tag_sets import EXIT_KEYS, NO_TAGS, NODE_TRIGGER_KEYS, TagSetPool, has_prefix, is_node_key
from halfway.profiles.nodes import node_rule
from halfway.profiles.profile import CLOSED, RESTRICTED, Profile
from halfway.profiles.waits import edge_keys_from
from halfway.support.arrays import Bools, Int32s, Int64s, UInt8s


class RoadNodes(NamedTuple):
    """For each node of the roads: its set of tags, and the mode's Access."""

    tag_set: Int32s
    access: UInt8s

    def is_barrier(self) -> Bools:
        """Return for each node whether it stops or restricts traffic."""
        found: Bools = (self.access == CLOSED) | (self.access == RESTRICTED)
        return found


def read_road_nodes(tags: TagTable, ways: ChosenWays, profile: Profile, tag_sets: TagSetPool) -> RoadNodes:
    """Return the tags and the access of the nodes of these ways."""
    node_row, lines = ways.node_row, ways.lines
    triggers = [key for key in tags.keys if has_prefix(NODE_TRIGGER_KEYS, key)]
    tagged = np.flatnonzero(tags.has(*triggers)[node_row])
    distinct, which = tags.combinations(node_row[tagged], is_node_key)
    nodes = RoadNodes(np.full(len(node_row), NO_TAGS, np.int32), np.zeros(len(node_row), np.uint8))
    nodes.tag_set[tagged] = tag_sets.numbers(distinct)[which]
    on_main_road = np.ones(len(node_row) + 1, np.uint8)  # The last stands for the nodes that are missing.
    on_main_road[lines.node[np.repeat(lines.road_class > RoadClass.TERTIARY, np.diff(lines.first_node))]] = 0
    access = [node_rule(own, profile, on_main_road=is_main).access for own in distinct for is_main in (False, True)]
    nodes.access[tagged] = np.array(access, np.uint8)[2 * which + on_main_road[tagged]]
    exits = np.flatnonzero(tags.has_value("highway", "motorway_junction")[node_row])
    exit_tags = tags.dicts(node_row[exits], lambda key: key in EXIT_KEYS or is_node_key(key))
    nodes.tag_set[exits] = tag_sets.numbers(list(exit_tags))
    return nodes


def with_tagged_nodes(cut: CutStreets, nodes: RoadNodes) -> Streets:
    """Return the streets with their tagged nodes, and with a junction on each side of a barrier that is closed."""
    streets = cut.streets
    point = np.flatnonzero((nodes.tag_set != NO_TAGS)[cut.point_node]).astype(np.int32)
    node, along_m = cut.point_node[point], np.cumsum(cut.step_m)
    edge_start = streets.first_point[np.searchsorted(streets.first_point, point, side="right") - 1]
    streets = replace(
        streets, tagged_nodes=TaggedNodes(point, along_m[point] - along_m[edge_start], nodes.tag_set[node])
    )
    return _parted_at(streets, edge_keys_from(streets, point[nodes.access[node] == CLOSED]))


def _parted_at(streets: Streets, edge_keys: Int64s) -> Streets:
    """Return the streets with a junction of its own at the start of each of these directed edges."""
    start = streets.ends.ravel().copy()
    others = np.delete(edge_keys, np.unique(start[edge_keys], return_index=True)[1])
    osm_id = np.concatenate([streets.junction_osm_id, streets.junction_osm_id[start[others]]])
    start[others] = streets.junction_count + np.arange(len(others))
    return replace(streets, junction_osm_id=osm_id, ends=start.reshape(-1, 2))
