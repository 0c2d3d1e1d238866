"""Measure each claim of the paper, and print the tables of docs/algorithm.md.

    python scripts/benchmark/paper.py city.osm.pbf town.osm.pbf USA-road-t.NY.gr.gz

Maps are loaded for cars and undirected, which is the paper's model. The largest graph is also cut to smaller sizes.
`--picture docs/images/algorithm.png` also draws the page's picture, which needs Chromium.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import fmean, median

import numpy as np
from numba import njit
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

import halfway
from halfway.search.paper.algorithm import run_paper
from halfway.search.paper.levels import run_levels
from halfway.validation.graph_files import edges_of
from halfway.validation.premise import holds_from_both_ends
from halfway.validation.survey import draw_pairs
from halfway.validation.trial import try_pair

SHARES_OF_THE_LARGEST = (0.005, 0.02, 0.1, 0.3, 1)
SMALL_GRAPHS = 20_000
PICTURED_TRIP = "Kiasma", "Kauppatori"


def read_graphs(path):
    """Return {the weight's name: Graph}."""
    if ".gr" in path.suffixes or ".csv" in path.suffixes:
        return {"its own": halfway.Graph.read(path)}
    return {weight: halfway.load(path, weight=weight, undirected=True).graph for weight in ("time", "length")}


def paper(graph, source, target, may_stop=True):
    return run_paper(graph._forward, graph._backward, source, target, graph._cost, may_stop=may_stop)


def levels(graph, source, target):
    return run_levels(graph._forward, graph._backward, source, target, graph._cost)


@njit
def breadth_first(first_out, head, source, target):
    """Return the hops to the target (or -1) and the arcs scanned. It ends on first sight of the target."""
    hops = np.full(len(first_out) - 1, -1, np.int32)
    parent, queue = np.empty_like(hops), np.empty_like(hops)
    hops[source], queue[0] = 0, source
    done, reached, scanned = 0, 1, 0
    while done < reached:
        node = queue[done]
        done += 1
        for arc in range(first_out[node], first_out[node + 1]):
            scanned += 1
            if hops[head[arc]] < 0:
                hops[head[arc]], parent[head[arc]], queue[reached] = hops[node] + 1, node, head[arc]
                reached += 1
                if head[arc] == target:
                    return hops[target], scanned
    return -1, scanned


def timed(search, pairs):
    """Return each pair's result, and the mean CPU time of one in seconds."""
    search(*pairs[0])  # Compiles it.
    start = time.process_time()
    results = [search(*pair) for pair in pairs]
    return results, (time.process_time() - start) / len(pairs)


def central_part(graph, share):
    """Return the edges among that share of the largest component which is fewest hops from one of its nodes."""
    tail, head, weight = edges_of(graph)
    matrix = coo_array((np.ones(len(tail)), (tail, head)), shape=(graph.node_count,) * 2).tocsr()
    component = connected_components(matrix, directed=False)[1]
    largest = np.flatnonzero(component == np.bincount(component).argmax())
    order = breadth_first_order(matrix, largest[len(largest) // 2], directed=False, return_predecessors=False)
    nodes = np.sort(order[: max(2, round(share * len(order)))])
    kept = np.isin(tail, nodes) & np.isin(head, nodes)
    return np.searchsorted(nodes, tail[kept]), np.searchsorted(nodes, head[kept]), weight[kept]


def growth_row(graph, share, sample):
    tail, head, weight = central_part(graph, share)
    roads = halfway.Graph.from_edges(tail, head, weight)
    # With a toll on each edge that outweighs any detour, the fewest edges are the cheapest, so the premise holds.
    slight = weight % 100
    tolled = halfway.Graph.from_edges(tail, head, slight + slight.sum() + 1)
    pairs, edges = draw_pairs(roads, sample, seed=0), roads.edge_count
    if not all(holds_from_both_ends(tolled, *pair) for pair in pairs):
        raise SystemExit("The toll did not make the premise hold.")
    scanned, seconds = timed(lambda *pair: paper(tolled, *pair).arcs_scanned, pairs)
    return {
        "Edges": f"{edges:,}",
        "Premise holds: `paper`": f"{fmean(scanned) / edges:.2f}",
        "Its ns an edge": f"{seconds / edges * 1e9:.0f}",
        "Premise holds: `levels`": f"{fmean(levels(tolled, *pair)[1] for pair in pairs) / edges:.2f}",
        "Real weights: `paper`, unstopped": f"{fmean(paper(roads, *p, False).arcs_scanned for p in pairs) / edges:.2f}",
        "Real weights: `levels`": f"{fmean(levels(roads, *pair)[1] for pair in pairs) / edges:.2f}",
    }


def premise_row(name, weight, graph, sample):
    survey = halfway.survey(graph, sample)
    routed = survey.to_frame().query("outcome != 'no_route'")
    repaired = [levels(graph, *pair) for pair in zip(routed.source, routed.target, strict=True)]
    return {
        "Roads": name,
        "Weight": weight,
        "Edges": f"{graph.edge_count:,}",
        "Pairs with a route": f"{len(routed):,}",
        "Premise holds": f"{routed.premise_holds.sum():,}",
        "Stops": f"{(routed.outcome == 'wrong_graph').sum():,}",
        "Unstopped: right": f"{(routed.excess == 0).mean():.0%}",
        "Unstopped: median excess": f"{survey.median_excess:.1%}",
        "`levels`: right": f"{sum(p.cost == cost for (p, _), cost in zip(repaired, routed.exact_cost, strict=True)):,}",
        "`levels`: scans an edge": f"{fmean(scanned for _, scanned in repaired) / graph.edge_count:.1f}",
    }


def unweighted_row(name, graph, sample):
    tail, head, _ = central_part(graph, 1)
    graph = halfway.Graph.from_edges(tail, head, np.ones(len(tail)))
    pairs = draw_pairs(graph, sample, seed=0)

    def both_ends(source, target):
        run = paper(graph, source, target)
        return run.findings.meeting[2], run.arcs_scanned

    ours, our_seconds = timed(both_ends, pairs)
    plain, plain_seconds = timed(lambda *pair: breadth_first(*graph._forward[:2], *pair), pairs)
    (our_hops, our_scans), (plain_hops, plain_scans) = np.transpose(ours), np.transpose(plain)
    return {
        "Graph": name,
        "Same hops": f"{(our_hops == plain_hops).sum():,} of {len(pairs):,}",
        "Scans fewer on": f"{(our_scans < plain_scans).mean():.0%}",
        "Scans, median ratio": f"{median(our_scans / plain_scans):.2f}",
        "CPU time, ratio": f"{our_seconds / plain_seconds:.2f}",
    }


def random_graph(node_count=100_000, degree=6):
    tail, head = np.random.default_rng(0).integers(node_count, size=(2, node_count * degree // 2))
    return halfway.Graph.from_edges(tail, head, np.ones(len(tail)))


def small_graph_rows(directed):
    """Count the outcomes on random graphs of 3 to 9 nodes with weights of 0 to 9, where there is a route."""
    random, counts = np.random.default_rng(0), Counter()
    for _ in range(SMALL_GRAPHS):
        nodes = random.integers(3, 10)
        tail, head = random.integers(nodes, size=(2, random.integers(nodes, 3 * nodes)))
        graph = halfway.Graph.from_edges(tail, head, random.integers(10, size=len(tail)), directed, node_count=nodes)
        counts[holds_from_both_ends(graph, 0, 1), try_pair(graph, 0, 1).outcome] += 1
    for holds in (True, False):
        yield {
            "Graphs": "Directed" if directed else "Undirected",
            "Premise": "holds" if holds else "fails",
        } | {f"`{outcome}`": f"{counts[holds, outcome]:,}" for outcome in ("correct", "wrong_graph", "suboptimal")}


def draw_picture(path):
    sys.path.append(str(Path(__file__).parents[1]))
    from browser import chromium
    from PIL import Image

    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        page = Path(folder, "verdict.html")
        halfway.load("sample", undirected=True).validate(*PICTURED_TRIP).save(page)
        tab = browser.new_page(viewport={"width": 1200, "height": 900})
        tab.goto(page.as_uri())
        tab.get_by_text("In words").click()
        tab.mouse.move(0, 0)
        tab.wait_for_timeout(1500)  # The tiles fade in.
        tab.screenshot(path=path)
    Image.open(path).quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def print_table(title, rows):
    print(f"\n{title}\n")
    for number, row in enumerate(rows):
        if number == 0:
            print(f"| {' | '.join(row)} |\n{'|---' * len(row)}|")
        print(f"| {' | '.join(row.values())} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("maps", nargs="+", type=Path, help="OSM extracts, DIMACS files or edge lists")
    parser.add_argument("--sample", type=int, default=200, help="random pairs for each row")
    parser.add_argument("--picture", type=Path, help="where to save a PNG of the validator's map")
    options = parser.parse_args()
    sample = options.sample
    if options.picture:
        draw_picture(options.picture)

    graphs = {path.name: read_graphs(path) for path in options.maps}
    one_each = {name: next(iter(by_weight.values())) for name, by_weight in graphs.items()}
    largest = max(one_each, key=lambda name: one_each[name].edge_count)
    print_table(
        f"Scans for each edge of the graph, on parts of {largest}",
        (growth_row(one_each[largest], share, sample) for share in SHARES_OF_THE_LARGEST),
    )
    print_table("Small random graphs", (row for directed in (False, True) for row in small_graph_rows(directed)))
    print_table(
        "The premise on real roads",
        (premise_row(name, *weighted, sample) for name in graphs for weighted in graphs[name].items()),
    )
    print_table(
        "The unweighted variant against plain breadth-first search",
        (unweighted_row(*named, sample) for named in (one_each | {"Random, degree 6": random_graph()}).items()),
    )


if __name__ == "__main__":
    main()
