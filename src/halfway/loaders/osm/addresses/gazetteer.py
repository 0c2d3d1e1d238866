"""The gazetteer of an OSM file."""

import numpy as np

from halfway.loaders.named_roads import crossings_of, is_route_number, roads_along
from halfway.loaders.osm.addresses.entrances import at_entrances
from halfway.loaders.osm.addresses.features import Features, GazetteerTexts, features_of, members_of
from halfway.loaders.osm.addresses.houses import first_value, houses_of
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType, TagTable
from halfway.model.gazetteer import NO_HOUSE, Boundaries, Crossings, FixedLines, Gazetteer, NamedRoads, Sites, to_e7
from halfway.support.arrays import Bools, Int32s, Int64s, offsets, row_of_each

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
    pool = GazetteerTexts(tags.values)
    is_road = tags.has("highway") & ~tags.has_value("highway", *_NO_ROADS)
    features = at_entrances(elements, features_of(elements, is_road))
    houses, housed = houses_of(elements, features, pool)
    roads, crossings = _roads(elements, is_road, pool)
    sites = _sites(features, housed, pool)
    boundaries = _boundaries(elements, pool)
    regions = pool.numbers(np.unique(first_value(features.tags, ("addr:state", "addr:province", "addr:county"))))
    return Gazetteer(pool.texts(), houses, roads, crossings, sites, boundaries, regions[regions != 0])


def _roads(elements: Elements, is_road: Bools, pool: GazetteerTexts) -> tuple[NamedRoads, Crossings]:
    tags = elements.ways.tags
    rows = np.flatnonzero(is_road & tags.has("name", "ref"))
    name = pool.numbers(tags.column("name")[rows])
    is_path = tags.has_value("highway", *_MINOR_ROADS)
    unnamed = np.flatnonzero((name == 0) & ~is_path[rows])
    refs = (tags.values[value].split(";")[0].strip() for value in tags.column("ref")[rows[unnamed]].tolist())
    name[unnamed] = [pool.number(ref) if is_route_number(ref) else 0 for ref in refs]
    rows, name = rows[name != 0], name[name != 0]
    first_node, node = elements.ways.nodes_of(rows)
    kept, road, sizes = np.unique(row_of_each(first_node)[node != MISSING], return_inverse=True, return_counts=True)
    rows, node = rows[kept], node[node != MISSING]
    lines = FixedLines(elements.nodes.y[node], elements.nodes.x[node], offsets(sizes))
    is_minor = is_path | tags.has_value("tunnel", "yes")
    roads = roads_along(lines, name[kept], is_minor[rows], pool.aliases(tags, rows, with_route_numbers=True))
    _nodes, point, which = np.unique(node, return_index=True, return_inverse=True)
    return roads, crossings_of(roads, road, point[which], lines.lat, lines.lon)


def _sites(features: Features, housed: Int64s, pool: GazetteerTexts) -> Sites:
    tags = features.tags
    name = first_value(tags, ("name", "addr:housename"))
    is_track = tags.has("railway") & ~tags.has_value("railway", *_RAILWAY_SITES) & ~tags.has("tourism", "building")
    rows = np.flatnonzero((name != 0) & tags.has(*_CATEGORY_KEYS) & ~is_track & ~tags.has_value("highway", *_NOT_THERE))
    house = np.full(len(name), NO_HOUSE, np.int32)
    house[housed] = np.arange(len(housed))
    return Sites(
        to_e7(features.lat[rows]),
        to_e7(features.lon[rows]),
        pool.numbers(name[rows]),
        _categories(tags, rows, pool),
        features.radius_m[rows].astype(np.float32),
        house[rows],
        pool.aliases(tags, rows),
    )


def _categories(tags: TagTable, rows: Int64s, pool: GazetteerTexts) -> Int32s:
    """Return the text of each of these features' first tag with one of the _CATEGORY_KEYS."""
    rank_of_key = np.array([_CATEGORY_KEYS.index(key) if key in _CATEGORY_KEYS else -1 for key in tags.keys], np.int8)
    found = np.flatnonzero((rank_of_key >= 0)[tags.key])
    found = found[np.lexsort((rank_of_key[tags.key[found]], tags.owner[found]))]
    first = found[tags.owner[found].searchsorted(rows)]
    pairs, which = np.unique(tags.key[first].astype(np.int64) << 32 | tags.value[first], return_inverse=True)
    texts = (f"{tags.keys[pair >> 32]}={tags.values[pair & 0xFFFFFFFF]}" for pair in pairs.tolist())
    return np.array([pool.number(text) for text in texts], np.int32)[which]


def _boundaries(elements: Elements, pool: GazetteerTexts) -> Boundaries:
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
        pool.numbers(tags.column("name")[rows]),
        np.array([int(level) if level.isdecimal() and len(level) < 3 else 0 for level in levels], np.int32),
        offsets(np.bincount(present_owner[is_kept], minlength=len(rows))),
        FixedLines(elements.nodes.y[node], elements.nodes.x[node], first_point),
        pool.aliases(tags, rows),
    )
