"""The state of a search that goes level by level: the paper's two queues, Q and Qtmp, and the nodes' parents."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import NONE
from halfway.support.arrays import Int32s
from halfway.support.kernels import step


class Queues(NamedTuple):
    """The level being scanned and the next. A node may be put in each level only once."""

    current: Int32s
    following: Int32s
    following_size: Int32s  # One number, in an array so that kernels can change it.


def empty_queues(node_count: int) -> Queues:
    return Queues(np.empty(node_count, np.int32), np.empty(node_count, np.int32), np.zeros(1, np.int32))


@step
def enqueue(queues: Queues, node: int) -> None:
    """Put a node in the next level."""
    queues.following[queues.following_size[0]] = node
    queues.following_size[0] += 1


@step
def has_level(queues: Queues) -> bool:
    return bool(queues.following_size[0] > 0)


@step
def begin_level(queues: Queues) -> int:
    """Make the next level the current one, and return its size."""
    size: int = queues.following_size[0]
    for place in range(size):
        queues.current[place] = queues.following[place]
    queues.following_size[0] = 0
    return size


def from_root(parent: Int32s, node: int) -> list[int]:
    """Return the nodes from where the search began to `node`."""
    nodes = []
    while node != NONE:
        nodes.append(node)
        node = parent.item(node)
    return nodes[::-1]
