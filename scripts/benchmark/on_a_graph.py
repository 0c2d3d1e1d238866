"""The contests on a DIMACS graph, where every contestant must give the same answers."""

from functools import partial
from pathlib import Path

import igraph
import numpy as np
import pandana
import pandarm
import pandas as pd
import scipy.sparse
from ch_router import CHQuery, ContractionHierarchy
from contest import Contest, allocated_bytes, array_bytes, hushed, in_words
from pyroutingkit import CCH
from scipy.sparse.csgraph import dijkstra

import halfway
from halfway.search.graph_files import read_edges


class Contestants:
    def __init__(self, arcs: Path, coordinates: Path) -> None:
        tail, head, weight, self.node_count, _ = read_edges(arcs)
        # SciPy would add parallel arcs up.
        self.arcs = pd.DataFrame({"tail": tail, "head": head, "weight": weight})
        self.arcs = self.arcs.groupby(["tail", "head"], as_index=False).min()
        self.columns = [self.arcs[name].to_numpy() for name in self.arcs]
        self.lon, self.lat = np.loadtxt(coordinates, comments=("c", "p"), usecols=(2, 3)).T / 1e6
        self.bytes: dict[str, int] = {}
        self.graph = self.routingkit = self.ch_router = None
        self.accessibility: dict[str, object] = {}

    def new_graph(self) -> halfway.Graph:
        return halfway.Graph.from_edges(*self.columns, directed=True)

    def build_hierarchy(self) -> None:
        self.hierarchy_only = self.new_graph()
        self.hierarchy_only.shortest_path(0, 0, "hierarchy")

    def build_labels_too(self) -> None:
        self.graph = self.new_graph()
        self.graph.prepare()

    def build_routingkit(self) -> None:
        tail, head, weight = (column.astype(np.uint32) for column in self.columns)
        before, self.routingkit = allocated_bytes(), CCH()
        self.routingkit.build_topology(tail, head, self.lat.astype("f4"), self.lon.astype("f4"), self.node_count)
        self.routingkit.customize_weights(weight)
        self.bytes.setdefault("RoutingKit", allocated_bytes() - before)

    def build_ch_router(self) -> None:
        tail, head, weight = (column.astype(np.uint32) for column in self.columns)
        before = allocated_bytes()
        self.ch_router = CHQuery(ContractionHierarchy.build(self.node_count, tail, head, weight))
        self.bytes.setdefault("ch-router", allocated_bytes() - before)

    def build_accessibility(self, package) -> None:
        """Build the network of pandana, or of its fork pandarm."""
        before, places = allocated_bytes(), (pd.Series(self.lon), pd.Series(self.lat))
        with hushed():
            arcs = self.arcs["tail"], self.arcs["head"], self.arcs[["weight"]].astype(float)
            crs = {"crs": 4326} if package is pandarm else {}
            self.accessibility[package.__name__] = package.Network(*places, *arcs, twoway=False, **crs)
        self.bytes.setdefault(package.__name__, allocated_bytes() - before)

    def ch_router_path(self, source: int, target: int) -> int:
        self.ch_router.reset().add_source(source).add_target(target).run()
        self.ch_router.get_node_path()
        return self.ch_router.get_distance()


def run_on_a_graph(contest: Contest, arcs: Path, coordinates: Path) -> None:
    field = Contestants(arcs, coordinates)
    tiny = halfway.Graph.from_edges([0, 1], [1, 2], [1, 1], directed=True)
    tiny.shortest_path(0, 2, "hierarchy"), tiny.prepare()  # Compiling is no part of a build.
    peers = {"RoutingKit": field.build_routingkit, "ch-router": field.build_ch_router}
    peers |= {package.__name__: partial(field.build_accessibility, package) for package in (pandana, pandarm)}
    builds = field.build_hierarchy, field.build_labels_too, *peers.values()
    (hierarchy_s, labels_s, *peers_s), _ = contest.in_turn(tuple, *builds, rounds=contest.build_rounds)
    better = min(zip(peers_s, peers, strict=True))[::-1]
    contest.score("Graph: build the hierarchy", hierarchy_s, *better, 2)
    contest.score("Graph: the same with hub labels, `prepare()`", labels_s, *better, None)
    index = field.graph._searcher.index
    contest.note(
        f"Halfway's hierarchy has {in_words(array_bytes(index.hierarchy), 'B')}, its unpacked shortcuts "
        f"{in_words(array_bytes(index.unpacked), 'B')} and its labels {in_words(array_bytes(index.labels), 'B')}. "
        + ", ".join(
            f"{name} builds {in_words(field.bytes[name], 'B')} in {in_words(seconds, 's')}"
            for name, seconds in zip(peers, peers_s, strict=True)
        )
        + "."
    )
    _against_indexes(contest, field)
    _against_plain_searches(contest, field)


