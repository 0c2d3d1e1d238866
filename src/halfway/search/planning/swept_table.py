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
from halfway.support.kernels import kernel, unsigned, use_widest_vectors

TARGETS_AT_ONCE = 32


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
        self._cost, self._extra_weight = np.zeros((2, row_count(self._arcs), TARGETS_AT_ONCE), np.int64)

    def columns(self, targets: SearchSpaces, start: int, stop: int) -> tuple[Int64s, Int64s]:
        """Return the costs and extra weights from each source to up to TARGETS_AT_ONCE targets, until the next call.

        A cost of TOO_FAR or more means that there is no path, as it does in the columns that are left over.
        """
        entries = slice(targets.first[start], targets.first[stop])
        row, column = self._row_of[targets.hub[entries]], row_of_each(targets.first[start : stop + 1])
        is_hub, is_used = np.zeros(len(self._cost), np.bool_), row != NONE
        cells = row[is_used], column[is_used]
        is_hub[cells[0]] = True
        self._cost[np.flatnonzero(is_hub)] = INFINITY
        self._cost[cells] = targets.cost[entries][is_used]
        self._extra_weight[cells] = targets.extra_weight[entries][is_used]
        _sweep(self._arcs, is_hub, self._cost, self._extra_weight)
        return self._cost[self._rank_count :], self._extra_weight[self._rank_count :]


@kernel
def _read_extra_weights(hierarchy: Hierarchy, arcs: Int64s, extra_weight: Int64s) -> None:
    for i in range(len(arcs)):
        extra_weight[i] = extra_weight_of(hierarchy, arcs[i])


@kernel
def _sweep(arcs: Arcs, is_hub: Bools, cost: Int64s, extra_weight: Int64s) -> None:
    """Give each row the least costs over its arcs. That of a target's hub begins with the costs that it has."""
    use_widest_vectors()
    for row in range(len(cost)):
        costs, extra_weights = cost[unsigned(row)], extra_weight[unsigned(row)]
        if not is_hub[unsigned(row)]:
            for target in range(len(costs)):
                costs[target] = INFINITY
        for arc in range(unsigned(arcs.first_out[row]), unsigned(arcs.first_out[row + 1])):
            onward, onward_extra = cost[unsigned(arcs.head[arc])], extra_weight[unsigned(arcs.head[arc])]
            weight, extra = arcs.weight[arc], arcs.extra_weight[arc]
            for target in range(len(costs)):
                known, known_extra, total = costs[target], extra_weights[target], weight + onward[target]
                total_extra = extra + onward_extra[target]
                costs[target], extra_weights[target] = min(total, known), total_extra if total < known else known_extra
