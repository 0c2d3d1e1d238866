"""Streets: the roads and houses that share a name and hang together, with their numbers and crossings."""

from dataclasses import dataclass

import numpy as np

from halfway.geocoding.index.house_numbers import HouseNumberIndex, index_house_numbers
from halfway.geocoding.index.localities import Contexts, Localities
from halfway.geocoding.index.locating import PointLocalities
from halfway.geocoding.index.multimap import MultiMap, distinct_rows, paired
from halfway.geocoding.index.nearby import cells, components, neighbours
from halfway.geocoding.parse.spellings import key_of, parts_of, spellings_of
from halfway.geocoding.parse.words import has_ideographs, words_of
from halfway.model.gazetteer import E7, Gazetteer, to_e7
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, Ints, group_by, offsets, row_of_each, take_rows
from halfway.support.geo import centre_lon, distance_m, wrap

# Points of one name are one street if their cells touch. The cells are this large:
ACROSS_TOWNS_M = 30
WITH_NO_TOWN_M = 250
WITHIN_A_TOWN_M = 500


@dataclass(frozen=True, eq=False)
class StreetPoints:
    """One point for each context that a street is in. Street i's start at `first[i]`, with its most central one."""

    first: Ints
    lat_e7: Ints
    lon_e7: Ints
    context: Ints

    def lat_lon(self, row: int) -> tuple[float, float]:
        return self.lat_e7.item(row) / E7, self.lon_e7.item(row) / E7


@dataclass(frozen=True, eq=False)
class StreetIndex:
    """The arrays have a row for each street."""

    by_name: MultiMap
    by_locality: MultiMap  # Postcodes too.
    name: Ints  # As its road spells it, if it has one.
    is_minor: Bools
    radius_m: Ints  # From its first point to its farthest.
    points: StreetPoints
    numbers: HouseNumberIndex
    crossings: MultiMap  # The lower street paired with the higher: rows of the gazetteer's crossings.


def index_streets(
    gazetteer: Gazetteer, contexts: Contexts, localities: Localities, located: PointLocalities
) -> tuple[StreetIndex, Int32s]:
    """Return the streets, and each house's street. The houses and then the points of the roads have been located."""
    houses, roads, crossings = gazetteer.houses, gazetteer.roads, gazetteer.crossings
    road, house_count = row_of_each(roads.course.first_point), len(houses.number)
    lat, lon = np.append(houses.lat, roads.course.lat), np.append(houses.lon, roads.course.lon)
    context = located.context[: len(lat)]
    name = _road_names(gazetteer)[np.append(houses.street, roads.name[road])]
    on_one_road = house_count + np.flatnonzero(np.diff(road) == 0)
    street = _streets(name, located.surrounding_town[: len(lat)], lat, wrap(lon, centre_lon(lon)), on_one_road)
    house_street, road_street = street[:house_count], street[house_count + roads.course.first_point[:-1]]
    name = name[np.unique(street, return_index=True)[1]]

    # A street is best stood for by a point of a major road that is not at a junction.
    flaw = np.append(np.full(house_count, 4, np.uint8), 2 * roads.is_minor[road].astype(np.uint8))
    flaw[house_count + np.append(roads.course.first_point[:-1], roads.course.first_point[1:] - 1)] += 1
    weight = np.append(np.ones(house_count), (roads.length_m / np.diff(roads.course.first_point))[road] + 1)
    points, radius_m = _points(street, context, contexts.town[context], lat, lon, weight, flaw)
    one, other = road_street[crossings.road], road_street[crossings.other_road]
    index = StreetIndex(
        MultiMap.of(
            np.concatenate([houses.street, roads.name, roads.aliases.name]),
            np.concatenate([house_street, road_street, road_street[roads.aliases.owner]]),
        ),
        _by_locality(points, contexts),
        name,
        np.bincount(np.append(house_street, road_street[~roads.is_minor]), minlength=len(name)) == 0,
        radius_m,
        points,
        index_house_numbers(
            gazetteer, house_street, context[:house_count], _areas(gazetteer, localities, name, road_street)
        ),
        MultiMap.of(paired(np.minimum(one, other), np.maximum(one, other)), np.arange(len(one))),
    )
    return index, house_street


