"""The address index: everything that look-ups need and that can be derived from a gazetteer."""

import re
from dataclasses import dataclass

import numpy as np

from halfway.geocoding.index.localities import Contexts, Localities, LocalityRole
from halfway.geocoding.index.locating import locate
from halfway.geocoding.index.multimap import narrowed
from halfway.geocoding.index.names import NameIndex, index_names
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.index.sites import SiteIndex, index_sites
from halfway.geocoding.index.streets import StreetIndex, index_streets
from halfway.geocoding.parse import lexicon, regions
from halfway.geocoding.parse.words import words_of
from halfway.model.gazetteer import Gazetteer
from halfway.support.arrays import Ints

_STREETS_POLLED = 500
_STATE_LEVEL = 4
_WITH_INITIALS = re.compile(r"([^(]+) \(([A-Z][A-Za-z]?[A-Z]{2,5})\)")


@dataclass(frozen=True, eq=False)
class AddressIndex:
    """Sorted arrays for look-ups. Only Python reads them, and it checks every index."""

    names: NameIndex
    contexts: Contexts
    localities: Localities
    streets: StreetIndex
    sites: SiteIndex
    house_context: Ints
    crossing_context: Ints
    states: Ints  # Those of `parse.regions` that the map's addresses and boundaries name.
    is_number_first: bool  # How labels are written.
    is_unit_first: bool  # Whether `305-41` is unit 305 of house 41.


def build_index(gazetteer: Gazetteer) -> AddressIndex:
    """Return the index of a gazetteer."""
    houses, course, sites = gazetteer.houses, gazetteer.roads.course, gazetteer.sites
    lat, lon = np.concatenate([houses.lat, course.lat, sites.lat]), np.concatenate([houses.lon, course.lon, sites.lon])
    contexts, localities, located = locate(gazetteer, lat, lon)
    somewhere = (lat.item(0), lon.item(0)) if len(lat) else (0.0, 0.0)
    states = _states(gazetteer, *somewhere)
    del lat, lon
    house_context, course_context, site_context = np.split(
        located.context, np.cumsum([len(houses.number), len(course.lat_e7)])
    )
    streets, house_street = index_streets(gazetteer, contexts, localities, located)
    site_index = index_sites(gazetteer, site_context, house_street)
    names = np.unique(np.concatenate([streets.by_name.key, site_index.by_name.key, localities.by_name.key]))
    street_names = np.unique(np.concatenate([gazetteer.roads.name, houses.street]))
    polled = street_names[:: len(street_names) // _STREETS_POLLED + 1].tolist()
    other_names = _short_site_names(gazetteer) | _other_town_names(gazetteer, localities)
    index = AddressIndex(
        index_names(gazetteer.texts, names[names != 0].tolist(), other_names),
        contexts,
        localities,
        streets,
        site_index,
        house_context,
        course_context[course.first_point[gazetteer.crossings.road] + 1],
        np.array(states, np.int32),
        lexicon.puts_number_first(words_of(gazetteer.texts[name]) for name in polled),
        regions.puts_unit_first(states, *somewhere),
    )
    return narrowed(index)


def _states(gazetteer: Gazetteer, lat: float, lon: float) -> list[int]:
    """Return the states that the map names, among those of the countries around one of its points."""
    names = np.append(gazetteer.regions, gazetteer.boundaries.name[gazetteer.boundaries.level == _STATE_LEVEL])
    states = {state for name in names.tolist() for state in regions.states_named(words_of(gazetteer.texts[name]))}
    countries = regions.countries_at(lat, lon)
    return sorted(state for state in states if state // regions.STATES_PER_COUNTRY in countries)


def _short_site_names(gazetteer: Gazetteer) -> dict[int, list[str]]:
    """Return the two names in each of the form `Vancouver General Hospital (VGH)`."""
    found = (
        (name, _WITH_INITIALS.fullmatch(gazetteer.texts[name])) for name in np.unique(gazetteer.sites.name).tolist()
    )
    return {name: list(parts.groups()) for name, parts in found if parts}


def _other_town_names(gazetteer: Gazetteer, localities: Localities) -> dict[int, list[str]]:
    """Return what else people call each town or county: Queens for Queens County, and Milan for Milano."""
    others = {}
    for row in np.flatnonzero(localities.role & (LocalityRole.TOWN | LocalityRole.WIDE_AREA).value).tolist():
        name = localities.name.item(row)
        words = own = words_of(gazetteer.texts[name])
        while len(words) > 1 and (words[0] in lexicon.TOWN_WORDS or (words != own and words[0] in lexicon.PARTICLES)):
            words = words[1:]
        if len(words) > 1 and words[-1] in lexicon.TOWN_WORDS:
            words = words[:-1]
        city, centre = regions.city_named(words), (localities.lat.item(row), localities.lon.item(row))
        is_that_city = city is not None and apart_m(city.lat, city.lon, *centre) < city.radius_m
        others[name] = [" ".join(words), *(city.names if city and is_that_city else ())]
    return others
