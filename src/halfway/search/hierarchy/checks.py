"""Check that a stored hierarchy points only into itself. Kernels check no bounds, and a checksum proves no sense.

The weights, which are half of the bytes, are not read: no search relies on them to stay within its arrays.
"""

import numpy as np

from halfway.search.hierarchy.hierarchy import Hierarchy, UpwardArcs
from halfway.search.hierarchy.sparse import SparseColumn, is_well_formed, values_before
from halfway.support.arrays import Ints
from halfway.support.kernels import kernel
from halfway.support.threads import in_parallel

_NODES_WORTH_A_THREAD = 200_000


def check_hierarchy(hierarchy: Hierarchy, node_count: int) -> None:
    """Raise ValueError unless this is a well-formed hierarchy of so many nodes."""
    up, down, rounds = hierarchy.up, hierarchy.down, hierarchy.first_of_round
    arc_count = len(up.head)

    def ranks_are_sound(start: int, stop: int) -> bool:
        return all(_arcs_ascend(arcs, hierarchy.middle, start, stop) for arcs in (up, down))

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
        and all(in_parallel(ranks_are_sound, node_count, _NODES_WORTH_A_THREAD))
    ):
        raise ValueError("the hierarchy")


def _is_column(array: Ints, size: int, dtype: type, below: int | None = None) -> bool:
    if array.shape != (size,) or array.dtype != dtype:
        return False
    return below is None or not size or bool(array.view(np.uint32).max() < below)


@kernel
def _arcs_ascend(arcs: UpwardArcs, middle: SparseColumn, start: int, stop: int) -> bool:
    """Return whether, for some ranks, each arc leads to a higher rank and each shortcut skips a lower one."""
    node_count, is_sound = len(arcs.first_out) - 1, True
    for rank in range(start, stop):
        first, last = arcs.first_out[rank], arcs.first_out[rank + 1]
        is_sound &= first <= last
        for arc in range(first, last):
            is_sound &= (arcs.head[arc] >= 0) & (arcs.head[arc] < rank)
        for value in range(values_before(middle, first), values_before(middle, last)):
            is_sound &= (middle.values[value] > rank) & (middle.values[value] < node_count)
    return is_sound
