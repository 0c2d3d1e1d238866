"""Points that fit a text, and choosing among them."""

from typing import NamedTuple

from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.index.sites import Tier
from halfway.geocoding.match.locality_scorer import LocalityScore, PostcodeFit
from halfway.geocoding.parse.spellings import NameFit
from halfway.model.place import Precision

# Two candidates that are closer than this are one place: a shop and its building, or the stops on both sides of a road.
_SAME_PLACE_M = {Tier.TOWN: 5_000, Tier.DISTRICT: 2_000, Tier.OTHER_SITE: 80, Tier.SITE_AT_ITS_ADDRESS: 200}
_USUAL_SAME_PLACE_M = 400
_SAME_STREET_M = 3_000
_STREET_LIKE = (Tier.SQUARE, Tier.STREET, Tier.PATH)
_NUMBERED = (Tier.HOUSE, Tier.NEAR_A_NUMBER)
_SETTLEMENTS = (Tier.TOWN, Tier.DISTRICT)
_SHORTENED = (NameFit.SURNAME, NameFit.NO_TYPE, NameFit.PARTIAL)


class Candidate(NamedTuple):
    """A point that a text may mean, with all that speaks for and against it."""

    score: LocalityScore
    leftovers: int  # What the reading leaves over: numbers, or words that touch a name which has no number.
    fit: NameFit
    tier: Tier
    lat: float
    lon: float
    context: int
    town: int
    precision: Precision
    title: str  # The label without the town.
    street: str
    uncertainty_m: float
    demerit: int = 0  # Settles a tie: a second name, or a number read without its letter.
    radius_m: float = 0.0  # Of a site or a street.
    address: str = ""  # Of a site.
    is_doubtful: bool = False  # Good only as a suggestion: the shop `Paris`, where the city is more likely meant.

    def text_rank(self) -> tuple[int, ...]:
        """Return how much of the text is unaccounted for. Less is better."""
        score = self.score
        is_misplaced = self.tier not in _NUMBERED and score.postcode == PostcodeFit.OTHER
        # A mapped house on Via Antonio Stradivari beats a bare Via Stradivari elsewhere.
        fit = NameFit.EXACT if self.tier in _NUMBERED and self.fit <= NameFit.SURNAME else self.fit
        return score.unknown, score.unconfirmed + is_misplaced, self.leftovers, fit

    def rank(self) -> tuple[int, ...]:
        """Return a key by which the likeliest meaning sorts first."""
        tier, postcode, is_interpolated = self.tier, self.score.postcode, self.precision == "interpolated"
        if is_interpolated and self.fit in _SHORTENED:
            tier = Tier.HOUSE  # Whether `20 34th St` is East or West must not depend on which house is mapped.
        # A house under another postcode yields to a number that lies between houses which have the typed one.
        if tier == Tier.HOUSE and postcode >= PostcodeFit.NEIGHBOURING:
            tier, evidence = Tier.NEAR_A_NUMBER, 1
        else:
            evidence = 0 if is_interpolated and postcode == PostcodeFit.SAME else 2 * (tier == Tier.NEAR_A_NUMBER)
        return *self.text_rank(), tier, evidence, postcode, self.fit, self.score.indirect, self.demerit


def best_places(candidates: list[Candidate]) -> list[Candidate]:
    """Return one candidate for each distinct place among the best. Its uncertainty takes in its rivals."""
    candidates = [candidate for candidate in candidates if not candidate.is_doubtful]
    places = candidates if len(candidates) < 2 else _distinct_best(candidates)
    # A part of a name and a number that is not mapped are too little to go on.
    is_guess = len(places) == 1 and places[0].fit == NameFit.PARTIAL and places[0].tier == Tier.NEAR_A_NUMBER
    return [] if is_guess else places


def _distinct_best(candidates: list[Candidate]) -> list[Candidate]:
    ranked = sorted((candidate.rank(), at) for at, candidate in enumerate(candidates))
    equals = [candidates[at] for rank, at in ranked if rank == ranked[0][0]]
    lesser = [candidates[at] for _rank, at in ranked[len(equals) :]]
    lesser = [candidate for candidate in lesser if candidate.text_rank() == equals[0].text_rank()]
    places: list[Candidate] = []
    for candidate in sorted(equals, key=_order_within_a_place):
        at = next((at for at, place in enumerate(places) if _is_same(candidate, place)), None)
        if at is None:
            places.append(candidate)
        elif candidate.tier not in _SETTLEMENTS:
            places[at] = _covering(places[at], candidate)
    for candidate in lesser:
        if all(_is_namesake(candidate, place) for place in places):
            places.append(candidate)
        elif len(places) == 1 and _is_rival(candidate, places[0]):
            places[0] = _covering(places[0], candidate)
    return places


