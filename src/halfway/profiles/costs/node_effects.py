"""What the tagged nodes of the streets do under a profile: waits, private gates, and barriers that come and go."""

from typing import NamedTuple

import numpy as np

from halfway.model.road_classes import RoadClass, Tags
from halfway.model.streets import Streets
from halfway.profiles.costs.stretches import continuations, joined, parted_at
from halfway.profiles.costs.waits import NodeColumns, behind_private_gates, edge_keys_from, node_columns, waits_s
from halfway.profiles.profile import CLOSED, RESTRICTED, Profile
from halfway.profiles.rules.circumstances import current_node_rule, is_changeable_node, rules_by_tag_set
from halfway.profiles.rules.nodes import NodeRule
from halfway.support.arrays import Bools, Floats, Int32s, Int64s


class NodeEffects(NamedTuple):
    """The fields but the first are those of StreetCosts."""

    wait_s: Floats  # (edges, 2)
    is_restricted: Bools
    continues: Bools
    blocked_edge_key: Int64s


def node_effects(streets: Streets, profile: Profile, is_open: Bools, is_restricted: Bools) -> NodeEffects:
    """Return what the nodes add to the edges, given what the ways' own tags say."""
    point, is_usable = streets.tagged_nodes.point, is_open[:, 0] | is_open[:, 1]
    nodes, is_changeable = _node_rules(streets, profile, is_usable)
    blocked = edge_keys_from(streets, point[is_changeable & (nodes.access == CLOSED)])
    is_barrier = (nodes.access == CLOSED) | (nodes.access == RESTRICTED)
    idle, barriers = (_junctions_at(streets, point[rows]) for rows in (is_changeable, is_barrier))
    continues = continuations(streets, is_usable, idle, barriers)
    continues[1:] &= (is_open[1:, 0] == is_open[:-1, 0]) & (is_open[1:, 1] == is_open[:-1, 1])
    if len(point) == 0:
        return NodeEffects(np.zeros(is_open.shape), is_restricted, continues, blocked)

    stretches, rows = joined(parted_at(streets, blocked), is_usable, continues)
    nodes, is_first = NodeColumns._make(column[rows] for column in nodes), ~continues
    stretch, is_private = np.cumsum(is_first) - 1, is_restricted.compress(is_first)
    is_private[behind_private_gates(stretches, nodes, is_private)] = True
    whole_m = stretches.length_m[stretch]
    share = np.divide(streets.length_m, whole_m, out=is_first.astype(np.float64), where=whole_m > 0)
    wait_s = waits_s(stretches, nodes, is_open.compress(is_first, axis=0)).take(stretch, axis=0) * share[:, None]
    return NodeEffects(wait_s, is_private[stretch], continues, blocked)


def _node_rules(streets: Streets, profile: Profile, is_usable: Bools) -> tuple[NodeColumns, Bools]:
    """Return the rule of each row of the tagged nodes, and whether the hour or the vehicle can change it."""

    def rules_of(tags: Tags) -> tuple[NodeRule, int | None]:
        is_changeable = is_changeable_node(tags, profile)
        on_main_road = current_node_rule(tags, profile, on_main_road=True).access if is_changeable else None
        return current_node_rule(tags, profile), on_main_road

    pairs, rule_of = rules_by_tag_set(streets.tag_sets, streets.tagged_nodes.tag_set, rules_of)
    nodes = node_columns([rule for rule, _ in pairs], rule_of)
    is_changeable = np.array([access is not None for _, access in pairs], np.bool_)[rule_of]
    if len(rows := np.flatnonzero(is_changeable)):
        # The loader has made a junction of each such node, and has left it to this rule whether it is closed.
        lesser = streets.ends[is_usable & (streets.road_class > RoadClass.TERTIARY)]
        rows = rows[
            ~np.isin(streets.tagged_nodes.point[rows], streets.end_points()[np.isin(streets.ends, lesser).ravel()])
        ]
        nodes.access[rows] = [pairs[number][1] for number in rule_of[rows].tolist()]
    return nodes, is_changeable


def _junctions_at(streets: Streets, points: Int32s) -> Int32s:
    return streets.ends.ravel()[edge_keys_from(streets, points)]
