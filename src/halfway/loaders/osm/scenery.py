"""Water, parks, rivers and coasts, simplified for base maps."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.elements import Elements, Nodes, Tags
from halfway.loaders.osm.rings import Ring, present_runs, relation_rings, rings_of
from halfway.model.extract import Cover, Scenery
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.support import geo
from halfway.support.arrays import Floats, Int32s, Int64s, offsets, row_of_each

# The first match wins.
COVER_TAGS = (
    ("natural", ("water",), Cover.WATER),
    ("waterway", ("riverbank", "dock"), Cover.WATER),
    ("landuse", ("reservoir", "basin"), Cover.WATER),
    ("leisure", ("park", "garden", "golf_course", "common"), Cover.PARK),
    ("landuse", ("forest", "recreation_ground", "village_green", "cemetery"), Cover.PARK),
    ("natural", ("wood",), Cover.PARK),
    ("waterway", ("river", "canal"), Cover.RIVER),
    ("natural", ("coastline",), Cover.COAST),
)
TOLERANCE_M = 2.0
SMALLEST_AREA_M = 25.0  # Across.
MOST_FLOODED_EDGES = 20  # Water that would cover more streets than this was closed on the wrong side of its shore.

_NO_COVER = 255


class _Shape(NamedTuple):
    node: Int32s
    cover: Cover
    is_hole: bool = False


def read_scenery(elements: Elements, streets: Streets) -> Scenery:
    """Return the scenery of a file. The streets tell land from water where the extract cuts through a lake."""
    shapes = list(_shapes(elements, streets))
    if not shapes:
        return Scenery()
    first, lat, lon = _simplified([shape.node for shape in shapes], elements.nodes)
    cover = np.array([shape.cover for shape in shapes], np.uint8)
    is_hole = np.array([shape.is_hole for shape in shapes])
    return Scenery(first, lat.astype(np.float32), lon.astype(np.float32), cover, is_hole)


def _shapes(elements: Elements, streets: Streets) -> Iterator[_Shape]:
    areas = []
    for way, cover in _covered(elements.ways.tags):
        if cover in (Cover.RIVER, Cover.COAST):
            yield from (_Shape(run, cover) for run in present_runs(elements, way))
        else:
            areas.append((rings_of(elements, [way]), cover))
    is_multipolygon = elements.relations.tags.has_value("type", "multipolygon")
    for relation, cover in _covered(elements.relations.tags):
        if is_multipolygon[relation] and cover in (Cover.WATER, Cover.PARK):
            areas.append((relation_rings(elements, relation), cover))

    is_on_land = ~streets.has(EdgeFlags.BRIDGE | EdgeFlags.TUNNEL) & (streets.road_class <= RoadClass.SERVICE)
    points = streets.first_point[:-1][is_on_land]
    land = streets.lat_lon(points)[::-1]
    for rings, cover in areas:
        yield from _area([ring for ring in rings if _is_visible(ring, elements.nodes)], cover, elements.nodes, land)


def _covered(tags: Tags) -> Iterator[tuple[int, Cover]]:
    cover = np.full(tags.element_count, _NO_COVER, np.uint8)
    for key, values, found in reversed(COVER_TAGS):
        cover[tags.has_value(key, *values)] = found
    cover[tags.has_value("tunnel", "yes", "culvert", "flooded")] = _NO_COVER
    return ((row, Cover(cover[row])) for row in np.flatnonzero(cover != _NO_COVER).tolist())


def _is_visible(ring: Ring, nodes: Nodes) -> bool:
    lat, lon = nodes.lat_lon(ring.node)
    return bool(geo.distance_m(lat.min(), lon.min(), lat.max(), lon.max()) >= SMALLEST_AREA_M)


def _area(rings: list[Ring], cover: Cover, nodes: Nodes, land: tuple[Floats, Floats]) -> Iterator[_Shape]:
    """Yield each outer ring followed by its holes."""
    if len(rings) == 1 and rings[0].is_whole and not rings[0].is_hole:
        yield _Shape(rings[0].node, cover)
        return
    import shapely

    holes = [ring.node for ring in rings if ring.is_hole]
    hole_lat, hole_lon = nodes.lat_lon(np.array([hole[len(hole) // 2] for hole in holes], np.int32))
    for ring in (ring for ring in rings if not ring.is_hole):
        outline = _lon_lat(ring.node, nodes)
        inside = [holes[i] for i in np.flatnonzero(shapely.intersects_xy(shapely.Polygon(outline), hole_lon, hole_lat))]
        if cover == Cover.WATER and not ring.is_whole:
            water = shapely.Polygon(outline, [_lon_lat(hole, nodes) for hole in inside])
            if shapely.contains_xy(water, *land).sum() > MOST_FLOODED_EDGES:
                continue
        yield _Shape(ring.node, cover)
        yield from (_Shape(hole, cover, is_hole=True) for hole in inside)


def _lon_lat(node: Int32s, nodes: Nodes) -> Floats:
    return np.column_stack(nodes.lat_lon(node)[::-1])


def _simplified(lines: list[Int32s], nodes: Nodes) -> tuple[Int64s, Floats, Floats]:
    """Return the offsets and the points of these lines, thinned. Each keeps its ends, and a ring stays a ring."""
    import shapely

    line = row_of_each(offsets(np.array([len(node) for node in lines])))
    whole = shapely.linestrings(_lon_lat(np.concatenate(lines), nodes), indices=line)
    thin = shapely.simplify(whole, TOLERANCE_M / geo.METRES_PER_DEGREE, preserve_topology=False)
    has_collapsed = shapely.is_closed(whole) & (shapely.get_num_points(thin) < 4)
    thin[has_collapsed] = whole[has_collapsed]
    lon, lat = shapely.get_coordinates(thin).T
    return offsets(shapely.get_num_points(thin)), lat, lon
