"""Choose the ways that a mode can use, as polylines."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.ferries import ferry_tags
from halfway.loaders.osm.reading.elements import MISSING, Elements, TagTable
from halfway.loaders.osm.squares import Square, crossing_lines, outline_tags, read_squares
from halfway.loaders.polylines import Polylines
from halfway.model.road_classes import OTHER_ROADS, EdgeFlags, flags_of, road_class_of
from halfway.model.tag_sets import NAME_KEYS, TagSetPool, is_way_key
from halfway.profiles.profile import Profile
from halfway.profiles.rules.access import is_conditional_key
from halfway.profiles.rules.circumstances import directions_ever_open
from halfway.profiles.rules.ways import Refusal, way_rule
from halfway.support.arrays import Bools, Int32s, Int64s, UInt8s, offsets, row_of_each, take_rows
from halfway.support.texts import TextPool


class ChosenWays(NamedTuple):
    """The ways that a mode can use, and where their parts are among the file's elements."""

    lines: Polylines
    is_open: Bools  # (lines, 2) Along the line and against it, at some time.
    way_row: Int64s  # Of each line, ascending. The lines across a square follow one of its outer ways.
    node_row: Int64s  # Of each node of the lines, ascending.


class _LineTable(NamedTuple):
    """A row for each line."""

    way_row: Int64s
    which_tags: Int32s  # Into `_Describer.tag_sets`.
    name: Int32s
    ref: Int32s
    flags: UInt8s  # Those that do not come from tags.

    def take(self, rows: Int64s) -> "_LineTable":
        return _LineTable._make(column[rows] for column in self)

    def followed_by(self, other: "_LineTable") -> "_LineTable":
        return _LineTable._make(np.append(self[column], other[column]) for column in range(len(self)))


class _Describer:
    """Makes the rows of lines, and collects the sets of tags and the texts that they refer to."""

    def __init__(self) -> None:
        self.tag_sets: list[dict[str, str]] = []
        self.texts = TextPool()

    def by_own_tags(self, tags: TagTable, rows: Int64s) -> _LineTable:
        distinct, which = tags.combinations(rows, is_way_key)
        which += len(self.tag_sets)
        self.tag_sets += distinct
        name, ref = (tags.column(key)[rows] for key in NAME_KEYS)
        return _LineTable(rows, which, name, ref, np.zeros(len(rows), np.uint8))

    def number_names(self, table: _LineTable, tags: TagTable) -> _LineTable:
        """Return the table with its names, which are values of the file's tags, as numbers of `texts`."""
        name, ref = (
            np.array([self.texts.number(tags.values[value]) for value in values.tolist()], np.int32)[which]
            for values, which in (np.unique(column, return_inverse=True) for column in (table.name, table.ref))
        )
        return table._replace(name=name, ref=ref)

    def by_given_tags(self, rows: list[int], tags: list[dict[str, str]], flags: int = 0) -> _LineTable:
        which = np.arange(len(rows), dtype=np.int32) + len(self.tag_sets)
        self.tag_sets += [{key: value for key, value in own.items() if is_way_key(key)} for own in tags]
        name, ref = (np.array([self.texts.number(own.get(key, "")) for own in tags], np.int32) for key in NAME_KEYS)
        return _LineTable(np.array(rows, np.int64), which, name, ref, np.full(len(rows), flags, np.uint8))


