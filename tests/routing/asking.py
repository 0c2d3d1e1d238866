"""Ask a drawn town one question in every way that there is, and insist on one answer."""

import math
import tempfile
from pathlib import Path

import numpy as np
import pytest

import halfway
from halfway.validation.graph_files import edges_of
from tests.search.graphs import Edges
from tests.search.paper.test_algorithm import as_documented

EXACT_SOLVERS = ("auto", "dijkstra", "levels", "hierarchy")


def each_stage(town, **options):
    """Yield the town's network as loaded, then prepared, then as read from a prepared file."""
    net = town.load(**options)
    yield net
    net.prepare()
    yield net
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        net.save(Path(folder, "town.halfway"))
        yield halfway.load(Path(folder, "town.halfway"), max_snap_m=options.get("max_snap_m", 500))


def numbers(route):
    return (math.nan, math.nan) if route is None else (route.distance_m, route.duration_s)


def route_or_none(net, origin, destination, **options):
    try:
        return net.route(origin, destination, **options)
    except halfway.NoRouteError:
        return None


def agreed_route(town, start, end, **options):
    """Return the route between two letters or points, or None, having checked that every query says the same."""
    origin, destination = (town[place] if isinstance(place, str) else place for place in (start, end))
    expected = route_or_none(town.load(**options), origin, destination)
    others = list(town.points.values())
    for net in each_stage(town, **options):
        # Tables come first: the solver `hierarchy` leaves an index behind.
        for company in ([], others):
            origins, destinations = [*company, origin], [*reversed(company), destination]
            row = net.route_many(origins, destinations).iloc[-1]
            assert row.status == ("no_route" if expected is None else "ok")
            np.testing.assert_equal((row.distance_m, row.duration_s), numbers(expected))
            matrix = net.matrix(origins, destinations)
            np.testing.assert_equal((matrix.distance_m[-1, -1], matrix.duration_s[-1, -1]), numbers(expected))
        for solver in EXACT_SOLVERS:
            for via in ([], [origin], [destination]):
                route = route_or_none(net, origin, destination, via=via, solver=solver)
                np.testing.assert_equal(numbers(route), numbers(expected))
                assert route is None or town.letters(route) == town.letters(expected)
        _check_paper(net, origin, destination, expected)
    return expected


def agreed_path(town, start, end, **options):
    route = agreed_route(town, start, end, **options)
    return None if route is None else town.letters(route)


def _check_paper(net, origin, destination, expected):
    """The paper's algorithm stops exactly where a plain reading of it does, and never beats the best route."""
    verdict = net.validate(origin, destination)
    graph, source, target = verdict.graph, verdict.source, verdict.target
    edges = Edges(graph.node_count, np.column_stack(edges_of(graph)).tolist(), graph.directed)
    documented = 0 if source == target else as_documented(edges, source, target)
    try:
        route = route_or_none(net, origin, destination, solver="paper")
    except halfway.WrongGraphError as error:
        stop = error
    else:
        stop = None
    assert (stop and ("wrong graph", stop.node)) == (documented if isinstance(documented, tuple) else None)
    if stop:
        finished, cheaper = stop.finished.nodes, stop.cheaper.nodes
        assert {finished[0], finished[-1]} == {cheaper[0], cheaper[-1]} in ({source, stop.node}, {target, stop.node})
        assert len(cheaper) > len(finished)
        assert edges.cost_of(cheaper) < edges.cost_of(finished)
    elif expected is None:
        assert route is None
    else:
        minimised = "distance_m" if net.weight == "length" else "duration_s"
        assert getattr(route, minimised) >= getattr(expected, minimised)


def about(metres):
    return pytest.approx(metres, rel=1e-3, abs=0.05)
