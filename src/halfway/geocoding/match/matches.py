"""Points that fit a text, and choosing among them."""

from typing import NamedTuple

from halfway.geocoding.index.address_index import Tier
from halfway.geocoding.index.names import Fit
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.match.locality_scorer import MatchRank
from halfway.model.place import Precision

# Two matches that are closer than this are one place: a shop and its building, or the stops on both sides of a road.
_SAME_PLACE_M = {Tier.TOWN: 5_000, Tier.DISTRICT: 2_000, Tier.OTHER_SITE: 80, Tier.SITE_AT_ITS_ADDRESS: 200}
_USUAL_SAME_PLACE_M = 400
_SAME_STREET_M = 3_000
_STREET_LIKE = (Tier.SQUARE, Tier.STREET, Tier.PATH)


class Match(NamedTuple):
    doubts: MatchRank
    is_cut: bool
    fit: Fit
    tier: Tier
    lat: float
    lon: float
    setting: int
    town: int
    precision: Precision
    title: str  # The label without the town.
    street: str
    demerit: int  # Settles a tie: a second name, or a number read without its letter.
    radius_m: float = 0.0  # Of a site.
    address: str = ""  # Of a site.
    length_m: float = 0.0  # Of a street.

    def rank(self) -> tuple[int, ...]:
        """Return a key by which the likeliest meaning sorts first."""
        doubts = self.doubts
        # Whether `20 34th St` is East or West must not depend on which of the two houses happens to be mapped.
        is_open = self.precision == "interpolated" and self.fit in (Fit.NO_KIND, Fit.PARTIAL)
        tier = Tier.HOUSE if is_open else self.tier
        return doubts.unknown, doubts.unconfirmed, self.is_cut, self.fit, tier, doubts.indirect, self.demerit


def best_places(matches: list[Match]) -> list[Match]:
    """Return one match for each distinct place among the best."""
    places = matches if len(matches) < 2 else _distinct_best(matches)
    # A part of a name and a number that is not mapped are too little to go on.
    is_guess = len(places) == 1 and places[0].fit == Fit.PARTIAL and places[0].tier == Tier.NEAR_A_NUMBER
    return [] if is_guess else places


def _distinct_best(matches: list[Match]) -> list[Match]:
    ranks = [match.rank() for match in matches]
    best = min(ranks)
    equals = [match for match, rank in zip(matches, ranks, strict=True) if rank == best]
    places: list[Match] = []
    for match in sorted(equals, key=lambda match: (match.precision == "street", -match.radius_m - match.length_m)):
        if not any(_is_same(match, place) for place in places):
            places.append(match)
    if places[0].tier in _STREET_LIKE:
        for match in sorted(matches, key=Match.rank):
            if match.rank()[:4] == best[:4] and all(_is_namesake(match, place) for place in places):
                places.append(match)
    return places


def _is_namesake(match: Match, place: Match) -> bool:
    """Return whether a lesser match is in another town, where it may be all that the map has of such a street."""
    is_far = apart_m(match.lat, match.lon, place.lat, place.lon) > _SAME_STREET_M + place.length_m / 2
    return is_far and match.town != place.town and match.tier in (*_STREET_LIKE, Tier.STOP)


def nearest_place(matches: list[Match], lat: float, lon: float) -> list[Match]:
    """Return the match that is nearest to a point, among those that account for most words."""

    def remoteness(match: Match) -> tuple[float, ...]:
        return match.doubts.unknown, match.fit, apart_m(lat, lon, match.lat, match.lon)

    return sorted(matches, key=remoteness)[:1]


def _is_same(match: Match, place: Match) -> bool:
    if match.town and place.town and match.town != place.town and match.tier != Tier.TOWN:
        return False
    distance_m = apart_m(match.lat, match.lon, place.lat, place.lon)
    if match.precision == "street" and place.precision == "interpolated":  # Another piece, without the number.
        return distance_m < _SAME_STREET_M or match.town == place.town != 0
    if match.fit >= Fit.NO_KIND and match.street != place.street and match.precision != "place":
        return False  # East and West 14th Street, which meet.
    return distance_m < _SAME_PLACE_M.get(match.tier, _USUAL_SAME_PLACE_M) + place.radius_m
