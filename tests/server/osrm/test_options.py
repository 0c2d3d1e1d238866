"""Each option of OSRM's API, on drawn maps."""

import numpy as np
import pytest

from tests.drawing import draw, restriction
from tests.server.osrm.asking import serving_town

PICTURE = """
      1
    A---B---C---D   Y-Z
    | 2 |   |   |
    E---F   |   G~~~~~H
        |   |
        I---J
"""
WAYS = {
    "AB": {"name": 'Mill "Road" \\ 100%b <i>'},
    "BC": {"toll": "yes", "ref": "B 1"},
    "CD": {},
    "AE": {},
    "EF": {},
    "BF": {},
    "FIJC": {},
    "DG": {},
    "GH": {"highway": None, "route": "ferry", "motor_vehicle": "yes", "foot": "yes"},
    "YZ": {},
}
TOWN = draw(PICTURE, WAYS, relations=[restriction("no_right_turn", "AB", "B", to="BF")], metres=30)
FAR = (50.02, 8.0)


@pytest.fixture(scope="module")
def town():
    with serving_town(TOWN, "drive", "walk", max_snap_m=50) as client:
        yield client


def between(*letters):
    return tuple(np.mean([TOWN[letter] for letter in letters], axis=0))


def test_profiles_go_by_their_usual_names(town):
    modes = {
        name: town.route("AB", "steps=true", profile=name)["legs"][0]["steps"][0]["mode"] for name in ("car", "foot")
    }
    assert modes == {"car": "driving", "foot": "walking"}
    code, message = town.refusal("route", "AB", profile="cycling")
    assert code == "InvalidValue"
    assert "--mode bike" in message


def test_steps_describe_their_roads_and_junctions(town):
    (leg,) = town.route("1H", "steps=true")["legs"]
    depart, toll, *_, ferry, arrive = leg["steps"]
    assert (depart["name"], depart["driving_side"]) == (WAYS["AB"]["name"], "right")
    assert {key: depart["maneuver"][key] for key in ("type", "modifier", "bearing_before", "bearing_after")} == {
        "type": "depart",
        "modifier": "left",
        "bearing_before": 0,
        "bearing_after": 90,
    }
    (junction,) = toll["intersections"]
    assert town.letter(junction.pop("location")) == "B"
    assert junction == {
        "bearings": [90, 180, 270],
        "entry": [True, False, False],
        "in": 2,
        "out": 0,
        "classes": ["toll"],
    }
    assert (toll["name"], toll["ref"]) == ("BC", "B 1")
    assert (ferry["mode"], ferry["intersections"][0]["classes"]) == ("ferry", ["ferry"])
    assert (arrive["maneuver"]["bearing_before"], arrive["intersections"][0]["bearings"]) == (90, [270])
    assert leg["summary"].endswith(", GH")


def test_an_exit_has_its_signs_and_a_roundabout_its_number():
    link = {"highway": "motorway_link", "oneway": "yes", "name": None, "destination": "Bonn", "destination:ref": "B 9"}
    ways = {"ABC": {"highway": "motorway"}, "BDE": link, "EFGHE": {"junction": "roundabout"}, "FK": {}, "GL": {}}
    picture = "A-----B---------C\n           D\n               E\n              F H\n             K G\n               L"
    exit_7 = {"B": {"highway": "motorway_junction", "ref": "7"}}
    with serving_town(draw(picture, ways, nodes=exit_7)) as town:
        _, ramp, roundabout, _ = town.route("AL", "steps=true")["legs"][0]["steps"]
    assert (ramp["maneuver"]["type"], ramp["destinations"], ramp["exits"]) == ("off ramp", "B 9: Bonn", "7")
    assert (ramp["maneuver"]["bearing_before"], ramp["maneuver"]["bearing_after"]) == (90, 101)
    assert (roundabout["maneuver"]["type"], roundabout["maneuver"]["exit"]) == ("roundabout", 2)


def test_a_route_of_no_length_departs_and_arrives(town):
    route = town.route("11", "steps=true&annotations=true")
    assert [step["maneuver"]["type"] for step in route["legs"][0]["steps"]] == ["depart", "arrive"]
    assert (route["distance"], len(route["geometry"]["coordinates"])) == (0, 2)
    assert route["legs"][0]["annotation"]["nodes"] == [TOWN.ids["A"], TOWN.ids["B"]]