def _order_within_a_place(candidate: Candidate) -> tuple[bool, float]:
    """A town is best stood for by its node, and anything else by its largest outline."""
    is_town = candidate.tier in _SETTLEMENTS
    return candidate.precision == "street", candidate.radius_m if is_town else -candidate.radius_m


def _covering(place: Candidate, other: Candidate) -> Candidate:
    """Return the place, with an uncertainty that takes in another candidate."""
    reach_m = _apart_m(place, other) + other.uncertainty_m * (1 if other.precision == "street" else 0.5)
    return place._replace(uncertainty_m=max(place.uncertainty_m, reach_m))


def _is_namesake(other: Candidate, place: Candidate) -> bool:
    """Return whether a lesser candidate is in another town, where it may be all that the map has of such a street."""
    if other.fit < place.fit == NameFit.SURNAME and other.town == place.town and other.score <= place.score:
        return _apart_m(other, place) > _SAME_STREET_M  # That town has a street of the very name that was typed.
    if place.tier in _STREET_LIKE:
        is_street = other.tier in (*_STREET_LIKE, Tier.STOP)
    else:  # Which town a missing number is in must not depend on which has its neighbours mapped.
        is_street = place.tier == other.tier == Tier.NEAR_A_NUMBER and other.score == place.score
    return is_street and other.town != place.town and _apart_m(other, place) > _SAME_STREET_M + place.radius_m


def _is_rival(other: Candidate, place: Candidate) -> bool:
    """Return whether a lesser candidate for a house number may well be the one that is meant."""
    if place.tier not in _NUMBERED or other.tier not in _NUMBERED or other.score.indirect > place.score.indirect:
        return False
    if place.score.postcode >= PostcodeFit.NEIGHBOURING:
        return other.score.postcode == PostcodeFit.SAME or other.tier == Tier.HOUSE
    if other.score.postcode >= PostcodeFit.NEIGHBOURING:
        return other.tier == Tier.HOUSE and place.tier != Tier.HOUSE
    if other.tier == Tier.HOUSE:
        return False
    # The number is not mapped on that street, but it may be there all the same.
    is_another_street = other.street != place.street and place.fit in _SHORTENED
    is_far = _apart_m(other, place) > _SAME_STREET_M
    is_a_guess = place.precision == "street"
    return is_another_street or is_a_guess or (is_far and (other.town != place.town or not place.town))


def nearest_place(candidates: list[Candidate], lat: float, lon: float) -> list[Candidate]:
    """Return the candidate that is nearest to a point, among those that account for most words."""

    def remoteness(candidate: Candidate) -> tuple[float, ...]:
        return candidate.score.unknown, candidate.fit, apart_m(lat, lon, candidate.lat, candidate.lon)

    return sorted(candidates, key=remoteness)[:1]


def _is_same(other: Candidate, place: Candidate) -> bool:
    distance_m = _apart_m(other, place)
    if place.precision == "place" and distance_m < max(place.radius_m, other.radius_m):
        return True  # A node and the outline round it.
    if place.tier == Tier.STREET and place.fit == NameFit.EXACT and place.demerit and other.street != place.street:
        return distance_m < place.uncertainty_m + other.uncertainty_m + _SAME_STREET_M  # Stretches of one highway.
    is_in_two_towns = other.town and place.town and other.town != place.town
    if is_in_two_towns and other.precision != "place" and distance_m > _SAME_PLACE_M[Tier.OTHER_SITE]:
        return False
    if other.fit >= NameFit.SURNAME and other.street != place.street and other.precision != "place":
        return False  # East and West 14th Street, which meet.
    if other.tier == Tier.NEAR_A_NUMBER and "street" in (other.precision, place.precision):
        return other.town == place.town != 0 or distance_m < _SAME_STREET_M  # Pieces of a street that has gaps.
    reach_m = place.radius_m if place.precision == "place" else 0
    return distance_m < _SAME_PLACE_M.get(other.tier, _USUAL_SAME_PLACE_M) + reach_m


def _apart_m(one: Candidate, other: Candidate) -> float:
    return apart_m(one.lat, one.lon, other.lat, other.lon)
