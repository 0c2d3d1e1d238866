import json
import pickle

import geopandas as gpd
import numpy as np
import pytest
import shapely

import halfway
from halfway import InputError
from halfway.cli.app import main
from tests.network.scenarios.towns import DIRECT, ROUND, path, river_town
from tests.store.village import kept_file, village

TOWN = river_town({"toll": "yes"}, {"barrier": "height_restrictor", "maxheight": "2.2"})
CHANGES = [{"close": "BxC"}, {"avoid": "toll"}, {"traffic": {TOWN.ids["BxC"]: 1}}, {"vehicle": {"height_m": 3}}]


@pytest.mark.parametrize("changes", CHANGES, ids=lambda changes: next(iter(changes)))
def test_a_scenario_is_pickled_saved_and_built_on(changes, tmp_path, monkeypatch):
    what_if = TOWN.load().scenario(**changes)
    what_if.save(file := tmp_path / "what-if.halfway")
    copies = [pickle.loads(pickle.dumps(what_if)), halfway.load(file), what_if.scenario(at="2027-03-02 08:15")]
    monkeypatch.setattr("halfway.store.prepared.code_digest", lambda *_: "a later release")
    copies += [halfway.load(file, cache=False), copies[1].scenario(speeds={"residential": 20})]
    assert [path(TOWN, copy) for copy in copies] == [ROUND] * 5
    assert copies[1].geocode("BEFC").label == "BEFC"


def test_closures_add_up_and_the_later_vehicle_wins():
    net = TOWN.load()
    assert set(net.scenario(close="AB").scenario(close="CD").to_gdf().name) == {"BxC", "BEFC"}
    assert path(TOWN, net.scenario(vehicle={"height_m": 3}).scenario(vehicle={"height_m": 2})) == DIRECT
    assert path(TOWN, net.scenario(vehicle={"height_m": 3}).scenario(vehicle={"weight_t": 2})) == ROUND


def test_a_scenario_shares_with_its_base_and_leaves_its_cache_alone(tmp_path, cache_dir):
    net = halfway.load(file := TOWN.write(tmp_path))
    net.prepare()
    before = {entry: entry.read_bytes() for entry in cache_dir.iterdir()}
    what_if = net.scenario(close="BxC")
    what_if.prepare()
    assert {entry: entry.read_bytes() for entry in cache_dir.iterdir()} == before
    assert [path(TOWN, own) for own in (what_if, net, halfway.load(file))] == [ROUND, DIRECT, DIRECT]
    own, base = what_if._engine, net._engine
    assert own.extract.streets is base.extract.streets
    assert own.router.roads.snap_index.tree is base.router.roads.snap_index.tree
    assert own.geocoder() is base.geocoder()


def test_the_command_keeps_each_scenario_apart_in_the_cache(tmp_path, cache_dir, capsys):
    file, ends = str(TOWN.write(tmp_path)), [",".join(map(str, TOWN[letter])) for letter in "AD"]

    def run(*arguments):
        assert main([*arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    assert main(["prepare", file, "--close", "BxC"]) == 0
    assert "Scenario: 0.20 km of road closed." in capsys.readouterr().err
    assert [run("info", file, *flags)["indexed"] for flags in (["--close", "BxC"], ["--close", "CD"], [])] == [1, 0, 0]
    flags = (
        [],
        ["--close", "BxC"],
        ["--avoid", "ferry,toll"],
        ["--vehicle", "height_m=2,5,weight_t=3"],
        ["--mode=truck"],
    )
    assert [round(run("route", file, *ends, *own)["distance_m"]) for own in flags] == [600, 1000, 1000, 1000, 1000]


@pytest.mark.parametrize(
    ("changes", "fact"),
    [
        ({"avoid": "toll"}, "tolls"),
        ({"avoid": "unpaved"}, "surfaces"),
        ({"vehicle": {"height_m": 3}}, "limits of height"),
        ({"at": "2027-03-02 08:15"}, "conditional tags"),
        ({"traffic": {(1, 2): 5}}, "OSM node ids"),
    ],
)
def test_a_source_that_lacks_a_fact_says_which(changes, fact, cache_dir):
    with pytest.raises(InputError, match=f"has no {fact}.*format 1.*Prepare the original map again"):
        halfway.load(kept_file(1)).scenario(**changes)
    with pytest.raises(InputError, match=f"has no {fact}.*OpenStreetMap extract"):
        halfway.load(TOWN.load().to_gdf()).scenario(**changes)


def test_a_plain_layer_is_closed_by_area_but_has_no_ids_names_or_types():
    net = halfway.load(gpd.GeoDataFrame(geometry=TOWN.load().to_gdf().geometry))
    assert path(TOWN, net.scenario(close=shapely.Point(TOWN["x"][::-1]).buffer(1e-4))) == ROUND
    for changes, fact in (({"close": 5}, "way ids"), ({"close": "AB"}, "names"), ({"avoid": "ferry"}, "types of road")):
        with pytest.raises(InputError, match=fact):
            net.scenario(**changes)


def test_a_layer_with_the_columns_has_the_facts():
    streets = TOWN.load().to_gdf()
    streets["toll"], streets["maxheight"] = np.where(streets.name == "BxC", [["yes"], ["3"]], None)
    for changes in [*CHANGES[:3], {"vehicle": {"height_m": 3.5}}]:
        assert path(TOWN, halfway.load(streets).scenario(**changes)) == ROUND


def test_a_file_of_format_1_can_still_be_closed(cache_dir):
    town, net = village(), halfway.load(kept_file(1))
    assert path(town, net, "D", "E") != path(town, net.scenario(close="Short Cut", avoid="ferry"), "D", "E")


def test_scenarios_of_different_sizes_share_their_working_memory():
    small = TOWN.load().scenario(close=["BEFC", "CD"])
    large = small._engine.base
    assert small._engine.router.searcher.workspaces is large.router.searcher.workspaces
    assert [path(TOWN, small, end="C"), path(TOWN, halfway.Network(large)), path(TOWN, small, end="C")] == [
        "ABxC",
        DIRECT,
        "ABxC",
    ]


@pytest.mark.parametrize("changes", CHANGES, ids=lambda changes: next(iter(changes)))
def test_every_kind_of_query_honours_a_scenario(changes):
    what_if, (a, d) = TOWN.load().scenario(**changes), (TOWN[letter] for letter in "AD")
    assert [TOWN.letters(route) for route in what_if.alternatives(a, d)] == [ROUND]
    assert what_if.tour([a, d]).distance_m == pytest.approx(2000, abs=1)
    assert what_if.matrix([a], [d]).distance_m.item() == pytest.approx(1000, abs=1)
    assert not what_if.isochrones(a, 2).geometry[0].contains(shapely.Point(d[::-1]))
    assert TOWN.load().isochrones(a, 2).geometry[0].contains(shapely.Point(d[::-1]))


def test_queries_through_an_avoided_road_that_is_the_only_way():
    forced, (a, d) = TOWN.load().scenario(avoid="toll", close="BEFC"), (TOWN[letter] for letter in "AD")
    assert [TOWN.letters(route) for route in forced.alternatives(a, d)] == [DIRECT]
    assert forced.tour([a, d]).distance_m == pytest.approx(1200, abs=1)
    assert forced.isochrones(a, 2).geometry[0].contains(shapely.Point(d[::-1]))
    assert [TOWN.letters(route) for route in forced.match([TOWN[letter] for letter in DIRECT]).routes] == [DIRECT]