def test_bearings_choose_the_direction_and_the_road(town):
    assert town.path("1C") == "BC"
    assert town.path("1C", "bearings=270,20;") == "AEFBC"
    assert town.path("C1", "bearings=;90,20") == "CBFEA"
    assert town.ask("nearest", "1", "bearings=0,20&radiuses=100")["waypoints"][0]["name"] in ("AE", "BF")
    assert town.refusal("route", "1C", "bearings=45,10;")[0] == "NoSegment"
    table = town.ask("table", "1C", "bearings=270,20;")
    assert table["durations"][0][1] == town.route("1C", "bearings=270,20;")["duration"]


@pytest.mark.parametrize(("bearing", "path", "metres"), [(180, "AB", 150), (0, "ADC", 250)])
def test_a_bearing_chooses_the_way_round_a_loop_from_its_junction(bearing, path, metres):
    loop, query = draw("A-B\n  1\nD-C", {"ABCDA": {}}), f"bearings=;{bearing},10"
    with serving_town(loop) as town:
        assert town.path("A1", query) == path
        assert town.route("A1", query)["distance"] == pytest.approx(metres, abs=0.1)
        assert town.route("A1", query)["duration"] == town.ask("table", "A1", query)["durations"][0][1]


def test_repeated_lists_are_joined_and_otherwise_the_last_value_counts(town):
    assert town.path("AD", "exclude=toll&exclude=ferry") == "AEFIJCD"
    assert town.ask("table", "AD", "annotations=duration&annotations=distance").keys() >= {"durations", "distances"}
    (leg,) = town.route("AD", "steps=true&steps=false&annotations=false&annotations=nodes&annotations=speed")["legs"]
    assert (leg["steps"], list(leg["annotation"])) == ([], ["nodes", "speed"])


@pytest.mark.parametrize(("origin", "curb", "opposite"), [((50.0, 8.0), "CB", "CBFEA"), ((51.5, -0.1), "CBFEA", "CB")])
def test_approaches_put_the_place_on_the_side_that_traffic_keeps_to(origin, curb, opposite):
    with serving_town(draw(PICTURE, WAYS, metres=30, origin=origin)) as town:
        assert town.path("C1", "approaches=;curb") == curb
        assert town.path("C1", "approaches=unrestricted;opposite") == opposite


def test_radiuses_replace_the_limit_for_snapping(town):
    code, message = town.refusal("route", ["A", FAR])
    assert (code, message[:51]) == ("NoSegment", "Could not find a matching segment for coordinate 1:")
    assert town.ask("route", ["A", FAR], "radiuses=;unlimited")["waypoints"][1]["distance"] > 2000
    assert town.refusal("table", "1A", "radiuses=29;")[0] == "NoSegment"
    assert town.ask("table", "1A", "radiuses=31;0")["sources"][0]["distance"] == pytest.approx(30, abs=0.1)
    assert "Did you mean 8,49.9997302?" in town.refusal("route", ["A", TOWN["A"][::-1]])[1]


def test_excluded_roads_are_never_used(town):
    assert town.path("AD") == "ABCD"
    assert town.path("AD", "exclude=toll,motorway") == "AEFIJCD"
    avoiding = TOWN.load().scenario(avoid=["toll"]).route(TOWN["A"], TOWN["D"])
    assert town.route("AD", "exclude=toll")["duration"] == avoiding.duration_s
    assert town.refusal("route", "AH", "exclude=ferry")[0] == "NoSegment"
    assert town.ask("nearest", [between("B", "B", "C")], "exclude=toll")["waypoints"][0]["name"] != "BC"
    with serving_town(draw("A-B-C-D", {"AB": {}, "BC": {"toll": "yes"}, "CD": {}}, metres=500)) as split:
        assert split.refusal("route", "AD", "exclude=toll")[0] == "NoRoute"
        assert split.ask("table", "AD", "exclude=toll")["durations"] == [[0, None], [None, 0]]


def test_continue_straight_forbids_turning_round_at_a_stop(town):
    assert town.path("C1C") == town.path("C1C", "continue_straight=false") == "CBBC"
    assert town.path("C1C", "continue_straight=true") in ("CBAEFBC", "CBFEABC")
    assert town.path("CAAC", "continue_straight=true") in ("CBAEFBC", "CBFEABC")
    assert town.path("ABC", "continue_straight=true") == "ABC"


