import matplotlib
import networkx as nx
import numpy as np
import osmnx as ox
import pandas as pd
import pytest
import shapely

import halfway
from halfway.model.road_classes import EdgeFlags
from halfway.profiles.registry import MODES
from tests.drawing import draw
from tests.loaders.costs import CostedStreets, all_costs

TOWN = draw(
    """
    A--B--C--D
    |  |  |  |
    E--F--G--H
    |  |     |
    I--J-K---L
    """,
    ways={
        "ABCD": {"highway": "primary_link", "name": "Töölöntie", "ref": "E12", "maxspeed:backward": "20"},
        "EFGH": {"oneway": "-1", "name": None},
        "BJ": {"bridge": "yes"},
        "CG": {"access": "destination"},
        "AEIJKLHD": {},
    },
    nodes={"K": {"barrier": "wall"}, "G": {"highway": "traffic_signals"}},
)


def streets_of(net):
    return CostedStreets(net._engine.extract.streets, net._engine.profile)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("suffix", ["", ".gpkg", ".geojson", ".shp"])
def test_an_export_loads_again_as_the_same_streets(tmp_path, mode, suffix):
    net = TOWN.load(mode=mode)
    source = net.to_gdf()
    if suffix:
        source.to_crs(3857).to_file(source := tmp_path / f"town{suffix}")
    before, after = streets_of(net), streets_of(halfway.load(source, mode, cache=False))
    for weight in ("length", "time"):
        np.testing.assert_allclose(all_costs(after, weight), all_costs(before, weight), rtol=1e-9)
    assert (after.flags | np.uint8(EdgeFlags.CLIPPED)).tolist() == (before.flags | np.uint8(EdgeFlags.CLIPPED)).tolist()
    assert after.is_restricted.tolist() == before.is_restricted.tolist()
    assert (after.road_class.tolist(), after.osm_id.tolist()) == (before.road_class.tolist(), before.osm_id.tolist())
    assert [after.texts[name] for name in after.name] == [before.texts[name] for name in before.name]


@pytest.mark.parametrize("mode", MODES)
def test_the_sample_gives_the_same_undirected_distances_once_exported(mode):
    options = {"mode": mode, "weight": "length", "undirected": True}
    net = halfway.load("sample", **options)
    again = halfway.load(net.to_gdf(), **options)
    points = np.random.default_rng(0).uniform((60.166, 24.938), (60.176, 24.952), (25, 2))
    before, after = net.matrix(points).distance_m, again.matrix(points).distance_m
    assert np.isfinite(before).mean() > 0.8
    np.testing.assert_allclose(after, before, atol=0.01)


def test_a_one_way_is_drawn_the_way_it_runs():
    edges = TOWN.load().to_gdf()
    one_ways = edges[edges.oneway]
    assert [line.coords[0][::-1] for line in one_ways.geometry] == [TOWN["G"], TOWN["H"]]
    assert one_ways.reverse_s.isna().all()


def test_an_export_is_the_users_to_change():
    net = TOWN.load()
    edges = net.to_gdf()
    edges.loc[0, "length_m"] = 1.0
    assert streets_of(net).length_m[0] > 100
    short_cut = edges[:1][["geometry"]].set_geometry([shapely.LineString([TOWN["D"][::-1], TOWN["I"][::-1]])], crs=4326)
    changed = halfway.load(pd.concat([edges, short_cut]), weight="length")
    assert changed.route(TOWN["D"], TOWN["I"]).distance_m == pytest.approx(492.4, abs=0.1)


def test_an_export_for_another_mode_does_not_keep_its_times():
    walking = halfway.load(TOWN.load().to_gdf(), "walk")
    assert walking.route(TOWN["E"], TOWN["G"]).duration_s == pytest.approx(300 / 5 * 3.6, abs=0.1)
    assert any("exported for the mode 'drive'" in note for note in walking._engine.extract.notes)


@pytest.mark.parametrize("mode", MODES)
def test_osmnx_routes_on_the_graph_as_we_do_and_it_loads_again(tmp_path, mode):
    net = TOWN.load(mode=mode)
    graph = net.to_networkx()
    ox.save_graphml(graph, tmp_path / "town.graphml")
    again = streets_of(halfway.load(tmp_path / "town.graphml", mode, cache=False))
    assert again.edge_count == streets_of(net).edge_count
    for ours, theirs in (("length", "length"), ("time", "travel_time")):
        expected = all_costs(streets_of(net), ours)
        np.testing.assert_allclose(nx.floyd_warshall_numpy(graph, weight=theirs), expected)
        np.testing.assert_allclose(all_costs(again, ours), expected)


def test_osmnx_plots_projects_and_describes_the_graph():
    matplotlib.use("Agg")
    graph = TOWN.load().to_networkx()
    ids = {letter: number for number, letter in enumerate(TOWN.points, 1)}
    path = ox.shortest_path(graph, ids["H"], ids["E"], weight="travel_time")
    assert path == [ids[letter] for letter in "HGE"]
    _figure, axes = ox.plot_graph_route(graph, path, show=False, close=True)
    assert len(axes.lines[0].get_xdata()) >= 4
    assert ox.basic_stats(ox.project_graph(graph))["n"] == len(graph)
    assert [graph.nodes[node]["x"] for node in (ids["K"], -1)] == [TOWN["K"][1]] * 2  # The two sides of the wall.
