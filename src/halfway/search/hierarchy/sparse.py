"""A column in which only some rows have a value. It takes the values and a bit and a half for each row."""

from typing import NamedTuple

import numpy as np

from halfway.support.arrays import Bools, Int32s, Int64s, Ints, offsets
from halfway.support.kernels import bit, bit_count, step


class SparseColumn(NamedTuple):
    """Row i has a value if bit i % 64 of present[i // 64] is set. The values are in the order of their rows."""

    present: Int64s
    first_value: Int32s  # By word of `present`: how many rows before it have a value.
    values: Ints


def sparse_column(has_value: Bools, values: Ints) -> SparseColumn:
    """Return the column in which the marked rows have these values."""
    words = np.zeros(-(-len(has_value) // 64), "<i8")
    words.view(np.uint8)[: -(-len(has_value) // 8)] = np.packbits(has_value, bitorder="little")
    present = words.astype(np.int64)
    return SparseColumn(present, _first_values(present), values)


def is_well_formed(column: SparseColumn, row_count: int, dtype: type) -> bool:
    """Return whether a stored column has so many rows, and a value of this type for each bit that is set."""
    return (
        [array.dtype for array in column] == [np.int64, np.int32, dtype]
        and column.present.shape == (-(-row_count // 64),)
        and np.array_equal(column.first_value, _first_values(column.present))
        and column.values.shape == (column.first_value[-1],)
    )


def _first_values(present: Int64s) -> Int32s:
    return offsets(np.bitwise_count(present.view(np.uint64))).astype(np.int32)


def values_before_each(column: SparseColumn, rows: Ints) -> Int64s:
    """Return what `values_before` does, for many rows."""
    counts: Int64s = column.first_value[rows >> 6].astype(np.int64)
    inner = np.flatnonzero(rows & 63)
    below = (np.uint64(1) << (rows[inner] & 63).astype(np.uint64)) - np.uint64(1)
    counts[inner] += np.bitwise_count(column.present.view(np.uint64)[rows[inner] >> 6] & below)
    return counts


@step
def values_before(column: SparseColumn, row: int) -> int:
    """Return how many of the rows before this one have a value."""
    count: int = column.first_value[row >> 6]
    return count + bit_count(column.present[row >> 6] & (bit(row) - 1)) if row & 63 else count


@step
def value_at(column: SparseColumn, row: int, default: int) -> int:
    if not column.present[row >> 6] & bit(row):
        return default
    value: int = column.values[values_before(column, row)]
    return value
