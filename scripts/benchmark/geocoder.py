"""Measure the geocoder's speed on one thread, and its size: python scripts/benchmark/geocoder.py MAP...

A map is an OSM file or a prepared one. Its own addresses are typed in full, with their town, and looked up once each in
random order, by a geocoder that remembers nothing yet. A text that is refused counts with the time of its suggestions.
"""

import argparse
import random
import sys
import time
import tracemalloc
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np

import halfway
from halfway.geocoding.geocoder import Geocoder, build_index
from halfway.loaders.osm.addresses.gazetteer import read_gazetteer
from halfway.loaders.osm.reading.reader import read_elements
from halfway.store.prepared import read_prepared

sys.path.insert(0, str(Path(__file__).parents[1] / "accuracy"))
from address_forms import with_a_typo

REPEATS = 3
CLEAN, MISTYPED = 10_000, 2_000


def megabytes(record):
    if is_dataclass(record):
        return sum(megabytes(getattr(record, field.name)) for field in fields(record))
    return record.nbytes / 1e6 if isinstance(record, np.ndarray) else 0


def texts_of(gazetteer, is_number_first, count, retype):
    houses, rng, texts = gazetteer.houses, random.Random(0), []
    rows = np.flatnonzero((houses.town != 0) | (houses.postcode != 0)).tolist()
    for row in rng.sample(rows, min(len(rows), count)):
        columns = (houses.street, houses.number, houses.postcode, houses.town)
        street, number, postcode, town = (gazetteer.texts[column[row]] for column in columns)
        street = retype(street, rng)
        texts.append(
            f"{number} {street}, {town} {postcode}" if is_number_first else f"{street} {number}, {postcode} {town}"
        )
    return list(dict.fromkeys(texts))


def rate(gazetteer, index, texts):
    """Return the best of a few runs in texts a second, and the share that was found."""
    times_s = []
    for _repeat in range(REPEATS):
        find, found, start = Geocoder(gazetteer, index).find, 0, time.process_time()
        for text in texts:
            with suppress(halfway.NoAnswerError):
                found += bool(find(text))
        times_s.append(time.process_time() - start)
    return f"{len(texts) / min(times_s):,.0f} a second ({found / len(texts):.1%} found)"


def measure(name, gazetteer, with_memory=False):
    start = time.process_time()
    index = build_index(gazetteer)
    print(f"{name}: {len(gazetteer):,} entries, indexed in {time.process_time() - start:.2f} s")
    print(f"  gazetteer {megabytes(gazetteer):.1f} MB, index {megabytes(index):.1f} MB")
    if with_memory:
        tracemalloc.start()
        build_index(gazetteer)
        print(f"  building the index peaks at {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()
    for title, count, retype in (("clean", CLEAN, lambda street, _rng: street), ("with a typo", MISTYPED, with_a_typo)):
        print(f"  {title}: {rate(gazetteer, index, texts_of(gazetteer, index.is_number_first, count, retype))}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("maps", type=Path, nargs="+")
    parser.add_argument("--memory", action="store_true", help="build each index again, to measure its peak")
    options = parser.parse_args()
    for path in options.maps:
        is_prepared = path.suffix == ".halfway"
        gazetteer = read_prepared(path).extract.gazetteer if is_prepared else read_gazetteer(read_elements(path))
        measure(path.name, gazetteer, options.memory)


if __name__ == "__main__":
    main()
