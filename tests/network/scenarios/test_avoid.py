import pytest

from halfway import InputError
from tests.drawing import draw
from tests.network.scenarios.towns import DIRECT, ROUND, path, river_town


@pytest.mark.parametrize(
    ("kind", "tags", "mode"),
    [
        ("toll", {"toll": "yes"}, "drive"),
        ("toll", {"toll:hgv": "yes"}, "truck"),
        ("motorway", {"highway": "motorway_link", "oneway": "no"}, "drive"),
        ("unpaved", {"surface": "gravel"}, "bike"),
        ("unpaved", {"highway": "track"}, "walk"),
        ("tunnel", {"tunnel": "yes"}, "drive"),
        ("steps", {"highway": "steps"}, "walk"),
        ("ferry", {"highway": None, "route": "ferry"}, "walk"),
    ],
)
def test_each_kind_is_avoided_where_there_is_another_way_and_noted_where_there_is_none(kind, tags, mode):
    town = river_town(tags)
    net = town.load(mode=mode, weight="length")
    avoiding = net.scenario(avoid=[kind])
    assert (path(town, net), path(town, avoiding)) == (DIRECT, ROUND)
    assert avoiding.route(town["A"], town["D"]).notes == []
    plain, forced = (own.scenario(close="BEFC").route(town["A"], town["D"]) for own in (net, avoiding))
    assert (forced.distance_m, forced.duration_s) == (plain.distance_m, plain.duration_s)
    assert forced.notes[-1].endswith("since there is no other way: BxC.")


@pytest.mark.parametrize("weight", ["time", "length", "hops"])
def test_a_detour_of_a_thousand_kilometres_is_still_another_way(weight):
    town = draw("ABCD" + "\n" * 500 + " EF", {"AB": {}, "BC": {"toll": "yes"}, "CD": {}, "BEFC": {}}, metres=1000)
    assert path(town, town.load(weight=weight).scenario(avoid="toll")) == "ABEFCD"


def test_a_toll_that_cannot_be_avoided_does_not_make_the_next_one_free():
    town = river_town({"toll": "yes"})
    town.xml = town.xml.replace('<tag k="name" v="AB"/>', '<tag k="toll" v="yes"/>')
    assert path(town, town.load().scenario(avoid="toll")) == ROUND


def test_hundreds_of_tunnels_in_a_row_do_not_overflow():
    letters = "".join(chr(0x4E00 + number) for number in range(800))
    ways = {letters[i : i + 2]: {"tunnel": "yes"} if i % 2 else {} for i in range(len(letters) - 1)}
    town = draw(letters, ways)
    route = town.load().scenario(avoid="tunnel").route(town[letters[0]], town[letters[-1]], solver="hierarchy")
    assert route.distance_m == pytest.approx(799 * 50, rel=1e-3)


@pytest.mark.parametrize("solver", ["auto", "paper"])
def test_a_private_road_is_no_way_round_a_toll(solver):
    for detour, expected in (({"access": "private"}, DIRECT), ({}, ROUND)):
        town = river_town({"toll": "yes"}, detour=detour)
        assert path(town, town.load().scenario(avoid="toll"), solver=solver) == expected


def test_an_unknown_kind_lists_the_known_ones():
    with pytest.raises(InputError, match=r"'tolls'.*toll, motorway, ferry"):
        river_town().load().scenario(avoid="ferry, tolls")
