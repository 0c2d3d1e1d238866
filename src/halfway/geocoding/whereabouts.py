"""Whether a point of the map is where the rest of an address says that it is."""

from functools import lru_cache
from typing import NamedTuple

from halfway.gazetteer import Gazetteer
from halfway.geocoding import lexicon
from halfway.geocoding.index import AddressIndex
from halfway.geocoding.nearby import apart_m
from halfway.geocoding.readings import Reading
from halfway.geocoding.remainder import Mention, Remainder
from halfway.geocoding.words import COMMA, words_of

_TOWN_REACH_M = 8_000  # For a point whose own town is not known.
_DISTRICT_REACH_M = 3_000
_SITE_REACH_M = 300
_MOST_SITES = 500


class Doubts(NamedTuple):
    """What speaks against a point, the gravest first. Less is better."""

    unknown: int = 0  # Words that nothing accounts for.
    unconfirmed: int = 0  # Towns and postcodes that the point may or may not be in.
    indirect: int = 0  # Names that fit, but are not the point's own town.


NO_DOUBTS = Doubts()


class Setting(NamedTuple):
    town: int
    postcode: int
    around: frozenset[int]


class Whereabouts:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index, self._localities = gazetteer, index, index.localities
        self.setting = lru_cache(maxsize=4096)(self._setting)

    def doubts(self, reading: Reading, remainder: Remainder, lat: float, lon: float, setting: int) -> Doubts | None:
        """Return what speaks against a point, or None if the address is somewhere else."""
        if not remainder.mentions and not remainder.postcodes:
            return NO_DOUBTS
        here = self.setting(setting)
        unknown: list[Mention] = []
        unconfirmed = indirect = 0
        is_confirmed = here.postcode in remainder.postcodes
        for mention in remainder.mentions:
            if here.town in mention.localities:
                is_confirmed = True
            elif mention.is_region:
                continue
            elif (inside := here.around.intersection(mention.localities)) or self._resembles_a_name(mention, here):
                # A province says too little to excuse a town that the map lacks.
                is_confirmed |= not inside or bool(self._localities.middle.union(inside))
                indirect += 1
            elif not is_confirmed and self._localities.towns_of.union(mention.localities):
                if here.town or not self._is_near_locality(mention, lat, lon, _TOWN_REACH_M):
                    return None
                unconfirmed += 1
            elif self._is_near_locality(mention, lat, lon, _DISTRICT_REACH_M) or self._is_near_site(mention, lat, lon):
                indirect += 2
            else:
                unknown.append(mention)
        if remainder.postcodes and here.postcode not in remainder.postcodes:
            towns = self._localities.towns_of.union(remainder.postcodes)
            if here.town and towns and here.town not in towns and not is_confirmed:
                return None
            unconfirmed += 2 if here.postcode else 1
        if all(_is_harmless(mention, reading, here, is_confirmed) for mention in unknown):
            return Doubts(sum(len(mention.words) for mention in unknown), unconfirmed, indirect)
        return None

    def _setting(self, setting: int) -> Setting:
        localities = self._localities
        return Setting(
            localities.town.item(setting), localities.postcode.item(setting), frozenset(localities.around[setting])
        )

    def _resembles_a_name(self, mention: Mention, here: Setting) -> bool:
        """Return whether the words are a locality here with a typo, or cut short as Frankfurt am Main often is."""
        words, names = mention.words, [words_of(self._gazetteer.texts[locality]) for locality in here.around]
        if not names or words[-1] in lexicon.DIRECTIONS:
            return False
        if any(name[: len(words)] == words for name in names):
            return True
        if mention.names:
            return False
        from halfway.geocoding.spelling import is_one_edit

        return any(is_one_edit("".join(words), "".join(name)) for name in names)

    def _is_near_locality(self, mention: Mention, lat: float, lon: float, reach_m: float) -> bool:
        localities = self._localities
        return any(
            apart_m(lat, lon, localities.middle_lat.item(row), localities.middle_lon.item(row)) < reach_m
            for row in localities.middle.union(mention.localities)
        )

    def _is_near_site(self, mention: Mention, lat: float, lon: float) -> bool:
        sites = self._gazetteer.sites
        return any(
            apart_m(lat, lon, sites.lat.item(site), sites.lon.item(site)) < _SITE_REACH_M + sites.radius_m.item(site)
            for site in self._index.sites.by_name.union(mention.names)[:_MOST_SITES]
        )


def _is_harmless(mention: Mention, reading: Reading, here: Setting, is_confirmed: bool) -> bool:
    """Return whether words that fit nothing here can be passed over, as a firm's or a district's name can."""
    is_street = lexicon.looks_like_a_street(mention.words)
    if mention.is_before and reading.is_number_first:  # Rose Court, 5 Mill Road.
        return (is_confirmed or not mention.localities) and (reading.before[-1] == COMMA or not is_street)
    if is_street or (mention.is_before and reading.number is None and mention.names):
        return False
    if mention.is_before and reading.number is None:
        return not here.town and lexicon.looks_like_a_street(reading.name)
    return is_confirmed or not (here.town or mention.localities)
