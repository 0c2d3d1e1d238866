"""The elements in one block of a PBF file, as arrays that are decoded only when they are asked for.

pyosmium makes a Python object of every element, and cannot select by place, so the blocks are decoded here.
The field numbers are those of https://wiki.openstreetmap.org/wiki/PBF_Format.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.elements import ElementType
from halfway.loaders.osm.reading.limits import MAX_TEXT_BYTES, damaged
from halfway.loaders.osm.reading.protobuf import Messages
from halfway.model.streets import UNITS_PER_DEGREE
from halfway.support.arrays import Bools, Int32s, Int64s, UInt8s, offsets, row_of_each
from halfway.support.kernels import kernel

# For each key, up to its first colon: what its value must begin with. No beginnings stands for any value.
TagFilter = Mapping[str, tuple[str, ...]]

NOWHERE = np.iinfo(np.int32).max  # Both coordinates of a node that has no valid location.
FROM_A_WAY = -1  # The version of a node whose location stands in a way.

_STRING_TABLE, _GROUP, _GRANULARITY, _LAT_OFFSET, _LON_OFFSET = 1, 2, 17, 19, 20  # Of a PrimitiveBlock.
_PLAIN_NODE, _DENSE_NODES, _WAY, _RELATION = 1, 2, 3, 4  # Of a PrimitiveGroup.
_ID, _KEYS, _VALUES, _INFO = 1, 2, 3, 4  # Of a Way and a Relation.
_REFS, _WAY_LAT, _WAY_LON = 8, 9, 10
_ROLES, _MEMBER_IDS, _MEMBER_TYPES = 8, 9, 10
_DENSE_INFO, _DENSE_LAT, _DENSE_LON, _DENSE_TAGS = 5, 8, 9, 10
_HIGHEST_FIELD = 10
_VERSION, _VISIBLE = 1, 6  # Of an Info and a DenseInfo.
_NANODEGREES_PER_UNIT = 10**9 // UNITS_PER_DEGREE
_MEMBER_TYPE_CODES = np.array([ElementType.NODE, ElementType.WAY, ElementType.RELATION], np.uint8)


class RareEncodingError(Exception):
    """A PBF file uses a part of the format that only libosmium reads."""


class BatchTags(NamedTuple):
    """Tag i belongs to the element `owner[i]`. Keys and values are numbers of the block's strings."""

    owner: Int32s
    key: Int64s
    value: Int64s


class Block:
    """A PrimitiveBlock: groups of elements, with the strings and the scale of coordinates that they share."""

    def __init__(self, content: bytes) -> None:
        self._content, self._message = content, Messages.of(content)
        self._fields = self._message.fields(_LON_OFFSET)

    def batches(self) -> Iterator["Batch"]:
        groups = self._message.repeated(_GROUP)
        if len(groups.repeated(_PLAIN_NODE).start):
            raise RareEncodingError
        if len((nodes := groups.repeated(_DENSE_NODES)).start):
            yield NodeBatch(self, nodes)
        if len((ways := groups.repeated(_WAY)).start):
            yield (batch := WayBatch(self, ways))
            if batch.has_locations().any():
                yield WayNodeBatch(batch, ways)
        if len((relations := groups.repeated(_RELATION)).start):
            yield RelationBatch(self, relations)

    @cached_property
    def _strings(self) -> Messages:
        strings = self._fields[_STRING_TABLE].repeated(1)
        if (strings.stop - strings.start).max(initial=0) > MAX_TEXT_BYTES:
            raise damaged(f"a text in it is over {MAX_TEXT_BYTES:,} bytes long")
        return strings

    def texts(self, numbers: Int64s) -> tuple[list[str], Int32s]:
        """Return the distinct strings among these, and which of them each is. A byte that is not UTF-8 is U+FFFD."""
        position, distinct = np.full((2, len(self._strings.start)), -1, np.int64)
        which = np.empty(len(numbers), np.int32)
        if (count := _factorize(numbers, position, distinct, which)) < 0:
            raise damaged("an element in it refers to a text that is not there")
        strings, content = self._strings.take(distinct[:count]), self._content
        spans = zip(strings.start.tolist(), strings.stop.tolist(), strict=True)
        return [content[start:stop].decode("utf-8", "replace") for start, stop in spans], which

    def locations(self, lat: Messages, lon: Messages, count: int) -> tuple[Int32s, Int32s]:
        """Return delta-coded coordinates as y and x in UNITS_PER_DEGREE."""
        granularity = self._fields[_GRANULARITY].integer(_NANODEGREES_PER_UNIT)
        y, x = (
            (_sized(_deltas(coded), count) * granularity + self._fields[offset].integer()) // _NANODEGREES_PER_UNIT
            for coded, offset in ((lat, _LAT_OFFSET), (lon, _LON_OFFSET))
        )
        is_off = (np.abs(y) > 90 * UNITS_PER_DEGREE) | (np.abs(x) > 180 * UNITS_PER_DEGREE)
        y[is_off] = x[is_off] = NOWHERE
        return y.astype(np.int32), x.astype(np.int32)


