"""Choose the ways that a mode can use, as polylines."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.elements import MISSING, Elements, Tags
from halfway.loaders.polylines import Polylines
from halfway.model.road_classes import OTHER_ROADS, EdgeFlags, flags_of, road_class_of
from halfway.model.tag_sets import TagSetPool, is_way_key
from halfway.profiles.access import is_conditional_key
from halfway.profiles.profile import Profile
from halfway.profiles.ways import Refusal, WayRule, way_rule
from halfway.support.arrays import Bools, Int32s, Int64s, row_of_each
from halfway.support.texts import TextPool


class ChosenWays(NamedTuple):
    """The ways that a mode can use, and where their parts are among the file's elements."""

    lines: Polylines
    is_open: Bools  # (lines, 2) Along the line and against it.
    way_row: Int64s  # Of each line, ascending.
    node_row: Int64s  # Of each node of the lines, ascending.


def choose_ways(elements: Elements, profile: Profile, tag_sets: TagSetPool, left_out: Counter[str]) -> ChosenWays:
    """Return the roads of a mode, and count in `left_out` the ways that are not among them."""
    ways = elements.ways
    way_row, distinct, rules, which = _usable_ways(ways.tags, profile, left_out)
    first_node, rows = ways.nodes_of(way_row)
    is_missing = rows == MISSING
    is_clipped = np.bincount(row_of_each(first_node)[is_missing], minlength=len(way_row)) > 0
    left_out["parts of ways whose nodes are not in the file"] += int(is_clipped.sum())
    left_out["ways of fewer than two nodes"] += int((np.diff(first_node) < 2).sum())

    conditional = [key for key in ways.tags.keys if is_conditional_key(key, profile)]
    left_out["rules of roads that hold only at some times"] += int(ways.tags.has(*conditional)[way_row].sum())

    is_used = np.zeros(len(elements.nodes.osm_id), np.bool_)
    is_used[rows[~is_missing]] = True
    node_row = np.flatnonzero(is_used)
    node = np.append(np.cumsum(is_used, dtype=np.int32) - 1, np.int32(MISSING))[rows]
    pool = TextPool()
    name, ref = (_texts(ways.tags, key, way_row, pool) for key in ("name", "ref"))
    flags = np.array([flags_of(tags) for tags in distinct], np.uint8)[which]
    flags[is_clipped] |= np.uint8(EdgeFlags.CLIPPED)
    lines = Polylines(
        first_node,
        node,
        *elements.nodes.lat_lon(node_row),
        node_osm_id=elements.nodes.osm_id[node_row],
        road_class=np.array([road_class_of(tags) for tags in distinct], np.uint8)[which],
        flags=flags,
        name=name,
        ref=ref,
        osm_id=ways.osm_id[way_row],
        tag_set=tag_sets.numbers(distinct)[which],
        texts=pool.texts(),
    )
    is_open = np.array([rule.speed_kmh for rule in rules], np.bool_).reshape(-1, 2)[which]
    return ChosenWays(lines, is_open, way_row, node_row)


def _usable_ways(
    tags: Tags, profile: Profile, left_out: Counter[str]
) -> tuple[Int64s, list[dict[str, str]], list[WayRule], Int32s]:
    """Return the rows of the usable ways, their distinct sets of tags with the rule of each, and each way's set."""
    is_candidate = tags.has("highway")
    for key, value in OTHER_ROADS:
        is_candidate |= tags.has_value(key, value)
    rows = np.flatnonzero(is_candidate)
    distinct, which = tags.combinations(rows, is_way_key)
    rules = [way_rule(tag_set, profile) for tag_set in distinct]
    for rule, count in zip(rules, np.bincount(which).tolist(), strict=True):
        if isinstance(rule, Refusal):
            left_out[rule.value] += count
    is_road = np.array([isinstance(rule, WayRule) for rule in rules], np.bool_)
    is_usable = is_road[which]
    return (
        rows[is_usable],
        [tag_set for tag_set, usable in zip(distinct, is_road, strict=True) if usable],
        [rule for rule in rules if isinstance(rule, WayRule)],
        (np.cumsum(is_road, dtype=np.int32) - 1)[which[is_usable]],
    )


def _texts(tags: Tags, key: str, rows: Int64s, pool: TextPool) -> Int32s:
    values, which = np.unique(tags.column(key)[rows], return_inverse=True)
    return np.array([pool.number(tags.values[value]) for value in values.tolist()], np.int32)[which]