def test_waypoints_join_legs(town):
    places = ["A", between("B", "C"), "D", "G"]
    whole, route = town.route("AG", "steps=true"), town.route(places, "steps=true&waypoints=0;3")
    assert len(route["legs"]) == 1
    assert [step["name"] for step in route["legs"][0]["steps"]] == [step["name"] for step in whole["legs"][0]["steps"]]
    assert route["geometry"] == whole["geometry"]
    (leg,) = town.route("C1C", "steps=true&annotations=nodes&waypoints=0;2")["legs"]
    assert "uturn" in [step["maneuver"].get("modifier") for step in leg["steps"]]


def test_alternatives_are_the_librarys():
    drawn = draw(
        "  B-------C\nS-A       D-T\n  E-------F", {"SA": {}, "ABCD": {}, "AEFD": {"maxspeed": "28"}, "DT": {}}
    )
    expected = [route.duration_s for route in drawn.load().alternatives(drawn["S"], drawn["T"])]
    with serving_town(drawn) as town:
        assert [route["duration"] for route in town.ask("route", "ST", "alternatives=true")["routes"]] == expected
        assert len(expected) == 2
        assert len(town.ask("route", "ST", "alternatives=0")["routes"]) == 1


def test_a_table_marks_or_estimates_what_has_no_route(town):
    plain = town.ask("table", "A1Z", "sources=1&destinations=2;0&skip_waypoints=true")
    assert plain == {"code": "Ok", "durations": [[None, town.route("1A")["duration"]]]}
    query = "sources=1&destinations=2;0&fallback_speed=10&scale_factor=2&annotations=distance,duration"
    table, snapped = (town.ask("table", "A1Z", f"{query}&fallback_coordinate={at}") for at in ("input", "snapped"))
    assert table["fallback_speed_cells"] == [[0, 0]]
    assert (table["distances"][0][0], snapped["distances"][0][0]) == pytest.approx((np.hypot(480, 30), 480), abs=0.2)
    assert table["durations"][0] == pytest.approx(
        [table["distances"][0][0] / 5, 2 * plain["durations"][0][1]], abs=0.01
    )


def test_snapping_any_takes_a_small_component():
    drawn = draw("A----------B\n     x\n    C-D\n", {"AB": {}, "CD": {}}, metres=20)
    near_cd = np.mean([drawn["x"], drawn["C"], drawn["D"]], axis=0)
    with serving_town(drawn) as town:
        assert town.ask("route", ["A", near_cd])["waypoints"][1]["name"] == "AB"
        assert town.refusal("route", ["A", near_cd], "snapping=any")[0] == "NoRoute"


def test_nearest_lists_segments_by_distance(town):
    first, *others = town.ask("nearest", "1", "number=3&radiuses=100&generate_hints=false")["waypoints"]
    assert first.keys() == {"location", "name", "distance", "nodes"}
    assert first["nodes"] == [TOWN.ids["A"], TOWN.ids["B"]]
    assert [one["distance"] for one in (first, *others)] == pytest.approx([30, 67.08, 67.08], abs=0.05)
    found, failed = town.ask("nearest", ["1", FAR])["waypoints"]
    assert (found[0]["hint"], failed["code"]) == ("", "NoSegment")


@pytest.mark.parametrize(
    ("query", "orders", "leg_count"),
    [
        ("roundtrip=false&source=first", [[0, 2, 1]], 2),
        ("roundtrip=false&destination=last", [[0, 1, 2], [1, 0, 2]], 2),
        ("source=first&destination=last", [[0, 1, 2]], 3),
        ("destination=last", [[1, 2, 0], [2, 1, 0]], 3),
    ],
)
def test_a_trip_keeps_its_ends(town, query, orders, leg_count):
    reply = town.ask("trip", "AGC", query)
    assert [waypoint["waypoint_index"] for waypoint in reply["waypoints"]] in orders
    assert len(reply["trips"][0]["legs"]) == leg_count


def test_a_trip_names_what_it_cannot_reach(town):
    code, message = town.refusal("trip", "ABZ")
    assert code == "NoTrips"
    assert ": 2." in message


def test_a_match_splits_at_pauses_and_leaves_out_strays(town):
    trace = ["A", between("A", "B"), "B", FAR, between("B", "C"), "C", between("C", "D"), "D"]
    times = "timestamps=0;8;16;20;24;3000;3008;3016"
    split, whole = town.ask("match", trace, times), town.ask("match", trace, f"{times}&gaps=ignore&waypoints=0;2;7")
    assert [point and point["matchings_index"] for point in split["tracepoints"]] == [0, 0, 0, None, 0, 1, 1, 1]
    assert [point and point["waypoint_index"] for point in whole["tracepoints"]] == [0, None, 1, *[None] * 4, 2]
    assert [leg["distance"] for leg in whole["matchings"][0]["legs"]] == pytest.approx([120, 240], abs=0.1)
    assert [point["alternatives_count"] for point in whole["tracepoints"][1:3]] == [0, 2]
    assert town.refusal("match", trace, f"{times}&waypoints=0;7")[0] == "NoMatch"
    assert town.refusal("match", [FAR, FAR])[0] == "NoSegment"