def choose_ways(elements: Elements, profile: Profile, tag_sets: TagSetPool, left_out: Counter[str]) -> ChosenWays:
    """Return the roads of a mode, and count in `left_out` the ways that are not among them."""
    ways, describer, squares = elements.ways, _Describer(), read_squares(elements, profile)
    table = _usable_ways(
        ways.tags, outline_tags(elements, squares) | ferry_tags(elements), describer, profile, left_out
    )
    first_node, rows = ways.nodes_of(table.way_row)
    is_clipped = np.bincount(row_of_each(first_node)[rows == MISSING], minlength=len(table.way_row)) > 0
    table.flags[is_clipped] |= np.uint8(EdgeFlags.CLIPPED)
    left_out["parts of ways whose nodes are not in the file"] += int(is_clipped.sum())
    left_out["ways of fewer than two nodes"] += int((np.diff(first_node) < 2).sum())
    conditional = [key for key in ways.tags.keys if is_conditional_key(key, profile)]
    left_out["rules of roads that hold only at some times"] += int(ways.tags.has(*conditional)[table.way_row].sum())
    if squares:
        table, first_node, rows = _with_crossing_lines(elements, squares, describer, table, first_node, rows)

    is_used = np.zeros(len(elements.nodes.osm_id), np.bool_)
    is_used[rows[rows != MISSING]] = True
    node_row = np.flatnonzero(is_used)
    used, which = np.unique(table.which_tags, return_inverse=True)
    distinct = [describer.tag_sets[number] for number in used.tolist()]
    lines = Polylines(
        first_node,
        np.append(np.cumsum(is_used, dtype=np.int32) - 1, np.int32(MISSING))[rows],
        *elements.nodes.lat_lon(node_row),
        node_osm_id=elements.nodes.osm_id[node_row],
        road_class=np.array([road_class_of(tags) for tags in distinct], np.uint8)[which],
        flags=np.array([flags_of(tags) for tags in distinct], np.uint8)[which] | table.flags,
        name=table.name,
        ref=table.ref,
        osm_id=ways.osm_id[table.way_row],
        tag_set=tag_sets.numbers(distinct)[which],
        texts=describer.texts.texts(),
    )
    is_open = [directions_ever_open(tags, profile) for tags in distinct]
    return ChosenWays(lines, np.array(is_open, np.bool_).reshape(-1, 2)[which], table.way_row, node_row)


def _usable_ways(
    tags: TagTable,
    inherited: dict[int, dict[str, str]],
    describer: _Describer,
    profile: Profile,
    left_out: Counter[str],
) -> _LineTable:
    """Return the usable ways in the order of their rows. Those in `inherited` have these tags in place of their own."""
    is_candidate = tags.has("highway")
    for key, value in OTHER_ROADS:
        is_candidate |= tags.has_value(key, value)
    is_candidate[list(inherited)] = False
    own = describer.by_own_tags(tags, np.flatnonzero(is_candidate))
    given = describer.by_given_tags(list(inherited), list(inherited.values()))
    rules = [way_rule(tag_set, profile) for tag_set in describer.tag_sets]
    for rule, count in zip(rules, np.bincount(np.append(own.which_tags, given.which_tags)).tolist(), strict=True):
        if isinstance(rule, Refusal):
            left_out[rule.value] += count
    is_road = np.array([not isinstance(rule, Refusal) for rule in rules], np.bool_)
    for number in np.flatnonzero(~is_road).tolist():  # A way that a condition opens is kept, and is closed till then.
        if any(key.endswith(":conditional") for key in describer.tag_sets[number]):
            is_road[number] = any(directions_ever_open(describer.tag_sets[number], profile))
    own, given = (table.take(np.flatnonzero(is_road[table.which_tags])) for table in (own, given))
    table = describer.number_names(own, tags).followed_by(given)
    return table.take(np.argsort(table.way_row, kind="stable"))


def _with_crossing_lines(
    elements: Elements, squares: list[Square], describer: _Describer, table: _LineTable, first: Int64s, node: Int32s
) -> tuple[_LineTable, Int64s, Int32s]:
    """Return the lines and their nodes, with one more for each square: all the lines across it, with gaps between."""
    visits = np.bincount(node[node != MISSING], minlength=len(elements.nodes.osm_id))
    pairs = [crossing_lines(elements, square, visits) for square in squares]
    across = [np.insert(lines, 2, MISSING, axis=1).ravel() for lines in pairs]
    rows, tags = [square.outer_ways[0] for square in squares], [square.tags for square in squares]
    table = table.followed_by(describer.by_given_tags(rows, tags, EdgeFlags.ACROSS_SQUARE))
    order = np.argsort(table.way_row, kind="stable")
    first, items = take_rows(offsets(np.append(np.diff(first), [len(nodes) for nodes in across])), order)
    return table.take(order), first, np.concatenate([node, *across])[items]
