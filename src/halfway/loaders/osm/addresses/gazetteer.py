"""The gazetteer of an OSM file."""

import numpy as np

from halfway.loaders.named_roads import crossings_of, roads_along
from halfway.loaders.osm.addresses.houses import first_value, houses_of
from halfway.loaders.osm.addresses.things import Spellings, Things, members_of, things_of
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType
from halfway.model.gazetteer import NO_HOUSE, Boundaries, Crossings, Gazetteer, Lines, NamedRoads, Sites
from halfway.support.arrays import Bools, Int64s, offsets, row_of_each

_NOT_THERE = ("proposed", "planned", "abandoned", "razed")
_NO_ROADS = (*_NOT_THERE, "platform", "bus_stop", "elevator", "services", "rest_area")
_MINOR_ROADS = ("service", "track", "path", "footway", "cycleway", "bridleway", "steps", "corridor", "construction")
# A site's category is its tag with the first of these keys. With none of them, it is left out.
_CATEGORY_KEYS = (
    *("place", "aeroway", "railway", "tourism", "amenity", "leisure", "shop", "office", "historic", "healthcare"),
    *("craft", "club", "public_transport", "highway", "aerialway", "natural", "man_made", "building", "landuse"),
    *("junction", "mountain_pass", "military", "addr:housenumber", "addr:housename", "boundary"),
)
_RAILWAY_SITES = ("station", "halt", "tram_stop", "stop", "platform", "subway_entrance")


def read_gazetteer(elements: Elements) -> Gazetteer:
    """Return the addresses and names of a file."""
    tags = elements.ways.tags
    spellings = Spellings(tags.values)
    is_road = tags.has("highway") & ~tags.has_value("highway", *_NO_ROADS)
    things = things_of(elements, is_road)
    houses, housed = houses_of(elements, things, spellings)
    roads, crossings = _roads(elements, is_road & tags.has("name"), spellings)
    sites = _sites(things, housed, spellings)
    boundaries = _boundaries(elements, spellings)
    regions = spellings.numbers(np.unique(first_value(things.tags, ("addr:state", "addr:province", "addr:county"))))
    return Gazetteer(spellings.texts(), houses, roads, crossings, sites, boundaries, regions[regions != 0])


def _roads(elements: Elements, is_named_road: Bools, spellings: Spellings) -> tuple[NamedRoads, Crossings]:
    tags = elements.ways.tags
    rows = np.flatnonzero(is_named_road)
    first_node, node = elements.ways.nodes_of(rows)
    kept, road, sizes = np.unique(row_of_each(first_node)[node != MISSING], return_inverse=True, return_counts=True)
    rows, node = rows[kept], node[node != MISSING]
    lines = Lines(offsets(sizes), *elements.nodes.lat_lon(node))
    is_minor = tags.has_value("highway", *_MINOR_ROADS) | tags.has_value("tunnel", "yes")
    roads = roads_along(
        lines, spellings.numbers(tags.column("name")[rows]), is_minor[rows], spellings.aliases(tags, rows)
    )
    _nodes, point, which = np.unique(node, return_index=True, return_inverse=True)
    return roads, crossings_of(roads, road, point[which], lines.lat, lines.lon)


def _sites(things: Things, housed: Int64s, spellings: Spellings) -> Sites:
    tags = things.tags
    name = first_value(tags, ("name", "addr:housename"))
    is_track = tags.has("railway") & ~tags.has_value("railway", *_RAILWAY_SITES) & ~tags.has("tourism", "building")
    rows = np.flatnonzero((name != 0) & tags.has(*_CATEGORY_KEYS) & ~is_track & ~tags.has_value("highway", *_NOT_THERE))
    categories = [
        spellings.number(next(f"{key}={found[key]}" for key in _CATEGORY_KEYS if key in found))
        for found in tags.dicts(rows, _CATEGORY_KEYS.__contains__)
    ]
    house = np.full(len(name), NO_HOUSE, np.int32)
    house[housed] = np.arange(len(housed))
    return Sites(
        things.lat[rows],
        things.lon[rows],
        spellings.numbers(name[rows]),
        np.array(categories, np.int32),
        things.radius_m[rows],
        house[rows],
        spellings.aliases(tags, rows),
    )


def _boundaries(elements: Elements, spellings: Spellings) -> Boundaries:
    tags = elements.relations.tags
    rows = np.flatnonzero(tags.has_value("boundary", "administrative") & tags.has("name"))
    owner, way = members_of(elements, rows, ElementType.WAY)
    present_owner, present = owner[way != MISSING], way[way != MISSING]
    first_node, node = elements.ways.nodes_of(present)
    clipped = np.concatenate([owner[way == MISSING], present_owner[row_of_each(first_node)[node == MISSING]]])
    is_kept = ~np.isin(present_owner, clipped) & (np.diff(first_node) > 1)
    first_point, node = elements.ways.nodes_of(present[is_kept])
    levels = [tags.values[value] for value in tags.column("admin_level")[rows].tolist()]
    return Boundaries(
        spellings.numbers(tags.column("name")[rows]),
        np.array([int(level) if level.isdecimal() and len(level) < 3 else 0 for level in levels], np.int32),
        offsets(np.bincount(present_owner[is_kept], minlength=len(rows))),
        Lines(first_point, *elements.nodes.lat_lon(node)),
        spellings.aliases(tags, rows),
    )
