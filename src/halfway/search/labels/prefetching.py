"""Load labels before they are used. A label is read in a fraction of the time that it takes to arrive from memory."""

from halfway.search.arcs import Arcs
from halfway.search.hierarchy.hierarchy import UpwardArcs
from halfway.search.labels.labels import Labels, label_of
from halfway.support.arrays import Int32s
from halfway.support.kernels import int64, prefetch, step, unsigned


@step
def prefetch_rows(
    arcs: UpwardArcs, rank_of: Int32s, labels: Labels, direction: int, endpoints: Arcs, row: int, row_count: int
) -> None:
    """Start loading what the next rows need, one level of indirection a row."""
    if row + 4 >= row_count:
        return
    first = endpoints.first_out
    for arc in range(first[row + 4], first[row + 5]):
        prefetch(rank_of, endpoints.head[arc])
    for arc in range(first[row + 3], first[row + 4]):
        _prefetch_offsets(labels, direction, int64(rank_of[endpoints.head[arc]]))
        prefetch(arcs.first_out, rank_of[endpoints.head[arc]])
    for arc in range(first[row + 2], first[row + 3]):
        first_arc = arcs.first_out[rank_of[endpoints.head[arc]]]
        if rank_of[endpoints.head[arc]] >= labels.rank_count:
            prefetch(arcs.head, first_arc)
            prefetch(arcs.weight, first_arc)
    for arc in range(first[row + 1], first[row + 2]):
        rank = int64(rank_of[endpoints.head[arc]])
        if rank < labels.rank_count:
            prefetch_label(labels, direction, rank)
        else:
            for upward in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
                if arcs.head[upward] < labels.rank_count:
                    prefetch_label(labels, direction, int64(arcs.head[upward]))


@step
def _prefetch_offsets(labels: Labels, direction: int, rank: int) -> None:
    prefetch(labels.narrow.first, label_of(labels, rank, direction))
    prefetch(labels.wide.first, label_of(labels, rank, direction))


@step
def prefetch_label(labels: Labels, direction: int, rank: int) -> None:
    label = unsigned(label_of(labels, rank, direction))
    for entry in range(labels.narrow.first[label], labels.narrow.first[label + 1] + 7, 8):
        prefetch(labels.narrow.hub, entry)
        prefetch(labels.narrow.cost, entry)
    prefetch(labels.wide.hub, labels.wide.first[label])
    prefetch(labels.wide.cost, labels.wide.first[label])
