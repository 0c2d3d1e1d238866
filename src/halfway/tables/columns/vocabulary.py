"""What the usual names of columns mean: which end of a trip, and which part of a place."""

import re
from typing import Literal, NamedTuple

from anyascii import anyascii

Side = Literal["origin", "destination", ""]
Part = Literal["lat", "lon", "point", "address", "street", "number", "postcode", "town", "place", "name"]

# Names are compared in lower case, with everything but letters and digits taken out.
SIDES: dict[Side, str] = {
    "origin": "origin origins orig ori org o from start starting begin pickup pu source src departure depart home "
    "von origen origem origine",
    "destination": "destination destinations dest des dst d to end ending finish stop dropoff drop do target arrival "
    "delivery work nach ziel destino destinazione",
}
PARTS: dict[Part, str] = {
    "lat": "lat latitude y breitengrad breite latitud",
    "lon": "lon lng long longitude x langengrad laengengrad lange longitud",
    "point": "coordinates coordinate coords coord latlon latlng latlong wkt geometry geom thegeom geolocation",
    "address": "address addresses addr fulladdress streetaddress address1 addressline1 adresse adres adress direccion "
    "endereco indirizzo osoite",
    "street": "street streetname road strasse straat rue calle rua katu",
    "number": "housenumber houseno housenum house streetnumber streetno number hausnummer huisnummer",
    "postcode": "postcode postalcode zip zipcode plz",
    "town": "city town municipality locality ort stadt ville ciudad cidade",
    "place": "place location point position",
    "name": "name",
}
FILLERS = "station stop location loc place point site centroid gps geo addr in of deg degrees decimal dd wgs84"
# In `lat1` and `b_lon` these tell the ends apart. In `address2` they do not.
NUMBERED_SIDES: dict[Side, str] = {"origin": "1 a", "destination": "2 b"}
_LONGEST_NAME = 60


class Meaning(NamedTuple):
    side: Side
    part: Part


def _any_of(*words: str) -> str:
    return "|".join(sorted(" ".join(words).split(), key=len, reverse=True))


_SIDE_OF = {word: side for sides in (SIDES, NUMBERED_SIDES) for side, words in sides.items() for word in words.split()}
_PART_OF = {word: part for part, words in PARTS.items() for word in words.split()}
_SIDE = _any_of(*_SIDE_OF)
_PART = f"(?:{_any_of(FILLERS)})*?(?P<part>{_any_of(*_PART_OF)})(?:{_any_of(FILLERS)})*"
_FORMS = [re.compile(form) for form in (_PART, f"(?P<side>{_SIDE}){_PART}", f"{_PART}(?P<side>{_SIDE})")]


def squashed(name: str) -> str:
    return re.sub("[^a-z0-9]", "", anyascii(name).lower())


def meaning_of(name: str) -> Meaning | None:
    """Return what a column of this name usually holds.

    >>> meaning_of("End Station Latitude")
    Meaning(side='destination', part='lat')
    """
    word = squashed(name) if len(name) <= _LONGEST_NAME else ""
    if len(word) > 1 and word in _SIDE_OF:
        return Meaning(_SIDE_OF[word], "place")
    for form in _FORMS:
        if match := form.fullmatch(word):
            side, part = match.groupdict().get("side", ""), _PART_OF[match["part"]]
            if len(side) == 1 and not _may_be_short(side, match["part"], name):
                return None
            return Meaning(_SIDE_OF.get(side, ""), part)
    return None


def part_of(name: str) -> Part | None:
    meaning = meaning_of(name)
    return meaning.part if meaning else None


def _may_be_short(side: str, part: str, name: str) -> bool:
    """Tell `o_x` and `lat2` from `by`, `dx` and `address2`."""
    if _PART_OF[part] not in ("lat", "lon"):
        return side in "od"
    return side.isdigit() or len(part) > 1 or not name.strip().isalpha()
