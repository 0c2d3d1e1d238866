"""A map from keys to lists of numbers that is two arrays, so it is ready as soon as its file is."""

from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import blake2b
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from halfway.support.arrays import Int32s, Int64s, Ints


@dataclass(frozen=True, eq=False)
class Lookup:
    """Distinct pairs of a key and a value, sorted. A text's key is its `digest`."""

    key: Int64s
    value: Int32s

    @classmethod
    def of(cls, keys: ArrayLike, values: ArrayLike) -> Self:
        key, value = np.asarray(keys, np.int64), np.asarray(values, np.int32)
        rows = distinct_rows(key, value)[0]
        return cls(key[rows], value[rows])

    @classmethod
    def of_texts(cls, values: dict[str, list[int]]) -> Self:
        keys = np.fromiter(map(digest, values), np.int64, len(values))
        sizes = np.fromiter(map(len, values.values()), np.int64, len(values))
        return cls.of(np.repeat(keys, sizes), [value for listed in values.values() for value in listed])

    def array(self, key: int) -> Int32s:
        start = self.key.searchsorted(key)
        if start == len(self.key) or self.key.item(start) != key:
            return self.value[:0]
        return self.value[start : self.key.searchsorted(key, "right")]

    def __getitem__(self, key: int) -> list[int]:
        values: list[int] = self.array(key).tolist()
        return values

    def among(self, keys: Iterable[int], values: Int32s) -> list[int]:
        """Return those of the values that any of these keys has."""
        return sorted({value for key in keys for value in shared(values, self.array(key)).tolist()})

    def union(self, keys: Iterable[int]) -> list[int]:
        return sorted({value for key in keys for value in self[key]})


def digest(text: str) -> int:
    """Return 64 bits that stand for a text. Even among a continent's names, two are most unlikely to share them."""
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), "little", signed=True)


def shared(one: Int32s, other: Int32s) -> Int32s:
    """Return what two sorted arrays have in common, in time that hardly depends on the longer."""
    few, many = sorted((one, other), key=len)
    return few[many.take(many.searchsorted(few), mode="clip") == few] if len(few) else few


def paired(high: Ints, low: Ints) -> Int64s:
    """Return one key for two numbers, neither of which is negative."""
    return high.astype(np.int64) << 32 | low


def distinct_rows(*columns: Ints) -> tuple[Int64s, Int64s]:
    """Return the first row of each distinct combination, in sorted order, and which combination each row has."""
    order = np.lexsort(columns[::-1])
    is_new = np.zeros(len(order), np.bool_)
    is_new[:1] = True
    for column in columns:
        is_new[1:] |= np.diff(column[order]) != 0
    which = np.empty(len(order), np.int64)
    which[order] = np.cumsum(is_new) - 1
    return order[is_new], which
