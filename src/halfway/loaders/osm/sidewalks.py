"""Name each nameless sidewalk after the street that it runs beside, so that steps can speak of streets."""

from dataclasses import replace
from typing import Any

import numpy as np

from halfway.loaders.osm.reading.elements import MISSING, Elements
from halfway.model.road_classes import ROAD_TYPES, RoadClass
from halfway.model.streets import Streets
from halfway.support import geo
from halfway.support.arrays import Floats, Int32s, Int64s, row_of_each, take_rows
from halfway.support.texts import TextPool

# A crossing carries on a sidewalk, so it too is named after the street beside it, and not the one that it crosses.
SIDEWALK_TAGS = (
    ("footway", ("sidewalk", "crossing", "traffic_island")),
    *((key, ("sidewalk", "sidepath")) for key in ("cycleway", "path")),
    ("is_sidepath", ("yes",)),
)
STREET_TYPES = [name for name, of_class in ROAD_TYPES.items() if RoadClass.TRUNK <= of_class <= RoadClass.STREET]
BESIDE_M = 30.0
PARALLEL_DEG = 25.0
_HEADING_OVER_M = 5.0


def with_sidewalk_names(elements: Elements, streets: Streets, edge_way: Int64s) -> Streets:
    """`edge_way` is the row of each edge's way. The street need not be open to the mode."""
    is_sidewalk = np.logical_or.reduce([elements.ways.tags.has_value(key, *values) for key, values in SIDEWALK_TAGS])
    edges = np.flatnonzero(is_sidewalk[edge_way] & (streets.name == 0) & (streets.road_class >= RoadClass.CYCLEWAY))
    if len(edges) == 0:
        return streets
    first, points = take_rows(streets.first_point, edges)
    lat, lon = streets.lat_lon(points)
    centre = float(lat.mean()), float(lon[0])
    roads, road_name = _named_streets(elements, centre)
    sidewalk, road = _nearest_parallel(_lines(lat, lon, row_of_each(first), centre), roads)

    pool = TextPool()
    renumbered = np.array([pool.number(text) for text in streets.texts], np.int32)
    name = renumbered[streets.name]
    name[edges[sidewalk]] = [pool.number(elements.ways.tags.values[value]) for value in road_name[road].tolist()]
    return replace(streets, name=name, ref=renumbered[streets.ref], texts=pool.texts())


def _named_streets(elements: Elements, centre: tuple[float, float]) -> tuple[Any, Int32s]:
    """Return the line of each named street above ground, and its name as a value of the tags."""
    tags = elements.ways.tags
    name = tags.column("name")
    rows = np.flatnonzero(tags.has_value("highway", *STREET_TYPES) & (name != 0) & ~tags.has_value("tunnel", "yes"))
    first, node = elements.ways.nodes_of(rows)
    line, is_present = row_of_each(first), node != MISSING
    has_length = np.bincount(line[is_present], minlength=len(rows)) > 1
    kept = is_present & has_length[line]
    number = np.cumsum(has_length, dtype=np.int32) - 1
    return _lines(*elements.nodes.lat_lon(node[kept]), number[line[kept]], centre), name[rows[has_length]]


def _lines(lat: Floats, lon: Floats, line: Int32s, centre: tuple[float, float]) -> Any:
    """Return shapely lines, in metres on a plane."""
    import shapely

    east = geo.wrap(lon - centre[1]) * np.cos(np.radians(centre[0]))
    metres = np.column_stack([east, lat - centre[0]]) * geo.METRES_PER_DEGREE
    return shapely.linestrings(metres, indices=line) if len(line) else np.empty(0, object)


def _nearest_parallel(sidewalks: Any, roads: Any) -> tuple[Int64s, Int64s]:
    """Return the sidewalks whose middle has a road beside it, and the nearest such road of each."""
    import shapely

    halfway_m = shapely.length(sidewalks) / 2
    middles = shapely.line_interpolate_point(sidewalks, halfway_m)
    sidewalk, road = shapely.STRtree(roads).query(middles, "dwithin", BESIDE_M)
    abreast_m = shapely.line_locate_point(roads[road], middles[sidewalk])
    angle = _heading(sidewalks, halfway_m)[sidewalk] - _heading(roads[road], abreast_m)
    is_parallel = np.abs(np.sin(angle)) <= np.sin(np.radians(PARALLEL_DEG))
    sidewalk, road = sidewalk[is_parallel], road[is_parallel]
    order = np.lexsort((shapely.distance(middles[sidewalk], roads[road]), sidewalk))
    nearest = order[np.unique(sidewalk[order], return_index=True)[1]]
    return sidewalk[nearest], road[nearest]


def _heading(lines: Any, along_m: Floats) -> Floats:
    import shapely

    behind, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(along_m + offset_m, 0)))
        for offset_m in (-_HEADING_OVER_M, _HEADING_OVER_M)
    )
    radians: Floats = np.arctan2(*(ahead - behind).T)
    return radians
