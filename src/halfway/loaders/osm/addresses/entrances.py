"""Move each area from the centre of its bounding box to where a trip to it should end."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from halfway.loaders.osm.addresses.features import Features, is_terminal, members_of
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, offsets, row_of_each, take_rows
from halfway.support.geo import METRES_PER_DEGREE, distance_m, wrap

LARGE_GROUNDS_M = 150  # The radius from which a park's middle is no place to send anyone to.
BESIDE_A_STREET_M = 60

_GROUNDS = {
    "leisure": ("park", "garden", "nature_reserve", "golf_course", "recreation_ground", "common", "water_park"),
    "tourism": ("zoo", "theme_park", "camp_site", "caravan_site"),
    "landuse": ("cemetery", "forest", "recreation_ground", "allotments"),
    "natural": ("wood", "water", "heath", "beach"),
    "amenity": ("grave_yard",),
    "boundary": ("national_park", "protected_area"),
}
_STREETS = ("primary", "secondary", "tertiary", "unclassified", "residential", "living_street", "road")
_PATHS = ("footway", "path", "pedestrian", "cycleway", "service", "track", "steps")
_AIRPORT_REACH_M = 2_500  # Of an airport that is mapped as a node.
_OUTLINE_STEP_M = 25
_MOST_OUTLINE_STEPS = 2_000
_CHUNK = 50_000
_CARGO = re.compile(r"(?i)cargo|freight|fracht|\bfret\b|\bcargas?\b|\bmerci\b|грузов|貨物")


def at_entrances(elements: Elements, features: Features) -> Features:
    """Return the features with towns at their centres, airports at their terminals, and the rest at their entrances."""
    moved = replace(features, lat=features.lat.copy(), lon=features.lon.copy(), radius_m=features.radius_m.copy())
    is_grounds = np.any([features.tags.has_value(key, *values) for key, values in _GROUNDS.items()], axis=0)
    is_large = is_grounds & (features.radius_m >= LARGE_GROUNDS_M)
    is_settlement = features.tags.has("place") | features.tags.has_value("boundary", "administrative")
    has_entrance = _move_to_entrances(elements, moved, np.flatnonzero(~is_settlement), is_large)
    _move_to_edges(elements, moved, np.flatnonzero(is_large & ~has_entrance))
    _move_to_centres(elements, moved, np.flatnonzero(is_settlement))
    # An area that is now at its edge extends further from there.
    moved.radius_m[is_large] += distance_m(features.lat, features.lon, moved.lat, moved.lon)[is_large]
    _move_to_terminals(features, moved)
    return moved


def _outline_ways(elements: Elements, features: Features, rows: Int64s) -> tuple[Int64s, Int64s]:
    """Return the ways that outline these features: each one's feature, and its row."""
    own, way = features.source_rows(ElementType.WAY, rows)
    areas, relation = features.source_rows(ElementType.RELATION, rows)
    owner, member = members_of(elements, relation, ElementType.WAY)
    is_present = member != MISSING
    return rows[np.append(own, areas[owner[is_present]])], np.append(way, member[is_present])


def _outline_nodes(elements: Elements, features: Features, rows: Int64s, is_wanted: Bools) -> Int64s:
    """Return the distinct pairs of a feature and a wanted node of its outline, as an array of shape (2, pairs)."""
    feature, way = _outline_ways(elements, features, rows)
    pairs = [np.zeros((2, 0), np.int64)]
    for start in range(0, len(way), _CHUNK):
        first, node = elements.ways.nodes_of(way[start : start + _CHUNK])
        found = np.flatnonzero((node != MISSING) & is_wanted[node])
        pairs.append(np.array([feature[start + row_of_each(first)[found]], node[found]]))
    return np.unique(np.hstack(pairs), axis=1)


def _move_to_entrances(elements: Elements, features: Features, rows: Int64s, is_large: Bools) -> Bools:
    """Move each feature to its main entrance or its only one. Return which were moved."""
    tags = elements.nodes.tags
    is_main = tags.has_value("entrance", "main") | tags.has_value("building", "main_entrance")
    is_entrance = is_main | tags.has_value("entrance", "yes", "home")
    feature, node = _outline_nodes(elements, features, rows, is_entrance)
    is_only = np.bincount(feature)[feature] == 1
    # The one entrance that someone has mapped of a large park may be a back gate.
    is_chosen = is_main[node] | (is_only & ~is_large[feature])
    feature, node = feature[is_chosen], node[is_chosen]
    lat, lon = elements.nodes.lat_lon(node)
    order = np.argsort(-distance_m(lat, lon, features.lat[feature], features.lon[feature]), kind="stable")
    features.lat[feature[order]], features.lon[feature[order]] = lat[order], lon[order]  # The most central is last.
    return np.bincount(feature, minlength=len(features.lat)) > 0


