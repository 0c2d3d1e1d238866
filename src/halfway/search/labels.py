"""Hub labels: for each node, the costs to the few higher nodes (hubs) that its cheapest paths can peak at.

The cost between two nodes is the least sum over the hubs that the source's label and the target's have in common, so a
query reads two short lists and searches nothing. A node's label is the merger of its higher neighbours' labels.
"""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from halfway import progress
from halfway.arrays import Int32s, Int64s
from halfway.kernels import kernel, prefetch, step
from halfway.search.arcs import INFINITY, NONE, TOO_FAR
from halfway.search.hierarchy import Hierarchy
from halfway.search.links import Links, row_count, span_of
from halfway.threads import Crew, ScratchPool, spans

_ENTRY_BYTES = 20
_LABEL_SIZES = (30, 400)  # Entries a node: less than any large road network has, and more than repays the memory.
_NODES_AT_ONCE = 8192
_NODES_WORTH_A_THREAD = 64


class Labels(NamedTuple):
    """Label i is the entries first[i] .. first[i + 1] - 1, in no order. A hub is a rank."""

    first: Int64s
    hub: Int32s
    cost: Int64s
    tally: Int64s


class Board(NamedTuple):
    """One thread's scratch: a label spread out by hub."""

    cost: Int64s  # INFINITY between uses.
    tally: Int64s
    hubs: Int32s


def new_board(node_count: int) -> Board:
    return Board(
        np.full(node_count, INFINITY, np.int64), np.empty(node_count, np.int64), np.empty(node_count + 1, np.int32)
    )


def empty_labels(count: int, capacity: int) -> Labels:
    return Labels(np.zeros(count + 1, np.int64), np.empty(capacity, np.int32), *np.empty((2, capacity), np.int64))


def build_labels(index: Hierarchy, boards: ScratchPool[Board], budget_bytes: int) -> tuple[Labels, Labels] | None:
    """Return each rank's labels as a source and as a target, or None if they would not fit in the budget."""
    node_count = len(index.rank)
    directions = [index.up] if index.down.first_out is index.up.first_out else [index.up, index.down]
    capacity = budget_bytes // _ENTRY_BYTES // len(directions)
    if capacity < node_count * min(node_count, _LABEL_SIZES[0]):
        return None
    # The system lends memory only as it is written to, so the unused end of these costs nothing.
    capacity = min(capacity, node_count * min(node_count, _LABEL_SIZES[1]))
    sides = [empty_labels(node_count, capacity) for _ in directions]
    cuts = np.union1d(index.first_of_round, np.arange(0, node_count, _NODES_AT_ONCE)).tolist()
    with Crew() as crew, progress.task("Building hub labels", node_count) as advance:
        for start, stop in pairwise(cuts):
            parts = [(start + a, start + b) for a, b in spans(stop - start, _NODES_WORTH_A_THREAD)]
            for links, labels, opposite in zip(directions, sides, reversed(sides), strict=True):
                made = crew.each(partial(_labels_of_ranks, links, labels, opposite, boards), parts)
                for (low, high), part in zip(parts, made, strict=True):
                    labels.first[low + 1 : high + 1] = labels.first[low] + part.first[1:]
                if labels.first[stop] > capacity:
                    return None
                crew.each(partial(_copy_in, labels, dict(zip(parts, made, strict=True))), parts)
            advance(stop - start)
    trimmed = [Labels(side.first, *(column[: side.first[-1]] for column in side[1:])) for side in sides]
    return trimmed[0], trimmed[-1]


def _labels_of_ranks(
    links: Links, labels: Labels, opposite: Labels, boards: ScratchPool[Board], start: int, stop: int
) -> Labels:
    with boards.lent() as board:
        return _merged(span_of(links, start, stop), labels, opposite, board, start)


def _copy_in(labels: Labels, made: dict[tuple[int, int], Labels], start: int, stop: int) -> None:
    part = made[start, stop]
    for column, values in zip(labels[1:], part[1:], strict=True):
        column[labels.first[start] : labels.first[stop]] = values[: part.first[-1]]


def labels_of_ends(ends: Links, rank: Int32s, labels: Labels, board: Board) -> Labels:
    """Return a label for each end."""
    return _merged(ends._replace(head=rank[ends.head]), labels, labels, board, NONE)


def _merged(rows: Links, labels: Labels, opposite: Labels, board: Board, first_rank: int) -> Labels:
    heads = rows.head[rows.first_out[0] : rows.first_out[-1]]
    out = empty_labels(row_count(rows), int((labels.first[heads + 1] - labels.first[heads]).sum()) + row_count(rows))
    _merge(rows, labels, opposite, board, first_rank, out)
    return out


