"""The paper's solver, its repair and the validator on trips between places."""

import json
import pickle

import geopandas
import numpy as np
import pandas as pd
import pytest

import halfway
from halfway.validation.trips.wording import street_wording
from tests.drawing import draw

FAST, SLOW = {"maxspeed": "100", "highway": "primary"}, {"maxspeed": "10"}


def bypassed(**names):
    """From B, the slow lane reaches C in one hop, and the bypass by way of D and E in three but sooner."""
    return draw(
        """
        S-1-A---B-------C---T
                |       |
                D-------E
                |       |
                F       G
        """,
        {
            "SAB": {"name": "West Road"},
            "BC": SLOW | {"name": names.get("lane", "Slow Lane")},
            "BDEC": FAST | {"name": "Bypass"},
            "CT": {"name": "East Road"},
            "DF": {},
            "EG": {},
        },
    )


@pytest.fixture(scope="module", params=["undirected", "directed"])
def by_weight(request):
    undirected = request.param == "undirected"
    return {
        weight: halfway.load("sample", weight=weight, undirected=undirected) for weight in ("time", "length", "hops")
    }


def trips(net, count):
    """Yield pairs at junctions, in the middle of edges, and close together."""
    streets, random = net._engine.extract.streets, np.random.default_rng(0)
    for number in range(count):
        points = random.integers(len(streets.point_y), size=2)
        spots = np.column_stack(streets.lat_lon(points))
        if number % 4 == 0:
            spots[1] = spots[0]
        yield spots + random.normal(0, 5e-5, (2, 2)) * (number % 3 > 0)


def answer(net, origin, destination, solver):
    try:
        route = net.route(origin, destination, solver=solver)
    except halfway.NoRouteError:
        return "no_route"
    except halfway.WrongGraphError:
        return "wrong_graph"
    return {"time": route.duration_s, "length": route.distance_m}


@pytest.mark.parametrize("weight", ["time", "length", "hops"])
def test_levels_finds_the_route_of_the_default_solver_ties_included(by_weight, weight):
    net = by_weight[weight]
    for trip in trips(net, 40):
        assert answer(net, *trip, "levels") == answer(net, *trip, "auto")


@pytest.mark.parametrize("weight", ["time", "length"])
def test_a_verdict_tells_what_the_solvers_do(by_weight, weight):
    net = by_weight[weight]
    for trip in trips(net, 20):
        verdict, exact, paper = net.validate(*trip), answer(net, *trip, "auto"), answer(net, *trip, "paper")
        assert verdict.exact_cost == (None if exact == "no_route" else pytest.approx(exact[weight]))
        assert verdict.paper_cost == (None if isinstance(paper, str) else pytest.approx(paper[weight]))


def test_the_paper_is_always_right_by_hops(by_weight):
    net = by_weight["hops"]
    for trip in trips(net, 30):
        verdict = net.validate(*trip)
        assert verdict.premise_holds
        assert verdict.outcome == ("no_route" if answer(net, *trip, "auto") == "no_route" else "correct")
        assert answer(net, *trip, "paper") != "wrong_graph"


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_by_hops_the_paper_may_end_on_a_private_road_but_takes_no_short_cut_through_it(mode):
    town = draw(
        """
        S-A--1--B-T
          |     |
          C-D-E-F
            | |
            G H
        """,
        {"SA": {}, "AB": {"access": "private"}, "BT": {}, "ACDEFB": {}, "DG": {}, "EH": {}},
    )
    net = town.load(weight="hops", mode=mode)
    assert town.letters(net.route(town["S"], town["T"], solver="paper")) == "SACDEFBT"
    assert town.letters(net.route(town["S"], town["1"], solver="paper")) == "SA1"
    assert town.letters(net.route(town["1"], town["T"], solver="paper")) == "1BT"


def test_a_stop_is_told_in_streets_and_still_carries_its_paths():
    town = draw(
        """
        T-A-S---B-------C
                |       |
                D-------E
                |
                F
        """,
        {"TA": {}, "AS": {}, "SB": {}, "BC": SLOW | {"name": "Slow Lane"}, "BDEC": FAST | {"name": "Bypass"}, "DF": {}},
    )
    with pytest.raises(halfway.WrongGraphError) as caught:
        town.load(undirected=True).route(town["T"], town["S"], via=[town["A"]], solver="paper")
    stop = pickle.loads(pickle.dumps(caught.value))
    text = " ".join(str(stop).split())
    assert "finished with the junction of Slow Lane and Bypass" in text
    assert (
        f"First: 3 hops, {stop.finished.cost // 60:.0f} min {stop.finished.cost % 60:.0f} s, along AS, SB, Slow" in text
    )
    assert "Then: 4 hops" in text
    assert stop.cheaper.cost < stop.finished.cost


@pytest.mark.parametrize(
    ("costs", "words"),
    [
        ((59.7, 30.2), ["1 min 0 s", "30 s"]),
        ((61.34, 61.26), ["1 min 1.34 s", "1 min 1.26 s"]),
        ((5.001, 5.0), ["5.001 s", "5.000 s"]),
    ],
)
def test_costs_that_differ_never_read_the_same(costs, words):
    town = bypassed()
    verdict = town.load().validate(town["S"], town["T"])
    compared = [tuple(halfway.Path([], cost) for cost in costs)]
    wording = street_wording(verdict._extract.streets, verdict._with_snaps, [], compared)
    assert list(map(wording.cost, costs)) == words


def test_the_witness_runs_along_the_streets_that_it_names():
    town = bypassed()
    verdict = town.load(undirected=True).validate(town["1"], town["T"])
    assert isinstance(verdict, halfway.Verdict)
    told = json.loads(json.dumps(verdict.to_dict(), allow_nan=False))

    def letters(path):
        spots = {(round(lon, 5), round(lat, 5)): letter for letter, (lat, lon) in town.points.items()}
        return "".join(spots[round(lon, 5), round(lat, 5)] for lon, lat in path["geometry"]["coordinates"])

    assert letters(told["exact_path"]) == "1ABDECT"
    assert (letters(told["witness"]["fewest_hops"]), letters(told["witness"]["cheaper"])) == ("1ABC", "1ABDEC")
    assert told["origin"]["snap_m"] == pytest.approx(0, abs=0.1)
    assert "along West Road, Slow Lane" in " ".join(str(verdict).split())


def test_it_saves_by_suffix(tmp_path):
    town = bypassed()
    verdict = town.load(undirected=True).validate(town["S"], town["T"])
    for name in ("v.csv", "v.geojson"):
        verdict.save(tmp_path / name)
    row = pd.read_csv(tmp_path / "v.csv").iloc[0]
    assert (row.origin, row.outcome, row.exact_cost) == (verdict.origin.label, verdict.outcome, verdict.exact_cost)
    paths = geopandas.read_file(tmp_path / "v.geojson").set_index("path")
    assert paths.cost["cheaper"] == verdict.witness.cheaper.cost
    assert paths.geometry["exact_path"].length > paths.geometry["fewest_hops"].length
    with pytest.raises(halfway.InputError, match=r"\.html"):
        verdict.save(tmp_path / "v.gpx")


def test_two_islands_are_a_verdict_and_no_error(tmp_path):
    town = draw("A-B-C" + " " * 30 + "D-E-F", {"ABC": {}, "DEF": {}})
    verdict = town.load().validate(town["A"], town["F"])
    assert (verdict.outcome, verdict.exact_cost) == ("no_route", None)
    verdict.save(tmp_path / "v.geojson")
    assert json.loads((tmp_path / "v.geojson").read_text("utf-8"))["features"] == []
    assert "There is no route" in verdict._repr_html_()
