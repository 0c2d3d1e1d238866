import copy
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import geopandas
import numpy as np
import pytest
import shapely

import halfway
from halfway.network.results.route import route_as_json
from tests.store.village import HOUSE, MUSEUM, OTHER_HOUSE, village

TOWN = village()


@pytest.fixture(scope="module")
def net():
    return TOWN.load()


def test_a_route_runs_between_the_spots_nearest_to_its_houses(net):
    route = net.route(HOUSE, OTHER_HOUSE)
    assert TOWN.letters(route) == "ABC"
    assert route.distance_m == pytest.approx(600, abs=1)
    assert [place.snap_m for place in (route.origin, route.destination)] == pytest.approx([50, 100], abs=0.5)
    assert [step.name for step in route.steps[:-1]] == ["Mill Road", "Küsterweg"]
    assert sum(step.distance_m for step in route.steps) == pytest.approx(route.distance_m)
    assert sum(step.duration_s for step in route.steps) == pytest.approx(route.duration_s)


@pytest.mark.parametrize(
    "spell",
    [
        lambda lat, lon: [lat, lon],
        lambda lat, lon: f"{lat}, {lon}",
        lambda lat, lon: np.array([lat, lon]),
        lambda lat, lon: shapely.Point(lon, lat),
        lambda lat, lon: geopandas.GeoSeries([shapely.Point(lon, lat)], crs=4326).to_crs(3857),
        lambda lat, lon: halfway.Place(lat, lon, "Home", "coordinates"),
    ],
)
def test_every_way_to_give_a_point_means_the_same_point(net, spell):
    assert TOWN.letters(net.route(spell(*TOWN["A"]), spell(*TOWN["E"]), via=[spell(*TOWN["C"])])) == "ABCE"


@pytest.mark.parametrize("via", [MUSEUM, [MUSEUM], iter([MUSEUM])])
def test_a_via_place_is_visited_and_reported(net, via):
    route = net.route(TOWN["D"], HOUSE, via=via)
    legs = net.route(TOWN["D"], MUSEUM), net.route(MUSEUM, HOUSE)
    assert [place.label for place in route.via] == [legs[0].destination.label]
    assert route.distance_m == pytest.approx(sum(leg.distance_m for leg in legs))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((HOUSE, "Nowhere Street 3"), halfway.AddressNotFoundError, "Nowhere Street 3"),
        ((HOUSE, TOWN["A"][::-1]), halfway.OffMapError, "Latitude comes first"),
        ((HOUSE, None), halfway.InputError, "Cannot use None as a place"),
        ((HOUSE, (1, 2, 3)), halfway.InputError, "as a place"),
        ((HOUSE, (np.nan, 8)), halfway.InputError, "not numbers"),
        ((HOUSE, HOUSE, {MUSEUM, OTHER_HOUSE}), halfway.InputError, "no order"),
        ((HOUSE, HOUSE, (), "astar"), halfway.InputError, "Choose one of: .*dijkstra"),
    ],
)
def test_a_bad_question_gets_its_own_error(net, arguments, error, message):
    with pytest.raises(error, match=message):
        net.route(*arguments)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mode": "car"}, "Choose one of: drive, bike, walk"),
        ({"weight": "distance"}, "Choose one of: time, length, hops"),
        *(({"max_snap_m": limit}, "Give a number of metres") for limit in (-1, np.nan, None, "50")),
    ],
)
def test_a_bad_option_is_refused_before_the_map_is_read(options, message):
    with pytest.raises(halfway.InputError, match=message):
        halfway.load("missing.osm", **options)


def test_threads_that_share_a_new_network_get_the_answers_of_one_thread(helsinki, cache_dir):
    places = ["Bulevardi 7", "Unioninkatu 36", "Kiasma", "Kauppatori", (60.1703, 24.9502)]
    trips = [(origin, destination) for origin in places for destination in places]
    expected = [helsinki.route(*trip).duration_s for trip in trips]
    net, solvers = halfway.load("sample"), ["auto", "dijkstra", "hierarchy", "hierarchy"]
    together = threading.Barrier(len(solvers))

    def work(solver):
        together.wait()
        return [net.route(*trip, solver=solver).duration_s for trip in trips]

    with ThreadPoolExecutor(len(solvers)) as pool:
        assert list(pool.map(work, solvers)) == [expected] * len(solvers)
    cached = halfway.load("sample")._engine.prepared()
    assert None not in (cached.hierarchy, cached.addresses)


@pytest.mark.parametrize("clone", [lambda value: pickle.loads(pickle.dumps(value)), copy.deepcopy])
def test_a_network_its_graph_and_a_route_can_be_sent_to_another_process(clone, tmp_path, cache_dir):
    net = halfway.load(TOWN.write(tmp_path), max_snap_m=120)
    route = net.route(HOUSE, OTHER_HOUSE)
    assert route_as_json(clone(route)) == route_as_json(clone(net).route(HOUSE, OTHER_HOUSE)) == route_as_json(route)
    assert clone(net.graph).cost_matrix([0, 1], [2, 3]).tolist() == net.graph.cost_matrix([0, 1], [2, 3]).tolist()
    with pytest.raises(halfway.OffMapError, match="within 120 m"):
        clone(net).route(HOUSE, TOWN["Z"])


def test_a_notebook_shows_maps_and_a_prompt_shows_the_gist(net):
    route = net.route(HOUSE, OTHER_HOUSE)
    assert repr(net).startswith("<Network of town.osm, drive by time: ")
    assert repr(route).startswith(f"<Route from {route.origin.label} to {route.destination.label}: 600 m, ")
    for shown, text in ((net, "of streets"), (route, "Turn right onto")):
        page = shown._repr_html_()
        assert "<iframe srcdoc=" in page
        assert text in page


def test_the_geo_interface_and_the_frame_hold_the_line(net):
    route = net.route(HOUSE, OTHER_HOUSE)
    for frame in (route.to_gdf(), geopandas.GeoDataFrame.from_features([route], crs=4326)):
        assert frame.geometry[0].equals_exact(route.geometry, 1e-7)
        assert frame.to_crs(32632).length[0] == pytest.approx(frame.distance_m[0], rel=0.005)


def test_the_library_prints_nothing(tmp_path, cache_dir, capfd):
    net = halfway.load(TOWN.write(tmp_path))
    net.save(tmp_path / "a.halfway")
    net.route(HOUSE, OTHER_HOUSE).save(tmp_path / "a.html")
    assert capfd.readouterr() == ("", "")
