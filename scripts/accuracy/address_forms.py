"""A map's own addresses, and the forms in which each country's customer lists write them.

This is written apart from the geocoder's tables, so that they are tested rather than mirrored.
"""

import re
import unicodedata
from collections import defaultdict
from dataclasses import fields, replace
from typing import NamedTuple

import numpy as np

from halfway.geocoding.index.nearby import apart_m
from halfway.model.gazetteer import NO_HOUSE, Aliases, Houses

RIGHT_M = 100
ABBREVIATIONS = {
    r"traße\b": "tr.",
    r"latz\b": "l.",
    "Sankt": "St.",
    r"katu\b": "k.",
    "улица": "ул.",
    "проспект": "пр-т",
    "переулок": "пер.",
    "площадь": "пл.",
    "проезд": "пр-д",
    r"Street\b": "St",
    r"Avenue\b": "Ave",
    r"Road\b": "Rd",
    r"Drive\b": "Dr",
    r"Boulevard\b": "Blvd",
    r"Place\b": "Pl",
    r"Parkway\b": "Pkwy",
    r"Turnpike\b": "Tpke",
    r"West\b": "W",
    r"East\b": "E",
    r"Rua\b": "R.",
    r"Avenida\b": "Av.",
    r"Travessa\b": "Tv.",
    r"Viale\b": "V.le",
    r"Piazza\b": "P.zza",
    r"Piazzale\b": "P.le",
    r"Corso\b": "C.so",
}
# Each country is a box (west, south, east, north) and its forms. The first box that holds a map counts.
# `short` is the street abbreviated, `bare` the same without `th`, and `joined` the number without its dash.
# Italy's `surname` and `reversed` are for streets named after a person.
FORMS = {
    "Canada": (
        (-141, 49, -52, 70),
        [
            "{number} {street}, {town}, {state} {postcode}",
            "{number} {short} {town} {state} {postcode} CANADA",
            "305-{number} {short}, {town}",
            "#4 - {number} {short}, {town}, {state}",
        ],
    ),
    "United States": (
        (-125, 24, -66, 49),
        [
            "{number} {street}, {town}, {state} {postcode}",
            "{joined} {bare} {town} {state} {postcode}",
            "{number} {short} Apt 3B, {town}, {state} {postcode}, USA",
            "{decimal} {short}, {postcode}",
        ],
    ),
    "Portugal and Brazil": (
        (-74, -34, -7, 42.2),
        [
            "{street}, {number}, {postcode} {town}",
            "{short}, nº {number}, 2º Esq., {postcode} {town}",
            "{plain} {number}",
        ],
    ),
    "France and Monaco": (
        (-5, 42.3, 7.6, 49),
        ["{number} {street}, {postcode} {town}", "{number}, {short} {postcode} {town} CEDEX"],
    ),
    "Italy": (
        (7.6, 36, 19, 46.6),
        [
            "{street} {number}, {postcode} {town}",
            "{short}, {number} - {postcode} {town} (MI)",
            "{surname} n. {number}, {town}",
            "{reversed} {number} {postcode} {town}",
        ],
    ),
    "Belarus and Russia": (
        (23, 51, 180, 59.5),
        ["{postcode}, {town}, {short}, д. {number}, кв. 12", "{street} {number}", "{short}, {number}, {town}"],
    ),
    "Germany and elsewhere": (
        (-180, -90, 180, 90),
        [
            "{street} {number}, {postcode} {town}",
            "{short} {number} {postcode} {town}",
            "{plain} {number}, D-{postcode} {town}, Deutschland",
        ],
    ),
}


