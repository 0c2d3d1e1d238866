"""Which town, districts and postcode each point of a map is in."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from halfway.geocoding.index.lookup import Lookup, distinct_rows
from halfway.geocoding.index.nearby import Points, cells
from halfway.geocoding.parse.words import COMMA, Words, words_of
from halfway.model.gazetteer import Boundaries, Gazetteer
from halfway.support.arrays import Floats, Int32s, Int64s, Ints, offsets
from halfway.support.geo import centre_lon, wrap

# How far a settlement's name reaches, where no tag or boundary says better.
TOWN_REACH_M = {"place=city": 10_000, "place=town": 4_000, "place=village": 2_000}
DISTRICT_REACH_M = {
    "place=borough": 4_000,
    "place=suburb": 2_000,
    "place=village": 2_000,
    "place=quarter": 1_000,
    "place=neighbourhood": 1_000,
    "place=hamlet": 1_000,
}
NEIGHBOUR_REACH_M = 600  # How far the town in a house's address reaches.
TOWN_LEVELS = (8, 7)  # Of boundaries, the best first.

_ZIP_PLUS_FOUR = re.compile(r"(?<=^\d{5})-\d{4}$")


@dataclass(frozen=True, eq=False)
class Localities:
    """A locality is a town, a district or a region, and is known by the text of its main name. So is a postcode.

    Points that are in the same localities share a *setting*. The first five columns have a row for each setting.
    """

    town: Int32s
    tagged_town: Int32s  # It differs from `town` if hardly any other address gives it.
    district: Int32s
    postcode: Int32s
    around: Lookup  # Setting: all its localities.
    by_name: Lookup
    by_postcode: Lookup  # The digest of a postcode_key: the postcode.
    towns_of: Lookup  # A postcode: its towns. A town: itself.
    regions: Lookup  # A locality that addresses give as their state or province: itself.
    middle: Lookup  # A locality or a postcode: its row of the next two.
    middle_lat: Floats
    middle_lon: Floats
    knows_its_towns: bool  # Whether most points have one.


@dataclass(frozen=True, eq=False)
class Located:
    """Houses, then other points."""

    setting: Int32s
    surrounding_town: Int32s  # Whatever a house's own tags say.


def postcode_key(words: Words) -> str:
    return _ZIP_PLUS_FOUR.sub("", "".join(words))


def locate(gazetteer: Gazetteer, lat: Floats, lon: Floats) -> tuple[Localities, Located]:
    """Return the settings of points, of which the first are the gazetteer's houses."""
    houses, sites = gazetteer.houses, gazetteer.sites
    points = Points(lat, wrap(lon, centre := centre_lon(lon)))
    site_lon = wrap(sites.lon, centre)
    town_reach_m, district_reach_m = (_reach_m(gazetteer, table) for table in (TOWN_REACH_M, DISTRICT_REACH_M))
    main, by_name = _main_names(gazetteer, np.flatnonzero(town_reach_m + district_reach_m))
    main_postcode, by_postcode = _main_postcodes(gazetteer)

    def nearest(reach_m: Floats) -> Int32s:
        rows = np.flatnonzero(reach_m)
        return np.append(main[sites.name[rows]], 0)[points.nearest(sites.lat[rows], site_lon[rows], reach_m[rows])]

    def tagged(column: Int32s) -> Int32s:
        return np.pad(column, (0, len(lat) - len(column)))

    tagged_town, tagged_district = tagged(main[houses.town]), tagged(main[houses.district])
    usual_town = _without_strays(tagged_town, points)
    zone, zones, bounded_town = _zones(gazetteer.boundaries, main, points, centre)
    surrounding_town = _first_of(bounded_town, _neighbours_town(usual_town, points), nearest(town_reach_m))
    town, near_district = _first_of(usual_town, surrounding_town, tagged_town), nearest(district_reach_m)
    postcode = tagged(main_postcode[houses.postcode])

    columns = (town, tagged_district, near_district)
    first, setting = distinct_rows(*columns, tagged_town, postcode, zone)
    around = [
        (row, locality)
        for row, (own_zone, *own) in enumerate(np.array([column[first] for column in (zone, *columns)]).T.tolist())
        for locality in (*zones[own_zone], *own)
        if locality
    ]
    towns_of = np.hstack([[postcode[first], town[first]], [town[first], town[first]]])
    localities = Localities(
        town[first],
        tagged_town[first],
        _first_of(tagged_district, near_district)[first],
        postcode[first],
        Lookup.of(*np.array(around).reshape(-1, 2).T),
        by_name,
        by_postcode,
        Lookup.of(*towns_of[:, towns_of.all(axis=0)]),
        Lookup.of(main[gazetteer.regions], main[gazetteer.regions]),
        *_middles(np.array([town, tagged_district, near_district, postcode]), points),
        2 * int(np.count_nonzero(town)) > len(town),
    )
    return localities, Located(setting.astype(np.int32), surrounding_town)


