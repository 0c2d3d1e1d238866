"""House numbers: on things themselves, in associatedStreet relations and along interpolation lines."""

import re
from collections.abc import Iterator
from dataclasses import fields
from itertools import pairwise

import numpy as np

from halfway.loaders.named_roads import points_along
from halfway.loaders.osm.addresses.things import Spellings, Things, members_of
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType, Tags
from halfway.model.gazetteer import Houses, Lines
from halfway.support.arrays import Int32s, Int64s, offsets, row_of_each, take_rows

# A longer run keeps only some of its numbers. They trace the line, and the geocoder fills in between them.
MOST_INTERPOLATED = 50

_KEYS = {  # For each part of an address, the keys that may give it, the best first.
    "street": ("addr:street", "addr:place"),
    "district": ("addr:suburb", "addr:district", "addr:quarter", "addr:neighbourhood", "addr:hamlet"),
    "town": ("addr:city", "addr:town", "addr:village", "addr:municipality"),
    "postcode": ("addr:postcode",),
}
_STEPS = {"odd": 2, "even": 2, "all": 1, "alphabetic": 1, "1": 1, "2": 2, "3": 3, "4": 4, "5": 5, "10": 10}
_NUMBER = re.compile(r"\s*(\d{1,6}) ?([a-zA-Z]?)\s*")

Addresses = dict[str, Int32s]  # For each part of an address, each thing's tag value.


def houses_of(elements: Elements, things: Things, spellings: Spellings) -> tuple[Houses, Int64s]:
    """Return every address, and the things that the first of them belong to. The rest are interpolated."""
    addresses = _addresses(things.tags)
    number = things.tags.column("addr:housenumber")
    _inherit_from_relations(elements, things, addresses)
    lines = np.flatnonzero(elements.ways.tags.has("addr:interpolation"))
    first_node, node = elements.ways.nodes_of(lines)
    thing = things.rows_of(ElementType.NODE, node)
    _inherit(addresses, thing, _addresses(elements.ways.tags), lines[row_of_each(first_node)])

    rows = np.flatnonzero((number != 0) & (addresses["street"] != 0))
    parts = {part: spellings.numbers(values) for part, values in addresses.items()}
    mapped = Houses(
        things.lat[rows],
        things.lon[rows],
        spellings.numbers(number[rows]),
        is_interpolated=np.zeros(len(rows), np.bool_),
        **{part: texts[rows] for part, texts in parts.items()},
    )
    ends = np.flatnonzero(np.isin(thing, rows))
    runs = _runs(elements, lines[row_of_each(first_node)[ends]], ends, number[thing[ends]], node)
    filled = _interpolated(
        elements, list(runs), node, {part: texts[thing[ends]] for part, texts in parts.items()}, spellings
    )
    return Houses(*(np.concatenate([getattr(h, f.name) for h in (mapped, filled)]) for f in fields(Houses))), rows


def first_value(tags: Tags, keys: tuple[str, ...]) -> Int32s:
    """Return for each element its value of the first of these keys that it has."""
    values = tags.column(keys[0])
    for key in keys[1:]:
        if key in tags.keys:
            values = np.where(values != 0, values, tags.column(key))
    return values


def _addresses(tags: Tags) -> Addresses:
    return {part: first_value(tags, keys) for part, keys in _KEYS.items()}


def _inherit(addresses: Addresses, thing: Int64s, parents: Addresses, parent: Int64s) -> None:
    """Give `thing[i]` the parts of an address that it lacks, from `parent[i]`."""
    thing, parent = thing[thing != MISSING], parent[thing != MISSING]
    for part, values in addresses.items():
        lacks = (values[thing] == 0) & (parents[part][parent] != 0)
        values[thing[lacks]] = parents[part][parent[lacks]]


def _inherit_from_relations(elements: Elements, things: Things, addresses: Addresses) -> None:
    relations = elements.relations
    rows = np.flatnonzero(relations.tags.has_value("type", "associatedStreet", "street"))
    parents = _addresses(relations.tags) | {"street": first_value(relations.tags, ("addr:street", "name"))}
    # The road's own name is better than the relation's, which often has the town added to tell it from others.
    owner, way = members_of(elements, rows, ElementType.WAY)
    road_name = np.append(elements.ways.tags.column("name") * elements.ways.tags.has("highway"), 0)[way]
    named = np.flatnonzero(road_name)[::-1]
    parents["street"][rows[owner[named]]] = road_name[named]
    first, members = take_rows(relations.first_member, rows)
    thing = things.rows_of(relations.member_type[members], relations.member[members])
    _inherit(addresses, thing, parents, rows[row_of_each(first)])


_Run = tuple[int, int, int, list[tuple[str, float]]]


def _runs(elements: Elements, way: Int64s, at: Int64s, number: Int32s, node: Int32s) -> Iterator[_Run]:
    """Yield each stretch between two numbered nodes: the first's position, both ends in `node`, and its numbers."""
    values = elements.ways.tags.values
    kind = elements.ways.tags.column("addr:interpolation")
    for one, other in pairwise(range(len(at))):
        if way[one] == way[other] and (node[at[one] : at[other]] != MISSING).all():
            between = _numbers_between(values[number[one]], values[number[other]], values[kind[way[one]]])
            yield one, at[one], at[other], between


def _numbers_between(first: str, last: str, kind: str) -> list[tuple[str, float]]:
    """Return the numbers between two, each with its share of the way from the first to the last."""
    one, other = _NUMBER.fullmatch(first), _NUMBER.fullmatch(last)
    if not one or not other or kind not in _STEPS:
        return []
    if kind == "alphabetic":
        start, stop = (ord(match[2].lower() or "`") for match in (one, other))  # The mark comes just before `a`.
    else:
        start, stop = int(one[1]), int(other[1])
    # An odd stride keeps both sides' numbers on a line that holds them all.
    step = _STEPS[kind] * (abs(stop - start) // (_STEPS[kind] * MOST_INTERPOLATED) | 1)
    return [
        (one[1] + chr(n) if kind == "alphabetic" else str(n), (n - start) / (stop - start))
        for n in range(min(start, stop) + step, max(start, stop), step)
    ]


def _interpolated(elements: Elements, runs: list[_Run], node: Int32s, ends: Addresses, spellings: Spellings) -> Houses:
    if not runs:
        return Houses()
    end, starts, stops, numbers = zip(*runs, strict=True)
    points = np.concatenate([node[start : stop + 1] for start, stop in zip(starts, stops, strict=True)])
    lines = Lines(offsets(np.subtract(stops, starts) + 1), *elements.nodes.lat_lon(points))
    line = row_of_each(offsets(np.array([len(run) for run in numbers])))
    return Houses(
        *points_along(lines, line, np.array([share for run in numbers for _number, share in run])),
        number=np.array([spellings.number(number) for run in numbers for number, _share in run], np.int32),
        is_interpolated=np.ones(len(line), np.bool_),
        **{part: texts[np.array(end)[line]] for part, texts in ends.items()},
    )
