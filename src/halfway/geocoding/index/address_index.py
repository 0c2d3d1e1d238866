"""The address index: everything that look-ups need and that can be derived from a gazetteer."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from halfway.geocoding.index.localities import TOWN_LEVELS, Localities, locate
from halfway.geocoding.index.lookup import Lookup
from halfway.geocoding.index.names import NameIndex, index_names
from halfway.geocoding.index.street_index import StreetIndex, index_streets
from halfway.geocoding.parse.lexicon import puts_number_first
from halfway.geocoding.parse.words import words_of
from halfway.model.gazetteer import Gazetteer
from halfway.support.arrays import Int32s, UInt8s

_STREETS_POLLED = 500


class Tier(IntEnum):
    """What a text most likely means, when it fits several things: the square, not the bus stop named after it."""

    SITE_AT_ITS_ADDRESS = 0
    HOUSE = 1
    CROSSING = 2
    TOWN = 3
    SQUARE = 4
    DISTRICT = 5
    LANDMARK = 6
    STREET = 7
    STATION = 8
    PATH = 9
    OTHER_SITE = 10
    STOP = 11
    NEAR_A_NUMBER = 12  # The house is not on the map, so any name that includes the number is better.


_SITE_TIERS = {  # By a whole category, or else by its key.
    Tier.TOWN: "place=city place=town place=village place=municipality",
    Tier.SQUARE: "place=square amenity=marketplace",
    Tier.DISTRICT: "place",
    Tier.LANDMARK: """aeroway=aerodrome tourism=museum tourism=attraction tourism=zoo tourism=theme_park leisure=park
        leisure=stadium amenity=university amenity=hospital amenity=theatre amenity=townhall amenity=place_of_worship
        historic=castle shop=mall""",
    Tier.STATION: "railway=station railway=halt amenity=bus_station amenity=ferry_terminal public_transport=station",
    Tier.STOP: """highway railway public_transport amenity=bicycle_rental amenity=taxi amenity=parking
        amenity=parking_entrance amenity=bicycle_parking amenity=car_sharing amenity=charging_station amenity=shelter
        amenity=toilets amenity=vending_machine tourism=information boundary""",
}
# No trip goes to the point at which a map prints such a name.
_VAST = {f"place={kind}" for kind in ("continent", "country", "state", "province", "region", "ocean", "sea")}
_TIER_OF_CATEGORY = {category: tier for tier, listed in _SITE_TIERS.items() for category in listed.split()}


@dataclass(frozen=True, eq=False)
class SiteIndex:
    by_name: Lookup
    tier: UInt8s
    setting: Int32s


@dataclass(frozen=True, eq=False)
class AddressIndex:
    names: NameIndex
    localities: Localities
    streets: StreetIndex
    sites: SiteIndex
    house_setting: Int32s
    crossing_setting: Int32s
    is_number_first: bool  # How labels are written.


def build_index(gazetteer: Gazetteer) -> AddressIndex:
    """Return the index of a gazetteer."""
    houses, course, sites = gazetteer.houses, gazetteer.roads.course, gazetteer.sites
    lat, lon = np.hstack([[part.lat, part.lon] for part in (houses, course, sites)])
    localities, located = locate(gazetteer, lat, lon)
    house_setting, course_setting, site_setting = np.split(
        located.setting, np.cumsum([len(houses.lat), len(course.lat)])
    )
    streets = index_streets(gazetteer, localities, located)
    site_index = _index_sites(gazetteer, site_setting)
    names = np.unique(np.concatenate([streets.by_name.key, site_index.by_name.key, localities.by_name.key]))
    street_names = np.unique(np.concatenate([gazetteer.roads.name, houses.street]))
    polled = street_names[:: len(street_names) // _STREETS_POLLED + 1].tolist()
    return AddressIndex(
        index_names(gazetteer.texts, names[names != 0].tolist()),
        localities,
        streets,
        site_index,
        house_setting,
        course_setting[course.first_point[gazetteer.crossings.road] + 1],
        puts_number_first(words_of(gazetteer.texts[name]) for name in polled),
    )


def _index_sites(gazetteer: Gazetteer, setting: Int32s) -> SiteIndex:
    sites = gazetteer.sites
    categories = np.unique(sites.category)
    which = categories.searchsorted(sites.category)
    tags = [gazetteer.texts[category] for category in categories.tolist()]
    tiers = [_TIER_OF_CATEGORY.get(tag, _TIER_OF_CATEGORY.get(tag.partition("=")[0], Tier.OTHER_SITE)) for tag in tags]
    is_vast = np.array([tag in _VAST for tag in tags], np.bool_)[which]
    boundaries = gazetteer.boundaries
    regions = boundaries.name[(boundaries.level > 0) & (boundaries.level < min(TOWN_LEVELS))]
    is_vast |= np.isin(sites.name, regions) & np.array([tag.startswith("boundary=") for tag in tags], np.bool_)[which]
    name = np.append(sites.name, sites.aliases.name)
    site = np.concatenate([np.arange(len(setting), dtype=np.int32), sites.aliases.owner])
    return SiteIndex(Lookup.of(name[~is_vast[site]], site[~is_vast[site]]), np.array(tiers, np.uint8)[which], setting)
