"""Queries in a contraction hierarchy: an upward search from each endpoint, and the cheapest node that both reach."""

from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.hierarchy.unpacking import PathBuffer, UnpackedShortcuts, unpack
from halfway.search.hierarchy.upward import (
    UpwardSearch,
    begin,
    clear,
    extra_weight_to,
    reverse_ranks,
    settle,
    write_ranks,
)
from halfway.support.arrays import Int64s
from halfway.support.kernels import int64, kernel, step, unsigned


@kernel
def hierarchy_pairs(
    hierarchy: Hierarchy,
    forward: UpwardSearch,
    backward: UpwardSearch,
    sources: Arcs,
    targets: Arcs,
    cost: Int64s,
    extra_weight: Int64s,
) -> None:
    """Write the cost and the extra weight for each row of the endpoints."""
    for row in range(len(cost)):
        cost[row], in_forward, in_backward = _meet(hierarchy, forward, backward, sources, targets, row)
        extra_weight[row] = 0
        if in_forward != NONE:
            extra_weight[row] += extra_weight_to(hierarchy, forward, sources, in_forward)
            extra_weight[row] += extra_weight_to(hierarchy, backward, targets, in_backward)


@kernel
def hierarchy_path(
    hierarchy: Hierarchy,
    unpacked: UnpackedShortcuts,
    forward: UpwardSearch,
    backward: UpwardSearch,
    path: PathBuffer,
    sources: Arcs,
    targets: Arcs,
    row: int,
) -> tuple[int, int]:
    """Write the path between one row's endpoints if it fits. Return its cost and its node count."""
    cost, in_forward, in_backward = _meet(hierarchy, forward, backward, sources, targets, row)
    if in_forward == NONE:
        return INFINITY, 0
    peak = write_ranks(forward, in_forward, path.ranks, int64(0)) - 1
    count = write_ranks(backward, in_backward, path.ranks, peak)
    reverse_ranks(path.ranks, peak, count)
    return cost, unpack(hierarchy, unpacked, path, count)


@step
def _meet(
    hierarchy: Hierarchy, forward: UpwardSearch, backward: UpwardSearch, sources: Arcs, targets: Arcs, row: int
) -> tuple[int, int, int]:
    """Return the cost between one row's endpoints, and where the path's highest node is in each search's list."""
    # What the other side adds to a cost is at least what its endpoint begins with, which may be negative.
    forward_least = begin(forward, hierarchy.rank, sources, row)
    backward_least = begin(backward, hierarchy.rank, targets, row)
    best, meeting, joined = int64(TOO_FAR), (int64(NONE), int64(NONE)), (int64(0), int64(0))
    forward_count = backward_count = no_labels = int64(0)
    # Both searches ascend in stages, so that a path found low down spares a short trip the top of the hierarchy.
    up, down, from_word = hierarchy.up, hierarchy.down, len(forward.queued) - 1
    while from_word >= 0:
        to_word = from_word >> 2
        limits = min(best - backward_least, TOO_FAR), min(best - forward_least, TOO_FAR)
        forward_count = settle(up, down, forward, forward_count, (from_word, to_word), limits[0], no_labels)
        backward_count = settle(down, up, backward, backward_count, (from_word, to_word), limits[1], no_labels)
        # Both lists are by rank, so one pass finds the nodes that they share.
        while joined[0] < forward_count and joined[1] < backward_count:
            i, j = unsigned(joined[0]), unsigned(joined[1])
            apart = int64(forward.rank[i]) - backward.rank[j]
            if (forward.cost[i] + backward.cost[j] < best) & (apart == 0):
                best, meeting = forward.cost[i] + backward.cost[j], joined
            joined = joined[0] + (apart >= 0), joined[1] + (apart <= 0)
        from_word = to_word - 1
    clear(forward, forward_count)
    clear(backward, backward_count)
    return best if best < TOO_FAR else INFINITY, meeting[0], meeting[1]
