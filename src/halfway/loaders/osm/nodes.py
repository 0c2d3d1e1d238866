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
from halfway.profiles.costs.stretches import parted_at
from halfway.profiles.costs.waits import edge_keys_from
from halfway.profiles.profile import CLOSED, RESTRICTED, Access, Profile
from halfway.profiles.rules.circumstances import is_changeable_node
from halfway.profiles.rules.nodes import node_rule
from halfway.support.arrays import Bools, Int32s, UInt8s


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
    access = [_lasting_access(own, profile, is_main) for own in distinct for is_main in (False, True)]
    nodes.access[tagged] = np.array(access, np.uint8)[2 * which + on_main_road[tagged]]
    exits = np.flatnonzero(tags.has_value("highway", "motorway_junction")[node_row])
    exit_tags = tags.dicts(node_row[exits], lambda key: key in EXIT_KEYS or is_node_key(key))
    nodes.tag_set[exits] = tag_sets.numbers(list(exit_tags))
    return nodes


def _lasting_access(tags: dict[str, str], profile: Profile, on_main_road: bool) -> Access:
    """Return a node's access. One that the hour or the vehicle may close is RESTRICTED, so that it is a junction."""
    if is_changeable_node(tags, profile):
        return RESTRICTED
    return node_rule(tags, profile, on_main_road=on_main_road).access


def with_tagged_nodes(cut: CutStreets, nodes: RoadNodes) -> Streets:
    """Return the streets with their tagged nodes, and with a junction on each side of a barrier that is closed."""
    streets = cut.streets
    point = np.flatnonzero((nodes.tag_set != NO_TAGS)[cut.point_node]).astype(np.int32)
    node, along_m = cut.point_node[point], np.cumsum(cut.step_m)
    edge_start = streets.first_point[np.searchsorted(streets.first_point, point, side="right") - 1]
    streets = replace(
        streets, tagged_nodes=TaggedNodes(point, along_m[point] - along_m[edge_start], nodes.tag_set[node])
    )
    return parted_at(streets, edge_keys_from(streets, point[nodes.access[node] == CLOSED]))
