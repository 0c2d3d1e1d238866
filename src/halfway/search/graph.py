"""The public Graph: it checks what users give, and speaks their units."""

import operator
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from halfway.errors import FileError, InputError, NoRouteError, one_of
from halfway.search.arcs import TOO_FAR, Arcs, PlainArcs, arcs_from_edges, at_nodes, backward_of, row_count
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.path import Path
from halfway.search.searcher import Searcher
from halfway.search.weights import EXACT_IN_A_FLOAT, MOST_NODES, Scale, checked_nodes, node_range, whole_weights
from halfway.support.arrays import Floats, Int64s, Ints
from halfway.support.files import PathLike, expanded
from halfway.support.memory import memory_bytes

Solver = Literal["auto", "dijkstra", "hierarchy", "levels", "paper"]
SOLVERS: tuple[Solver, ...] = ("auto", "dijkstra", "hierarchy", "levels", "paper")

_BYTES_PER_NODE = 100  # With the scratch for one search.
_BYTES_PER_CELL = 32


class Graph:
    """A weighted graph with the nodes 0 .. n - 1. Make one with `from_edges` or `read`, or take a Network's `graph`.

    Whole-number weights are added up exactly. Fractional ones are first rounded to a common number of decimals: 15
    significant digits of the largest weight, and one less for each tenfold beyond a thousand nodes. A Graph never
    changes, and is safe to share between threads.

    >>> graph = Graph.from_edges([0, 1, 0], [1, 2, 2], [1, 1, 5])
    >>> graph.shortest_path(0, 2)
    Path(nodes=[0, 1, 2], cost=2)
    """

    def __init__(self, _searcher: Searcher, _scale: Scale, _directed: bool, /) -> None:
        self._searcher, self._scale, self._directed = _searcher, _scale, _directed
        self._node_count = _searcher.node_count

    @classmethod
    def from_edges(
        cls,
        tails: ArrayLike,
        heads: ArrayLike,
        weights: ArrayLike,
        directed: bool = False,
        *,
        node_count: int | None = None,
    ) -> Self:
        """Make a graph with an edge from each tail to its head. Loops, parallel edges and zero weights are fine.

        Args:
            tails, heads: Node numbers.
            weights: Zero or more.
            directed: Whether an edge leads only from its tail to its head.
            node_count: By default one more than the highest node named.
        """
        if node_count is not None and not (isinstance(node_count, int | np.integer) and 0 <= node_count <= MOST_NODES):
            raise InputError(f"node_count is {node_count!r}. Give a whole number from 0 to {MOST_NODES}.")
        limit = MOST_NODES if node_count is None else int(node_count)
        tail, head = checked_nodes(tails, "tails", limit), checked_nodes(heads, "heads", limit)
        count = int(max(tail.max(initial=-1), head.max(initial=-1))) + 1 if node_count is None else limit
        if count * _BYTES_PER_NODE > memory_bytes():
            raise InputError(
                f"A graph of {count:,} nodes does not fit in memory. Number the nodes from 0, without gaps."
            )
        weight, scale = whole_weights(weights, count)
        if not len(tail) == len(head) == len(weight):
            raise InputError(
                f"There are {len(tail)} tails, {len(head)} heads and {len(weight)} weights. Give one of each an edge."
            )
        return cls._of(_arcs_of(count, tail, head, weight, bool(directed)), scale, bool(directed))

    @classmethod
    def read(cls, path: PathLike, *, directed: bool | None = None) -> Self:
        """Read a DIMACS shortest-path file (its node k becomes k - 1) or a CSV of `tail,head,weight`; also gzipped.

        Unless `directed` says otherwise, a DIMACS graph is directed if some arc has no equal twin, and an edge list
        is directed if it starts with the line `# directed`.
        """
        from halfway.search.graph_files import read_edges

        edges = read_edges(expanded(path))
        try:
            graph = cls.from_edges(
                *edges[:3], edges.directed if directed is None else directed, node_count=edges.node_count
            )
        except InputError as error:
            raise FileError(f"In {path}, counting edges from 0: {error}") from error
        if directed is None and edges.node_count is not None:
            graph._directed = graph._searcher.backward is not graph._searcher.forward
        return graph

    @property
    def node_count(self) -> int:
        return self._node_count

    @property
    def edge_count(self) -> int:
        """The number of edges, without loops, and with parallel ones counted once."""
        return len(self._searcher.forward.head) // (1 if self._directed else 2)

    @property
    def directed(self) -> bool:
        return self._directed

    def shortest_path(self, source: int, target: int, solver: Solver = "auto") -> Path:
        """Return a cheapest path. Every solver is exact but `paper`.

        Raises:
            NoRouteError: There is no path.
            WrongGraphError: The solver `paper` stopped.
        """
        # The usual arguments are let through here, since a path takes only some dozen times as long as these calls.
        count = self._node_count
        if not (type(source) is type(target) is int and 0 <= source < count and 0 <= target < count):
            source, target = self._node(source, "source"), self._node(target, "target")
        if type(solver) is not str or solver not in SOLVERS:
            solver = one_of("solver", solver, SOLVERS)
        if solver in ("paper", "levels"):
            path = self._level_by_level(source, target, solver)
        else:
            cost, nodes = self._searcher.path_between_nodes(source, target, solver)
            path = Path(nodes, self._cost(cost >> self._scale.tie_bits)) if nodes else None
        if path is None:
            raise NoRouteError(f"No path leads from node {source} to node {target}.")
        return Path(_without_cycles(path.nodes), path.cost) if self._has_zero_weights else path

    def prepare(self) -> None:
        """Build the index now, rather than when a job is large enough to repay it."""
        self._searcher.prepare()

    def costs(self, sources: ArrayLike, targets: ArrayLike) -> Floats:
        """Return the cost from each source to the target at the same position; inf where there is no path.

        A single source or target is paired with every one of the others.
        """
        tails, heads = self._nodes(sources, "sources"), self._nodes(targets, "targets")
        if len(tails) != len(heads):
            if 1 not in (len(tails), len(heads)):
                raise InputError(
                    f"There are {len(tails)} sources and {len(heads)} targets. "
                    "Give one target for each source, or use cost_matrix for every combination."
                )
            return self.cost_matrix(tails, heads).ravel()
        return self._costs(self._searcher.pairs(at_nodes(tails), at_nodes(heads))[0])

    def cost_matrix(self, sources: ArrayLike, targets: ArrayLike) -> Floats:
        """Return the costs with a row for each source and a column for each target; inf where there is no path."""
        tails, heads = self._nodes(sources, "sources"), self._nodes(targets, "targets")
        if len(tails) * len(heads) * _BYTES_PER_CELL > memory_bytes():
            raise InputError(
                f"{len(tails):,} x {len(heads):,} costs do not fit in memory. Ask for fewer rows at a time."
            )
        return self._costs(self._searcher.table(at_nodes(tails), at_nodes(heads), with_extra_weight=False)[0])

    def __repr__(self) -> str:
        kind = "directed" if self._directed else "undirected"
        return f"<Graph, {kind}: {self.node_count:,} nodes, {self.edge_count:,} edges>"

    def __reduce__(self) -> tuple[Any, ...]:
        index = self._searcher.index
        return self._of, (self._searcher.forward, self._scale, self._directed, index and index.hierarchy)

    @classmethod
    def _of(cls, forward: Arcs, scale: Scale, directed: bool, hierarchy: Hierarchy | None = None) -> Self:
        both_ways = forward, backward_of(forward) if directed else forward
        return cls(Searcher(row_count(forward), lambda: both_ways, hierarchy), scale, directed)

    def _with_arcs(self, node_count: int, tails: Ints, heads: Ints, weights: Int64s) -> Self:
        """Return another graph with the same units and directedness, from plain weights as in `_forward`."""
        arcs = _arcs_of(node_count, tails, heads, weights, self._directed)
        return self._of(arcs, Scale(self._scale.decimals), self._directed)

    @cached_property
    def _forward(self) -> PlainArcs:
        return self._plain(self._searcher.forward)

    @cached_property
    def _backward(self) -> PlainArcs:
        backward = self._searcher.backward
        return self._forward if backward is self._searcher.forward else self._plain(backward)

    def _plain(self, arcs: Arcs) -> PlainArcs:
        return PlainArcs(arcs.first_out, arcs.head, arcs.weight >> self._scale.tie_bits)

    @cached_property
    def _has_zero_weights(self) -> bool:
        return self._searcher.has_zero_weights()

    def _level_by_level(self, source: int, target: int, solver: Solver) -> Path | None:
        from halfway.search.paper.algorithm import paper_path
        from halfway.search.paper.levels import levels_path

        search = paper_path if solver == "paper" else levels_path
        return search(self._forward, self._backward, source, target, self._cost)

    def _cost(self, weight: Any) -> Any:
        """Return a sum of plain weights, or an array of such sums, in the user's units."""
        return weight / 10.0**self._scale.decimals if self._scale.decimals else weight

    def _costs(self, sums: Int64s) -> Floats:
        highest = sums.max(initial=0)
        no_path = sums >= TOO_FAR if highest >= TOO_FAR else None
        if self._scale.tie_bits:
            sums >>= self._scale.tie_bits
        if no_path is not None:
            sums[no_path] = 0
        costs: Floats = self._cost(sums.astype(np.float64))
        if self._scale == Scale() and highest > EXACT_IN_A_FLOAT and not np.array_equal(costs.astype(np.int64), sums):
            raise InputError(
                f"A cost of up to {sums.max()} is too large for an array of floats to hold exactly. "
                "Use shortest_path, whose costs are Python ints, or a larger unit."
            )
        if no_path is not None:
            costs[no_path] = np.inf
        return costs

    def _node(self, node: Any, what: str) -> int:
        try:
            number = operator.index(node)
        except TypeError:
            number = -1
        if not 0 <= number < self._node_count:
            raise InputError(f"The {what} is {node}, but {node_range(self._node_count)}.")
        return number

    def _nodes(self, nodes: Any, what: str) -> Any:
        return checked_nodes(np.atleast_1d(nodes) if np.isscalar(nodes) else nodes, what, self._node_count)


def _arcs_of(node_count: int, tail: Ints, head: Ints, weight: Int64s, directed: bool) -> Arcs:
    if not directed:
        tail, head, weight = np.concatenate([tail, head]), np.concatenate([head, tail]), np.tile(weight, 2)
    return arcs_from_edges(node_count, tail, head, weight, np.zeros(len(weight), np.int64))[0]


def _without_cycles(nodes: list[int]) -> list[int]:
    """Cut out the cycles of zero weight that an equally cheap path may go round."""
    last = {node: position for position, node in enumerate(nodes)}
    simple, position = [], 0
    while position < len(nodes):
        simple.append(nodes[position])
        position = last[nodes[position]] + 1
    return simple