class Address(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    lat: float
    lon: float


def addresses_of(gazetteer):
    """Return each street and number that stands for one spot in its town."""
    houses, texts = gazetteer.houses, list(gazetteer.texts)
    alike = defaultdict(list)
    for row in np.flatnonzero(~houses.is_interpolated).tolist():
        parts = [texts[column[row]] for column in (houses.street, houses.number, houses.postcode, houses.town)]
        if re.fullmatch(r"\d+([-/]\d+)? ?\w?( 1/2| к\d)?", parts[1]):  # Not a list, or a suite in the number's place.
            alike[parts[0], parts[1].lower()].append(Address(*parts, *houses.lat_lon(row)))
    return [
        address
        for group in alike.values()
        for address in {other.town: other for other in group}.values()
        if all(
            off_m(address, other) <= RIGHT_M for other in group if not address.town or other.town in ("", address.town)
        )
    ]


def without(gazetteer, addresses):
    """Return a gazetteer that lacks every house with the street and the number of one of these addresses."""
    houses, texts = gazetteer.houses, list(gazetteer.texts)
    gone = {(address.street, address.number) for address in addresses}
    pairs = zip(houses.street.tolist(), houses.number.tolist(), strict=True)
    is_kept = np.array([(texts[street], texts[number]) not in gone for street, number in pairs])
    row = np.append(np.where(is_kept, np.cumsum(is_kept) - 1, NO_HOUSE), NO_HOUSE).astype(np.int32)

    def kept(column):
        if isinstance(column, Aliases):
            return Aliases(row[column.owner][is_kept[column.owner]], column.name[is_kept[column.owner]])
        return column[is_kept] if len(column) else column

    remaining = Houses(*(kept(getattr(houses, field.name)) for field in fields(Houses)))
    return replace(gazetteer, houses=remaining, sites=replace(gazetteer.sites, house=row[gazetteer.sites.house]))


def off_m(one, other):
    return apart_m(one.lat, one.lon, other.lat, other.lon)


def forms_at(lat, lon):
    """Return the forms of the country that a point is in."""
    boxes = FORMS.values()
    return next(forms for (west, south, east, north), forms in boxes if west <= lon <= east and south <= lat <= north)


def written(address, form, state=""):
    """Return an address in a form, without the commas and markers of the parts that it lacks."""
    short, number = abbreviated(address.street), address.number
    street_type, *names = address.street.split()
    is_person = len(names) == 2 and all(name.istitle() and len(name) > 4 for name in names)
    is_person = is_person and names[0] not in ("Monte", "Porta", "Santa", "Ponte")
    text = form.format(
        **address._asdict(),
        state=state,
        short=short,
        plain=without_accents(address.street),
        bare=re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", address.street).upper(),
        joined=re.sub(r"^(\d+)-(\d\d)$", r"\1\2", number) if is_block_number(number) else number,
        decimal=f"{number}.0" if number.isdigit() else number,
        surname=f"{street_type} {names[-1]}" if is_person else address.street,
        reversed=f"{street_type} {names[1]} {names[0]}".upper() if is_person else address.street,
    )
    if not number.isdigit():
        text = re.sub(r"^(305-|#4 - )", "", text)
    return re.sub(r"(\s*,)+\s*", ", ", " ".join(text.replace("D- ", "").split())).strip(", ")


def is_block_number(number):
    block, _dash, house = number.partition("-")
    return block.isdigit() and house.isdigit() and not 0 < int(house) - int(block) <= 30


def abbreviated(street):
    for pattern, short in ABBREVIATIONS.items():
        street = re.sub(pattern, short, street)
    return street


def without_accents(street):
    parts = unicodedata.normalize("NFD", street.replace("ß", "ss"))
    return "".join(part for part in parts if not unicodedata.combining(part))


def with_a_typo(street, rng):
    """Drop, add, change or swap a letter, anywhere in the name."""
    letters = [at for at, letter in enumerate(street) if letter.isalpha()]
    at = rng.choice(letters)
    alphabet = "abcdefghijklmnopqrstuvwxyz" if street[at] < "\u0400" else "абвгдежзиклмнопрстуфхцчшщыэюя"
    head, letter, tail, other = street[:at], street[at], street[at + 1 :], rng.choice(alphabet)
    typos = [head + tail, head + letter + other + tail, head + other + tail, head + tail[:1] + letter + tail[1:]]
    return rng.choice([typo for typo in typos if typo.lower() != street.lower()])