@kernel
def _merge(rows: Links, labels: Labels, opposite: Labels, board: Board, first_rank: int, out: Labels) -> None:
    """Merge the labels that each row links to. Rows that are ranks, from `first_rank` on, are hubs of their own."""
    entry = 0
    for row in range(len(rows.first_out) - 1):
        count = _spread(rows, row, labels, board)
        # One neighbour's label has been pruned already.
        prune = first_rank != NONE and rows.first_out[row + 1] - rows.first_out[row] > 1
        for hub in board.hubs[:count]:
            if not (prune and _is_beaten(opposite, board, hub)):
                out.hub[entry], out.cost[entry], out.tally[entry] = hub, board.cost[hub], board.tally[hub]
                entry += 1
        for hub in board.hubs[:count]:
            board.cost[hub] = INFINITY
        if first_rank != NONE:
            out.hub[entry], out.cost[entry], out.tally[entry] = first_rank + row, 0, 0
            entry += 1
        out.first[row + 1] = entry


@step
def _spread(rows: Links, row: int, labels: Labels, board: Board) -> int:
    """Put the cheapest way to each hub of a row's neighbours on the board, and return how many hubs there are."""
    count = 0
    for link in range(rows.first_out[row], rows.first_out[row + 1]):
        weight, tally = rows.weight[link], rows.tally[link]
        for entry in range(labels.first[rows.head[link]], labels.first[rows.head[link] + 1]):
            hub, cost = labels.hub[entry], weight + labels.cost[entry]
            if cost < min(board.cost[hub], TOO_FAR):
                board.hubs[count] = hub
                count += board.cost[hub] == INFINITY
                board.cost[hub], board.tally[hub] = cost, tally + labels.tally[entry]
    return count


@step
def _is_beaten(opposite: Labels, board: Board, hub: int) -> bool:
    """Return whether the way to a hub is cheaper over a higher one. Then no cheapest path peaks at it."""
    cost = board.cost[hub]
    for entry in range(opposite.first[hub], opposite.first[hub + 1]):
        if board.cost[opposite.hub[entry]] + opposite.cost[entry] < cost:
            return True
    return False


@kernel
def label_pairs(
    leaving: Labels,
    arriving: Labels,
    rank: Int32s,
    board: Board,
    sources: Links,
    targets: Links,
    cost: Int64s,
    tally: Int64s,
) -> None:
    """Write the cost and the tally for each row of the ends."""
    for row in range(len(cost)):
        if row + 1 < len(cost):
            _fetch(leaving, rank, sources, row + 1)
            _fetch(arriving, rank, targets, row + 1)
        for link in range(sources.first_out[row], sources.first_out[row + 1]):
            node, weight = rank[sources.head[link]], sources.weight[link]
            for entry in range(leaving.first[node], leaving.first[node + 1]):
                board.cost[leaving.hub[entry]] = min(board.cost[leaving.hub[entry]], weight + leaving.cost[entry])
        best, last_link, last_entry = TOO_FAR, NONE, NONE
        for link in range(targets.first_out[row], targets.first_out[row + 1]):
            node, weight = rank[targets.head[link]], targets.weight[link]
            for entry in range(arriving.first[node], arriving.first[node + 1]):
                total = board.cost[arriving.hub[entry]] + arriving.cost[entry] + weight
                if total < best:
                    best, last_link, last_entry = total, link, entry
        peak = NONE if last_entry == NONE else arriving.hub[last_entry]
        to_peak = INFINITY if peak == NONE else board.cost[peak]
        cost[row], tally[row] = best, 0
        for link in range(sources.first_out[row], sources.first_out[row + 1]):
            node = rank[sources.head[link]]
            for entry in range(leaving.first[node], leaving.first[node + 1]):
                board.cost[leaving.hub[entry]] = INFINITY
                if leaving.hub[entry] == peak and sources.weight[link] + leaving.cost[entry] == to_peak:
                    tally[row] = (
                        sources.tally[link]
                        + leaving.tally[entry]
                        + arriving.tally[last_entry]
                        + targets.tally[last_link]
                    )


@step
def _fetch(labels: Labels, rank: Int32s, ends: Links, row: int) -> None:
    """Start loading an end's labels from memory, which takes longer than using them."""
    for link in range(ends.first_out[row], ends.first_out[row + 1]):
        node = rank[ends.head[link]]
        for entry in range(labels.first[node], labels.first[node + 1], 8):
            prefetch(labels.hub, entry)
            prefetch(labels.cost, entry)
