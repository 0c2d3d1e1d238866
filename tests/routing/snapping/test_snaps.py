"""Where a trip starts and ends."""

import math

import numpy as np
import pytest

import halfway
from tests.drawing import METRES_PER_DEGREE, Town, draw
from tests.routing.asking import about, agreed_path, agreed_route, each_stage, numbers, route_or_none

FAR_PLACES = [(50.0, 8.0), (-16.8, 179.999), (78.2, 15.6), (-33.9, -70.6)]


def moved(point, *, north=0.0, east=0.0):
    lat, lon = point
    lon += east / METRES_PER_DEGREE / math.cos(math.radians(lat))
    return lat + north / METRES_PER_DEGREE, (lon + 180) % 360 - 180


@pytest.mark.parametrize("origin", FAR_PLACES)
def test_a_point_halfway_along_a_long_edge_starts_there_and_pays_for_its_part(origin):
    picture = f"A{'-' * 49}1{'-' * 49}B\n\n{' ' * 50}C{'-' * 49}D"
    town = draw(picture, {"AB": {}, "BDC": {}}, metres=20, origin=origin)
    route = agreed_route(town, moved(town["1"], north=-5), "B")
    assert (town.letters(route), route.distance_m, route.origin.snap_m) == ("1B", about(1000), about(5))
    assert route.duration_s == about(town.route("A", "B").duration_s / 2)


def test_a_line_across_longitude_180_does_not_go_round_the_globe():
    town = draw("A---B---C", {"ABC": {}}, origin=(-16.8, 179.999))
    for start, end in ("AC", "CA"):
        west, _, east, _ = agreed_route(town, start, end).geometry.bounds
        assert east - west < 0.01


BLOCK = """
    A-1-2-B
    |     |
    D-----C
    """


@pytest.mark.parametrize("mode", ["drive", "bike", "walk"])
def test_two_points_on_one_edge_get_the_piece_between_them(mode):
    town = draw(BLOCK, {"AB": {}, "BCDA": {}})
    for start, end in ("12", "21"):
        route = agreed_route(town, start, end, mode=mode)
        assert (town.letters(route), route.distance_m) == (start + end, about(100))


@pytest.mark.parametrize("ways", [{"AB": {"oneway": "yes"}, "BCDA": {}}, {"ABCDA": {"oneway": "yes"}}])
def test_a_goal_behind_on_a_one_way_street_means_going_round_the_block(ways):
    town = draw(BLOCK, ways)
    assert agreed_path(town, "1", "2") == "12"
    assert agreed_path(town, "2", "1") == "2BCDA1"
    assert agreed_route(town, "2", moved(town["2"], east=-0.5)).distance_m == about(799.5)


@pytest.mark.parametrize("mode", ["drive", "bike", "walk"])
@pytest.mark.parametrize("ways", [{"AB": {}, "BCDA": {}}, {"ABCDA": {}}, {"BCDA": {}, "BA": {"access": "private"}}])
def test_a_trip_between_a_junction_and_a_point_beside_it_goes_straight_there(ways, mode):
    town = draw(BLOCK, ways)
    assert agreed_path(town, "A", "1", mode=mode) == "A1"
    assert agreed_path(town, "1", "A", mode=mode) == "1A"


def test_two_points_on_a_long_bend_may_be_nearer_by_another_street():
    town = draw("A-B\n1 2\n\n\n\nC-D", {"ACDB": {}, "AB": {}})
    assert agreed_path(town, "1", "2") == "1AB2"


@pytest.mark.parametrize("point", ["A", "1", (50.0002, 8.001)])
def test_the_same_point_twice_is_exactly_zero(point):
    route = agreed_route(draw(BLOCK, {"AB": {"oneway": "yes"}, "BCDA": {}}), point, point)
    assert (route.distance_m, route.duration_s, route.geometry.length) == (0, 0, 0)


# The house h is 5 m from PQ, and 25 m from its street at 1.
BESIDE = f"""
    A{"-" * 40}1{"-" * 40}B



    {" " * 41}
    {" " * 41}h
    {" " * 36}P{"-" * 4}2{"-" * 4}Q
    """
FERRY = {"highway": None, "route": "ferry"}
NO_PLACES_TO_START = {
    "an unconnected car park": {"PQ": {"highway": "service"}},
    "a one-way road out of the extract": {"BQP": {"oneway": "yes"}},
    "a one-way road into the extract": {"PQB": {"oneway": "yes"}},
    "a ferry": {"APQB": FERRY},
    "a tunnel": {"APQB": {"tunnel": "yes"}},
    "a motorway": {"APQB": {"highway": "motorway"}},
}


