"""Check that a stored hierarchy points only into itself. Kernels check no bounds, and a checksum proves no sense."""

import numpy as np

from halfway.search.arcs import Arcs
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.support.kernels import kernel


def check_hierarchy(hierarchy: Hierarchy, node_count: int) -> None:
    """Raise ValueError unless this is a well-formed hierarchy of so many nodes."""
    arc_count, rounds = len(hierarchy.up.head), hierarchy.first_of_round
    fits = hierarchy.rank.shape == hierarchy.node.shape == (node_count,)
    fits &= hierarchy.halves.shape == (arc_count, 4) and hierarchy.hops.shape == (arc_count,)
    fits &= rounds[0] == 0 and rounds[-1] == node_count and bool((np.diff(rounds) >= 0).all())
    for arcs in (hierarchy.up, hierarchy.down):
        fits &= arcs.first_out.shape == (node_count + 1,) and all(column.shape == (arc_count,) for column in arcs[1:])
    if not (fits and _is_sound(hierarchy, hierarchy.up) and _is_sound(hierarchy, hierarchy.down)):
        raise ValueError("the hierarchy")


@kernel
def _is_sound(hierarchy: Hierarchy, arcs: Arcs) -> bool:
    node_count, arc_count, hops = len(hierarchy.rank), len(arcs.head), hierarchy.hops
    for rank in range(node_count):
        if not (0 <= hierarchy.rank[rank] < node_count and 0 <= hierarchy.node[rank] < node_count):
            return False
        if not 0 <= arcs.first_out[rank] <= arcs.first_out[rank + 1] <= arc_count:
            return False
        for arc in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
            if not (0 <= arcs.head[arc] < rank and arcs.weight[arc] >= 0 and hops[arc] >= 1):
                return False
            middle, low, high, low_hops = hierarchy.halves[arc]
            if hops[arc] > 1:
                if not (0 <= middle < node_count and 0 <= low < arc_count and 0 <= high < arc_count):
                    return False
                if hops[low] != low_hops or low_hops + hops[high] != hops[arc]:
                    return False
    return True
