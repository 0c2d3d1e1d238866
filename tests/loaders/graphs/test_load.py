import copy
import gzip
import math
import re

import networkx as nx
import numpy as np
import osmnx as ox
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from halfway import FileError, InputError
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.profiles.modes.car import CAR
from tests.drawing import draw
from tests.loaders.costs import all_costs, load

TOWN = draw(
    """
    A--B--C--D
    |  |     |
    E  F--G--H
    |  | J   |
    I--K-L   M
    """,
    ways={
        "AB": {"maxspeed": "30"},
        "BC": {"highway": "primary", "maxspeed": "50"},
        "CDH": {"highway": "secondary", "maxspeed": "40 mph"},
        "HGF": {"oneway": "yes", "access": "destination"},
        "BFK": {"oneway": "-1"},
        "AEIK": {},
        "KLJK": {},
        "HM": {"highway": "footway"},
    },
)


@pytest.fixture(scope="module")
def unsimplified(tmp_path_factory):
    return ox.graph_from_xml(TOWN.write(tmp_path_factory.mktemp("town")), simplify=False)


@pytest.fixture
def graph(unsimplified):
    return timed(ox.simplify_graph(unsimplified))


def timed(graph):
    return ox.add_edge_travel_times(ox.add_edge_speeds(graph.copy()))


def assert_same_costs(streets, graph):
    for ours, theirs in (("length", "length"), ("time", "travel_time")):
        np.testing.assert_allclose(all_costs(streets, ours), nx.floyd_warshall_numpy(graph, weight=theirs), rtol=1e-12)


FORMS = {
    "as it is": lambda graph: graph,
    "projected": ox.project_graph,
    "undirected": ox.convert.to_undirected,
    "undirected by networkx": lambda graph: graph.to_undirected(),
    "without parallel edges": ox.convert.to_digraph,
    "consolidated": lambda graph: ox.consolidate_intersections(ox.project_graph(graph), tolerance=55, dead_ends=True),
    "named nodes": lambda graph: nx.relabel_nodes(graph, {node: f"n{node}" for node in graph}),
}