@pytest.mark.parametrize("case", NO_PLACES_TO_START)
def test_a_house_uses_its_street_rather_than_what_is_nearer(case):
    town = draw(BESIDE, {"AB": {}} | NO_PLACES_TO_START[case], metres=5)
    leaving, arriving = agreed_route(town, "h", "A"), agreed_route(town, "A", "h")
    assert (town.letters(leaving), leaving.origin.snap_m) == ("1A", about(25))
    assert (town.letters(arriving), arriving.destination.snap_m) == ("A1", about(25))


def test_an_ordinary_street_that_is_nearer_wins():
    assert agreed_path(draw(BESIDE, {"AB": {}, "APQB": {}}, metres=5), "h", "A") == "2PA"


def test_coordinates_on_a_motorway_mean_the_motorway():
    town = draw(BESIDE, {"AB": {}, "APQB": {"highway": "motorway"}}, metres=5)
    assert agreed_path(town, "2", "B") == "2QB"


def test_coordinates_right_over_a_tunnel_mean_the_street_beside_it():
    town = draw(BESIDE, {"AB": {}, "APQB": {"tunnel": "yes"}}, metres=5)
    assert agreed_path(town, "2", "A") == "1A"


def test_coordinates_on_a_small_component_move_to_the_street_only_when_they_must():
    town = draw(BESIDE, {"AB": {}, "PQ": {"highway": "service"}}, metres=5)
    assert agreed_path(town, "2", "Q") == "2Q"
    route = agreed_route(town, "2", "A")
    assert (town.letters(route), route.origin.snap_m) == ("1A", about(30))


def test_an_address_starts_on_its_own_street_though_another_is_nearer():
    house = {"addr:street": "Mill Road", "addr:housenumber": "5"}
    town = draw(BESIDE, {"AB": {"name": "Mill Road"}, "APQB": {}}, nodes={"h": house}, metres=5)
    net = town.load()
    route = net.route("5 Mill Road", town["A"])
    assert town.letters(route) == "1A"
    assert net.route_many(["5 Mill Road"], [town["A"]]).distance_m[0] == route.distance_m
    assert net.matrix(["5 Mill Road"], [town["A"]]).distance_m[0, 0] == route.distance_m


def test_a_tiny_map_whose_only_link_is_one_way_still_routes():
    town = draw("A---B---C---D", {"AB": {}, "BC": {"oneway": "yes"}, "CD": {}})
    assert agreed_path(town, "A", "D") == "ABCD"
    assert agreed_path(town, "D", "A") is None


@pytest.mark.parametrize("mode", ["drive", "walk"])
@pytest.mark.parametrize("mainland", [30, 300])
def test_there_is_no_route_between_islands_however_narrow_the_water(mainland, mode):
    town = draw(f"A{'-' * mainland}B\nC{'-' * 30}D", {"AB": {}, "CD": {}}, metres=100)
    assert agreed_path(town, "A", "C", mode=mode) is None
    assert agreed_path(town, "C", "D", mode=mode) == "CD"


def test_a_small_island_is_not_left_across_wide_water():
    town = draw(f"A{'-' * 60}B\n\n\nC-D", {"AB": {}, "CD": {}}, metres=100)
    assert agreed_path(town, "C", "B") is None


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ((8.0, 50.0), r"nearest is 6,\d+ km away.*Did you mean 50,8\?"),
        ((0.0, 0.0), r"nearest is 5,\d+ km away.*missing position"),
        (moved((50.0, 8.0), north=50_000), r"nearest is 50(\.0)? km away"),
    ],
)
def test_a_point_off_the_map_is_refused_with_its_distance(point, words):
    town = draw(BLOCK, {"ABCDA": {}})
    for net in each_stage(town):
        for ends, via in (((point, town["A"]), []), ((town["A"], point), []), ((town["A"], town["B"]), [point])):
            with pytest.raises(halfway.OffMapError, match=words):
                net.route(*ends, via=via)
        with pytest.raises(halfway.OffMapError, match=words):
            net.isochrones(point)
        origins = [point, town["A"]]
        for frame in (net.route_many(origins, [town["B"]] * 2), net.matrix(origins, [town["B"]]).to_frame()):
            assert list(frame.status) == ["off_map", "ok"]
            assert list(frame.distance_m.isna()) == list(frame.duration_s.isna()) == [True, False]
            assert frame.message.astype(str).str.contains(words.replace("(", "(?:"))[0]


def test_the_limit_of_snapping_is_the_users_to_set():
    town = draw(BLOCK, {"ABCDA": {}})
    near, far = (moved(town["1"], north=metres) for metres in (499, 501))
    assert town.load().route(near, town["B"]).origin.snap_m == about(499)
    with pytest.raises(halfway.OffMapError, match="within 500 m"):
        town.load().route(far, town["B"])
    assert agreed_route(town, far, "B", max_snap_m=600).origin.snap_m == about(501)