def _move_to_edges(elements: Elements, features: Features, rows: Int64s) -> None:
    """Move large grounds to the way in that is nearest to their middle, among those beside a street."""
    if len(rows) == 0:
        return
    import shapely

    ways = elements.ways
    is_way_in = elements.nodes.tags.has("entrance") | elements.nodes.tags.has_value("barrier", "gate", "entrance")
    path_nodes = ways.nodes_of(np.flatnonzero(ways.tags.has_value("highway", *_PATHS)))[1]
    is_way_in[path_nodes[path_nodes != MISSING]] = True
    owner, outline_way = _outline_ways(elements, features, rows)
    order = np.argsort(owner, kind="stable")
    outlines = np.split(outline_way[order], owner[order].searchsorted(rows[1:]))
    for row, outline, streets in zip(rows.tolist(), outlines, _streets_near(elements, features, rows), strict=True):
        origin = features.lat.item(row), features.lon.item(row)
        (edge, node, xy), road = _in_metres(elements, outline, origin), _in_metres(elements, streets, origin)[0]
        if edge is None or road is None:
            continue
        shapely.prepare(road)
        step_m = max(_OUTLINE_STEP_M, edge.length / _MOST_OUTLINE_STEPS)
        for points in (xy[is_way_in[node]], shapely.get_coordinates(shapely.segmentize(edge, step_m))):
            points = points[shapely.dwithin(road, shapely.points(points), BESIDE_A_STREET_M)]
            if len(points):
                east, north = points[np.hypot(*points.T).argmin()] / METRES_PER_DEGREE
                features.lat[row] += north
                features.lon[row] = wrap(origin[1] + east / np.cos(np.radians(origin[0])))
                break


def _in_metres(elements: Elements, way: Int64s, origin: tuple[float, float]) -> tuple[Any, Int32s, Floats]:
    """Return ways as one shapely geometry, or None, in metres from a point; and their nodes, with where those are."""
    import shapely

    first, node = elements.ways.nodes_of(way)
    line, node = row_of_each(first)[node != MISSING], node[node != MISSING]
    sizes = np.bincount(line)
    node = node[sizes[line] > 1]
    lat, lon = elements.nodes.lat_lon(node)
    xy = np.column_stack([wrap(lon - origin[1]) * np.cos(np.radians(origin[0])), lat - origin[0]]) * METRES_PER_DEGREE
    lines = (offsets(sizes[sizes > 1]), np.array([0, np.count_nonzero(sizes > 1)]))
    shape = shapely.from_ragged_array(shapely.GeometryType.MULTILINESTRING, xy, lines)[0] if len(node) else None
    return shape, node, xy


def _streets_near(elements: Elements, features: Features, rows: Int64s) -> list[Int64s]:
    """Return for each feature the streets whose bounding box touches its own."""
    import shapely

    lat, lon = features.lat[rows], features.lon[rows]
    height = (features.radius_m[rows] + BESIDE_A_STREET_M) / METRES_PER_DEGREE
    width = height / np.cos(np.radians(lat))
    tree = shapely.STRtree(shapely.box(lon - width, lat - height, lon + width, lat + height))
    streets = np.flatnonzero(elements.ways.tags.has_value("highway", *_STREETS))
    pairs = [np.zeros((2, 0), np.int64)]
    for start in range(0, len(streets), _CHUNK):
        first, node = elements.ways.nodes_of(streets[start : start + _CHUNK])
        located, starts = np.unique(row_of_each(first)[node != MISSING], return_index=True)
        points = np.array(elements.nodes.lat_lon(node[node != MISSING])[::-1])
        low, high = np.minimum.reduceat(points, starts, axis=1), np.maximum.reduceat(points, starts, axis=1)
        street, area = tree.query(shapely.box(*low, *high))
        pairs.append(np.array([area, streets[start + located[street]]]))
    area, street = np.hstack(pairs)
    order = np.argsort(area, kind="stable")
    return np.split(street[order], area[order].searchsorted(np.arange(1, len(rows))))


def _move_to_centres(elements: Elements, features: Features, rows: Int64s) -> None:
    """Make each administrative area a point at its `admin_centre` node, or else at its `label`."""
    relations = elements.relations
    areas, relation = features.source_rows(ElementType.RELATION, rows)
    first, members = take_rows(relations.first_member, relation)
    is_node = (relations.member_type[members] == ElementType.NODE) & (relations.member[members] != MISSING)
    feature, members = rows[areas[row_of_each(first)[is_node]]], members[is_node]
    for role in ("label", "admin_centre"):
        has_role = np.array([name == role for name in relations.roles], np.bool_)[relations.role[members]]
        centres = elements.nodes.lat_lon(relations.member[members[has_role]])
        features.lat[feature[has_role]], features.lon[feature[has_role]] = centres
        features.radius_m[feature[has_role]] = 0


def _move_to_terminals(features: Features, moved: Features) -> None:
    """Move each airport to its largest terminal. Its radius becomes that of all its terminals together."""
    tags = features.tags
    terminals, airports = np.flatnonzero(is_terminal(tags)), np.flatnonzero(tags.has_value("aeroway", "aerodrome"))
    if len(terminals) == 0:
        return
    names = tags.dicts(terminals, ("name", "terminal", "building").__contains__)
    is_cargo = np.array([_CARGO.search(" ".join(found.values())) is not None for found in names])
    terminals = terminals[~is_cargo] if not is_cargo.all() else terminals
    for row in airports.tolist():
        away_m = distance_m(features.lat[terminals], features.lon[terminals], features.lat[row], features.lon[row])
        own = terminals[away_m <= (features.radius_m[row] or _AIRPORT_REACH_M)]
        if len(own):
            main = own[features.radius_m[own].argmax()]
            moved.lat[row], moved.lon[row] = moved.lat[main], moved.lon[main]
            spread_m = distance_m(features.lat[own], features.lon[own], moved.lat[main], moved.lon[main])
            moved.radius_m[row] = (spread_m + features.radius_m[own]).max()
