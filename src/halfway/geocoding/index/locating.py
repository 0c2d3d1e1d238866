"""Finding which town, districts and postcode each point of a map is in."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from halfway.geocoding.index.localities import (
    DISTRICT_REACH_M,
    NEIGHBOUR_REACH_M,
    TOWN_LEVELS,
    TOWN_REACH_M,
    Contexts,
    Localities,
    LocalityRole,
    TownSource,
    postcode_key,
)
from halfway.geocoding.index.multimap import MultiMap, TextMultiMap, distinct_rows
from halfway.geocoding.index.nearby import PointGrid, cells
from halfway.geocoding.parse.words import COMMA, Words, words_of
from halfway.model.gazetteer import E7, Boundaries, Gazetteer
from halfway.support.arrays import Floats, Int32s, Int64s, Ints, offsets
from halfway.support.geo import METRES_PER_DEGREE, centre_lon, wrap

_RADIUS_IN_DEVIATIONS = 1.8  # This takes in all of a disc or of a straight line of points.


@dataclass(frozen=True, eq=False)
class PointLocalities:
    """For each house, then each other point: its context, and the town around it whatever its tags say."""

    context: Int32s
    surrounding_town: Int32s


def locate(gazetteer: Gazetteer, lat: Floats, lon: Floats) -> tuple[Contexts, Localities, PointLocalities]:
    """Find the localities of points, of which the first are the gazetteer's houses."""
    houses, sites = gazetteer.houses, gazetteer.sites
    points = PointGrid(lat, wrap(lon, centre := centre_lon(lon)))
    site_lat, site_lon = sites.lat, wrap(sites.lon, centre)
    town_reach_m, district_reach_m = (_reach_m(gazetteer, table) for table in (TOWN_REACH_M, DISTRICT_REACH_M))
    main, by_name = _main_names(gazetteer, np.flatnonzero(town_reach_m + district_reach_m))
    main_postcode, by_postcode = _main_postcodes(gazetteer)

    def nearest(reach_m: Floats) -> Int32s:
        rows = np.flatnonzero(reach_m)
        names = np.append(main[sites.name[rows]], np.int32(0))
        return names[points.nearest(site_lat[rows], site_lon[rows], reach_m[rows])]

    def tagged(column: Int32s) -> Int32s:
        return np.pad(column, (0, len(lat) - len(column)))

    tagged_town, tagged_district = tagged(main[houses.town]), tagged(main[houses.district])
    boundaries = gazetteer.boundaries
    mapped_towns = main[
        np.append(sites.name[town_reach_m > 0], boundaries.name[np.isin(boundaries.level, TOWN_LEVELS)])
    ]
    usual_town = tagged(_without_strays(main[houses.town], mapped_towns, points))
    zone, zones, bounded_town = _zones(boundaries, main, points, centre)
    neighbours_town = _neighbours_town(usual_town, points)
    surrounding_town = _first_of(bounded_town, neighbours_town, nearest(town_reach_m))
    town, near_district = _first_of(usual_town, surrounding_town), nearest(district_reach_m)
    sources = [np.uint8(source) for source in (TownSource.ADDRESS, TownSource.BOUNDARY, TownSource.NEIGHBOURS)]
    source = np.select([usual_town != 0, bounded_town != 0, neighbours_town != 0], sources)
    postcode = tagged(main_postcode[houses.postcode])

    columns = (town, tagged_district, near_district)
    first, context = distinct_rows(*columns, source, tagged_town, postcode, zone)
    pairs = [
        (row, locality)
        for row, (own_zone, *own) in enumerate(np.array([column[first] for column in (zone, *columns)]).T.tolist())
        for locality in (*zones[own_zone], *own)
        if locality
    ]
    contexts = Contexts(
        town[first],
        source[first],
        tagged_town[first],
        _first_of(tagged_district[first], near_district[first]),
        postcode[first],
        MultiMap.of(*np.array(pairs).reshape(-1, 2).T),
    )
    name = np.unique(np.concatenate([by_name.value, by_postcode.value])).astype(np.int32)
    towns_of = np.hstack([[contexts.postcode, contexts.town], [contexts.district, contexts.town]])
    postcodes_of = np.array([contexts.town, contexts.postcode])
    localities = Localities(
        name,
        _roles(gazetteer, name, main, contexts),
        *_circles(name, contexts, context, points),
        by_name,
        by_postcode,
        MultiMap.of(*towns_of[:, towns_of.all(axis=0)]),
        MultiMap.of(*postcodes_of[:, postcodes_of.all(axis=0)]),
        2 * int(np.count_nonzero(town)) > len(town),
    )
    return contexts, localities, PointLocalities(context.astype(np.int32), surrounding_town)


