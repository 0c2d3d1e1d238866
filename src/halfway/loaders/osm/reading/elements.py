"""The content of an OSM file as columns. Elements are sorted by id, and refer to each other by row."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import numpy as np

from halfway.loaders.clip import Bounds
from halfway.model.streets import UNITS_PER_DEGREE
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, Ints, UInt8s, offsets, runs
from halfway.support.kernels import kernel

MISSING = -1  # The row of an element that is referred to, but is not in the file or was not read.


class ElementType(IntEnum):
    """The three types of OSM element, by their initials."""

    NODE = ord("n")
    WAY = ord("w")
    RELATION = ord("r")


@dataclass(frozen=True, eq=False)
class TagTable:
    """Tag i says that the element in row `owner[i]` has `keys[key[i]] = values[value[i]]`. Owners ascend."""

    element_count: int
    owner: Int32s
    key: Int32s
    value: Int32s
    keys: list[str]  # Distinct, and shared by the nodes, ways and relations of a file.
    values: list[str]  # Likewise. Value 0 is empty, and no tag has it.

    def has(self, *keys: str) -> Bools:
        """Return for each element whether it has any of the keys."""
        found = np.zeros(self.element_count, np.bool_)
        found[self.owner[self._with_key(keys.__contains__)]] = True
        return found

    def has_value(self, key: str, *values: str) -> Bools:
        """Return for each element whether its tag with this key has any of the values."""
        tags = self._with_key(key.__eq__)
        wanted = [value for value in np.unique(self.value[tags]).tolist() if self.values[value] in values]
        found = np.zeros(self.element_count, np.bool_)
        found[self.owner[tags[np.isin(self.value[tags], wanted)]]] = True
        return found

    def column(self, key: str) -> Int32s:
        """Return for each element its value of the key, as a number into `values`: 0 where it has none."""
        tags = self._with_key(key.__eq__)
        column = np.zeros(self.element_count, np.int32)
        column[self.owner[tags]] = self.value[tags]
        return column

    def dicts(self, rows: Ints, wanted: Callable[[str], bool] | None = None) -> Iterator[dict[str, str]]:
        """Yield the tags of these elements, or only those whose key is `wanted`."""
        first, tags = self._of(rows, wanted)
        keys = [self.keys[key] for key in self.key[tags].tolist()]
        values = [self.values[value] for value in self.value[tags].tolist()]
        for start, stop in pairwise(first.tolist()):
            yield dict(zip(keys[start:stop], values[start:stop], strict=True))

    def combinations(self, rows: Ints, wanted: Callable[[str], bool]) -> tuple[list[dict[str, str]], Int32s]:
        """Return the distinct sets of `wanted` tags among these elements, and which of them each element has."""
        first, tags = self._of(rows, wanted)
        pairs = np.column_stack([self.key[tags], self.value[tags]])
        packed, bounds = pairs.tobytes(), (first * 2 * pairs.itemsize).tolist()
        numbers: dict[bytes, int] = {}
        which = np.array([numbers.setdefault(packed[a:b], len(numbers)) for a, b in pairwise(bounds)], np.int32)
        examples = rows[np.unique(which, return_index=True)[1]]
        return list(self.dicts(examples, wanted)), which

    def _with_key(self, wanted: Callable[[str], bool]) -> Int64s:
        """Return the numbers of the tags whose key is wanted."""
        is_wanted = np.fromiter(map(wanted, self.keys), np.bool_, len(self.keys))
        tags = np.empty(_positions(self.key, is_wanted, np.empty(0, np.int64)), np.int64)
        _positions(self.key, is_wanted, tags)
        return tags

    def _of(self, rows: Ints, wanted: Callable[[str], bool] | None) -> tuple[Int64s, Int64s]:
        """Return the numbers of the wanted tags of these elements, as a ragged array."""
        tags = np.arange(len(self.key)) if wanted is None else self._with_key(wanted)
        owner, rows = self.owner[tags], rows.astype(np.int32)
        starts = np.searchsorted(owner, rows)
        sizes = np.searchsorted(owner, rows, side="right") - starts
        first, items = runs(starts, sizes)
        return first, tags[items]


@dataclass(frozen=True, eq=False)
class Nodes:
    """The nodes that were read and have a valid location, tagged or not."""

    osm_id: Int64s
    tags: TagTable
    y: Int32s  # In UNITS_PER_DEGREE.
    x: Int32s

    def lat_lon(self, rows: Ints) -> tuple[Floats, Floats]:
        """Return where these nodes are. No row may be MISSING."""
        return self.y[rows] / UNITS_PER_DEGREE, self.x[rows] / UNITS_PER_DEGREE


@dataclass(frozen=True, eq=False)
class Ways:
    """Way i runs over the nodes in rows `node[first_node[i] : first_node[i + 1]]`, of which any may be MISSING."""

    osm_id: Int64s
    tags: TagTable
    first_node: Int64s
    node: Int32s

    def nodes_of(self, rows: Ints) -> tuple[Int64s, Int32s]:
        """Return the nodes of these ways as a ragged array, MISSING ones included."""
        starts = self.first_node[rows]
        first = offsets(self.first_node[rows + 1] - starts)
        node = np.empty(first[-1], np.int32)
        _copy_runs(self.node, starts, first, node)
        return first, node


@dataclass(frozen=True, eq=False)
class Relations:
    """Relation i has the members `first_member[i] .. first_member[i + 1] - 1`."""

    osm_id: Int64s
    tags: TagTable
    first_member: Int64s
    member_type: UInt8s  # An ElementType.
    member: Int32s  # A row among the elements of that type, or MISSING.
    role: Int32s  # Into `roles`.
    roles: list[str]

    def members_of(self, row: int) -> list[tuple[str, int, int]]:
        """Return the role, the ElementType and the row of each member of one relation."""
        span = slice(self.first_member[row], self.first_member[row + 1])
        roles = [self.roles[role] for role in self.role[span].tolist()]
        return list(zip(roles, self.member_type[span].tolist(), self.member[span].tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Elements:
    """What was read of an OSM file, with deleted elements left out and repeated ones kept once."""

    nodes: Nodes
    ways: Ways
    relations: Relations
    deleted_count: int
    repeated_count: int
    file_bounds: Bounds | None = None  # Of all the file's nodes, if a clip was read.


@kernel
def _positions(key: Int32s, is_wanted: Bools, positions: Int64s) -> int:
    """Count the wanted keys, and write the positions of as many as fit."""
    count = 0
    for position, number in enumerate(key):
        if is_wanted[number]:
            if count < len(positions):
                positions[count] = position
            count += 1
    return count


@kernel
def _copy_runs(items: Int32s, starts: Int64s, first: Int64s, copied: Int32s) -> None:
    """Fill row i of a ragged array with the items from `starts[i]` on."""
    for row, start in enumerate(starts):
        for offset in range(first[row + 1] - first[row]):
            copied[first[row] + offset] = items[start + offset]