class Batch:
    """The elements of one type in a block. This base class decodes what ways and relations have in common."""

    type: ElementType

    def __init__(self, block: Block, messages: Messages) -> None:
        self.block = block
        self._fields = messages.fields(_HIGHEST_FIELD)

    @cached_property
    def osm_id(self) -> Int64s:
        return self._fields[_ID].integer()

    @cached_property
    def history(self) -> tuple[Int64s, Bools]:
        """Each element's version, and whether it is deleted."""
        info = self._fields[_INFO].fields(_VISIBLE)
        return np.maximum(info[_VERSION].integer(), 0), info[_VISIBLE].integer(1) == 0

    @cached_property
    def tags(self) -> BatchTags:
        (sizes, key), (value_sizes, value) = (self._fields[number].integers() for number in (_KEYS, _VALUES))
        _check_same(sizes, value_sizes)
        return BatchTags(row_of_each(offsets(sizes)), key, value)

    def has(self, wanted: TagFilter) -> Bools:
        """Return for each element whether it has a tag that passes a filter."""
        found = np.zeros(len(self.osm_id), np.bool_)
        owner, key, value = self.tags
        keys, which_key = self.block.texts(key)
        beginnings = [wanted.get(text.partition(":")[0]) for text in keys]
        found[owner[np.array([texts == () for texts in beginnings], np.bool_)[which_key]]] = True
        for number, texts in enumerate(beginnings):
            if texts:
                tags = np.flatnonzero(which_key == number)
                values, which = self.block.texts(value[tags])
                found[owner[tags[np.array([text.startswith(texts) for text in values])[which]]]] = True
        return found


