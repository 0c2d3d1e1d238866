import pandas as pd
import pytest

from halfway import FileError, InputError
from tests.network.scenarios.towns import DIRECT, ROUND, path, river_town

TOWN = river_town(detour={"oneway": "yes"})
WAY, B, X, C = (TOWN.ids[letters] for letters in ("BxC", "B", "x", "C"))
USUAL_S = 100 / (25 / 3.6)  # For half of the way.


@pytest.fixture(scope="module")
def net():
    return TOWN.load()


def seconds(net):
    return [net.route(TOWN[start], TOWN[end]).duration_s for start, end in ("BC", "CB")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"osm_id,speed_kmh\n{WAY},36\n", [20, 20]),
        (f"osm_id,speed_kmh,direction\n{WAY},36,forward\n{WAY},18,Backward\n", [20, 40]),
        (f"Way ID;km/h\n{WAY};72,0\n", [10, 10]),
        (f"{WAY},9\n{WAY},36\n", [20, 20]),
        (f"{WAY},36,backward\n", [2 * USUAL_S, 20]),
        (f"{B},{X},36\n", [10 + USUAL_S, 2 * USUAL_S]),
        (f"{C},{X},36,1.5\n{X},{B},18,1.5\n", [2 * USUAL_S, 30]),
        (f"from_node,to_node,km/h\n{X},{C},36\n{X},{B},36\n", [10 + USUAL_S, 10 + USUAL_S]),
    ],
)
def test_both_layouts_with_and_without_a_header(net, tmp_path, text, expected):
    (tmp_path / "speeds.csv").write_text(text)
    assert seconds(net.scenario(traffic=tmp_path / "speeds.csv")) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    "traffic",
    [
        {WAY: 36},
        pd.Series({WAY: 36.0}),
        pd.DataFrame({"osm_id": [float(WAY)], "speed_kmh": [36]}),
        pd.DataFrame({"osm_id": [WAY], "speed_mph": [36 / 1.609344]}).set_index("osm_id"),
        {(B, X): 36, (X, C): 36},
    ],
)
def test_tables_in_memory(net, traffic):
    assert seconds(net.scenario(traffic=traffic))[0] == pytest.approx(20, abs=0.02)


def test_0_closes_one_direction_and_a_later_speed_opens_it(net):
    stopped = net.scenario(traffic={(X, C): 0})
    assert (path(TOWN, stopped), path(TOWN, stopped, "D", "A")) == (ROUND, DIRECT[::-1])
    assert path(TOWN, stopped.scenario(traffic={WAY: 30})) == DIRECT
    assert path(TOWN, net.scenario(close=WAY, traffic={WAY: 30})) == ROUND


def test_no_speed_exceeds_the_vehicles(net):
    assert seconds(net.scenario(traffic={WAY: 100}, vehicle={"max_speed_kmh": 36})) == pytest.approx([20, 20], abs=0.02)


def test_rows_that_match_no_road_are_counted(net):
    against_one_way = TOWN.ids["E"], B
    what_if = net.scenario(traffic={(B, X): 5, (B, C): 5, against_one_way: 5, (998, 999): 5})
    assert "3 of 4 rows of the traffic table match no road" in repr(what_if)
    assert "nodes 998 to 999" in repr(what_if)
    with pytest.raises(InputError, match=r"None of the 1 rows.*way 999"):
        net.scenario(traffic={999: 5})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"osm_id,speed_kmh\n{WAY},5\n{WAY},-5\n", "speed in row 2 of speeds.csv is '-5'"),
        (f"osm_id,speed_kmh\n{WAY},\n", "speed in row 1"),
        ("osm_id,speed_kmh\n1.2E+08,5\n", "id in row 1"),
        (f"osm_id,speed_kmh,direction\n{WAY},5,north\n", "direction in row 1"),
        ("street,minutes\nBC,5\n", "Cannot tell the ids and the speeds"),
    ],
)
def test_bad_rows_are_refused(net, tmp_path, text, message):
    (tmp_path / "speeds.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        net.scenario(traffic=tmp_path / "speeds.csv")


def test_a_missing_file(net):
    with pytest.raises(FileError, match="no file"):
        net.scenario(traffic="nowhere.csv")
