"""The algorithm of Qureshi, Hassan, Safdar and Akbar: two breadth-first searches that take turns, with no heap.

It can stop or be wrong. docs/algorithm.md says when, and how we read the pseudo-code; "line n" below is a line of its
subroutine PartA_B_C.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from halfway.errors import WrongGraphError
from halfway.search.arcs import INFINITY, NONE, PlainArcs
from halfway.search.paper.queues import Queues, begin_level, empty_queues, enqueue, from_root, has_level
from halfway.search.path import Path
from halfway.support.arrays import Int32s, Int64s, UInt8s
from halfway.support.kernels import kernel, step

GREEN = 0  # Not reached.
YELLOW = 1  # Reached, and waiting to be scanned.
MOVED = 2  # The paper's YELLOW_: waiting, but moved from this level to the next.
RED = 3  # Scanned.

NOBODY, SOURCE_SIDE, TARGET_SIDE = 0, 1, 2


class Marks(NamedTuple):
    """What the two sides have written on the nodes. A node belongs to the side that reached it first."""

    owner: UInt8s
    colour: UInt8s  # CLR
    parent: Int32s  # Π
    cost: Int64s  # CST
    hops: Int32s  # DST, which is also the node's level.


class Findings(NamedTuple):
    """What the search has found. A step is the node being scanned, its neighbour, and a cost."""

    meeting: Int64s  # SP and SPCST: the step that joins the two sides most cheaply, with the whole path's cost.
    stop: Int64s  # The first step that reached a RED node of its own side more cheaply, with that lower cost.
    scanned: Int64s  # One number: the arcs looked at.


@dataclass(frozen=True, eq=False)
class PaperRun:
    """One search, and the paths that can be read from it. Costs are in the units that `cost` turns weights into."""

    marks: Marks
    findings: Findings
    directed: bool
    cost: Callable[[int], float]

    @property
    def arcs_scanned(self) -> int:
        return int(self.findings.scanned[0])

    def meeting(self) -> tuple[int, int] | None:
        """Return the edge that joins the two sides: the source side's node, then the target side's."""
        node, neighbour, _ = self.findings.meeting.tolist()
        if node == NONE:
            return None
        return (node, neighbour) if self.marks.owner[node] == SOURCE_SIDE else (neighbour, node)

    def path(self) -> Path | None:
        """Return the cheapest candidate, if the sides met. This is the paper's Print_Path."""
        if (meeting := self.meeting()) is None:
            return None
        first, second = (from_root(self.marks.parent, node) for node in meeting)
        nodes = first if meeting[0] == meeting[1] else first + second[::-1]
        return Path(nodes, self.cost(self.findings.meeting.item(2)))

    def stop(self) -> WrongGraphError | None:
        """Return the paper's "wrong graph", if the search came upon it."""
        node, red, lower_cost = self.findings.stop.tolist()
        if node == NONE:
            return None
        side = self.marks.owner.item(red)
        finished = as_travelled(from_root(self.marks.parent, red), side, self.directed)
        cheaper = as_travelled([*from_root(self.marks.parent, node), red], side, self.directed)
        return _wrong_graph(
            red, side, Path(finished, self.cost(self.marks.cost.item(red))), Path(cheaper, self.cost(lower_cost))
        )


def paper_path(
    forward: PlainArcs, backward: PlainArcs, source: int, target: int, cost: Callable[[int], float]
) -> Path | None:
    """Return the paper's answer, which may not be the shortest path, or None. Raise WrongGraphError where it stops."""
    run = run_paper(forward, backward, source, target, cost, may_stop=True)
    if (stop := run.stop()) is not None:
        raise stop
    return run.path()


def run_paper(
    forward: PlainArcs, backward: PlainArcs, source: int, target: int, cost: Callable[[int], float], *, may_stop: bool
) -> PaperRun:
    """Run the search. Unless it `may_stop`, it only notes the first "wrong graph", and leaves RED nodes alone."""
    count = len(forward.first_out) - 1
    marks = Marks(
        owner=np.full(count, NOBODY, np.uint8),
        colour=np.full(count, GREEN, np.uint8),
        parent=np.full(count, NONE, np.int32),
        cost=np.zeros(count, np.int64),
        hops=np.zeros(count, np.int32),
    )
    no_step = np.array([NONE, NONE, INFINITY], np.int64)
    findings = Findings(meeting=no_step, stop=no_step.copy(), scanned=np.zeros(1, np.int64))
    if source == target:
        findings.meeting[:] = source, target, 0
    else:
        _search(forward, backward, source, target, may_stop, marks, empty_queues(count), empty_queues(count), findings)
    return PaperRun(marks, findings, forward is not backward, cost)


