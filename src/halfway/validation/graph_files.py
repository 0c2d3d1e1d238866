"""What the validator writes and reads beside a graph: its edge list, and its nodes' coordinates from a DIMACS file."""

import io
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from halfway.errors import FileError
from halfway.search.arcs import tails
from halfway.search.graph import Graph
from halfway.search.graph_files import text_of
from halfway.support.arrays import Floats, Int64s, Ints
from halfway.support.files import PathLike, checked_output, written_whole


class InternalEdges(NamedTuple):
    """A graph's edges as parallel arrays, with its internal whole-number weights."""

    tail: Ints
    head: Ints
    weight: Int64s


def edges_of(graph: Graph) -> InternalEdges:
    """Return each arc of a directed graph, and each edge of an undirected one once."""
    tail, head = tails(graph._forward), graph._forward.head
    listed = (tail < head) | graph.directed
    return InternalEdges(tail[listed], head[listed], graph._forward.weight[listed])


def write_edge_list(graph: Graph, path: PathLike) -> None:
    tail, head, weight = edges_of(graph)
    rows = list(zip(tail.tolist(), head.tolist(), graph._cost(weight).tolist(), strict=True))
    last = graph.node_count - 1
    if last not in tail and last not in head:
        rows.append((last, last, 0))  # A loop changes nothing, but tells a reader that the node is there.
    with written_whole(checked_output(path, [".csv"])) as draft, draft.open("w", encoding="ascii") as file:
        file.write("# directed\n" * graph.directed + "tail,head,weight\n")
        file.writelines(f"{tail},{head},{weight}\n" for tail, head, weight in rows)


_HOW = "Give the graph's .co file: for each node a line `v NODE LONGITUDE LATITUDE`, in millionths of a degree."


def read_coordinates(path: Path, node_count: int) -> Floats:
    """Return each node's (lon, lat). The file numbers its nodes from 1."""
    lines = "\n".join(re.findall(r"(?m)^v\s.*", text_of(path)))
    if not lines:
        raise FileError(f"{path} has no coordinates. {_HOW}")
    try:
        rows = np.loadtxt(io.StringIO(lines), np.int64, usecols=(1, 2, 3), ndmin=2)
    except ValueError as error:
        raise FileError(f"Cannot read {path}: {error}. {_HOW}") from error
    rows = rows[np.argsort(rows[:, 0])]
    if not np.array_equal(rows[:, 0], np.arange(1, node_count + 1)):
        raise FileError(f"{path} has {len(rows):,} lines for a graph of the nodes 1 to {node_count:,}. {_HOW}")
    lon_lat: Floats = rows[:, 1:] / 1e6
    if (np.abs(lon_lat) > (180, 90)).any():
        raise FileError(f"{path} has a node that is not on the globe. {_HOW}")
    return lon_lat