def _nodes(contest: Contest, field: Contestants, count: int):
    return lambda: contest.random.integers(field.node_count, size=(2, count))


def _one_by_one(search):
    return lambda sources, targets: [search(*pair) for pair in zip(sources.tolist(), targets.tolist(), strict=True)]


def _against_indexes(contest: Contest, field: Contestants) -> None:
    graph, routingkit = field.graph, field.routingkit
    graph.costs([0], [0]), graph.shortest_path(0, 0), graph.cost_matrix(range(9), range(9))

    count = 200_000
    peers = [network.shortest_path_lengths for network in field.accessibility.values()]
    (ours, *theirs), answers = contest.in_turn(_nodes(contest, field, count), graph.costs, *peers)
    for name, seconds, costs in zip(field.accessibility, theirs, answers[1:], strict=True):
        contest.score(f"Costs of {count:,} pairs, a pair", ours / count, name, seconds / count, 15)
        contest.agree(f"Costs against {name}", answers[0], np.rint(costs))

    count = 5000
    searches = (
        lambda source, target: graph.shortest_path(source, target).cost,
        # Unlike `auto`, this solver builds no labels however long the loop is.
        lambda source, target: field.hierarchy_only.shortest_path(source, target, "hierarchy").cost,
        lambda source, target: routingkit.query(source, target)[0],
        field.ch_router_path,
    )
    seconds, answers = contest.in_turn(_nodes(contest, field, count), *map(_one_by_one, searches))
    for name, peer, targets in (("RoutingKit", 2, (2, None)), ("ch-router", 3, (3, 1.5))):
        contest.score("One pair with its path", seconds[0] / count, name, seconds[peer] / count, targets[0])
        contest.score("The same without labels", seconds[1] / count, name, seconds[peer] / count, targets[1])
        contest.agree(f"Paths' costs against {name}", answers[:2], [answers[peer]] * 2)

    with contest.spread(routingkit.distances_many_to_many) as peer:
        jobs = _nodes(contest, field, 1000)
        seconds, answers = contest.in_turn(lambda: jobs().astype(np.uint32), graph.cost_matrix, peer)
    contest.score("1,000 x 1,000 costs", seconds[0], "RoutingKit", seconds[1], 30)
    contest.agree("Matrices against RoutingKit", answers[0], np.reshape(answers[1], np.shape(answers[0])))


def _against_plain_searches(contest: Contest, field: Contestants) -> None:
    tail, head, weight = field.columns
    matrix = scipy.sparse.csr_array((weight.astype(float), (tail, head)), shape=(field.node_count,) * 2)
    network = igraph.Graph(field.node_count, np.column_stack([tail, head]), True, edge_attrs={"w": weight.tolist()})
    graph = field.hierarchy_only
    graph.shortest_path(0, 0, "dijkstra")

    count = -(-1000 // contest.rounds)
    searches = (
        lambda source, target: dijkstra(matrix, indices=source)[target],
        lambda source, target: graph.shortest_path(source, target, "hierarchy").cost,
        lambda source, target: graph.shortest_path(source, target, "dijkstra").cost,
    )
    seconds, answers = contest.in_turn(_nodes(contest, field, count), *map(_one_by_one, searches))
    contest.score("One path by the hierarchy, without labels", seconds[1] / count, "SciPy", seconds[0] / count, None)
    contest.score("One path by `dijkstra`", seconds[2] / count, "SciPy", seconds[0] / count, None)
    contest.agree("`hierarchy` and `dijkstra` against SciPy", answers[1:], answers[:1] * 2)
    scipy_s = seconds[0] / count

    # So few pairs repay no labels. SciPy ran on one core, so ours are added up.
    count = 2000
    (seconds,), _ = contest.in_turn(_nodes(contest, field, count), graph.costs)
    assert graph._searcher.index.labels.rank_count == 0
    one_thread_s = seconds * contest.threads / count
    contest.score("One cost by the hierarchy, without labels", one_thread_s, "SciPy", scipy_s, 1000)

    count = 10
    searches = searches[2], lambda source, target: network.distances(source, target, weights="w")[0][0]
    seconds, answers = contest.in_turn(_nodes(contest, field, count), *map(_one_by_one, searches))
    contest.score("One path by `dijkstra`", seconds[0] / count, "igraph", seconds[1] / count, None)
    contest.agree("`dijkstra` against igraph", *answers)
