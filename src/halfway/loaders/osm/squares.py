"""Find the roads that are mapped as areas, and the lines on which one crosses them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType
from halfway.loaders.osm.rings import Ring, relation_rings
from halfway.loaders.osm.visibility import Polygon, lines_across
from halfway.model.tag_sets import is_named_way_key
from halfway.profiles.profile import Profile
from halfway.profiles.rules.ways import WayRule, way_rule
from halfway.support import geo
from halfway.support.arrays import Int32s, Ints

MAX_CORNERS = 500  # The work grows with the cube of this. A larger square is walked round.


class Square(NamedTuple):
    """An area that a mode may use."""

    tags: dict[str, str]
    outer_ways: list[int]  # Rows.
    rings: list[Ring]  # Empty if the file lacks part of it.


def read_squares(elements: Elements, profile: Profile) -> list[Square]:
    """Return the closed ways with `area=yes`, and the multipolygons, that are roads of a mode that crosses squares."""
    if not profile.crosses_squares:
        return []
    squares = (*_closed_ways(elements), *_multipolygons(elements))
    return [square for square in squares if square.outer_ways and isinstance(way_rule(square.tags, profile), WayRule)]


def outline_tags(elements: Elements, squares: list[Square]) -> dict[int, dict[str, str]]:
    """Return by row the square's tags for each of its outer ways that is no road itself."""
    is_road = elements.ways.tags.has("highway")
    return {way: square.tags for square in squares for way in square.outer_ways if not is_road[way]}


def crossing_lines(elements: Elements, square: Square, visits: Ints) -> Int32s:
    """Return the pairs of nodes to join across a square. `visits` says how often the mode's ways pass each node."""
    if not square.rings or sum(len(ring.node) - 1 for ring in square.rings) > MAX_CORNERS:
        return np.zeros((0, 2), np.int32)
    side_nodes = np.concatenate([np.column_stack([ring.node[:-1], ring.node[1:]]) for ring in square.rings])
    is_outer = np.concatenate([np.full(len(ring.node) - 1, not ring.is_hole) for ring in square.rings])
    node, corner = np.unique(side_nodes, return_inverse=True)
    own_nodes = elements.ways.nodes_of(np.array(square.outer_ways))[1]
    is_entrance = visits[node] > (node[:, None] == own_nodes).sum(axis=1)
    if not is_entrance.any():
        return np.zeros((0, 2), np.int32)
    lat, lon = elements.nodes.lat_lon(node)
    x, y = geo.wrap(lon - lon[0]) * np.cos(np.radians(lat[0])), lat - lat[0]
    polygon = Polygon(x * geo.METRES_PER_DEGREE, y * geo.METRES_PER_DEGREE, corner.reshape(-1, 2), is_outer)
    pairs: Int32s = node[lines_across(polygon, is_entrance)]
    return pairs


def _closed_ways(elements: Elements) -> Iterator[Square]:
    ways = elements.ways
    rows = np.flatnonzero(ways.tags.has_value("area", "yes") & ways.tags.has("highway"))
    for row, tags in zip(rows.tolist(), ways.tags.dicts(rows, is_named_way_key), strict=True):
        node = ways.node[ways.first_node[row] : ways.first_node[row + 1]]
        if len(node) > 4 and node[0] == node[-1] and node.min() != MISSING:
            yield Square(tags, [row], [Ring(node, is_hole=False)])


def _multipolygons(elements: Elements) -> Iterator[Square]:
    relations = elements.relations
    rows = np.flatnonzero(relations.tags.has_value("type", "multipolygon") & relations.tags.has("highway"))
    for row, tags in zip(rows.tolist(), relations.tags.dicts(rows, is_named_way_key), strict=True):
        ways = [(role, way) for role, kind, way in dict.fromkeys(relations.members_of(row)) if kind == ElementType.WAY]
        rings = relation_rings(elements, row)
        is_whole = all(ring.is_whole for ring in rings) and all(way != MISSING for _, way in ways)
        outer_ways = [way for role, way in ways if role in ("outer", "") and way != MISSING]
        yield Square(tags | {"area": "yes"}, outer_ways, rings if is_whole else [])
