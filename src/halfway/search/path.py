"""The answer of a search."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Path:
    """A path through a Graph.

    Attributes:
        nodes: From the first node to the last.
        cost: The sum of its weights: an int where the graph's weights are whole numbers.
    """

    nodes: list[int]
    cost: float

    @property
    def hops(self) -> int:
        """The number of edges."""
        return len(self.nodes) - 1
