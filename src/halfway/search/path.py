"""The answer of a search."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, init=False)
class Path:
    """A path through a Graph.

    Attributes:
        nodes: From the first node to the last.
        cost: The sum of its weights: an int where the graph's weights are whole numbers.
    """

    nodes: list[int]
    cost: float

    def __init__(self, nodes: list[int], cost: float) -> None:
        # The __init__ that a frozen dataclass would get takes twice as long, which counts in a loop of paths.
        _set_nodes(self, nodes)
        _set_cost(self, cost)

    @property
    def hops(self) -> int:
        """The number of edges."""
        return len(self.nodes) - 1


_set_nodes, _set_cost = (vars(Path)[name].__set__ for name in ("nodes", "cost"))
