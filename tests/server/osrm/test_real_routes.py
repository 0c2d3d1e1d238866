"""On the sample, replies have the library's numbers and agree with themselves. Other people's clients can read them."""

import subprocess
import sys
from itertools import pairwise
from urllib.parse import quote

import numpy as np
import pytest
import shapely

import halfway
from halfway.support import geo
from tests.server.osrm.asking import decoded, in_a_url
from tests.serving import serving

PROFILES = {"driving": "drive", "foot": "walk"}


@pytest.fixture(scope="module")
def client():
    with serving("sample", *PROFILES.values()) as client:
        yield client


@pytest.fixture(scope="module", params=PROFILES)
def asker(request, client):
    def ask(service, points, query=""):
        return client.get(f"/{service}/v1/{request.param}/{in_a_url(points)}?{query}").json

    return ask, halfway.load("sample", PROFILES[request.param], cache=False)


def places(count, *shape):
    return np.random.default_rng(0).uniform((60.166, 24.937), (60.174, 24.952), (count, *shape, 2)).round(6)


def numbers(route):
    return (route["distance"], route["duration"]) if isinstance(route, dict) else (route.distance_m, route.duration_s)


def test_routes_are_the_librarys(asker):
    ask, net = asker
    for stops in places(25, 3):
        reply, expected = (
            ask("route", stops, "steps=true&overview=full&geometries=geojson"),
            net.route(*stops[::2], via=[stops[1]]),
        )
        (route,) = reply["routes"]
        assert list(map(numbers, [route, *route["legs"]])) == list(map(numbers, [expected, *expected.legs]))
        assert route["geometry"]["coordinates"] == pytest.approx(np.array(expected.geometry.coords), abs=6e-7)
        steps = [step for leg in route["legs"] for step in leg["steps"]]
        for step, own in zip(steps, expected.steps, strict=True):
            maneuver = step["maneuver"]
            assert (step["name"] or step.get("ref", ""), maneuver["type"], numbers(step)) == (
                own.name,
                own.maneuver,
                numbers(own),
            )
            assert maneuver["type"] == "depart" or maneuver.get("modifier", "straight") == own.modifier
            assert maneuver["location"] == step["geometry"]["coordinates"][0] == step["intersections"][0]["location"]
            assert maneuver["location"] == pytest.approx([own.lon, own.lat], abs=6e-7)
        assert all(a["geometry"]["coordinates"][-1] == b["geometry"]["coordinates"][0] for a, b in pairwise(steps))
        snapped = expected.origin, *expected.via, expected.destination
        assert [waypoint["distance"] for waypoint in reply["waypoints"]] == [place.snap_m for place in snapped]
        assert reply["waypoints"][0]["location"] == pytest.approx(route["geometry"]["coordinates"][0], abs=1.1e-6)


def test_the_formats_of_geometry_hold_one_line(asker):
    ask, _ = asker
    for stops in places(15, 2):
        full, *others = (
            ask("route", stops, query)["routes"][0]["geometry"]
            for query in ("overview=full&geometries=geojson", "overview=full", "overview=full&geometries=polyline6", "")
        )
        line = np.array(full["coordinates"])
        assert decoded(others[0]) == pytest.approx(line, abs=6e-6)
        assert decoded(others[1], 6) == pytest.approx(line, abs=1e-9)
        simple = decoded(others[2])
        assert len(simple) < len(line) or len(line) < 10
        assert shapely.linestrings(simple).hausdorff_distance(shapely.linestrings(line)) < 3e-5
        assert ask("route", stops, "overview=by_legs")["routes"][0]["legs"][0]["geometry"] == others[0]
        assert "geometry" not in ask("route", stops, "overview=false")["routes"][0]


