"""What is known of the world beyond the map: countries, states and large cities, by their folded names."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from halfway.geocoding.languages.cities import CITIES, USUAL_RADIUS_KM
from halfway.geocoding.languages.countries import COUNTRIES, COUNTRY_NAMES, TOWNS_AND_STATES
from halfway.geocoding.parse.words import Words, words_of

STATES_PER_COUNTRY = 100  # A state's number is its country's position in COUNTRIES times this, plus its own.


class City(NamedTuple):
    """A large city, as a circle."""

    names: tuple[str, ...]
    lat: float
    lon: float
    radius_m: float


def _key(name: str) -> str:
    return "".join(words_of(" ".join(name.split())))


def _states() -> dict[str, frozenset[int]]:
    states = defaultdict(set)
    for position, country in enumerate(COUNTRIES):
        for number, state in enumerate(filter(None, country.states.split(",")), position * STATES_PER_COUNTRY):
            for name in state.replace(":", "/").split("/"):
                states[_key(name)].add(number)
    return {name: frozenset(numbers) for name, numbers in states.items()}


_STATES = _states()
_TOWNS_AND_STATES = frozenset(map(_key, TOWNS_AND_STATES.split(",")))
_REGIONS = frozenset(map(_key, COUNTRY_NAMES.split(","))) | {name for name in _STATES if len(name) > 2}
_REGIONS -= _TOWNS_AND_STATES


def is_region(words: Words) -> bool:
    """Return whether the words name a country or a state, and no large town. Two-letter codes do not count."""
    return "".join(words) in _REGIONS


def is_well_known(words: Words) -> bool:
    """Return whether the words name a country, a state or a large city."""
    return is_region(words) or is_town_and_state(words) or city_named(words) is not None


def is_town_and_state(words: Words) -> bool:
    """Return whether the words name both a large town and a state."""
    return "".join(words) in _TOWNS_AND_STATES


def states_named(words: Words) -> frozenset[int]:
    """Return the numbers of the states that have this name or code."""
    return _STATES.get("".join(words), frozenset())


def countries_at(lat: float, lon: float) -> list[int]:
    """Return the positions in COUNTRIES of those that a point may be in."""
    boxes = (country.bounds for country in COUNTRIES)
    return [at for at, (west, south, east, north) in enumerate(boxes) if west <= lon <= east and south <= lat <= north]


def has_postal_towns(lat: float, lon: float) -> bool:
    """Return whether addresses around a point may give a nearby city in place of their own town."""
    return any(COUNTRIES[at].has_postal_towns for at in countries_at(lat, lon))


def puts_unit_first(states: list[int], lat: float, lon: float) -> bool:
    """Return whether `305-41` is unit 305 of house 41 in these states, or if none is known, at this point."""
    countries = [state // STATES_PER_COUNTRY for state in states] or countries_at(lat, lon)
    return bool(countries) and all(COUNTRIES[at].puts_unit_first for at in countries)


def city_named(words: Words) -> City | None:
    """Return the large city of this name, if there is one."""
    return _cities().get("".join(words))


@cache
def _cities() -> dict[str, City]:
    cities: dict[str, City] = {}
    for entry in CITIES.split(";"):
        words = entry.split()
        numbers = [float(word) for word in words if word[-1].isdigit()]
        names = tuple(" ".join(words[: -len(numbers)]).split("/"))
        lat, lon, radius_km = (*numbers, USUAL_RADIUS_KM)[:3]
        cities |= dict.fromkeys(map(_key, names), City(names, lat, lon, 1000 * radius_km))
    return cities