def test_a_fix_millimetres_behind_the_one_before_gives_a_leg_of_no_time(town):
    (lat, west), east = TOWN["A"], TOWN["B"][1]
    lons = [lon - back for lon in np.linspace(west, east, 42)[1:-1] for back in (0, 4e-8)]
    (route,) = town.client.get("/match/v1/foot/" + ";".join(f"{lon:.9f},{lat}" for lon in lons)).json["matchings"]
    assert max(leg["duration"] for leg in route["legs"][::2]) == 0
    assert sum(leg["duration"] for leg in route["legs"]) == pytest.approx(route["duration"])


def test_longitudes_stay_on_the_globe_across_180():
    with serving_town(draw("A-B-C", {"ABC": {}}, origin=(-16.8, 179.9995))) as town:
        assert town.path("AC") == "ABC"
        assert [town.letter(at["location"]) for at in town.ask("table", "AC")["sources"]] == ["A", "C"]


@pytest.mark.parametrize(
    ("service", "query", "code"),
    [
        ("route", "nonsense=1", "InvalidQuery"),
        ("route", "steps=1", "InvalidQuery"),
        ("route", "annotations=true,speed", "InvalidQuery"),
        ("route", "bearings=1.5,20;", "InvalidQuery"),
        ("route", "hints=abc;def", "InvalidQuery"),
        ("route", "bearings=400,1;", "InvalidOptions"),
        ("route", "radiuses=1", "InvalidOptions"),
        ("route", "radiuses=-5;", "InvalidOptions"),
        ("route", "waypoints=0;2", "InvalidOptions"),
        ("route", "waypoints=1;0", "InvalidValue"),
        ("route", "exclude=cobbles", "InvalidValue"),
        ("route", "alternatives=4", "TooBig"),
        ("table", "steps=true", "InvalidQuery"),
        ("table", "sources=2", "InvalidOptions"),
        ("table", "fallback_speed=0", "InvalidOptions"),
        ("table", "scale_factor=1e+999", "InvalidOptions"),
        ("nearest", "number=0", "InvalidOptions"),
        ("nearest", "number=101", "TooBig"),
        ("trip", "roundtrip=false", "NotImplemented"),
        ("match", "timestamps=2;1", "InvalidValue"),
        ("match", "bearings=90,10;", "InvalidOptions"),
        ("match", "radiuses=unlimited;5", "TooBig"),
    ],
)
def test_a_bad_option_is_refused_by_name(town, service, query, code):
    refused, message = town.refusal(service, "AB", query)
    assert refused == code
    assert query.partition("=")[0].rstrip("s") in message.lower()


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("/route/v1/car", "InvalidUrl"),
        ("/tile/v1/car/tile(1,1,1).mvt", "InvalidService"),
        ("/route/v2/car/8,50;8,50", "InvalidVersion"),
        ("/route/v1/car/8,50", "InvalidOptions"),
        ("/route/v1/car/8,50;8,50.flatbuffers", "InvalidOptions"),
        ("/route/v1/car/8,50;nan,50", "InvalidQuery"),
        ("/route/v1/car/8,50;8,%D9%A5", "InvalidQuery"),
        ("/route/v1/car/8,50;8,%ff", "InvalidQuery"),
        ("/route/v1/car/8,50;", "InvalidQuery"),
        ("/route/v1/car/polyline(a)", "InvalidQuery"),
        ("/route/v1/car/polyline(~~~~~~~~~~~~~~~~?~?)", "InvalidQuery"),
        ("/route/v1/car/8,50;8,95", "InvalidValue"),
        pytest.param("/route/v1/car/" + ";".join(["8,50"] * 501), "TooBig", id="coordinates"),
        pytest.param("/table/v1/car/" + ";".join(["8,50"] * 2001), "TooBig", id="cells"),
    ],
)
def test_a_bad_url_gets_osrms_code(town, path, code):
    response = town.client.get(path)
    assert (response.status, response.json["code"]) == (400, code)