def _first_of(*columns: Ints) -> Int32s:
    return np.select([column != 0 for column in columns], columns).astype(np.int32)


def _reach_m(gazetteer: Gazetteer, table: dict[str, int]) -> Floats:
    categories, which = np.unique(gazetteer.sites.category, return_inverse=True)
    return np.array([table.get(gazetteer.texts[category], 0) for category in categories.tolist()], np.float64)[which]


def _by_frequency(column: Int32s) -> list[int]:
    texts, counts = np.unique(column[column != 0], return_counts=True)
    return [int(text) for text in texts[np.argsort(-counts, kind="stable")]]


def _main_names(gazetteer: Gazetteer, settlements: Int64s) -> tuple[Int32s, Lookup]:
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
    return main, Lookup.of(*np.array(pairs).reshape(-1, 2).T)


def _main_postcodes(gazetteer: Gazetteer) -> tuple[Int32s, Lookup]:
    main, by_key = np.zeros(len(gazetteer.texts), np.int32), dict[str, list[int]]()
    for postcode in _by_frequency(gazetteer.houses.postcode):
        key = postcode_key(words_of(gazetteer.texts[postcode]))
        if any(map(str.isdigit, key)):
            main[postcode] = by_key.setdefault(key, [postcode])[0]
    return main, Lookup.of_texts(by_key)


def _without_strays(town: Int32s, points: Points) -> Int32s:
    """Clear a town that few addresses give where many give another: it is misspelled, or a district or a building."""
    rows = np.flatnonzero(town)
    cell = distinct_rows(*cells(points.lat[rows], points.lon[rows], 2_000))[1]
    which = distinct_rows(cell, town[rows])[1]
    is_stray = np.bincount(which)[which] * 20 < np.bincount(cell)[cell]
    # A town that merely reaches into the cell is the usual one elsewhere.
    return np.where(np.isin(town, town[rows[~is_stray]]), town, 0)


def _neighbours_town(town: Int32s, points: Points) -> Int32s:
    rows = np.flatnonzero(town)
    rows = rows[distinct_rows(town[rows], *cells(points.lat[rows], points.lon[rows], NEIGHBOUR_REACH_M / 2))[0]]
    nearest = points.nearest(points.lat[rows], points.lon[rows], np.full(len(rows), NEIGHBOUR_REACH_M))
    return _first_of(town, np.append(town[rows], 0)[nearest])


def _zones(
    boundaries: Boundaries, main: Int32s, points: Points, centre: float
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


def _inside(boundaries: Boundaries, first: int, stop: int, points: Points, centre: float) -> Int64s:
    import shapely

    lines = boundaries.lines
    span = slice(lines.first_point[first], lines.first_point[stop])
    outline = shapely.from_ragged_array(
        shapely.GeometryType.LINESTRING,
        np.column_stack([wrap(lines.lon[span], centre), lines.lat[span]]),
        (offsets(np.diff(lines.first_point[first : stop + 1])),),
    )
    area = shapely.build_area(shapely.union_all(outline))
    if area.is_empty:
        return np.zeros(0, np.int64)
    shapely.prepare(area)
    near = points.within(*area.bounds)
    inside: Int64s = near[shapely.contains_xy(area, points.lon[near], points.lat[near])]
    return inside


def _middles(columns: Int32s, points: Points) -> tuple[Lookup, Floats, Floats]:
    point = np.nonzero(columns)[1]
    localities, which, counts = np.unique(columns[columns != 0], return_inverse=True, return_counts=True)
    lat, lon = (np.bincount(which, degrees[point]) / counts for degrees in (points.lat, points.lon))
    return Lookup.of(localities, np.arange(len(localities))), lat, wrap(lon)