def _first_of(*columns: Ints) -> Int32s:
    """Return for each row the first of its values that is not 0."""
    return np.select([column != 0 for column in columns], columns).astype(np.int32)


def _reach_m(gazetteer: Gazetteer, table: dict[str, int]) -> Floats:
    categories, which = np.unique(gazetteer.sites.category, return_inverse=True)
    return np.array([table.get(gazetteer.texts[category], 0) for category in categories.tolist()], np.float64)[which]


def _by_frequency(column: Int32s) -> list[int]:
    texts, counts = np.unique(column[column != 0], return_counts=True)
    return [int(text) for text in texts[np.argsort(-counts, kind="stable")]]


def _main_names(gazetteer: Gazetteer, settlements: Int64s) -> tuple[Int32s, MultiMap]:
    """Return the locality that each text stands for in an address, and every name of each locality."""
    sites, boundaries, houses = gazetteer.sites, gazetteer.boundaries, gazetteer.houses
    is_wanted = np.isin(sites.aliases.owner, settlements)
    aliases = [
        *zip(sites.aliases.name[is_wanted].tolist(), sites.name[sites.aliases.owner[is_wanted]].tolist(), strict=True),
        *zip(boundaries.aliases.name.tolist(), boundaries.name[boundaries.aliases.owner].tolist(), strict=True),
    ]
    mapped = [*sites.name[settlements].tolist(), *boundaries.name.tolist()]
    tagged = [*_by_frequency(houses.town), *_by_frequency(houses.district), *gazetteer.regions.tolist()]
    main, by_key = np.zeros(len(gazetteer.texts), np.int32), dict[Words, int]()

    def key(name: int) -> Words:
        words = (*words_of(gazetteer.texts[name]), COMMA)
        return words[: words.index(COMMA)]  # Vancouver, BC.

    for name in mapped:
        main[name] = by_key.setdefault(key(name), name)
    for alias, name in aliases:
        by_key.setdefault(key(alias), main[name])
    for name in tagged:
        main[name] = by_key.setdefault(key(name), name)
    pairs = [(name, main[name]) for name in mapped + tagged] + [(alias, main[name]) for alias, name in aliases]
    return main, MultiMap.of(*np.array([pair for pair in pairs if all(pair)]).reshape(-1, 2).T)


def _main_postcodes(gazetteer: Gazetteer) -> tuple[Int32s, TextMultiMap]:
    """Return the postcode that each text stands for in an address, and each postcode by its keys."""
    main, by_key, short_forms = np.zeros(len(gazetteer.texts), np.int32), dict[str, int](), []
    for postcode in _by_frequency(gazetteer.houses.postcode):
        text = gazetteer.texts[postcode]
        key = postcode_key(words_of(text))
        if any(map(str.isdigit, key)):
            main[postcode] = by_key.setdefault(key, postcode)
            # Spreadsheets drop a leading zero, and people the second half of `4000-123` or `SW1A 2AA`.
            first_half = postcode_key(words_of(re.split("[- ]", text)[0]))
            short_forms += [(short, by_key[key]) for short in (key.removeprefix("0"), first_half) if len(short) > 3]
    return main, TextMultiMap.of([*by_key.items(), *short_forms])


def _without_strays(town: Int32s, mapped_towns: Int32s, points: PointGrid) -> Int32s:
    """Clear a town that is not on the map and that few of the houses around give: it is misspelled, or a district."""
    cell = distinct_rows(*cells(points.lat[: len(town)], points.lon[: len(town)], 2_000))[1]
    which = distinct_rows(cell, town)[1]
    alike = np.bincount(which)[which]
    is_stray = (alike * 20 < np.bincount(cell, town != 0)[cell]) | (alike * 100 < np.bincount(cell)[cell])
    # A town that merely reaches into the cell is the usual one elsewhere.
    return np.where(np.isin(town, np.append(town[~is_stray], mapped_towns)), town, 0)


