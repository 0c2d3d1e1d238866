"""Measure how often the geocoder is right.

python scripts/geocoder_accuracy.py table MAP ADDRESSES.csv    against the columns address, lat and lon
python scripts/geocoder_accuracy.py own MAP...                 each map's own addresses, typed in several ways,
                                                               and then looked up on each of the other maps
"""

import argparse
import csv
import random
import re
import unicodedata
from collections import Counter, defaultdict
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

from anyascii import anyascii

from halfway import AddressNotFoundError, AmbiguousAddressError
from halfway.geocoding.geocoder import Geocoder, build_index
from halfway.loaders.osm.addresses.gazetteer import read_gazetteer
from halfway.loaders.osm.reading.reader import read_elements
from halfway.support.geo import distance_m

RIGHT_M = 100
FAR_OFF_M = 300
# Written apart from the geocoder's tables, so that they are tested rather than mirrored.
ABBREVIATIONS = {
    r"traße\b": "tr.",
    r"latz\b": "l.",
    r"asse\b": ".",
    "Sankt": "St.",
    r"katu\b": "k.",
    r"tie\b": "t.",
    "улица": "ул.",
    "проспект": "пр-т",
    "переулок": "пер.",
    "площадь": "пл.",
    "проезд": "пр-д",
    r"Street\b": "St",
    r"Avenue\b": "Ave",
    r"Road\b": "Rd",
    r"Drive\b": "Dr",
    r"West\b": "W",
    r"East\b": "E",
    r"Rua\b": "R.",
    r"Avenida\b": "Av.",
    r"Travessa\b": "Tv.",
}


class Address(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    lat: float
    lon: float


class Map:
    def __init__(self, path):
        self.name = path.name
        self.gazetteer = read_gazetteer(read_elements(path))
        self.index = build_index(self.gazetteer)
        self.geocoder = Geocoder(self.gazetteer, self.index)

    def find(self, text):
        try:
            return self.geocoder.find(text)
        except (AddressNotFoundError, AmbiguousAddressError):
            return None

    def addresses(self):
        """Return each street and number that stands for one spot in its town."""
        houses, texts = self.gazetteer.houses, list(self.gazetteer.texts)
        alike = defaultdict(list)
        for row in (~houses.is_interpolated).nonzero()[0]:
            parts = [texts[column[row]] for column in (houses.street, houses.number, houses.postcode, houses.town)]
            alike[parts[0], parts[1].lower()].append(Address(*parts, houses.lat[row], houses.lon[row]))
        return [
            address
            for group in alike.values()
            for address in {other.town: other for other in group}.values()
            if all(is_near(address, other) for other in group if not address.town or other.town in ("", address.town))
        ]

    def typed(self, address, street, *, with_town=True):
        line = f"{address.number} {street}" if self.index.is_number_first else f"{street} {address.number}"
        parts = (address.town, address.postcode) if self.index.is_number_first else (address.postcode, address.town)
        town = " ".join(parts).strip()
        return f"{line}, {town}" if town and with_town else line


def is_near(one, other, metres=RIGHT_M):
    return distance_m(one.lat, one.lon, other.lat, other.lon) <= metres


def abbreviated(street, _rng):
    for pattern, short in ABBREVIATIONS.items():
        street = re.sub(pattern, short, street)
    return street


def without_accents(street, _rng):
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


WAYS_OF_TYPING = {
    "in full": lambda street, _rng: street,
    "abbreviated": abbreviated,
    "without accents": without_accents,
    "with one typo": with_a_typo,
}


def measure_table(town, path, options):
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    extra_weight = Counter()
    for row in rows:
        place = town.find(row["address"])
        off_m = distance_m(place.lat, place.lon, float(row["lat"]), float(row["lon"])) if place else None
        extra_weight[place.precision if place else "not found or ambiguous"] += 1
        extra_weight[f"within {RIGHT_M} m"] += bool(place and off_m <= RIGHT_M)
        extra_weight[f"house, over {FAR_OFF_M} m off"] += bool(
            place and place.precision == "house" and off_m > FAR_OFF_M
        )
        if options.verbose and not (place and off_m <= RIGHT_M):
            print(f"    {row['address']} -> {place and (place.label, place.precision, round(off_m))}")
    report(f"{path.name} on {town.name}", extra_weight, len(rows))


def measure_own(town, options):
    rng = random.Random(options.seed)
    addresses = sampled(town, options)
    for way, retype in WAYS_OF_TYPING.items():
        extra_weight = Counter({"right": 0, "wrong": 0})
        for address in addresses:
            text = town.typed(address, retype(address.street, rng))
            place = town.find(text)
            is_right = place and place.precision == "house" and is_near(place, address)
            extra_weight["right" if is_right else "wrong" if place else "refused"] += 1
            if options.verbose and not is_right:
                print(f"    {text} ({address.street}) -> {place and (place.label, place.precision)}")
        report(f"{town.name}, {way}", extra_weight, len(addresses))


def measure_foreign(home, away, options):
    addresses = list({address.street: address for address in sampled(home, options)}.values())
    for with_town in (True, False):
        extra_weight = Counter({"matched to another street": 0})
        for address in addresses:
            place = away.find(text := home.typed(address, address.street, with_town=with_town))
            is_other = place and letters(address.street) not in letters(f"{place.label} {place.street}")
            extra_weight["matched to another street" if is_other else "to its namesake" if place else "refused"] += 1
            if options.verbose and is_other:
                print(f"    {text} -> {place.label}")
        report(
            f"{home.name}'s streets on {away.name}, {'with' if with_town else 'no'} town", extra_weight, len(addresses)
        )


def letters(text):
    return re.sub(r"\W", "", anyascii(text).lower())


def sampled(town, options):
    addresses = town.addresses()
    return random.Random(options.seed).sample(addresses, min(len(addresses), options.sample or len(addresses)))


def report(title, extra_weight, total):
    print(f"{title} ({total:,}): " + ", ".join(f"{what} {count / total:.2%}" for what, count in extra_weight.items()))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=["table", "own"])
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--sample", type=int, help="addresses from each map (default: all)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true", help="list the misses")
    options = parser.parse_args()
    if options.measure == "table":
        measure_table(Map(options.files[0]), options.files[1], options)
        return
    towns = [Map(path) for path in options.files]
    for town in towns:
        measure_own(town, options)
    for home, away in permutations(towns, 2):
        measure_foreign(home, away, options)


if __name__ == "__main__":
    main()