@pytest.mark.parametrize("through_a_file", [False, True])
@pytest.mark.parametrize("simplified", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_graph_keeps_its_costs(unsimplified, graph, tmp_path, form, simplified, through_a_file):
    source = graph = FORMS[form](graph if simplified else timed(unsimplified))
    if through_a_file:
        source = tmp_path / "town.graphml"
        ox.save_graphml(graph if graph.is_multigraph() else nx.MultiDiGraph(graph), source)
    streets = load(source).streets
    assert_same_costs(streets, graph)
    lat, lon = streets.junction_lat_lon()
    points = streets.end_points()
    assert (streets.lat_lon()[0][points] == lat[streets.ends.ravel()]).all()
    assert np.abs(lat - 50).max() + np.abs(lon - 8).max() < 0.01


@settings(max_examples=40)
@given(st.lists(st.tuples(*[st.integers(0, 3)] * 2, *[st.integers(0, 2)] * 2), min_size=1, max_size=10), st.booleans())
def test_loops_parallel_edges_and_twins_that_differ(edges, directed):
    graph = (nx.MultiDiGraph if directed else nx.MultiGraph)(crs="EPSG:4326")
    graph.add_nodes_from((node, {"x": node // 2 / 1000, "y": 0}) for node in (3, 0, 2, 1, 4))  # Pairs share a spot.
    graph.add_edge(0, 3, length=9, travel_time=9)
    for tail, head, length, travel_time in edges:
        graph.add_edge(tail, head, length=length, travel_time=travel_time)
    streets = load(graph).streets
    assert streets.junction_osm_id.tolist() == list(graph)
    assert_same_costs(streets, graph)


@pytest.mark.parametrize("form", ["as it is", "undirected"])
def test_opposite_edges_are_one_street_with_its_shape(graph, form):
    streets = load(FORMS[form](graph)).streets
    assert streets.edge_count == len(ox.convert.to_undirected(graph).edges)
    lines = np.split(np.column_stack([*streets.lat_lon()]), streets.first_point[1:-1])
    round_the_corner = [TOWN[letter] for letter in "BAEIK"]
    assert any(np.array_equal(line[::turn], round_the_corner) for line in lines for turn in (1, -1))


def test_the_graph_is_left_as_it_was(graph):
    before = copy.deepcopy(graph)
    load(graph)
    assert nx.utils.graphs_equal(graph, before)


def test_lists_give_the_most_important_type_and_the_lowest_limit():
    graph = nx.MultiDiGraph(crs="EPSG:4326")
    graph.add_nodes_from([(1, {"x": 0, "y": 0}), (2, {"x": 0.01, "y": 0})])
    lists = {"highway": ["service", "primary"], "maxspeed": ["60", "40"], "name": [math.nan, "O'Hare Road", "B"]}
    graph.add_edge(1, 2, length=340, osmid=[7, 8], tunnel=[math.nan, "yes"], **lists)
    graph.add_edge(1, 2, **{key: str(value) for key, value in graph.edges[1, 2, 0].items()})
    streets = load(graph).streets
    assert [streets.texts[name] for name in streets.name] == ["O'Hare Road"] * 2
    assert streets.road_class.tolist() == [RoadClass.PRIMARY] * 2
    assert streets.osm_id.tolist() == [7, 7]
    assert streets.has(EdgeFlags.TUNNEL).all()
    assert streets.duration_s[:, 0] == pytest.approx(340 * 3.6 / (40 * CAR.speed_limits.share))


def test_every_edge_is_kept_and_none_is_restricted(graph):
    extract = load(graph)
    assert RoadClass.PATH in extract.streets.road_class
    assert not extract.streets.is_restricted.any()
    notes = " ".join(extract.notes)
    assert re.search("no addresses.*no turn rules.*2 are of a type that the mode 'drive'", notes)


@pytest.mark.parametrize(("mode", "kmh"), [("walk", 5), ("bike", 16)])
def test_car_times_are_not_used_for_slower_modes(graph, mode, kmh):
    extract = load(graph, mode)
    streets = extract.streets
    plain = streets.road_class == RoadClass.STREET
    assert 3.6 * streets.length_m[plain] / streets.duration_s[plain, 0] == pytest.approx(kmh)
    assert np.isfinite(streets.duration_s).all() == (mode == "walk")
    assert any("too fast" in note for note in extract.notes)


def test_walking_times_are_kept_for_walkers(graph):
    nx.set_edge_attributes(graph, 4.2, "speed_kph")
    streets = load(ox.add_edge_travel_times(graph), "walk").streets
    assert 3.6 * streets.length_m[:, None] / streets.duration_s == pytest.approx(4.2)


def test_the_users_speeds_override_the_graphs_times(graph):
    plain, slowed = load(graph).streets, load(graph, speeds={"primary": 3.6}).streets
    primary = plain.road_class == RoadClass.PRIMARY
    assert slowed.duration_s[primary, 0] == pytest.approx(plain.length_m[primary])
    assert (slowed.duration_s[~primary] == plain.duration_s[~primary]).all()


def test_a_missing_length_or_time_is_worked_out_and_an_endless_one_closes_the_edge(graph):
    edges = [data for _, _, data in graph.edges(data=True)]
    lengths_m = load(graph).streets.length_m
    del edges[0]["length"], edges[1]["travel_time"], edges[1]["speed_kph"]
    extract = load(graph)
    assert set(extract.streets.length_m.round(3)) == set(lengths_m.round(3))
    assert sum(note.startswith(f"1 of {len(edges)} edges") for note in extract.notes) == 2
    edges[2]["travel_time"] = math.inf
    assert np.isfinite(load(graph).streets.duration_s).sum() == len(edges) - 1


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda graph: graph.graph.pop("crs"), "no coordinate reference system"),
        (lambda graph: graph.graph.update(crs="moon"), "'moon' cannot be turned"),
        (lambda graph: graph.nodes[2].pop("x"), "node 2 has no coordinates"),
        (lambda graph: graph.nodes[2].update(y=5e6), "not on the globe"),
        (lambda graph: graph.clear_edges(), "no edges"),
        (lambda graph: graph.add_edge(2, 6, length=-1), r"length of the edge \(2, 6\) is -1"),
        (lambda graph: graph.add_edge(2, 6, travel_time=-1), r"travel_time of the edge \(2, 6\) is -1"),
        (lambda graph: graph.add_edge(2, 6, geometry=shapely.Point(0, 0)), r"geometry of the edge \(2, 6\)"),
        (lambda graph: graph.add_edge(2, 6, geometry="LINESTRING (8"), r"geometry of the edge \(2, 6\)"),
    ],
)
def test_a_graph_that_cannot_be_used(graph, spoil, words):
    spoil(graph)
    with pytest.raises(InputError, match=words):
        load(graph)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("projected", "crs"),
    [
        (False, "{'init': 'epsg:4326'}"),
        (False, "+init=epsg:4326"),
        (False, "+proj=longlat +ellps=WGS84 +datum=WGS84 +no_defs"),
        (True, "{'datum': 'WGS84', 'ellps': 'WGS84', 'proj': 'utm', 'zone': 32, 'units': 'm'}"),
        (True, "+proj=utm +zone=32 +ellps=WGS84 +datum=WGS84 +units=m +no_defs +type=crs"),
    ],
)
def test_the_graphml_of_old_versions(graph, tmp_path, projected, crs):
    old = ox.project_graph(graph) if projected else graph.copy()
    old.graph = {"crs": crs, "name": "unnamed", "streets_per_node": {2: 3}}
    ox.save_graphml(old, tmp_path / "old.graphml.gz")
    streets = load(tmp_path / "old.graphml.gz").streets
    assert_same_costs(streets, old)
    assert sorted(streets.lat_lon()[0]) == pytest.approx(sorted(load(graph).streets.lat_lon()[0]), abs=1e-7)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.graphml", b"", "cut short"),
        ("a.graphml", b"<html></html>", "not GraphML"),
        ("a.graphml", b'<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "XML entities"),
        ("a.graphml.gz", b"plain", "damaged"),
        ("a.graphml.gz", gzip.compress(b" " * (1 << 20)) * 70, "unpacks to far more"),
    ],
    ids=["empty", "page", "entities", "not packed", "bomb"],
)
def test_a_file_that_is_no_graph(tmp_path, name, content, words):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(FileError, match=f"{name}.*{words}"):
        load(tmp_path / name)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized")
@pytest.mark.parametrize("form", ["frame", "columns", "undirected frame", "gpkg", "directed gpkg", "shp"])
def test_the_tables_of_osmnx_keep_their_costs_and_one_ways(graph, tmp_path, form):
    graph = nx.relabel_nodes(graph, {node: -rank for rank, node in enumerate(graph)})
    source = ox.graph_to_gdfs(ox.convert.to_undirected(graph) if "undirected" in form else graph, nodes=False)
    if form == "columns":
        source = source.reset_index()
    elif form == "shp":
        source.to_file(source := tmp_path / "edges.shp")
    elif "gpkg" in form:
        ox.save_graph_geopackage(graph, source := tmp_path / "town.gpkg", directed="directed" in form)
    streets = load(source).streets
    in_order = nx.MultiDiGraph()
    in_order.add_nodes_from(streets.junction_osm_id.tolist())
    assert_same_costs(streets, nx.compose(in_order, graph))
    assert streets.edge_count == load(graph).streets.edge_count
