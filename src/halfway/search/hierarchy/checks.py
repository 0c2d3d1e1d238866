"""Check that a stored hierarchy points only into itself. Kernels check no bounds, and a checksum proves no sense.

The weights, which are half of the bytes, are not read: no search relies on them to stay within its arrays.
"""

import numpy as np

from halfway.search.hierarchy.hierarchy import Hierarchy, UpwardArcs
from halfway.search.hierarchy.sparse import SparseColumn, is_well_formed, values_before_each
from halfway.support.arrays import Int64s, Ints


def check_hierarchy(hierarchy: Hierarchy, node_count: int) -> None:
    """Raise ValueError unless this is a well-formed hierarchy of so many nodes."""
    up, down, rounds = hierarchy.up, hierarchy.down, hierarchy.first_of_round
    arc_count = len(up.head)
    if not (
        all(_is_column(nodes, node_count, np.int32, node_count) for nodes in (hierarchy.rank, hierarchy.node))
        and all(_is_column(arcs.first_out, node_count + 1, np.int32, arc_count + 1) for arcs in (up, down))
        and all(_is_column(arcs.head, arc_count, np.int32) for arcs in (up, down))
        and all(_is_column(arcs.weight, arc_count, np.int64) for arcs in (up, down))
        and _is_column(rounds, len(rounds), np.int64)
        and (rounds[0], rounds[-1]) == (0, node_count)
        and (np.diff(rounds) > 0).all()
        and is_well_formed(hierarchy.middle, arc_count, np.int32)
        and is_well_formed(hierarchy.extra_weight, arc_count, np.int64)
        and all(type(number) is int for number in (*hierarchy.rule, hierarchy.digest))
        and all(_arcs_ascend(arcs, hierarchy.middle, rounds) for arcs in (up, down))
    ):
        raise ValueError("the hierarchy")


def _is_column(array: Ints, size: int, dtype: type, below: int | None = None) -> bool:
    if array.shape != (size,) or array.dtype != dtype:
        return False
    return below is None or not size or bool(array.view(np.uint32).max() < below)


def _arcs_ascend(arcs: UpwardArcs, middle: SparseColumn, first_of_round: Int64s) -> bool:
    """Return whether each arc leads to a higher round, and each shortcut skips a rank of a lower one."""
    if (arcs.first_out[1:] < arcs.first_out[:-1]).any():
        return False
    first_arc = arcs.first_out[first_of_round]
    first_middle = values_before_each(middle, first_arc)
    heads, middles = arcs.head.view(np.uint32), middle.values.view(np.uint32)  # A negative rank is then a large one.
    return bool(
        _holds_in_each(np.maximum, heads, first_arc, np.less, first_of_round[:-1])
        and _holds_in_each(np.minimum, middles, first_middle, np.greater_equal, first_of_round[1:])
        and middles[first_middle[0] : first_middle[-1]].max(initial=0) < max(first_of_round[-1], 1)
    )


def _holds_in_each(extreme: np.ufunc, flat: Ints, first: Ints, compare: np.ufunc, limits: Int64s) -> bool:
    """Return whether, in each row of a ragged array, the least or the greatest item compares so with its limit."""
    rows = np.flatnonzero(first[1:] > first[:-1])
    return not len(rows) or bool(compare(extreme.reduceat(flat[: first[-1]], first[rows]), limits[rows]).all())