class NodeBatch(Batch):
    """The nodes of a block."""

    type = ElementType.NODE

    @cached_property
    def osm_id(self) -> Int64s:
        return _deltas(self._fields[_ID])

    @cached_property
    def location(self) -> tuple[Int32s, Int32s]:
        """Each node's y and x."""
        return self.block.locations(self._fields[_DENSE_LAT], self._fields[_DENSE_LON], len(self.osm_id))

    @cached_property
    def history(self) -> tuple[Int64s, Bools]:
        info = self._fields[_DENSE_INFO].fields(_VISIBLE)
        return np.maximum(self._optional(info[_VERSION], 0), 0), self._optional(info[_VISIBLE], 1) == 0

    @cached_property
    def tags(self) -> BatchTags:
        sizes, coded = self._fields[_DENSE_TAGS].integers()
        columns = np.empty((3, len(coded) // 2), np.int64)
        count = _split_dense_tags(coded, offsets(sizes), self._first_node, columns)
        if count < 0:
            raise damaged("its tags do not match its nodes")
        return BatchTags(columns[0, :count].astype(np.int32), columns[1, :count], columns[2, :count])

    @cached_property
    def _first_node(self) -> Int64s:
        """The offsets of the block's groups. Nearly always there is one."""
        is_one = len(self._fields[_ID].start) == 1
        return offsets(np.array([len(self.osm_id)]) if is_one else self._fields[_ID].integers()[0])

    def _optional(self, coded: Messages, default: int) -> Int64s:
        """Return a column that each group has for all of its nodes, or for none."""
        sizes, values = coded.integers()
        if len(values) == 0:
            return np.full(len(self.osm_id), default, np.int64)
        is_given = np.repeat(sizes > 0, np.diff(self._first_node))
        column = np.full(len(is_given), default, np.int64)
        column[is_given] = _sized(values, int(is_given.sum()))
        return column


class WayBatch(Batch):
    """The ways of a block."""

    type = ElementType.WAY

    @cached_property
    def members(self) -> tuple[Int64s, Int64s]:
        """How many nodes each way has, and the ids of them all."""
        return self._fields[_REFS].integers(signed=True, delta=True)

    def has_locations(self) -> Bools:
        """Return for each way whether it gives the locations of its nodes."""
        return self._fields[_WAY_LAT].stop > self._fields[_WAY_LAT].start


class WayNodeBatch(NodeBatch):
    """The nodes whose locations stand in the ways of a block, as after Overpass's `out geom`. Most files have none."""

    def __init__(self, ways: WayBatch, messages: Messages) -> None:
        super().__init__(ways.block, messages)
        osm_id = _deltas(self._fields[_REFS].take(np.flatnonzero(ways.has_locations())))
        y, x = self.block.locations(self._fields[_WAY_LAT], self._fields[_WAY_LON], len(osm_id))
        is_located = y != NOWHERE
        self.osm_id, self.location = osm_id[is_located], (y[is_located], x[is_located])
        self.history = np.full(len(self.osm_id), FROM_A_WAY, np.int64), np.zeros(len(self.osm_id), np.bool_)
        self.tags = BatchTags(np.zeros(0, np.int32), np.zeros(0, np.int64), np.zeros(0, np.int64))


class RelationBatch(Batch):
    """The relations of a block."""

    type = ElementType.RELATION

    @cached_property
    def members(self) -> tuple[Int64s, Int64s]:
        """How many members each relation has, and the ids of them all."""
        return self._fields[_MEMBER_IDS].integers(signed=True, delta=True)

    @cached_property
    def member_type(self) -> UInt8s:
        """The ElementType of each member."""
        codes = self._by_member(_MEMBER_TYPES)
        if ((codes < 0) | (codes >= len(_MEMBER_TYPE_CODES))).any():
            raise damaged("a relation in it has a member of no known type")
        return _MEMBER_TYPE_CODES[codes]

    @cached_property
    def role(self) -> Int64s:
        """The role of each member, as a number of the block's strings."""
        return self._by_member(_ROLES)

    def _by_member(self, number: int) -> Int64s:
        sizes, values = self._fields[number].integers()
        _check_same(sizes, self.members[0])
        return values


def _deltas(coded: Messages) -> Int64s:
    return coded.integers(signed=True, delta=True)[1]


def _sized(column: Int64s, count: int) -> Int64s:
    _check_same(len(column), count)
    return column


def _check_same(sizes: Int64s | int, other_sizes: Int64s | int) -> None:
    if not np.array_equal(sizes, other_sizes):
        raise damaged("the columns of a block in it differ in length")


@kernel
def _split_dense_tags(coded: Int64s, first_item: Int64s, first_node: Int64s, columns: Int64s) -> int:
    """Write the node, key and value of each tag, and return their count, or -1. A key of 0 ends a node's tags."""
    count = 0
    for group in range(len(first_item) - 1):
        at, end, node = first_item[group], first_item[group + 1], first_node[group]
        while at < end:
            if coded[at] == 0:
                node += 1
                at += 1
            elif at + 1 == end or node >= first_node[group + 1]:
                return -1
            else:
                columns[0, count], columns[1, count], columns[2, count] = node, coded[at], coded[at + 1]
                count += 1
                at += 2
    return count


@kernel
def _factorize(numbers: Int64s, position: Int64s, distinct: Int64s, which: Int32s) -> int:
    """List the distinct numbers and which of them each is. Return their count, or -1 if one is not in `position`."""
    count = 0
    for item, number in enumerate(numbers):
        if not 0 <= number < len(position):
            return -1
        if position[number] < 0:
            position[number], distinct[count] = count, number
            count += 1
        which[item] = position[number]
    return count
