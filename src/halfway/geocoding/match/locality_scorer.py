"""Whether a point of the map is where the rest of an address says that it is."""

from functools import lru_cache
from typing import NamedTuple

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.match.readings import Reading
from halfway.geocoding.match.remainder import Mention, Remainder
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.words import COMMA, words_of
from halfway.model.gazetteer import Gazetteer

_TOWN_REACH_M = 8_000  # For a point whose own town is not known.
_DISTRICT_REACH_M = 3_000
_SITE_REACH_M = 300
_MOST_SITES = 500

Where = tuple[float, float, int]  # Latitude, longitude and setting.


class MatchRank(NamedTuple):
    """What speaks against a point, the gravest first. Less is better."""

    unknown: int = 0  # Words that nothing accounts for.
    unconfirmed: int = 0  # Towns and postcodes that the point may or may not be in.
    indirect: int = 0  # Names that fit, but are not the point's own town.


NO_DOUBTS = MatchRank()


class Setting(NamedTuple):
    town: int
    tagged_town: int
    postcode: int
    around: frozenset[int]


class LocalityScorer:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index, self._localities = gazetteer, index, index.localities
        self.setting = lru_cache(maxsize=4096)(self._setting)

    def doubts(self, reading: Reading, remainder: Remainder, where: Where, *, is_itself: bool) -> MatchRank | None:
        """Return what speaks against a point, or None if the address is somewhere else.

        A stray town in a house's tags counts for that house itself, but not for its street or the numbers near it.
        """
        if not remainder.mentions and not remainder.postcodes:
            return NO_DOUBTS
        lat, lon, setting = where
        here = self.setting(setting)
        unknown: list[Mention] = []
        unconfirmed = indirect = 0
        is_confirmed = here.postcode in remainder.postcodes and (is_itself or here.tagged_town in (0, here.town))
        for mention in remainder.mentions:
            if here.town in mention.localities:
                is_confirmed |= not (unknown and not unknown[-1].is_before and mention.words in lexicon.STATES_TOO)
            elif is_itself and here.tagged_town in mention.localities:
                indirect += 1
            elif mention.is_region:
                unconfirmed += self._is_outside(mention, here)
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
                # Of two names, the first is the one that is wanted: `Starbucks, Times Square`.
                unconfirmed += (reading.number is None and not mention.localities) * (1 + mention.is_before)
            else:
                unknown.append(mention)
        if remainder.postcodes and here.postcode not in remainder.postcodes:
            if not is_confirmed and self._is_in_another_town(remainder.postcodes, here):
                return None
            unconfirmed += 2 if here.postcode else 1
        is_excused = not unknown or self._excuses(unknown, reading, remainder, here, is_confirmed)
        return (
            MatchRank(sum([len(mention.words) for mention in unknown]), unconfirmed, indirect) if is_excused else None
        )

    def _excuses(
        self, unknown: list[Mention], reading: Reading, remainder: Remainder, here: Setting, is_confirmed: bool
    ) -> bool:
        is_confirmed &= not self._has_a_distant_postcode(remainder, here)
        could_be_anywhere = not (here.town or self._localities.knows_its_towns)
        return all(_is_harmless(mention, reading, is_confirmed, could_be_anywhere) for mention in unknown)

    def _is_in_another_town(self, postcodes: list[int], here: Setting) -> bool:
        towns = self._localities.towns_of.union(postcodes)
        return bool(here.town and towns) and here.town not in towns

    def _has_a_distant_postcode(self, remainder: Remainder, here: Setting) -> bool:
        """Return whether a number has the form of the postcode here, but starts differently."""
        own = self._gazetteer.texts[here.postcode]
        return any(len(number) == len(own) and number[:2] != own[:2] for number in remainder.numbers)

    def _is_outside(self, region: Mention, here: Setting) -> bool:
        """Return whether the map shows where a region is, and that is not here."""
        is_drawn = any(len(self._index.streets.by_locality.array(locality)) for locality in region.localities)
        return is_drawn and here.around.isdisjoint(region.localities)

    def _setting(self, setting: int) -> Setting:
        localities = self._localities
        columns = localities.town, localities.tagged_town, localities.postcode
        town, tagged_town, postcode = (column.item(setting) for column in columns)
        return Setting(town, tagged_town, postcode, frozenset(localities.around[setting]))

    def _resembles_a_name(self, mention: Mention, here: Setting) -> bool:
        """Return whether the words are a locality here with a typo, or cut short as Frankfurt am Main often is."""
        words, names = mention.words, [words_of(self._gazetteer.texts[locality]) for locality in here.around]
        if not names or words[-1] in lexicon.DIRECTIONS:
            return False
        if any(name[: len(words)] == words for name in names):
            return True
        if mention.names:
            return False
        from halfway.geocoding.index.spelling import is_one_edit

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


def _is_harmless(mention: Mention, reading: Reading, is_confirmed: bool, could_be_anywhere: bool) -> bool:
    """Return whether words that fit nothing here can be passed over, as a firm's or a district's name can."""
    is_street = lexicon.looks_like_a_street(mention.words)
    if mention.is_before and reading.is_number_first:  # Rose Court, 5 Mill Road.
        return (is_confirmed or not mention.localities) and (reading.before[-1] == COMMA or not is_street)
    if is_street or (mention.is_before and reading.number is None and mention.names):
        return False
    if mention.is_before and reading.number is None:
        return could_be_anywhere and lexicon.looks_like_a_street(reading.name)
    return is_confirmed or (could_be_anywhere and not mention.localities)
