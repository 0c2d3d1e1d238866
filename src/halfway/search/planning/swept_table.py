"""A table from very many sources to some targets, by sweeping only the part of a hierarchy that is above the sources.

This is RPHAST, for several targets at once. Sources that lie together share nearly all of that part, so a cell costs a
few vector instructions, and no source needs a search of its own.
"""

import numpy as np

from halfway.search.arcs import INFINITY, NONE, Arcs, row_count
from halfway.search.hierarchy.hierarchy import Hierarchy, extra_weight_of
from halfway.search.labels.search_spaces import SearchSpaces
from halfway.search.planning.nearest_sources import ranks_above
from halfway.support.arrays import Bools, Int64s, row_of_each, take_rows
from halfway.support.kernels import int64, kernel, prefetch, unsigned, use_widest_vectors

TARGETS_AT_ONCE = 32
_ROW = 2 * TARGETS_AT_ONCE  # A cost for each target, and then an extra weight for each.
_CACHE_LINE = 8  # In numbers.
_ARCS_AHEAD = 3  # A row begins to load so long before it is read.


class SweptTable:
    """The columns of one set of sources, a few at a time. Use it on one thread at a time."""

    def __init__(self, hierarchy: Hierarchy, sources: Arcs) -> None:
        up, used = hierarchy.up, slice(sources.first_out[0], sources.first_out[-1])
        ranks = np.flatnonzero(ranks_above(up, source_ranks := hierarchy.rank[sources.head[used]]))
        self._row_of = np.full(len(hierarchy.rank), NONE, np.int32)
        self._row_of[ranks] = np.arange(len(ranks))
        first_out, arcs = take_rows(up.first_out, ranks)
        _read_extra_weights(hierarchy, arcs, extra_weight := np.empty(len(arcs), np.int64))
        # A row for each of those ranks, from the top down, and then one for each source. Arcs lead to earlier rows.
        self._arcs = Arcs(
            np.r_[first_out, sources.first_out[1:] - used.start + len(arcs)].astype(np.int32),
            self._row_of[np.r_[up.head[arcs], source_ranks]],
            np.r_[up.weight[arcs], sources.weight[used]],
            np.r_[extra_weight, sources.extra_weight[used]],
        )
        self._rank_count = len(ranks)
        room = np.zeros((row_count(self._arcs) + 1) * _ROW, np.int64)
        self._sums = room[-(room.ctypes.data // 8) % _CACHE_LINE :][: len(room) - _ROW].reshape(-1, _ROW)

    def columns(self, targets: SearchSpaces, start: int, stop: int) -> Int64s:
        """Return a row for each source, good until the next call: TARGETS_AT_ONCE costs, then as many extra weights.

        A cost of TOO_FAR or more means that there is no path, as it does in the columns that are left over.
        """
        entries = slice(targets.first[start], targets.first[stop])
        row, column = self._row_of[targets.hub[entries]], row_of_each(targets.first[start : stop + 1])
        is_hub, is_used = np.zeros(len(self._sums), np.bool_), row != NONE
        row, column = row[is_used], column[is_used]
        is_hub[row] = True
        self._sums[np.flatnonzero(is_hub), :TARGETS_AT_ONCE] = INFINITY
        self._sums[row, column] = targets.cost[entries][is_used]
        self._sums[row, TARGETS_AT_ONCE + column] = targets.extra_weight[entries][is_used]
        _sweep(self._arcs, is_hub, self._sums)
        return self._sums[self._rank_count :]


@kernel
def _read_extra_weights(hierarchy: Hierarchy, arcs: Int64s, extra_weight: Int64s) -> None:
    for i in range(len(arcs)):
        extra_weight[i] = extra_weight_of(hierarchy, arcs[i])


@kernel
def _sweep(arcs: Arcs, is_hub: Bools, sums: Int64s) -> None:
    """Give each row the least costs over its arcs. That of a target's hub begins with the costs that it has."""
    use_widest_vectors()
    for row in range(len(is_hub)):
        own = sums[unsigned(row)]
        if not is_hub[unsigned(row)]:
            for target in range(TARGETS_AT_ONCE):
                own[target] = INFINITY
        for arc in range(unsigned(arcs.first_out[row]), unsigned(arcs.first_out[row + 1])):
            ahead = _ROW * int64(arcs.head[min(int64(arc) + _ARCS_AHEAD, len(arcs.head) - 1)])
            for line in range(0, _ROW, _CACHE_LINE):
                prefetch(sums, ahead + line)
            onward, weight, extra_weight = sums[unsigned(arcs.head[arc])], arcs.weight[arc], arcs.extra_weight[arc]
            for target in range(TARGETS_AT_ONCE):
                extra = TARGETS_AT_ONCE + target
                known, known_extra, cost = own[target], own[extra], weight + onward[target]
                gain = (cost - known) >> 63  # All ones if the arc is cheaper.
                own[extra] = known_extra ^ ((known_extra ^ (extra_weight + onward[extra])) & gain)
                own[target] = min(known, cost)