def _areas(gazetteer: Gazetteer, localities: Localities, name: Int32s, road_street: Ints) -> Bools:
    """Return for each street whether it is really a village or a quarter, whose numbers follow no road."""
    is_area: Bools = np.bincount(road_street, minlength=len(name)) == 0
    rows = np.flatnonzero(is_area & ~np.isin(name, localities.by_name.key))
    is_area[rows] = [has_ideographs(gazetteer.texts[text]) for text in name[rows].tolist()]
    return is_area


def _road_names(gazetteer: Gazetteer) -> Int32s:
    """Return for each text that an address gives as its street the name of that road, or else the text itself."""
    roads, texts = gazetteer.roads, gazetteer.texts
    name = np.arange(len(texts), dtype=np.int32)
    strangers = np.setdiff1d(gazetteer.houses.street, roads.name).tolist()
    if not strangers:
        return name
    by_key: dict[object, int] = {}
    own, counts = np.unique(roads.name, return_counts=True)
    own = own[np.argsort(-counts, kind="stable")]
    names = np.array([np.append(own, roads.aliases.name), np.append(own, roads.name[roads.aliases.owner])])
    for text, road_name in dict.fromkeys(map(tuple, names.T.tolist())):
        for key in _comparison_keys(texts[text]):
            by_key.setdefault(key, road_name)
    for text in strangers:
        keys = _comparison_keys(texts[text])
        name[text] = next((by_key[key] for key in keys if key in by_key), text)
        by_key |= {key: name[text] for key in keys if key not in by_key}
    return name


def _comparison_keys(name: str) -> list[object]:
    spellings = list(spellings_of(words_of(name), is_typed=False))
    named = [parts for parts in map(parts_of, spellings) if parts.core]
    return [*map(key_of, spellings), *((*parts.types, parts.direction, *parts.core) for parts in named)]


def _streets(name: Int32s, town: Int32s, lat: Floats, lon: Floats, joined_to_next: Int64s) -> Int32s:
    """Return each point's street."""
    # Most points share a cell with another of their street, so only one of each is compared.
    first, which = distinct_rows(name, town, *cells(lat, lon, ACROSS_TOWNS_M))
    pairs: list[Ints] = [which[np.array([joined_to_next, joined_to_next + 1])].astype(np.int32)]
    name, town, lat, lon = name[first], town[first], lat[first], lon[first]
    pairs.append(neighbours(name, lat, lon, ACROSS_TOWNS_M))
    for rows, size_m in ((np.flatnonzero(town == 0), WITH_NO_TOWN_M), (np.flatnonzero(town), WITHIN_A_TOWN_M)):
        pairs.append(rows.astype(np.int32)[neighbours(paired(name[rows], town[rows]), lat[rows], lon[rows], size_m)])
    return components(len(name), np.hstack(pairs)).astype(np.int32)[which]


def _points(
    street: Ints, context: Int32s, town: Ints, lat: Floats, lon: Floats, weight: Floats, flaw: Ints
) -> tuple[StreetPoints, Int32s]:
    """Return the points that stand for each street, and its radius.

    Those in its main town come first, then the least flawed, then the nearest to the middle.
    """
    first, part = distinct_rows(street, town)
    total = np.bincount(part, weight)
    lon_there = lon[first][part] + wrap(lon - lon[first][part])
    middle_lat, middle_lon = ((np.bincount(part, weight * degrees) / total)[part] for degrees in (lat, lon_there))
    order = np.lexsort((distance_m(lat, lon, middle_lat, middle_lon), flaw, part, -total[part], town == 0, street))
    del part, lon_there, middle_lat, middle_lon
    order = order[np.sort(distinct_rows(street[order], context[order])[0])]
    first = offsets(np.bincount(street[order]))
    central, radius_m = order[first[:-1]][street], np.zeros(len(first) - 1)
    np.maximum.at(radius_m, street, distance_m(lat, lon, lat[central], lon[central]))
    return StreetPoints(first, to_e7(lat[order]), to_e7(lon[order]), context[order]), radius_m.astype(np.int32)


def _by_locality(points: StreetPoints, contexts: Contexts) -> MultiMap:
    street, around = row_of_each(points.first), contexts.localities
    first, rows = take_rows(group_by(around.key, len(contexts.town))[0], points.context)
    keys = np.append(around.value[rows], contexts.postcode[points.context])
    return MultiMap.of(keys[keys != 0], np.append(street[row_of_each(first)], street)[keys != 0])
