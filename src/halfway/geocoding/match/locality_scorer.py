"""Whether a point of the map is where the rest of an address says that it is."""

from enum import IntEnum
from functools import lru_cache
from math import isfinite
from typing import NamedTuple

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.localities import NEIGHBOUR_REACH_M, LocalityRole, TownSource, postcode_key
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.match.distances import LocalityDistances, Location
from halfway.geocoding.match.remainder import Mention, Remainder
from halfway.geocoding.parse import lexicon, regions
from halfway.geocoding.parse.readings import Reading
from halfway.geocoding.parse.words import COMMA, words_of
from halfway.model.gazetteer import Gazetteer

_TOWN_REACH_M = 8_000  # From the middle of a town, for a point whose own town is not known.
_DISTRICT_REACH_M = 3_000
_BOROUGH_RADIUS_M = 20_000  # An entry of the table of cities that is smaller than this is part of a city.
_CITY_CORE_M = 12_000
_TOWN_CORE = 1 / 3  # Within this share of a settlement's reach, a point is surely in it.
_TOWN_FRINGE = 1.5  # Within this share, it may be.
_POSTCODE_MARGIN_M = 300
_NEIGHBOURING_POSTCODE_M = 2_000
_REMOTE_POSTCODE_M = 20_000


class PostcodeFit(IntEnum):
    """How a point agrees with the postcode that was typed, the best first."""

    SAME = 0  # Or none was typed.
    INSIDE = 1  # The point has none of its own, and lies among the addresses that have this one.
    NEIGHBOURING = 2
    OTHER = 3


class LocalityScore(NamedTuple):
    """What speaks against a point, the gravest first. Less is better."""

    unknown: int = 0  # Words that nothing accounts for.
    unconfirmed: int = 0  # Towns that the point may or may not be in.
    postcode: PostcodeFit = PostcodeFit.SAME
    indirect: int = 0  # Names that fit, but are not the point's own town.


PERFECT = LocalityScore()


class _Agreement(NamedTuple):
    """What one mention adds to a point's score."""

    unconfirmed: int = 0
    indirect: int = 0
    is_unknown: bool = False
    confirms: bool = False  # It names a district that the point is in.
    is_elsewhere: bool = False  # It names a city that the point is not in.


_OTHER_TOWN = _Agreement(is_unknown=True)


class Context(NamedTuple):
    """One row of the index's contexts."""

    town: int
    town_source: int
    tagged_town: int
    postcode: int
    localities: frozenset[int]


