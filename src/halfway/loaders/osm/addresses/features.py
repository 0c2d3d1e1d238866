"""Nodes, ways and relations that have a name or a house number, as one table of points."""

import re
from dataclasses import dataclass

import numpy as np

from halfway.loaders.named_roads import is_route_number
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType, TagTable
from halfway.model.gazetteer import Aliases
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, Ints, group_by, offsets, row_of_each, take_rows
from halfway.support.geo import distance_m, wrap
from halfway.support.texts import TextPool

_ALIAS_KEY = re.compile(
    r"(alt|official|short|loc|int|nat|reg)_name(:[a-z]{2,3})?|name:[a-z]{2,3}([-_]\w+)?|name_1|iata|icao"
)
NUMBER_KEYS = ("addr:housenumber", "addr:conscriptionnumber", "addr:streetnumber", "addr:provisionalnumber")
_CHUNK = 20_000  # Elements whose nodes are held at once.
_AREA_RELATIONS = ("multipolygon", "boundary", "site", "building")


class GazetteerTexts(TextPool):
    """The gazetteer's texts: those of a file's tag values that it uses."""

    def __init__(self, values: list[str]) -> None:
        super().__init__()
        self._values = values

    def numbers(self, values: Int32s) -> Int32s:
        """Return the text number of each of these tag values."""
        distinct, which = np.unique(values, return_inverse=True)
        return np.array([self.number(self._values[value].strip()) for value in distinct.tolist()], np.int32)[which]

    def aliases(self, tags: TagTable, rows: Ints, *, with_route_numbers: bool = False) -> Aliases:
        """Return the other names of these elements, which ascend. An owner is a position in `rows`."""
        is_ref = np.array([with_route_numbers and key == "ref" for key in tags.keys], np.bool_)
        is_alias = is_ref | np.array([_ALIAS_KEY.fullmatch(key) is not None for key in tags.keys], np.bool_)
        chosen = np.flatnonzero(is_alias[tags.key])
        chosen = chosen[np.isin(tags.owner[chosen], rows)]
        owners = np.searchsorted(rows, tags.owner[chosen]).tolist()
        pairs = dict.fromkeys(
            (owner, self.number(f"Route {name}" if is_ref[key] and name.isdecimal() else name))
            for owner, key, value in zip(owners, tags.key[chosen].tolist(), tags.value[chosen].tolist(), strict=True)
            for name in map(str.strip, self._values[value].split(";"))
            if not is_ref[key] or is_route_number(name) or (name.isdecimal() and len(name) < 4)
        )
        owner, name = np.array(list(pairs), np.int32).reshape(-1, 2).T
        return Aliases(owner.copy(), name.copy())


@dataclass(frozen=True, eq=False)
class Features:
    """Named or numbered elements, each as a point with a radius. `element` is its type and row, and ascends."""

    element: Int64s
    tags: TagTable
    lat: Floats
    lon: Floats
    radius_m: Floats

    def rows_of(self, element_type: Ints | ElementType, rows: Ints) -> Int64s:
        """Return where these elements are in the table, or MISSING."""
        wanted = _element(element_type, rows)
        at = np.searchsorted(self.element, wanted)
        return np.where(np.append(self.element, -2)[at] == wanted, at, MISSING)

    def source_rows(self, element_type: ElementType, rows: Int64s) -> tuple[Int64s, Int64s]:
        """Return which of these rows are elements of one type, as positions in `rows`, and their rows in the file."""
        positions = np.flatnonzero(self.element[rows] >> 32 == element_type)
        return positions, self.element[rows[positions]] & 0xFFFFFFFF


