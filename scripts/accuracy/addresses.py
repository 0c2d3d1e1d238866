"""Measure how often the geocoder is right, and whether it knows when it is not.

python scripts/accuracy/addresses.py table MAP ADDRESSES.csv    against the columns address, lat and lon
python scripts/accuracy/addresses.py own MAP...                 each map's own addresses, in its country's forms

Own addresses are typed sound, with a typo, with a stale postcode, and with the house taken out of the index. Each map's
streets are also looked up, with their town, on the next map, where any answer is wrong.
An answer is misleading if it is over 300 m off, and is either called a house or further off than its uncertainty.
"""

import argparse
import csv
import random
from collections import defaultdict
from pathlib import Path
from statistics import median

from address_forms import RIGHT_M, Address, addresses_of, forms_at, off_m, with_a_typo, without, written

from halfway import AddressNotFoundError, AmbiguousAddressError
from halfway.geocoding.geocoder import Geocoder, build_index
from halfway.loaders.osm.addresses.gazetteer import read_gazetteer
from halfway.loaders.osm.reading.reader import read_elements

FAR_OFF_M = 300
SHARE_TAKEN_OUT = 0.1  # Of a map's addresses, at most, at one time.
MOST_ROUNDS = 10
HEADER = "| Map | Typed | Texts | Within 100 m | Refused | Misleading | Within the uncertainty | Median uncertainty |"


class Results:
    """The answers to some texts, each with how far off it is."""

    def __init__(self):
        self.answers, self.count = [], 0

    def add(self, geocoder, text, truth, verbose=False, expects_house=True):
        try:
            place = geocoder.find(text)
        except (AddressNotFoundError, AmbiguousAddressError) as error:
            place, said = None, " ".join(str(error).split())[:200]
        self.count += 1
        if place:
            self.answers.append((place, miss_m := off_m(place, truth)))
            said = (
                f"{text} -> {place.label} ({place.precision}, {miss_m:.0f} m off, uncertainty {place.uncertainty_m:g})"
            )
        is_miss = (expects_house and miss_m > RIGHT_M) or is_misleading(place, miss_m) if place else expects_house
        if verbose and is_miss:
            print(f"    {said}")

    def row(self, *titles):
        found = max(len(self.answers), 1)
        shares = (
            sum(miss_m <= RIGHT_M for _place, miss_m in self.answers) / self.count,
            1 - len(self.answers) / self.count,
            sum(is_misleading(*answer) for answer in self.answers) / self.count,
        )
        within = sum(miss_m <= place.uncertainty_m for place, miss_m in self.answers) / found
        typical_m = median([place.uncertainty_m for place, _miss_m in self.answers] or [0])
        cells = [
            *titles,
            f"{self.count:,}",
            *(f"{share:.2%}" for share in shares),
            f"{within:.1%}",
            f"{typical_m:.0f} m",
        ]
        return f"| {' | '.join(cells)} |"

    def __iadd__(self, other):
        self.answers, self.count = self.answers + other.answers, self.count + other.count
        return self


def is_misleading(place, miss_m):
    return miss_m > FAR_OFF_M and (place.precision == "house" or miss_m > place.uncertainty_m)


def geocoder_of(gazetteer):
    return Geocoder(gazetteer, build_index(gazetteer))


def measure_table(map_path, table, options):
    geocoder, results = geocoder_of(read_gazetteer(read_elements(map_path))), Results()
    with table.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            truth = Address("", "", "", "", float(row["lat"]), float(row["lon"]))
            results.add(geocoder, row["address"], truth, options.verbose)
    print(results.row(map_path.name, table.name))


def measure_own(gazetteer, options, strangers):
    """Return the results of each way of typing, and some of the map's addresses as texts."""
    rng, every, geocoder = random.Random(options.seed), addresses_of(gazetteer), geocoder_of(gazetteer)
    sample = rng.sample(every, min(len(every), options.sample))
    forms = forms_at(sample[0].lat, sample[0].lon)
    state = next((text for row in gazetteer.regions.tolist() if len(text := gazetteer.texts[row]) == 2), "")
    results = defaultdict(Results)
    for address in sample:
        for form in forms:
            results["sound"].add(geocoder, written(address, form, state), address, options.verbose)
        mistyped = address._replace(street=with_a_typo(address.street, rng))
        results["with a typo"].add(geocoder, written(mistyped, forms[0], state), address, options.verbose, False)
        if postcode := stale_postcode(address, every, rng):
            text = written(address._replace(postcode=postcode), rng.choice(forms), state)
            results["stale postcode"].add(geocoder, text, address, options.verbose)
    size = max(round(SHARE_TAKEN_OUT * len(every)), 1)
    for start in range(0, min(len(sample), MOST_ROUNDS * size), size):
        lacking = geocoder_of(without(gazetteer, sample[start : start + size]))
        for address in sample[start : start + size]:
            text = written(address, rng.choice(forms), state)
            results["house taken out"].add(lacking, text, address, options.verbose, False)
    for text, address in strangers:
        results["from another map"].add(geocoder, text, address, options.verbose, False)
    streets = {address.street: address for address in sample if address.town}
    return results, [(written(address, forms[0], state), address) for address in streets.values()]


def stale_postcode(address, every, rng):
    """Return the nearest other postcode among some of the map's addresses in that town, if there is one."""
    others = [other for other in rng.choices(every, k=30) if other.postcode not in ("", address.postcode)]
    others = [other for other in others if other.town == address.town]
    return min(others, key=lambda other: off_m(address, other)).postcode if others and address.postcode else None


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measure", choices=["table", "own"])
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--sample", type=int, default=1000, help="addresses from each map (default: 1000)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--verbose", action="store_true", help="list the misses")
    options = parser.parse_args()
    print(HEADER, "|---" * (HEADER.count("|") - 1) + "|", sep="\n")
    if options.measure == "table":
        measure_table(*options.files, options)
        return
    totals, strangers = defaultdict(Results), []
    for path in options.files:
        results, strangers = measure_own(read_gazetteer(read_elements(path)), options, strangers)
        for way, result in results.items():
            print(result.row(path.name.split(".")[0], way), flush=True)
            totals[way] += result
    for way, result in totals.items():
        print(result.row("All", way))


if __name__ == "__main__":
    main()
