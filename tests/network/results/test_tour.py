from itertools import permutations

import geopandas
import numpy as np
import pandas as pd
import pytest

import halfway
from tests.drawing import draw

STOPS = ["Kiasma", "Kauppatori", (60.1707, 24.9414), "Unioninkatu 36", "Bulevardi 7", (60.1716, 24.9532)]
DEPOT, HOME = (60.1662, 24.9394), (60.1695, 24.9523)


@pytest.mark.parametrize("weight", ["time", "length"])
@pytest.mark.parametrize(
    ("options", "first", "last"),
    [
        ({}, 0, 0),
        ({"round_trip": False}, 0, None),
        ({"start": DEPOT}, 6, 6),
        ({"start": DEPOT, "round_trip": False}, 6, None),
        ({"end": HOME}, 0, 7),
        ({"start": DEPOT, "end": HOME, "round_trip": False}, 6, 7),
        ({"start": STOPS[2], "end": STOPS[1]}, 2, 1),
    ],
)
def test_a_tour_is_the_best_of_all_orders(helsinki, weight, options, first, last):
    net = helsinki if weight == "time" else halfway.load("sample", weight=weight)
    measure, places = "duration_s" if weight == "time" else "distance_m", [*STOPS, DEPOT, HOME]
    cost = getattr(net.matrix(places), measure)

    def along(order):
        return [first, *(stop for stop in order if stop not in (first, last)), *([] if last is None else [last])]

    tour = net.tour(STOPS, **options)
    best = min(cost[rows[:-1], rows[1:]].sum() for rows in map(along, permutations(range(6))))
    assert isinstance(tour, halfway.Route)
    assert getattr(tour, measure) == pytest.approx(best)
    assert sorted(tour.order) == list(range(6))
    labels = [net.geocode(places[row]).label for row in along(tour.order)]
    assert [place.label for place in (tour.origin, *tour.via, tour.destination)] == labels


def test_frames_and_layers_are_stops_too(helsinki):
    frame = pd.DataFrame([DEPOT, STOPS[5], HOME, STOPS[2]], columns=["lat", "lon"], index=list("wxyz"))
    layer = geopandas.GeoSeries.from_xy(frame.lon, frame.lat, crs=4326).to_crs(3067)
    orders = [helsinki.tour(stops).order for stops in (frame.to_numpy(), frame, layer)]
    assert orders[0] == orders[1] == orders[2]
    by_address = helsinki.tour(pd.DataFrame({"address": ["Bulevardi 7", "Kiasma"]}))
    assert by_address.origin == helsinki.route("Bulevardi 7", "Kiasma").origin
    with pytest.raises(halfway.AddressNotFoundError, match=r"stops\[1\]"):
        helsinki.tour(pd.DataFrame({"address": ["Kiasma", "Qqqqzzz 5"]}))


@pytest.mark.parametrize("round_trip", [True, False])
def test_one_stop_is_a_tour_of_no_length(helsinki, round_trip):
    tour = helsinki.tour(["Kiasma"], round_trip=round_trip)
    assert (tour.order, tour.distance_m) == ([0], 0)


@pytest.mark.parametrize("stops", [[], None, {"Kiasma"}, [DEPOT] * 2001])
def test_unusable_stops_are_refused(helsinki, stops):
    with pytest.raises(halfway.InputError, match="stops"):
        helsinki.tour(stops)


def test_stops_that_cannot_be_reached_are_named():
    town = draw("A-1-B-2-C      D-3-E-4-F", {"ABC": {}, "DEF": {}}, metres=400)
    net = town.load()
    with pytest.raises(halfway.NoRouteError, match=r"take in stops\[1\] \(50,[\d.]+\), stops\[3\] \(50,[\d.]+\):"):
        net.tour([town[stop] for stop in "1324"])
    with pytest.raises(halfway.NoRouteError, match="No route from"):
        net.tour([town["1"], town["2"]], end=town["3"])


def test_a_one_way_street_is_toured_along_it_but_not_back():
    town = draw("A-1-2-3-4-B", {"AB": {"oneway": "yes"}})
    net, stops = town.load(), [town[stop] for stop in "1423"]
    assert net.tour(stops, round_trip=False).order == [0, 2, 3, 1]
    with pytest.raises(halfway.NoRouteError, match=r"stops\[1\].*stops\[2\].*stops\[3\]"):
        net.tour(stops)


def test_of_two_branches_with_no_way_back_the_one_with_fewer_stops_is_named():
    town = draw(
        """
        A-1-B-2-3-C
            4
            D
        """,
        {"AB": {"oneway": "yes"}, "BC": {"oneway": "yes"}, "BD": {"oneway": "yes"}},
    )
    with pytest.raises(halfway.NoRouteError, match=r"take in stops\[1\] \([\d.,]+\):"):
        town.load().tour([town[stop] for stop in "1432"], round_trip=False)


def test_a_stop_on_a_detached_car_park_is_visited_from_the_street():
    town = draw(
        """
        A-1---2---3-B

             C4D
        """,
        {"AB": {}, "CD": {"highway": "service"}},
    )
    tour = town.load().tour([town[stop] for stop in "134"], round_trip=False)
    assert tour.order == [0, 2, 1]
    assert tour.via[0].snap_m == pytest.approx(100, abs=1)
    np.testing.assert_allclose(tour.distance_m, 400, atol=1)