def features_of(elements: Elements, is_road: Bools) -> Features:
    """Return all that is named or numbered, and airport terminals, each at the centre of its bounding box.

    A road's own name does not count.
    """
    nodes, ways, relations = elements.nodes, elements.ways, elements.relations
    numbered = (*NUMBER_KEYS, "addr:housename")
    is_named_way = ways.tags.has("name") & (~is_road | ways.tags.has("place", "leisure", "tourism", "amenity"))
    node_rows = np.flatnonzero(nodes.tags.has("name", *numbered) | is_terminal(nodes.tags))
    way_rows = np.flatnonzero(is_named_way | ways.tags.has(*numbered) | is_terminal(ways.tags))
    is_wanted = relations.tags.has("name", *numbered) | is_terminal(relations.tags)
    area_rows = np.flatnonzero(is_wanted & relations.tags.has_value("type", *_AREA_RELATIONS))
    parts = (  # In the order of ElementType's values.
        (ElementType.NODE, nodes.tags, node_rows, _nodes_themselves),
        (ElementType.RELATION, relations.tags, area_rows, _nodes_of_relations),
        (ElementType.WAY, ways.tags, way_rows, _nodes_of_ways),
    )
    element, tags, centres = [], [], []
    for element_type, all_tags, all_rows, nodes_of in parts:
        kept = []
        for rows in np.array_split(all_rows, len(all_rows) // _CHUNK + 1):
            owner, node = nodes_of(elements, rows)
            located, first = np.unique(owner[node != MISSING], return_index=True)
            kept.append(rows[located])
            centres.append(_box_centres(first, *nodes.lat_lon(node[node != MISSING])))
        tags.append((all_tags, np.concatenate(kept)))
        element.append(_element(element_type, tags[-1][1]))
    return Features(np.concatenate(element), _joined(tags), *np.hstack(centres))


def is_terminal(tags: TagTable) -> Bools:
    """Return for each element whether it is an airport's terminal."""
    return tags.has_value("aeroway", "terminal")


def members_of(elements: Elements, rows: Ints, element_type: ElementType) -> tuple[Int32s, Int32s]:
    """Return the members of one type of these relations: the position of each one's relation in `rows`, and its row."""
    relations = elements.relations
    first, members = take_rows(relations.first_member, rows)
    is_wanted = relations.member_type[members] == element_type
    return row_of_each(first)[is_wanted], relations.member[members[is_wanted]]


def _element(element_type: Ints | ElementType, rows: Ints) -> Int64s:
    return np.asarray(element_type, np.int64) << 32 | rows


def _nodes_themselves(_elements: Elements, rows: Ints) -> tuple[Int32s, Int32s]:
    return np.arange(len(rows), dtype=np.int32), rows.astype(np.int32)


def _nodes_of_ways(elements: Elements, rows: Ints) -> tuple[Int32s, Int32s]:
    first, node = elements.ways.nodes_of(rows)
    return row_of_each(first), node


def _nodes_of_relations(elements: Elements, rows: Ints) -> tuple[Int32s, Int32s]:
    way_owner, way = members_of(elements, rows, ElementType.WAY)
    way_of_node, way_node = _nodes_of_ways(elements, way[way != MISSING])
    owner, node = members_of(elements, rows, ElementType.NODE)
    owner = np.concatenate([way_owner[way != MISSING][way_of_node], owner])
    order = group_by(owner, len(rows))[1]
    return owner[order], np.concatenate([way_node, node])[order]


def _box_centres(first: Int64s, lat: Floats, lon: Floats) -> Floats:
    """Return the latitude, longitude and radius of the box around each run of points."""
    if len(first) == 0:
        return np.zeros((3, 0))
    start_lon = np.repeat(lon[first], np.diff(first, append=len(lon)))
    points = np.array([lat, start_lon + wrap(lon - start_lon)])
    low, high = np.minimum.reduceat(points, first, axis=1), np.maximum.reduceat(points, first, axis=1)
    middle = (low + high) / 2
    return np.array([middle[0].round(7), wrap(middle[1]).round(7), distance_m(*low, *high) / 2])


def _joined(parts: list[tuple[TagTable, Int64s]]) -> TagTable:
    """Return the tags of some rows of each of several tables, as one table."""
    first = offsets(np.array([len(rows) for _tags, rows in parts]))
    columns = []
    for (tags, rows), start in zip(parts, first, strict=False):
        new_row = np.full(tags.element_count, MISSING, np.int32)
        new_row[rows] = start + np.arange(len(rows))
        is_chosen = (new_row != MISSING)[tags.owner]
        columns.append((new_row[tags.owner[is_chosen]], tags.key[is_chosen], tags.value[is_chosen]))
    owner, key, value = (np.concatenate(column) for column in zip(*columns, strict=True))
    return TagTable(int(first[-1]), owner, key, value, tags.keys, tags.values)
