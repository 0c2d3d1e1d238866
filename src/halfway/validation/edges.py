"""A Graph as a list of edges again, and as a file that `Graph.read` takes."""

from typing import NamedTuple

from halfway.arrays import Int64s, Ints
from halfway.files import PathLike, checked_output, written_whole
from halfway.search.arcs import tails
from halfway.search.graph import Graph


class Edges(NamedTuple):
    tail: Ints
    head: Ints
    weight: Int64s


def edges_of(graph: Graph) -> Edges:
    """Return each arc of a directed graph, and each edge of an undirected one once."""
    tail, head = tails(graph._forward), graph._forward.head
    listed = (tail < head) | graph.directed
    return Edges(tail[listed], head[listed], graph._forward.weight[listed])


def write_edge_list(graph: Graph, path: PathLike) -> None:
    tail, head, weight = edges_of(graph)
    rows = list(zip(tail.tolist(), head.tolist(), graph._cost(weight).tolist(), strict=True))
    last = graph.node_count - 1
    if last not in tail and last not in head:
        rows.append((last, last, 0))  # A loop changes nothing, but tells a reader that the node is there.
    with written_whole(checked_output(path, [".csv"])) as draft, draft.open("w", encoding="ascii") as file:
        file.write("# directed\n" * graph.directed + "tail,head,weight\n")
        file.writelines(f"{tail},{head},{weight}\n" for tail, head, weight in rows)
