"""Paths read from the parents that a search leaves behind."""

from halfway.arrays import Int32s
from halfway.search.arcs import NONE


def from_root(parent: Int32s, node: int) -> list[int]:
    """Return the nodes from where the search began to `node`."""
    nodes = []
    while node != NONE:
        nodes.append(node)
        node = parent.item(node)
    return nodes[::-1]
