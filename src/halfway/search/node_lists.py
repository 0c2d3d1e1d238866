"""Turn paths into Python lists whose items are made once for all paths.

With labels, making and freeing an `int` for each node takes longer than finding the path. Here each node has one `int`
for good, which takes 40 bytes. A kernel looks up their addresses, and numpy reads those as an array of objects, which
is several times as quick as its own `take` on objects.
"""

from types import SimpleNamespace

import numpy as np

from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import bound, kernel, prefetch, unsigned

_MOST_NODES = 1 << 14  # Of a path. A longer one is converted in the plain way.


class NodeObjects:
    """An `int` for each node of a graph, and its address."""

    def __init__(self, node_count: int) -> None:
        self._objects = list(range(node_count))
        self.address = np.fromiter(map(id, self._objects), np.int64, node_count)


class NodeLister:
    """One thread's means of listing the first items of `nodes`, which must be nodes of the graph."""

    def __init__(self, objects: NodeObjects, nodes: Int32s) -> None:
        self._nodes = nodes
        addresses = np.full(_MOST_NODES, id(None), np.int64)
        self._look_up = bound(_look_up, objects.address, nodes, addresses, addresses.ctypes.data)
        # This array owns no references. Its base keeps alive all that it can point to.
        interface = {"version": 3, "typestr": "|O", "shape": addresses.shape, "data": (addresses.ctypes.data, True)}
        self._as_objects = np.asarray(SimpleNamespace(__array_interface__=interface, kept=(addresses, objects)))

    def first(self, count: int) -> list[int]:
        """Return `nodes[:count].tolist()`."""
        if count > _MOST_NODES:
            return list(self._nodes[:count].data)
        self._look_up(count)
        listed: list[int] = self._as_objects[:count].tolist()
        return listed


@kernel
def _look_up(address_of: Int64s, nodes: Int32s, addresses: Int64s, own_address: int, count: int) -> None:
    for i in range(count):
        addresses[i] = address_of[unsigned(nodes[i])]
    for i in range(count):
        prefetch(addresses, (addresses[i] - own_address) >> 3)  # The object, whose references are about to be counted.
