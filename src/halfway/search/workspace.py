"""The scratch that one thread needs to search from both ends."""

from typing import NamedTuple

import numpy as np

from halfway.arrays import Int32s
from halfway.search.frontier import Frontier, new_frontier
from halfway.search.links import Links, row_count

Found = tuple[int, Int32s]  # A path's cost and nodes. There are no nodes where there is no path.


class Workspace(NamedTuple):
    ahead: Frontier
    behind: Frontier
    nodes: Int32s


def new_workspace(links: Links) -> Workspace:
    return Workspace(new_frontier(links), new_frontier(links), np.empty(2 * row_count(links), np.int32))
