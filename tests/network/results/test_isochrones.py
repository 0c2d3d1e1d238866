from itertools import pairwise

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import halfway
from scripts.benchmark.maps import agreement, street_points
from tests.drawing import draw

FOOTWAY = {"highway": "footway"}


def covered(town, area, letters):
    return "".join(letter for letter in letters if area.contains(shapely.Point(town[letter][::-1])))


def area_of(net, places, minutes):
    return net.isochrones(places, minutes).geometry[0]


def minutes_to(net, town, start, end):
    return net.route(town[start], town[end]).duration_s / 60


@pytest.mark.parametrize(("mode", "minutes"), [("drive", [2, 4]), ("bike", [2, 3]), ("walk", [3, 8])])
def test_being_inside_agrees_with_the_routed_time(mode, minutes):
    net = halfway.load("sample", mode=mode)
    points = street_points(net, 3000, np.random.default_rng(0))
    assert np.mean([agreement(net, origin, minutes, points) for origin in points[:5]], axis=0).min() >= 0.95


def test_areas_are_valid_and_nested_whatever_the_order_of_the_times(helsinki):
    areas = helsinki.isochrones((60.1699, 24.9444), [4, 0.5, 2, 60, 2.05, 4])
    assert list(areas.minutes) == [0.5, 2, 2.05, 4, 60]
    assert areas.crs == 4326
    assert areas.is_valid.all()
    assert all(outer.covers(inner) and outer.area > inner.area for inner, outer in pairwise(areas.geometry))


@pytest.mark.parametrize("way", ["AB", "BA"])
@pytest.mark.parametrize("mode", ["walk", "drive"])
def test_a_long_street_is_cut_where_the_time_runs_out(way, mode):
    town = draw("A----1234-----------s-----------5678----------B", {way: {}}, metres=25)
    net = town.load(mode=mode)
    limit = (minutes_to(net, town, "s", "6") + minutes_to(net, town, "s", "7")) / 2
    assert covered(town, area_of(net, town["s"], limit), "A1234s5678B") == "34s56"


def test_a_oneway_is_not_reached_backwards():
    town = draw("A---1---s---2---B", {"AB": {"oneway": "yes"}})
    assert covered(town, area_of(town.load(), town["s"], 10), "A1s2B") == "s2B"


def test_the_far_bank_is_covered_only_once_the_bridge_has_been_crossed():
    town = draw(
        """
        A----------------------------------B
        C----------------------------------D
        """,
        {"ABDC": FOOTWAY},
        metres=25,
    )
    net = town.load(mode="walk")
    before, after = net.isochrones(town["A"], [5, 60]).geometry
    assert covered(town, before, "AC") == "A"
    assert covered(town, after, "AC") == "AC"


@pytest.mark.parametrize("water", [{"waterway": "river"}, {"natural": "coastline"}])
def test_a_far_bank_without_streets_is_not_covered(water):
    picture = """
             n

          A-----B
        R~~~~~~~~~S
             f
        """
    town = draw(picture, {"AB": FOOTWAY, "RS": {"highway": None} | water}, metres=25)
    assert covered(town, area_of(town.load(mode="walk"), town["A"], 10), "nABf") == "nAB"


def test_a_ferry_covers_its_landings_but_not_the_water():
    ferry = {"highway": None, "route": "ferry", "foot": "yes"}
    town = draw("A--B-----w-----C--D", {"AB": FOOTWAY, "BC": ferry, "CD": FOOTWAY})
    assert covered(town, area_of(town.load(mode="walk"), town["A"], 120), "ABwCD") == "ABCD"


def test_a_start_on_an_unconnected_path_reaches_along_it_and_the_street_beside_it():
    picture = """
           a--s-1-2b

        A-------3-4--------------------------------------B
        """
    town = draw(picture, {"ab": FOOTWAY, "AB": FOOTWAY}, metres=25)
    net = town.load(mode="walk")
    assert covered(town, area_of(net, town["s"], 1.5 * minutes_to(net, town, "s", "1")), "s12A34") == "s13"


BLOCK = """
    A-------B
    |       |
    |       |
    |       |
    |   x   |
    |   |   |
    |   y   |
    |       |
    C-------D
    """


def test_the_inside_of_a_block_is_filled():
    town = draw(BLOCK, {"ABDCA": FOOTWAY})
    assert covered(town, area_of(town.load(mode="walk"), town["A"], 30), "xy") == "xy"