def tangle(rng, origin):
    """Return a town of 40 crooked streets that all start at the first point, and its segments."""
    points = [moved(origin, north=north, east=east) for north, east in rng.uniform(-1500, 1500, (241, 2))]
    points = np.round(points, 7)
    ways = np.column_stack([np.zeros(40, int), np.arange(1, 241).reshape(40, 6)])
    xml = [f'<node id="{row + 1}" lat="{lat:.7f}" lon="{lon:.7f}"/>' for row, (lat, lon) in enumerate(points)]
    for number, way in enumerate(ways, 1):
        nodes = "".join(f'<nd ref="{row + 1}"/>' for row in way)
        xml.append(f'<way id="{number}">{nodes}<tag k="highway" v="residential"/></way>')
    return (
        Town({}, f'<osm version="0.6">{"".join(xml)}</osm>'),
        points[ways[:, :-1].ravel()],
        points[ways[:, 1:].ravel()],
    )


def gap_m(point, starts, ends):
    """Return the distance to the nearest of all the segments, on a plane laid at the point."""
    scale = METRES_PER_DEGREE * np.array([1, math.cos(math.radians(point[0]))])
    a, b = (((corners - point + 180) % 360 - 180) * scale for corners in (starts, ends))
    share = np.clip(-(a * (b - a)).sum(axis=1) / ((b - a) ** 2).sum(axis=1), 0, 1)
    return np.hypot(*(a + share[:, None] * (b - a)).T).min()


@pytest.mark.parametrize("origin", FAR_PLACES)
def test_a_point_snaps_to_the_nearest_of_all_segments(origin):
    rng = np.random.default_rng(0)
    town, *segments = tangle(rng, origin)
    points = [moved(origin, north=north, east=east) for north, east in rng.uniform(-2100, 2100, (400, 2))]
    expected = np.array([gap_m(point, *segments) for point in points])
    net = town.load()
    trips = net.route_many(points, [origin] * len(points))
    is_near = expected <= 500
    assert 0 < is_near.sum() < len(points)
    assert list(trips.status) == list(np.where(is_near, "ok", "off_map"))
    assert trips.origin_snap_m[is_near].to_numpy(float) == pytest.approx(expected[is_near], abs=0.06)
    for row in np.flatnonzero(is_near)[:40]:
        start = np.array([net.route(points[row], origin).geometry.coords[0][::-1]])
        assert gap_m(start[0], *segments) < 0.01
        assert gap_m(points[row], start, start + 1e-9) == pytest.approx(expected[row], abs=0.06)


@pytest.mark.parametrize("mode", ["drive", "bike", "walk"])
def test_a_pair_gets_the_same_numbers_alone_in_a_batch_and_in_a_matrix(mode):
    net = halfway.load("sample", mode=mode, cache=False)
    points = np.random.default_rng(0).uniform((60.164, 24.935), (60.179, 24.954), (30, 2))
    matrix = net.matrix(points)
    trips = net.route_many(np.repeat(points, len(points), axis=0), np.tile(points, (len(points), 1)))
    np.testing.assert_equal(trips.distance_m.to_numpy(float), matrix.distance_m.ravel())
    np.testing.assert_equal(trips.duration_s.to_numpy(float), matrix.duration_s.ravel())
    for row, point in enumerate(points):
        route = net.route(point, points[0], solver="dijkstra")
        assert (route.distance_m, route.duration_s) == (matrix.distance_m[row, 0], matrix.duration_s[row, 0])
    # Many homes to one clinic and the reverse are answered by sweeps in opposite directions.
    fresh = halfway.load("sample", mode=mode, cache=False)
    np.testing.assert_equal(fresh.route_many(points, points[:1]).duration_s.to_numpy(float), matrix.duration_s[:, 0])
    np.testing.assert_equal(fresh.route_many(points[:1], points).duration_s.to_numpy(float), matrix.duration_s[0])


@pytest.mark.parametrize("mode", ["drive", "bike", "walk"])
def test_neighbouring_junctions_and_bends_get_the_same_numbers_alone_and_in_a_matrix(mode):
    net = halfway.load("sample", mode=mode, cache=False)
    points = np.array(net.route((60.1703, 24.9502), (60.1719, 24.9368)).geometry.coords)[:25, ::-1]
    alone = [[numbers(route_or_none(net, origin, destination)) for destination in points] for origin in points]
    matrix = net.matrix(points)
    np.testing.assert_equal(np.dstack([matrix.distance_m, matrix.duration_s]), alone)