def test_annotations_follow_the_line(asker):
    ask, net = asker
    streets = net._engine.extract.streets
    where = dict(zip(streets.point_osm_id().tolist(), np.column_stack(streets.lat_lon()[::-1]), strict=True))
    for stops in places(25, 2):
        (route,) = ask("route", stops, "annotations=true&overview=full&geometries=geojson")["routes"]
        found, line = route["legs"][0]["annotation"], np.array(route["geometry"]["coordinates"])
        apart_m = geo.distance_m(*line[:-1, ::-1].T, *line[1:, ::-1].T)
        assert found["distance"] == pytest.approx(apart_m, abs=0.2)
        assert sum(found["distance"]) == pytest.approx(route["distance"])
        assert 0.5 * route["duration"] < sum(found["duration"]) <= route["duration"] + 1e-6
        nodes = np.array([where[node] for node in found["nodes"]])
        assert nodes[1:-1] == pytest.approx(line[1:-1], abs=6e-7)
        assert shapely.linestrings(nodes).distance(shapely.points(line[[0, -1]])).max() < 1e-6


def test_tables_trips_and_matches_are_the_librarys(asker):
    ask, net = asker
    points = places(9)
    table, matrix = (
        ask("table", points, "sources=4;0&annotations=distance,duration"),
        net.matrix(points[[4, 0]], points),
    )
    assert (table["durations"], table["distances"]) == (matrix.duration_s.tolist(), matrix.distance_m.tolist())
    assert table["sources"] == [table["destinations"][4], table["destinations"][0]]

    trip, tour = ask("trip", points), net.tour(points)
    assert numbers(trip["trips"][0]) == numbers(tour)
    assert np.argsort([waypoint["waypoint_index"] for waypoint in trip["waypoints"]]).tolist() == tour.order

    fixes = np.array(net.route(*points[:2]).geometry.segmentize(2e-4).coords)[::3, ::-1].round(7)
    match, expected = ask("match", fixes, "steps=true&annotations=true"), net.match(fixes)
    assert list(map(numbers, match["matchings"])) == list(map(numbers, expected.routes))
    assert [point["waypoint_index"] for point in match["tracepoints"]] == list(range(len(fixes)))


def test_coordinates_may_be_a_polyline(client):
    stops = places(1, 2)[0]
    for geometries, digits in (("polyline", 5), ("polyline6", 6)):
        path = f"/route/v1/car/{in_a_url(stops)}?overview=full&geometries={geometries}"
        polyline = client.get(path).json["routes"][0]["geometry"]
        assert "?" in polyline or digits == 6
        expected = client.get(f"/table/v1/car/{in_a_url(decoded(polyline, digits)[:, ::-1])}?sources=0").json
        for written in (quote(polyline), polyline):
            assert client.get(f"/table/v1/car/{geometries}({written}).json?sources=0").json == expected


def test_routingpy_works(client, helsinki):
    from routingpy import OSRM

    osrm, points = OSRM(client.url), places(3)
    directions, expected = osrm.directions(points[:2, ::-1].tolist(), steps=True), helsinki.route(*points[:2])
    assert (directions.distance, directions.duration) == tuple(map(int, numbers(expected)))
    assert directions.geometry[0] == pytest.approx(expected.geometry.coords[0], abs=1e-5)
    assert osrm.matrix(points[:, ::-1].tolist()).durations == helsinki.matrix(points).duration_s.tolist()


VROOM = """
import json, sys, vroom
start, *stops = map(tuple, json.loads(sys.argv[2]))
problem = vroom.Input(servers={"car": sys.argv[1]}, router=vroom._vroom.ROUTER.OSRM)
problem.add_vehicle(vroom.Vehicle(0, start=start, end=start))
problem.add_job([vroom.Job(row, location=stop) for row, stop in enumerate(stops)])
problem.set_geometry()
print(problem.solve(exploration_level=5, nb_threads=1).summary.duration)
"""


def test_vroom_works(client, helsinki):
    # In this process, it would hold the interpreter while it waits for the server.
    command = sys.executable, "-c", VROOM, client.url.removeprefix("http://"), str(places(6)[:, ::-1].tolist())
    duration_s = float(subprocess.run(command, capture_output=True, check=True, timeout=120).stdout)
    assert duration_s == pytest.approx(helsinki.tour(places(6)).duration_s, abs=4)