class LocalityScorer:
    """Weighs the towns, districts, states and postcodes of a text against a point's own."""

    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index, self._localities = gazetteer, index, index.localities
        self._distances = LocalityDistances(gazetteer, index)
        self._states = frozenset(index.states.tolist())
        self._countries = {state // regions.STATES_PER_COUNTRY for state in self._states}
        self.context = lru_cache(maxsize=4096)(self._read_context)

    def score(self, reading: Reading, rest: Remainder, at: Location, *, is_itself: bool) -> LocalityScore | None:
        """Return what speaks against a point, or None if the address is somewhere else.

        A stray town in a house's tags counts for that house itself, but not for its street or the numbers near it.
        """
        if not (rest.mentions or rest.postcodes or rest.numbers or rest.states):
            return PERFECT
        here = self.context(at.context)
        if not rest.numbers and here.postcode in rest.postcodes and rest.names_only(here.town):
            return PERFECT
        postcode = self._postcode_fit(rest.postcodes, here, at) if rest.postcodes else PostcodeFit.SAME
        is_confirmed = bool(rest.postcodes) and postcode <= PostcodeFit.INSIDE
        if postcode == PostcodeFit.INSIDE:  # That is too little against a city's name.
            is_confirmed = not any(mention.city for mention in rest.mentions)
        is_confirmed &= is_itself or here.tagged_town in (0, here.town) or not here.town
        if rest.states and not is_confirmed and self._is_in_another_state(rest.states):
            return None
        unknown: list[Mention] = []
        unconfirmed = indirect = 0
        is_elsewhere = False  # Unless a town or a postcode confirms it.
        for mention in rest.mentions:
            if here.town in mention.localities:
                follows_a_town = bool(unknown) and not unknown[-1].is_before
                is_confirmed |= not (follows_a_town and regions.is_town_and_state(mention.words))
                continue
            agreement = self._agreement(mention, reading, here, at, is_itself)
            if agreement is _OTHER_TOWN and not is_confirmed:
                return None  # Even if the point's own follows, as in `Corsico, Milano`: that is then the province.
            unknown += [mention] * agreement.is_unknown
            unconfirmed, indirect = unconfirmed + agreement.unconfirmed, indirect + agreement.indirect
            is_confirmed, is_elsewhere = is_confirmed or agreement.confirms, is_elsewhere or agreement.is_elsewhere
        if postcode >= PostcodeFit.NEIGHBOURING and not is_confirmed:
            is_other_town = self._is_in_another_town(rest.postcodes, here)
            # Where the post has towns of its own, postcodes do not end at boundaries.
            follows_towns = here.town_source == TownSource.ADDRESS or not regions.has_postal_towns(at.lat, at.lon)
            unconfirmed += is_other_town and follows_towns
            is_remote = self._distances.outside_m(rest.postcodes, at) > _REMOTE_POSTCODE_M
            is_elsewhere |= postcode == PostcodeFit.OTHER and (is_other_town or is_remote)
        has_foreign_postcode = bool(rest.numbers) and self._has_a_foreign_postcode(rest, here)
        if (is_elsewhere or has_foreign_postcode) and not is_confirmed:
            return None
        # A postcode next door puts the address on this map, whatever postal town comes with it.
        is_confirmed |= postcode == PostcodeFit.NEIGHBOURING and not unconfirmed
        if unknown and not self._excuses(unknown, reading, here, is_confirmed and not has_foreign_postcode):
            return None
        return LocalityScore(sum([len(mention.words) for mention in unknown]), unconfirmed, postcode, indirect)

    def distance_to_named_m(self, rest: Remainder, score: LocalityScore, at: Location) -> float:
        """Return how far a point is from the postcode or the town that was typed, if it may not be in them."""
        if score.postcode >= PostcodeFit.NEIGHBOURING:
            return min(self._distances.from_middle_m(postcode, at) for postcode in rest.postcodes)
        if rest.postcodes or regions.has_postal_towns(at.lat, at.lon) or not self.context(at.context).town:
            return 0.0
        towns = [
            mention for mention in rest.mentions if self._localities.has_role(mention.localities, LocalityRole.TOWN)
        ]
        away_m = (self._distances.from_middle_m(town, at) for mention in towns[:1] for town in mention.localities)
        return min(filter(isfinite, away_m), default=0.0)

    def _agreement(
        self, mention: Mention, reading: Reading, here: Context, at: Location, is_itself: bool
    ) -> _Agreement:
        """Return how a point agrees with words that do not name its own town."""
        has_role = self._localities.has_role
        if is_itself and here.tagged_town in mention.localities:
            return _Agreement(indirect=1)
        if mention.is_region:
            return _Agreement(unconfirmed=self._is_outside(mention, here))
        if inside := here.localities.intersection(mention.localities):
            # A province says too little to excuse a town that the map lacks.
            return _Agreement(indirect=1, confirms=not all(has_role([area], LocalityRole.WIDE_AREA) for area in inside))
        if has_role(mention.localities, LocalityRole.TOWN):
            return _Agreement(unconfirmed=1) if self._may_be_in_town(mention, here, at) else _OTHER_TOWN
        if mention.city and not (mention.is_before and reading.is_number_first):
            is_in_it = self._is_in_city(mention.city, here, at)
            is_suburban = apart_m(at.lat, at.lon, mention.city.lat, mention.city.lon) > _CITY_CORE_M
            return _Agreement(indirect=1 + is_suburban) if is_in_it else _Agreement(is_unknown=True, is_elsewhere=True)
        if (is_own := self._resembles_a_name(mention, here)) or self._is_clipped_region(mention):
            return _Agreement(indirect=1, confirms=is_own)
        if self._distances.is_near_locality(mention, at, _DISTRICT_REACH_M) or self._distances.is_near_site(
            mention, at
        ):
            # Of two names, the first is the one that is wanted: `Starbucks, Times Square`.
            is_a_second_name = reading.number is None and not mention.localities
            return _Agreement(unconfirmed=is_a_second_name * (1 + mention.is_before), indirect=2)
        return _Agreement(is_unknown=True)

    def _read_context(self, row: int) -> Context:
        contexts = self._index.contexts
        columns = contexts.town, contexts.town_source, contexts.tagged_town, contexts.postcode
        town, town_source, tagged_town, postcode = (column.item(row) for column in columns)
        return Context(town, town_source, tagged_town, postcode, frozenset(contexts.localities[row]))

    def _postcode_fit(self, postcodes: list[int], here: Context, at: Location) -> PostcodeFit:
        if here.postcode in postcodes:
            return PostcodeFit.SAME
        outside_m = self._distances.outside_m(postcodes, at)
        if outside_m < _POSTCODE_MARGIN_M and not here.postcode and not self._is_in_another_town(postcodes, here):
            return PostcodeFit.INSIDE
        return PostcodeFit.NEIGHBOURING if outside_m < _NEIGHBOURING_POSTCODE_M else PostcodeFit.OTHER

    def _is_in_another_town(self, postcodes: list[int], here: Context) -> bool:
        towns = self._localities.towns_of.union(postcodes)
        return bool(here.town and towns) and here.town not in towns

    def _has_a_foreign_postcode(self, rest: Remainder, here: Context) -> bool:
        """Return whether a number has the form of the postcodes here, but starts as none on the map does."""
        own = here.postcode or next(iter(self._localities.postcodes_of[here.town]), 0)
        own_key = postcode_key(words_of(self._gazetteer.texts[own]))
        return any(
            len(key) == len(own_key) > 3 and not self._localities.by_postcode.starting_with(key[: min(len(key) - 2, 3)])
            for key in (postcode_key((number,)) for number in rest.numbers)
        )

    def _is_in_another_state(self, states: frozenset[int]) -> bool:
        is_this_country = any(state // regions.STATES_PER_COUNTRY in self._countries for state in states)
        return is_this_country and self._states.isdisjoint(states)

    def _is_outside(self, region: Mention, here: Context) -> bool:
        """Return whether the map shows where a region is, and that is not here."""
        return any(map(self._distances.radius_m, region.localities)) and here.localities.isdisjoint(region.localities)

    def _is_clipped_region(self, mention: Mention) -> bool:
        """Return whether the words name a county or the like that reaches into the map, but is not all on it."""
        is_wide = self._localities.has_role(mention.localities, LocalityRole.WIDE_AREA)
        return is_wide and not any(map(self._distances.radius_m, mention.localities))

    def _may_be_in_town(self, town: Mention, here: Context, at: Location) -> bool:
        """Return whether a point may be in one of the map's towns, although the index does not put it there."""
        share = self._distances.share_of_reach(town.names, at)
        is_postal = regions.has_postal_towns(at.lat, at.lon)
        if not is_postal and self._localities.has_role(town.localities, LocalityRole.BOUNDED_TOWN):
            return False
        if not here.town:
            is_that_city = town.city is not None and self._is_in_city(town.city, here, at)
            return is_that_city or share < _TOWN_FRINGE or self._distances.is_near_locality(town, at, _TOWN_REACH_M)
        if here.town_source == TownSource.NEAREST_SETTLEMENT:
            return share < _TOWN_FRINGE and (is_postal or self._distances.share_of_reach([here.town], at) > _TOWN_CORE)
        if here.town_source == TownSource.NEIGHBOURS:
            return self._distances.outside_m(town.localities, at) < NEIGHBOUR_REACH_M or share < _TOWN_CORE
        return here.town_source == TownSource.BOUNDARY and is_postal and share < 1

    def _is_in_city(self, city: regions.City, here: Context, at: Location) -> bool:
        """Return whether a point is in a large city that is none of the map's towns."""
        may_hold_a_town = city.radius_m < _BOROUGH_RADIUS_M or regions.has_postal_towns(at.lat, at.lon)
        is_open = may_hold_a_town or here.town_source == TownSource.NEAREST_SETTLEMENT
        return is_open and apart_m(at.lat, at.lon, city.lat, city.lon) < city.radius_m

    def _resembles_a_name(self, mention: Mention, here: Context) -> bool:
        """Return whether the words are a locality here with a typo, or cut short as Frankfurt am Main often is."""
        words, names = mention.words, [words_of(self._gazetteer.texts[locality]) for locality in here.localities]
        if not names or words[-1] in lexicon.DIRECTIONS:
            return False
        if any(name[: len(words)] == words for name in names):
            return True
        if mention.names:
            return False
        from halfway.geocoding.index.typos import is_one_edit

        return any(is_one_edit("".join(words), "".join(name)) for name in names)

    def _excuses(self, unknown: list[Mention], reading: Reading, here: Context, is_confirmed: bool) -> bool:
        """Return whether words that fit nothing here can be passed over, as a firm's or a district's name can."""
        could_be_anywhere = not (here.town or self._localities.knows_its_towns)
        for mention in unknown:
            is_street = lexicon.looks_like_a_street(mention.words)
            is_elsewhere = any(map(self._distances.radius_m, mention.localities))
            if mention.is_before and reading.is_number_first:  # Rose Court, 5 Mill Road.
                is_harmless = (is_confirmed or not is_elsewhere) and (reading.before[-1] == COMMA or not is_street)
            elif is_street and reading.number and not mention.is_before:  # Oakland Gardens is a postal town.
                is_harmless = is_confirmed and not mention.names
            elif is_street or (mention.is_before and reading.number is None and mention.names):
                is_harmless = False
            elif mention.is_before and reading.number is None:
                is_harmless = could_be_anywhere and lexicon.looks_like_a_street(reading.name)
            else:
                is_harmless = is_confirmed or (could_be_anywhere and not is_elsewhere)
            if not is_harmless:
                return False
        return True
