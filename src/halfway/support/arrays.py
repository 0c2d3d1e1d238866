"""Array types, and the few operations on ragged arrays that numpy lacks.

A ragged array is a flat array with offsets `first`: row i is `flat[first[i] : first[i + 1]]`.
"""

import zlib
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
UInt8s = NDArray[np.uint8]
UInt16s = NDArray[np.uint16]
Int32s = NDArray[np.int32]
Int64s = NDArray[np.int64]
Float32s = NDArray[np.float32]
Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]


def zeros_field(dtype: type, *shape: int) -> Any:
    """Return a field of a dataclass whose default is an array of zeros; an empty one unless a shape is given."""
    return field(default_factory=lambda: np.zeros(shape or 0, dtype))


def offsets(sizes: Ints) -> Int64s:
    """Return the offsets of rows of these sizes."""
    first = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=first[1:])
    return first


def row_of_each(first: Ints) -> Int32s:
    """Return the row that each item of a ragged array is in."""
    return np.repeat(np.arange(len(first) - 1, dtype=np.int32), np.diff(first))


def take_rows(first: Ints, rows: Ints) -> tuple[Int64s, Int64s]:
    """Return the offsets of a ragged array of just these rows, and where its items are in the old flat array."""
    return runs(first[rows], first[rows + 1] - first[rows])


def runs(starts: Ints, sizes: Ints) -> tuple[Int64s, Int64s]:
    """Return the offsets and the items of a ragged array whose row i counts up from `starts[i]`, `sizes[i]` times."""
    first = offsets(sizes)
    return first, np.arange(first[-1]) + np.repeat(starts - first[:-1], sizes)


def group_by(keys: Ints, key_count: int) -> tuple[Int64s, Int64s]:
    """Return the offsets of one row for each key, and the stable order that puts items into those rows."""
    return offsets(np.bincount(keys, minlength=key_count)), np.argsort(keys, kind="stable")


@dataclass(frozen=True, eq=False)
class CompressedInts:
    """64-bit integers that are seldom read: their differences, ordered by byte and deflated."""

    deflated: UInt8s = field(default_factory=lambda: np.zeros(0, np.uint8))
    count: int = 0

    def __len__(self) -> int:
        return self.count

    @classmethod
    def of(cls, values: Int64s) -> Self:
        steps = np.diff(values, prepend=0)
        zigzag = (steps << 1 ^ steps >> 63).astype("<i8", copy=False)  # Small steps either way have zero high bytes.
        by_byte = np.ascontiguousarray(zigzag.view(np.uint8).reshape(-1, 8).T)
        return cls(np.frombuffer(bytearray(zlib.compress(by_byte.reshape(-1).data, 1)), np.uint8), len(values))

    def values(self) -> Int64s:
        by_byte = np.frombuffer(zlib.decompressobj().decompress(self.deflated.data, 8 * self.count + 1), np.uint8)
        zigzag = np.ascontiguousarray(by_byte.reshape(8, self.count).T).view("<u8").ravel()
        return np.cumsum((zigzag >> 1).astype(np.int64) ^ -(zigzag & 1).astype(np.int64))
