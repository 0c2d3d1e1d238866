"""House numbers: on buildings and nodes, in associatedStreet relations and along interpolation lines."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from halfway.loaders.named_roads import points_along
from halfway.loaders.osm.addresses.features import NUMBER_KEYS, Features, GazetteerTexts, members_of
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType, TagTable
from halfway.model.gazetteer import Aliases, FixedLines, Houses, to_e7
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
_IDEOGRAPH = re.compile("[\u3040-\u9fff]")
_NUMBER = re.compile(r"\s*(\d{1,6}) ?([a-zA-Z]?)\s*")

Addresses = dict[str, Int32s]  # For each part of an address, each feature's tag value.


def houses_of(elements: Elements, features: Features, pool: GazetteerTexts) -> tuple[Houses, Int64s]:
    """Return every address, and the features that the first of them belong to. The rest are interpolated."""
    addresses = _addresses(features.tags)
    number = first_value(features.tags, NUMBER_KEYS)
    _inherit_from_relations(elements, features, addresses)
    lines = np.flatnonzero(elements.ways.tags.has("addr:interpolation"))
    first_node, node = elements.ways.nodes_of(lines)
    feature = features.rows_of(ElementType.NODE, node)
    _inherit(addresses, feature, _addresses(elements.ways.tags), lines[row_of_each(first_node)])

    parts = {part: pool.numbers(values) for part, values in addresses.items()}
    number_text = pool.numbers(number)
    _read_block_addresses(features.tags, number_text, parts["street"], pool)
    rows = np.flatnonzero((number != 0) & (parts["street"] != 0))
    mapped = {
        "lat_e7": to_e7(features.lat[rows]),
        "lon_e7": to_e7(features.lon[rows]),
        "number": number_text[rows],
    } | {part: texts[rows] for part, texts in parts.items()}
    ends = np.flatnonzero(np.isin(feature, rows))
    runs = _runs(elements, lines[row_of_each(first_node)[ends]], ends, number[feature[ends]], node)
    filled = _interpolated(
        elements, list(runs), node, {part: texts[feature[ends]] for part, texts in parts.items()}, pool
    )
    columns: dict[str, Any] = {name: np.append(column, getattr(filled, name)) for name, column in mapped.items()}
    houses = Houses(
        **columns,
        is_interpolated=np.arange(len(rows) + len(filled.number)) >= len(rows),
        radius_m=np.pad(np.minimum(features.radius_m[rows], 255), (0, len(filled.number))).astype(np.uint8),
        conscription_numbers=_other_numbers(features.tags.column("addr:conscriptionnumber")[rows], pool),
        street_numbers=_other_numbers(features.tags.column("addr:streetnumber")[rows], pool),
    )
    return houses, rows


def _other_numbers(values: Int32s, pool: GazetteerTexts) -> Aliases:
    owner = np.flatnonzero(values).astype(np.int32)
    return Aliases(owner, pool.numbers(values[owner]))


def _read_block_addresses(tags: TagTable, number: Int32s, street: Int32s, pool: GazetteerTexts) -> None:
    """Give each address that has no street, as in Japan, its quarter for one and `block-house` for a number."""
    keys = ("addr:quarter", "addr:neighbourhood", "addr:block_number", "addr:housenumber")
    rows = np.flatnonzero((street == 0) & tags.has("addr:housenumber") & tags.has(*keys[:2]))
    for row, found in zip(rows.tolist(), tags.dicts(rows, keys.__contains__), strict=True):
        quarter, neighbourhood, block, house = (found.get(key, "") for key in keys)
        is_japanese = _IDEOGRAPH.search(quarter + neighbourhood) is not None
        if block or is_japanese:
            area = [neighbourhood] if quarter in neighbourhood else [quarter, neighbourhood]
            street[row] = pool.number(("" if is_japanese else " ").join(area).strip())
            number[row] = pool.number(f"{block}-{house}" if block else house)


def first_value(tags: TagTable, keys: tuple[str, ...]) -> Int32s:
    """Return for each element its value of the first of these keys that it has."""
    values = tags.column(keys[0])
    for key in keys[1:]:
        if key in tags.keys:
            values = np.where(values != 0, values, tags.column(key))
    return values


def _addresses(tags: TagTable) -> Addresses:
    return {part: first_value(tags, keys) for part, keys in _KEYS.items()}


def _inherit(addresses: Addresses, feature: Int64s, parents: Addresses, parent: Int64s) -> None:
    """Give `feature[i]` the parts of an address that it lacks, from `parent[i]`."""
    feature, parent = feature[feature != MISSING], parent[feature != MISSING]
    for part, values in addresses.items():
        lacks = (values[feature] == 0) & (parents[part][parent] != 0)
        values[feature[lacks]] = parents[part][parent[lacks]]


def _inherit_from_relations(elements: Elements, features: Features, addresses: Addresses) -> None:
    relations = elements.relations
    rows = np.flatnonzero(relations.tags.has_value("type", "associatedStreet", "street"))
    parents = _addresses(relations.tags) | {"street": first_value(relations.tags, ("addr:street", "name"))}
    # The road's own name is better than the relation's, which often has the town added to tell it from others.
    owner, way = members_of(elements, rows, ElementType.WAY)
    road_name = np.append(elements.ways.tags.column("name") * elements.ways.tags.has("highway"), 0)[way]
    named = np.flatnonzero(road_name)[::-1]
    parents["street"][rows[owner[named]]] = road_name[named]
    first, members = take_rows(relations.first_member, rows)
    feature = features.rows_of(relations.member_type[members], relations.member[members])
    _inherit(addresses, feature, parents, rows[row_of_each(first)])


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


def _interpolated(elements: Elements, runs: list[_Run], node: Int32s, ends: Addresses, pool: GazetteerTexts) -> Houses:
    if not runs:
        return Houses()
    end, starts, stops, numbers = zip(*runs, strict=True)
    points = np.concatenate([node[start : stop + 1] for start, stop in zip(starts, stops, strict=True)])
    lines = FixedLines(elements.nodes.y[points], elements.nodes.x[points], offsets(np.subtract(stops, starts) + 1))
    line = row_of_each(offsets(np.array([len(run) for run in numbers])))
    columns: dict[str, Any] = {part: texts[np.array(end)[line]] for part, texts in ends.items()}
    return Houses(
        *points_along(lines, line, np.array([share for run in numbers for _number, share in run])),
        np.array([pool.number(number) for run in numbers for number, _share in run], np.int32),
        **columns,
    )