def as_travelled(nodes: list[int], side: int, directed: bool) -> list[int]:
    """Turn a path from one side's end into one that follows the arcs: that side may have followed them backwards."""
    return nodes[::-1] if directed and side == TARGET_SIDE else nodes


def _wrong_graph(node: int, side: int, finished: Path, cheaper: Path) -> WrongGraphError:
    end = "source" if side == SOURCE_SIDE else "target"
    return WrongGraphError(
        f'The paper\'s algorithm stopped with "wrong graph": the search from the {end} had finished node {node} at a '
        f"cost of {finished.cost:,} (hops: {finished.hops}), and then reached it for {cheaper.cost:,} "
        f"(hops: {cheaper.hops}). The default solver is exact on every graph; `validate` explains this failure.",
        node,
        finished,
        cheaper,
    )


@kernel
def _search(
    forward: PlainArcs,
    backward: PlainArcs,
    source: int,
    target: int,
    may_stop: bool,
    marks: Marks,
    source_queues: Queues,
    target_queues: Queues,
    findings: Findings,
) -> None:
    """The paper's Shortest_Path_Algorithm. The target side follows arcs backwards (section IV)."""
    unweighted = _is_unweighted(forward)
    _claim(marks, source_queues, source, SOURCE_SIDE)
    _claim(marks, target_queues, target, TARGET_SIDE)
    while has_level(source_queues) or has_level(target_queues):
        if _scan_level(forward, source_queues, marks, findings, unweighted, may_stop):
            return
        if _scan_level(backward, target_queues, marks, findings, unweighted, may_stop):
            return


@step
def _scan_level(
    arcs: PlainArcs, queues: Queues, marks: Marks, findings: Findings, unweighted: bool, may_stop: bool
) -> bool:
    """The paper's PartA_B_C: scan one level of one side. Return whether the whole search ends here."""
    level = queues.current[: begin_level(queues)]
    for u in level:
        marks.colour[u] = YELLOW
    for u in level:
        if marks.colour[u] == MOVED:  # Line 4.
            continue
        if _scan(arcs, u, queues, marks, findings, unweighted, may_stop):
            return True
        marks.colour[u] = RED
    return False


@step
def _scan(
    arcs: PlainArcs, u: int, queues: Queues, marks: Marks, findings: Findings, unweighted: bool, may_stop: bool
) -> bool:
    """Look at each neighbour of `u`, in ascending order. Return whether the whole search ends here."""
    for arc in range(arcs.first_out[u], arcs.first_out[u + 1]):
        findings.scanned[0] += 1
        v = arcs.head[arc]
        cost = marks.cost[u] + arcs.weight[arc]
        if marks.colour[v] == GREEN:  # Lines 6-11.
            _claim(marks, queues, v, marks.owner[u])
            _adopt(marks, u, v, cost)
        elif marks.owner[v] != marks.owner[u]:
            if unweighted or marks.colour[v] == RED:  # Lines 24-30.
                _keep_cheapest(findings.meeting, u, v, cost + marks.cost[v])
            if unweighted:  # Section IV: the first contact is a shortest path.
                return True
        elif cost < marks.cost[v]:
            if marks.colour[v] != RED:  # Lines 12-19.
                _improve(marks, queues, u, v, cost)
            elif findings.stop[0] == NONE:  # Lines 20-23: "wrong graph".
                _keep_cheapest(findings.stop, u, v, cost)
                if may_stop:
                    return True
    return False


@step
def _claim(marks: Marks, queues: Queues, v: int, side: int) -> None:
    marks.owner[v] = side
    marks.colour[v] = YELLOW
    enqueue(queues, v)


@step
def _improve(marks: Marks, queues: Queues, u: int, v: int, cost: int) -> None:
    """Give a waiting node a cheaper parent. If they were on one level, it now belongs to the next."""
    if marks.hops[v] == marks.hops[u]:
        marks.colour[v] = MOVED
        enqueue(queues, v)
    _adopt(marks, u, v, cost)


@step
def _adopt(marks: Marks, u: int, v: int, cost: int) -> None:
    marks.parent[v] = u
    marks.cost[v] = cost
    marks.hops[v] = marks.hops[u] + 1


@step
def _keep_cheapest(kept: Int64s, u: int, v: int, cost: int) -> None:
    if cost < kept[2]:
        kept[0], kept[1], kept[2] = u, v, cost


@step
def _is_unweighted(arcs: PlainArcs) -> bool:
    """Return whether all weights are equal and positive, so that the fewest edges cost the least."""
    for weight in arcs.weight:  # noqa: SIM110 - numba compiles no generators.
        if weight == 0 or weight != arcs.weight[0]:
            return False
    return True