def test_a_street_inside_that_is_not_reached_in_time_is_a_hole():
    town = draw(BLOCK, {"ABDCA": FOOTWAY, "Dyx": FOOTWAY})
    net = town.load(mode="walk")
    area = area_of(net, town["A"], minutes_to(net, town, "A", "D") + 0.3)
    assert covered(town, area, "ABCDxy") == "ABCD"


@pytest.mark.parametrize("gap", [8, 2000])
def test_several_places_reach_what_any_of_them_reaches_however_far_apart(gap):
    town = draw("A12" + "-" * gap + "34B", {"AB": FOOTWAY}, metres=20)
    net = town.load(mode="walk")
    area = area_of(net, [town["A"], town["B"]], 1.5 * minutes_to(net, town, "A", "1"))
    assert covered(town, area, "A1234B") == "A14B"


@pytest.mark.parametrize("origin", [(-16.8, 179.998), (78.2, 15.6)])
def test_an_area_is_right_across_longitude_180_and_near_the_pole(origin):
    town = draw("A--1----2-3--B", {"AB": FOOTWAY}, origin=origin)
    net = town.load(mode="walk")
    area = area_of(net, town["A"], 1.1 * minutes_to(net, town, "A", "2"))
    assert area.is_valid
    assert covered(town, area, "A123B") == "A12"
    assert -180 <= area.bounds[0] <= area.bounds[2] <= 180


def test_an_instant_still_has_an_area(helsinki):
    assert area_of(helsinki, (60.1699, 24.9444), 1e-9).area > 0


def test_places_may_come_in_any_form(helsinki):
    pairs = [(60.1699, 24.9444), (60.1660, 24.9500)]
    layer = geopandas.GeoSeries(shapely.points(np.fliplr(pairs)), crs=4326).to_crs(3067)
    expected = area_of(helsinki, pairs, 1)
    texts = pd.Series([f"{lat},{lon}" for lat, lon in pairs])
    for places in (np.array(pairs), iter(pairs), texts, layer, layer.to_frame("geometry")):
        assert area_of(helsinki, places, np.array([1])).symmetric_difference(expected).area < expected.area / 100


@pytest.mark.parametrize("minutes", [0, -5, np.nan, np.inf, "5", None, True, [], [5, "ten"], range(1, 200)])
def test_unusable_times_are_refused(helsinki, minutes):
    with pytest.raises(halfway.InputError, match="such as 5, 10 and 15"):
        helsinki.isochrones((60.1699, 24.9444), minutes)


@pytest.mark.parametrize(
    ("places", "error"),
    [
        ([], halfway.InputError),
        (pd.DataFrame({"lat": [60.17], "lon": [24.94]}), halfway.InputError),
        ([(60.17, 24.94), (24.94, 60.17)], halfway.OffMapError),
        ("Nowhere Lane 1", halfway.AddressNotFoundError),
    ],
)
def test_unusable_places_are_refused(helsinki, places, error):
    with pytest.raises(error):
        helsinki.isochrones(places, 5)


@pytest.mark.parametrize("at", ["2", "B"])
def test_an_inbound_area_lies_up_a_one_way_street(at):
    town = draw("A---------1---2B---3---------C", {"AB": {"oneway": "yes"}, "BC": {"oneway": "yes"}}, metres=100)
    net = town.load()
    minutes = net.route(town["1"], town[at]).duration_s / 60
    (area,) = net.isochrones(town[at], minutes, inbound=True).geometry
    metres_a_degree = 100 / (town["B"][1] - town["2"][1])
    assert abs(area.bounds[0] - town["1"][1]) * metres_a_degree < 80
    assert abs(area.bounds[2] - town[at][1]) * metres_a_degree < 80


def test_an_inbound_area_holds_the_junctions_that_the_matrix_brings_in_time(helsinki):
    streets = helsinki._engine.extract.streets
    lat, lon = streets.lat_lon(streets.first_point[:-1][helsinki._engine.router.roads.snap_index.grade == 0])
    duration_s = helsinki.matrix(np.column_stack([lat, lon]), "Kiasma").duration_s[:, 0]
    (area,) = helsinki.isochrones("Kiasma", 3, inbound=True).geometry
    is_inside = shapely.contains_xy(area, lon, lat)
    assert is_inside[duration_s < 170].mean() > 0.97
    assert is_inside[duration_s > 220].mean() < 0.1
