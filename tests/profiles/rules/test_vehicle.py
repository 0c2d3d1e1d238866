import pytest

from halfway import InputError, NoRouteError
from halfway.profiles.rules.vehicle import quantity
from tests.drawing import draw, restriction
from tests.network.scenarios.towns import DIRECT, ROUND, path, river_town


@pytest.mark.parametrize(
    ("texts", "metres"),
    [
        (["3.5", "3,5", "3.5 m", "3.5m", "350 cm", "3m50", "3 m 50 cm", "0.0035 km"], 3.5),
        (["12'6\"", "12' 6\"", "12'6", "12'6''", "12 ft 6 in", "12.5 ft", "12′6″", '150"', "12'-6\""], 3.81),
        (["none", "default", "0", "", "3.5 t", "-3", "3 4", "1.2.3"], None),
    ],
)
def test_lengths_in_every_unit(texts, metres):
    assert [quantity(text, "height_m") for text in texts] == [pytest.approx(metres)] * len(texts)


@pytest.mark.parametrize(
    ("text", "tonnes"),
    [("7.5", 7.5), ("7,5 t", 7.5), ("7500 kg", 7.5), ("10 st", 9.072), ("10 lt", 10.16), ("10,000 lbs", 4.536)],
)
def test_weights_in_every_unit(text, tonnes):
    assert quantity(text, "weight_t") == pytest.approx(tonnes, abs=1e-3)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        *(({"hgv": "no"}, ROUND), ({"hgv": "destination"}, ROUND), ({"motor_vehicle": "no", "hgv": "yes"}, DIRECT)),
        *(({"maxheight": "3.9"}, ROUND), ({"maxheight": "4"}, DIRECT), ({"maxheight": "default"}, DIRECT)),
        *(({"maxheight:physical": "12'"}, ROUND), ({"maxheight:lanes": "3|4.5"}, DIRECT)),
        *(({"maxwidth": "2.2"}, ROUND), ({"maxlength": "30 ft"}, ROUND), ({"maxweightrating:hgv": "7.5"}, ROUND)),
        *(({"maxweight:forward": "12"}, ROUND), ({"maxweight:backward": "12"}, DIRECT), ({"oneway:hgv": "-1"}, ROUND)),
        *(({"maxweight": "12", "maxweight:hgv": "none"}, DIRECT), ({"hgv:conditional": "no @ (weight>12)"}, ROUND)),
        *(({"maxspeed:hgv": "5"}, ROUND), ({"maxspeed:conditional": "5 @ (weight > 7.5 t)"}, ROUND)),
    ],
)
def test_the_rules_of_a_way_for_a_truck(tags, expected):
    town = river_town(tags)
    assert town.path("A", "D", mode="truck") == expected
    assert town.path("A", "D") == (ROUND if "motor_vehicle" in tags else DIRECT)


def test_a_smaller_truck_passes_and_a_van_is_stopped():
    for town in (
        river_town({"maxheight": "2.5"}),
        river_town(node={"barrier": "height_restrictor", "maxheight": "2.5"}),
    ):
        assert path(town, town.load(mode="truck")) == ROUND
        assert path(town, town.load(mode="truck").scenario(vehicle={"height_m": 2.5})) == DIRECT
        assert path(town, town.load().scenario(vehicle={"height_m": 2.6})) == ROUND


def test_a_barrier_stops_a_vehicle_at_its_very_spot():
    town = draw("A-y-x---B", {"AyxB": {}}, nodes={"x": {"barrier": "lift_gate", "maxweight": "3.5"}})
    net = town.load(mode="truck")
    assert net.route(town["A"], town["y"]).distance_m == pytest.approx(100, abs=0.1)
    with pytest.raises(NoRouteError):
        net.route(town["A"], town["B"])


def test_a_limit_that_exempts_local_traffic_is_no_short_cut_but_can_be_entered():
    town = river_town({"maxweight": "7.5", "maxweight:conditional": "none @ destination"})
    assert (town.path("A", "D", mode="truck"), town.path("A", "x", mode="truck")) == (ROUND, "ABx")


def test_a_truck_has_its_own_speeds_and_turn_restrictions():
    town = river_town({"highway": "motorway"})
    assert town.route("B", "C", mode="truck").duration_s == pytest.approx(200 / (80 / 3.6), abs=0.01)
    for tags, paths in (({"type": "restriction:hgv"}, [ROUND, DIRECT]), ({"except": "hgv"}, [DIRECT, ROUND])):
        town = river_town(relations=[restriction("no_straight_on", "AB", "B", to="BxC", **tags)])
        assert [town.path("A", "D", mode=mode) for mode in ("truck", "drive")] == paths


def test_a_limit_that_cannot_be_read_is_counted():
    net = river_town({"maxheight": "3 cubits"}).load().scenario(vehicle="height_m=3")
    assert '1 limit cannot be read, and is not applied: "maxheight=3 cubits"' in repr(net)


@pytest.mark.parametrize(
    ("mode", "vehicle", "message"),
    [
        ("drive", {"height": 3}, "height_m, width_m"),
        ("drive", {"weight_t": 7500}, "tonnes from"),
        ("drive", {"height_m": float("nan")}, "metres from"),
        ("drive", 3.8, "mapping"),
        ("walk", {"height_m": 2}, "drive or truck"),
    ],
)
def test_a_bad_vehicle_is_refused(mode, vehicle, message):
    with pytest.raises(InputError, match=message):
        river_town().load(mode=mode).scenario(vehicle=vehicle)
