"""Named places by their names, and which kind of place a name most likely means."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from halfway.geocoding.index.localities import TOWN_LEVELS
from halfway.geocoding.index.multimap import MultiMap
from halfway.model.gazetteer import Gazetteer
from halfway.support.arrays import Int32s, Ints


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
    Tier.DISTRICT: "place boundary=administrative",
    Tier.LANDMARK: """aeroway=aerodrome tourism=museum tourism=attraction tourism=zoo tourism=aquarium
        tourism=theme_park leisure=park leisure=stadium amenity=university amenity=hospital amenity=theatre
        amenity=townhall amenity=place_of_worship historic=castle shop=mall natural=beach""",
    Tier.STATION: "railway=station railway=halt amenity=bus_station amenity=ferry_terminal public_transport=station",
    Tier.OTHER_SITE: "place=house place=farm place=plot place=locality place=isolated_dwelling",
    Tier.STOP: """highway railway public_transport amenity=bicycle_rental amenity=taxi amenity=parking
        amenity=parking_entrance amenity=bicycle_parking amenity=car_sharing amenity=charging_station amenity=shelter
        amenity=toilets amenity=vending_machine tourism=information boundary""",
}
_TIER_OF_CATEGORY = {category: tier for tier, listed in _SITE_TIERS.items() for category in listed.split()}
# No trip goes to the point at which a map prints such a name.
_VAST = {f"place={kind}" for kind in ("continent", "country", "state", "province", "region", "ocean", "sea")}


@dataclass(frozen=True, eq=False)
class SiteIndex:
    """The arrays have a row for each of the gazetteer's sites."""

    by_name: MultiMap
    tier: Ints
    context: Ints
    street: Ints  # That of its address, if it has one.


def index_sites(gazetteer: Gazetteer, context: Int32s, house_street: Int32s) -> SiteIndex:
    """Return the index of sites, given each site's context and each house's street."""
    sites, boundaries = gazetteer.sites, gazetteer.boundaries
    categories, which = np.unique(sites.category, return_inverse=True)
    tags = [gazetteer.texts[category] for category in categories.tolist()]
    tiers = [_TIER_OF_CATEGORY.get(tag, _TIER_OF_CATEGORY.get(tag.partition("=")[0], Tier.OTHER_SITE)) for tag in tags]
    is_vast = np.array([tag in _VAST for tag in tags], np.bool_)[which]
    regions = boundaries.name[(boundaries.level > 0) & (boundaries.level < min(TOWN_LEVELS))]
    is_vast |= np.isin(sites.name, regions) & np.array([tag.startswith("boundary=") for tag in tags], np.bool_)[which]
    name = np.append(sites.name, sites.aliases.name)
    site = np.concatenate([np.arange(len(context), dtype=np.int32), sites.aliases.owner])
    by_name = MultiMap.of(name[~is_vast[site]], site[~is_vast[site]])
    return SiteIndex(by_name, np.array(tiers, np.uint8)[which], context, np.append(house_street, 0)[sites.house])
