"""The distinct sets of tags that a map's roads, nodes and turn restrictions have, and which tags are kept."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np

from halfway.model.road_classes import Tags
from halfway.support.arrays import Int32s, Int64s, offsets, zeros_field
from halfway.support.texts import TextPool, Texts

NO_TAGS = 0  # The number of the empty set.

# A tag is kept if its key is one of these, or begins with one and a colon. Prepared files outlive today's rules, so
# the lists hold more than the profiles read.
_VEHICLE_KEYS = {
    *("access", "vehicle", "motor_vehicle", "motorcar", "motorcycle", "moped", "goods", "hgv", "hazmat", "trailer"),
    *("bus", "psv", "taxi", "hov", "bicycle", "foot", "wheelchair"),
}
_LIMIT_KEYS = {"maxheight", "maxwidth", "maxlength", "maxweight", "maxweightrating", "maxaxleload"}
WAY_KEYS = frozenset(
    {"highway", "route", "man_made", "railway", "public_transport", "service", "area", "designation", "motorroad"}
    | {"junction", "bridge", "tunnel", "layer", "ford", "ice_road", "winter_road", "seasonal", "ferry"}
    | {"impassable", "status", "disused", "abandoned", "construction"}
    | {"oneway", "conveying", "cycleway", "footway", "sidewalk", "segregated", "bicycle_road", "cyclestreet"}
    | {"maxspeed", "zone", "lanes", "lit", "surface", "tracktype", "smoothness", "sac_scale", "incline"}
    | {"duration", "interval", "toll", "destination"}
    | _VEHICLE_KEYS
    | _LIMIT_KEYS
)
# A node of a road is kept if it has one of the first keys, and then with the others too.
NODE_TRIGGER_KEYS = frozenset(
    {"barrier", "highway", "crossing", "railway", "traffic_calming", "entrance", "exit", "ford"}
    | _VEHICLE_KEYS
    | _LIMIT_KEYS
)
NODE_KEYS = NODE_TRIGGER_KEYS | {"direction", "traffic_signals", "stop", "kerb", "sensory", "locked", "bollard", "toll"}
NAME_KEYS = ("name", "ref")  # Streets hold these apart, as texts.
EXIT_KEYS = ("ref", "exit_to")  # Kept on `highway=motorway_junction` only.


def has_prefix(keys: frozenset[str], key: str) -> bool:
    """Return whether a key, up to its first colon, is one of these."""
    return key.partition(":")[0] in keys


is_way_key = partial(has_prefix, WAY_KEYS)
is_node_key = partial(has_prefix, NODE_KEYS)


def is_named_way_key(key: str) -> bool:
    """Return whether a road's tag is kept, in its set of tags or as its name or number."""
    return key in NAME_KEYS or is_way_key(key)


@dataclass(frozen=True, eq=False)
class TagSets:
    """Set i has the tags `first[i] .. first[i + 1] - 1`, whose keys and values are numbers of `texts`."""

    first: Int64s = zeros_field(np.int64, 2)
    key: Int32s = zeros_field(np.int32)
    value: Int32s = zeros_field(np.int32)
    texts: Texts = field(default_factory=partial(Texts.of, [""]))

    def __len__(self) -> int:
        return len(self.first) - 1

    def __getitem__(self, number: int) -> dict[str, str]:
        tags = slice(self.first[number], self.first[number + 1])
        pairs = zip(self.key[tags].tolist(), self.value[tags].tolist(), strict=True)
        return {self.texts[key]: self.texts[value] for key, value in pairs}

    def __iter__(self) -> Iterator[dict[str, str]]:
        texts = list(self.texts)
        keys, values = ([texts[number] for number in column.tolist()] for column in (self.key, self.value))
        for start, stop in pairwise(self.first.tolist()):
            yield dict(zip(keys[start:stop], values[start:stop], strict=True))


class TagSetPool:
    """Numbers each distinct set of tags as it is first seen."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[tuple[str, str], ...], int] = {(): NO_TAGS}

    def number(self, tags: Tags) -> int:
        return self._numbers.setdefault(tuple(sorted(tags.items())), len(self._numbers))

    def numbers(self, tag_sets: list[dict[str, str]]) -> Int32s:
        return np.array([self.number(tags) for tags in tag_sets], np.int32)

    def tag_sets(self) -> TagSets:
        pool = TextPool()
        tags = [(pool.number(key), pool.number(value)) for pairs in self._numbers for key, value in pairs]
        key, value = np.array(tags, np.int32).reshape(-1, 2).T
        first = offsets(np.array([len(pairs) for pairs in self._numbers], np.int64))
        return TagSets(first, key.copy(), value.copy(), pool.texts())