def _neighbours_town(town: Int32s, points: PointGrid) -> Int32s:
    rows = np.flatnonzero(town)
    rows = rows[distinct_rows(town[rows], *cells(points.lat[rows], points.lon[rows], NEIGHBOUR_REACH_M / 2))[0]]
    nearest = points.nearest(points.lat[rows], points.lon[rows], np.full(len(rows), NEIGHBOUR_REACH_M))
    return _first_of(town, np.append(town[rows], 0)[nearest])


def _zones(
    boundaries: Boundaries, main: Int32s, points: PointGrid, centre: float
) -> tuple[Int32s, list[tuple[int, ...]], Int32s]:
    """Return each point's zone, the areas that each zone is in, and each point's town."""
    zone, zones = np.zeros(len(points.lat), np.int32), list[tuple[int, ...]]([()])
    towns: dict[int, Int32s] = defaultdict(lambda: np.zeros(len(zone), np.int32))
    for area, (first, stop) in enumerate(pairwise(boundaries.first_line.tolist())):
        if first < stop:
            inside, name = _inside(boundaries, first, stop, points, centre), main.item(boundaries.name[area])
            old, which = np.unique(zone[inside], return_inverse=True)
            zone[inside] = len(zones) + which
            zones += [(*zones[number], name) for number in old.tolist()]
            if boundaries.level[area] in TOWN_LEVELS:
                towns[boundaries.level.item(area)][inside] = name
    return zone, zones, _first_of(*(towns[level] for level in TOWN_LEVELS))


def _inside(boundaries: Boundaries, first: int, stop: int, points: PointGrid, centre: float) -> Int64s:
    import shapely

    lines = boundaries.lines
    span = slice(lines.first_point[first], lines.first_point[stop])
    outline = shapely.from_ragged_array(
        shapely.GeometryType.LINESTRING,
        np.column_stack([wrap(lines.lon_e7[span] / E7, centre), lines.lat_e7[span] / E7]),
        (offsets(np.diff(lines.first_point[first : stop + 1])),),
    )
    area = shapely.build_area(shapely.union_all(outline))
    if area.is_empty:
        return np.zeros(0, np.int64)
    shapely.prepare(area)
    near = points.within(*area.bounds)
    inside: Int64s = near[shapely.contains_xy(area, points.lon[near], points.lat[near])]
    return inside


def _roles(gazetteer: Gazetteer, name: Int32s, main: Int32s, contexts: Contexts) -> Ints:
    areas, level = main[gazetteer.boundaries.name], gazetteer.boundaries.level
    holders = {
        LocalityRole.TOWN: np.concatenate([contexts.town, areas[np.isin(level, TOWN_LEVELS)]]),
        LocalityRole.STATE: main[gazetteer.regions],
        LocalityRole.WIDE_AREA: areas[(level > 0) & (level < min(TOWN_LEVELS))],
        LocalityRole.POSTCODE: contexts.postcode,
        LocalityRole.BOUNDED_TOWN: contexts.town[contexts.town_source == TownSource.BOUNDARY],
    }
    roles: Ints = np.sum([np.isin(name, listed) * role.value for role, listed in holders.items()], axis=0)
    return roles


def _circles(name: Int32s, contexts: Contexts, context: Ints, points: PointGrid) -> tuple[Floats, Floats, Ints, Ints]:
    """Return for each locality the mean of its points, a radius that takes in nearly all of them, and one context."""
    coded = np.flatnonzero(contexts.postcode)
    member = np.append(contexts.localities.key, coded)
    row = name.searchsorted(np.append(contexts.localities.value, contexts.postcode[coded]))

    def total(values: Floats | None) -> Floats:
        by_context = np.bincount(context, values, len(contexts.town))
        return np.bincount(row, by_context[member], len(name)).astype(np.float64)

    count = total(None)
    lat, lon, lat2, lon2 = (
        total(degrees**power) / np.maximum(count, 1) for power in (1, 2) for degrees in (points.lat, points.lon)
    )
    deviation = np.sqrt(np.maximum(lat2 - lat**2 + (lon2 - lon**2) * np.cos(np.radians(lat)) ** 2, 0))
    radius_m = (count > 0) * (1 + _RADIUS_IN_DEVIATIONS * METRES_PER_DEGREE * deviation).astype(np.int32)
    example = np.zeros(len(name), np.int64)
    order = np.argsort(np.bincount(context, minlength=len(contexts.town))[member], kind="stable")
    example[row[order]] = member[order]  # The one with most points is last.
    return lat.round(7), wrap(lon).round(7), radius_m, example
