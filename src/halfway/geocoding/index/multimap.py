"""Maps from numbers or texts to lists of numbers. They are sorted arrays, so they are used where a file is mapped."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Self, TypeVar
from zlib import crc32

import numpy as np
from numpy.typing import ArrayLike

from halfway.support.arrays import Int64s, Ints, group_by
from halfway.support.texts import Texts

_Record = TypeVar("_Record")
_AFTER_ALL_TEXT = "\U0010ffff"


@dataclass(frozen=True, eq=False)
class MultiMap:
    """Distinct pairs of a key and a value, sorted."""

    key: Ints
    value: Ints

    @classmethod
    def of(cls, keys: ArrayLike, values: ArrayLike) -> Self:
        key, value = np.asarray(keys, np.int64), np.asarray(values, np.int32)
        rows = distinct_rows(key, value)[0]
        return cls(narrowed(key[rows]), narrowed(value[rows]))

    def array(self, key: int) -> Ints:
        """Return the values of a key, in ascending order."""
        keys = self.key.data  # numpy's own search would first convert all the keys to the type of this one.
        start = bisect_left(keys, key)
        if start == len(keys) or keys[start] != key:
            return self.value[:0]
        return self.value[start : bisect_right(keys, key, start)]

    def __getitem__(self, key: int) -> list[int]:
        keys = self.key.data
        start = bisect_left(keys, key)
        if start == len(keys) or keys[start] != key:
            return []
        return self.value.data[start : bisect_right(keys, key, start)].tolist()

    def among(self, keys: Iterable[int], values: Ints) -> list[int]:
        """Return those of the values, which ascend, that any of these keys has."""
        return sorted({value for key in keys for value in intersection(values, self.array(key)).tolist()})

    def union(self, keys: Iterable[int]) -> list[int]:
        """Return the values that any of these keys has."""
        own, found = self.key.data, set[int]()
        for key in keys:
            start = bisect_left(own, key)
            if start < len(own) and own[start] == key:
                found.update(self.value.data[start : bisect_right(own, key, start)])
        return sorted(found)


@dataclass(frozen=True, eq=False)
class TextMultiMap:
    """Text i has the values `value[first_value[i] : first_value[i + 1]]`. The texts are in alphabetical order."""

    texts: Texts
    by_checksum: MultiMap
    first_value: Ints
    value: Ints

    @classmethod
    def of(cls, pairs: Iterable[tuple[str, int]]) -> Self:
        numbers, keys, values = dict[str, int](), array("i"), array("i")
        for text, value in pairs:
            keys.append(numbers.setdefault(text, len(numbers)))
            values.append(value)
        texts = sorted(numbers)
        row = np.argsort(np.fromiter(map(numbers.__getitem__, texts), np.int64, len(texts)))
        by_row = MultiMap.of(row[np.array(keys, np.int64)], values)
        checksums = MultiMap.of(np.fromiter(map(checksum, texts), np.int64, len(texts)), np.arange(len(texts)))
        return cls(Texts.of(texts), checksums, group_by(by_row.key, len(texts))[0], by_row.value)

    def array(self, text: str) -> Ints:
        """Return the values of a text, in ascending order."""
        for row in self.by_checksum[checksum(text)]:
            if self.texts[row] == text:
                return self.values_of(range(row, row + 1))
        return self.value[:0]

    def __getitem__(self, text: str) -> list[int]:
        for row in self.by_checksum[checksum(text)]:
            if self.texts[row] == text:
                return self.value.data[self.first_value.item(row) : self.first_value.item(row + 1)].tolist()
        return []

    def values_of(self, rows: range) -> Ints:
        """Return the values of a run of texts."""
        return self.value[self.first_value.item(rows.start) : self.first_value.item(rows.stop)]

    def starting_with(self, prefix: str) -> range:
        """Return the rows of the texts that start with this one."""
        rows, text = range(len(self.texts)), self.texts.__getitem__
        start = bisect_left(rows, prefix, key=text)
        return range(start, bisect_left(rows, prefix + _AFTER_ALL_TEXT, start, key=text))


def checksum(text: str) -> int:
    """Return 32 bits that are the same for the same text in every process."""
    return crc32(text.encode())


def narrowed(record: _Record) -> _Record:
    """Return an array, or a record of arrays at any depth, with each array of integers in the narrowest type for it.

    Arithmetic on such an array may overflow: take its items out as Python's integers first.
    """
    value: Any = record
    if isinstance(value, np.ndarray) and value.dtype.kind in "iu":
        low, high = value.min(initial=0), value.max(initial=0)
        kinds = (np.uint8, np.uint16, np.int32, np.uint32, np.int64)
        kind = next(kind for kind in kinds if np.iinfo(kind).min <= low and high <= np.iinfo(kind).max)
        value = np.ascontiguousarray(value, kind)
    elif is_dataclass(value) and not isinstance(value, type):
        value = replace(value, **{field.name: narrowed(getattr(value, field.name)) for field in fields(value)})
    result: _Record = value
    return result


def intersection(one: Ints, other: Ints) -> Ints:
    """Return what two sorted arrays have in common, in time that hardly depends on the longer."""
    few, many = sorted((one, other), key=len)
    return few[many.take(many.searchsorted(few.astype(many.dtype)), mode="clip") == few] if len(few) else few


def paired(high: Ints, low: Ints) -> Int64s:
    """Return one key for two numbers, neither of which is negative."""
    return high.astype(np.int64) << 32 | low


def distinct_rows(*columns: Ints) -> tuple[Int64s, Int64s]:
    """Return the first row of each distinct combination, in sorted order, and which combination each row has."""
    order = np.lexsort(columns[::-1])
    is_new = np.zeros(len(order), np.bool_)
    is_new[:1] = True
    for column in columns:
        in_order = column[order]
        is_new[1:] |= in_order[1:] != in_order[:-1]
    which = np.empty(len(order), np.int64)
    which[order] = np.cumsum(is_new) - 1
    return order[is_new], which
