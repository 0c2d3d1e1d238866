"""Measure how fast the geocoder is, on one thread: python scripts/geocoder_speed.py MAP...

Each map's own addresses are typed in full, with their town, and looked up once each in random order, by a geocoder that
remembers nothing yet. The same addresses are then looked up in an index ten times the size: the map beside nine copies
with other towns and postcodes. Half of all the names are the same in every copy, as High Street is in every town.
"""

import argparse
import random
import tempfile
import time
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np
from geocoder_accuracy import Map, with_a_typo

import halfway
from halfway.geocoding.geocoder import Geocoder, build_index
from halfway.model.gazetteer import NO_HOUSE, Gazetteer
from halfway.network.places import locate
from halfway.support.texts import Texts

COPIES = 10
REPEATS = 3
TYPOS = 500
TEXT_COLUMNS = {"number", "street", "district", "town", "postcode", "name", "category", "regions"}


def tenfold(town):
    """Return a gazetteer of the map and its copies, each a degree east of the last."""
    gazetteer, localities = town.gazetteer, town.index.localities
    texts = list(gazetteer.texts)
    kept = {0, *gazetteer.houses.number.tolist(), *gazetteer.sites.category.tolist(), *range(0, len(texts), 2)}
    kept -= {*localities.by_name.key.tolist(), *gazetteer.houses.postcode.tolist()} - {0}
    renamed = [row for row in range(len(texts)) if row not in kept]
    renamings = [np.arange(len(texts), dtype=np.int32) for _copy in range(COPIES)]
    for copy in range(1, COPIES):
        renamings[copy][renamed] = len(texts) + np.arange(len(renamed))
        texts += [f"{copy}{texts[row]}" if texts[row].isdigit() else "xz" * copy + texts[row] for row in renamed]
    parts = {
        part.name: repeated(part.name, getattr(gazetteer, part.name), gazetteer, gazetteer, renamings)
        for part in fields(Gazetteer)
        if part.name != "texts"
    }
    return Gazetteer(Texts.of(texts), **parts)


def repeated(name, value, table, gazetteer, renamings):
    """Return a table or a column once for each copy, with every reference pointing into that copy."""
    if is_dataclass(value):
        table = table if name == "aliases" else value
        columns = (repeated(f.name, getattr(value, f.name), table, gazetteer, renamings) for f in fields(value))
        return type(value)(*columns)
    if name in TEXT_COLUMNS:
        return np.concatenate([renaming[value] for renaming in renamings])
    if name.startswith("first_"):
        return np.append(0, np.tile(np.diff(value), COPIES).cumsum())
    steps = {"lon": 1, "house": len(gazetteer.houses.lat)} | dict.fromkeys(
        ("road", "other_road"), len(gazetteer.roads.name)
    )
    step = len(table.name) if name == "owner" else steps.get(name, 0)
    moves = value != NO_HOUSE
    return np.concatenate([value + moves * copy * step for copy in range(COPIES)]).astype(value.dtype)


def best_time_s(work):
    times = []
    for _repeat in range(REPEATS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def look_up(gazetteer, index, texts):
    """Return how many of the texts are found, by the path that Network.geocode takes."""
    find, found = Geocoder(gazetteer, index).find, 0
    for text in texts:
        with suppress(halfway.NoAnswerError):
            found += bool(locate(text, find))
    return found


def measure_index(title, gazetteer, clean, mistyped):
    build_s, index = best_time_s(lambda: build_index(gazetteer)), build_index(gazetteer)
    clean_s = best_time_s(lambda: look_up(gazetteer, index, clean)) / len(clean)
    mistyped_s = best_time_s(lambda: look_up(gazetteer, index, mistyped)) / len(mistyped)
    print(
        f"{title}: {len(gazetteer):,} entries, indexed in {build_s:.2f} s; {len(clean):,} clean addresses "
        f"({look_up(gazetteer, index, clean):,} found) at {1 / clean_s:,.0f} a second, {clean_s * 1e6:.0f} us each; "
        f"with a typo, {1 / mistyped_s:,.0f} a second"
    )


def measure_opening(path, text):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        halfway.load(path, cache=False).save(prepared := Path(folder, "map.halfway"))
        opening_s = best_time_s(lambda: halfway.load(prepared).geocode(text))
    print(f"{path.name}: opening its prepared file and finding one address takes {opening_s * 1e3:.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("maps", type=Path, nargs="+")
    for path in parser.parse_args().maps:
        town, rng = Map(path), random.Random(0)
        addresses = [address for address in town.addresses() if address.town or address.postcode]
        rng.shuffle(addresses)
        clean = list(dict.fromkeys(town.typed(address, address.street) for address in addresses))
        mistyped = [town.typed(address, with_a_typo(address.street, rng)) for address in addresses[:TYPOS]]
        measure_index(path.name, town.gazetteer, clean, mistyped)
        measure_index(f"{path.name}, ten times", tenfold(town), clean, mistyped)
        measure_opening(path, next(text for text in clean if town.find(text)))


if __name__ == "__main__":
    main()
