import geopandas as gpd
import pandas as pd
import pytest

from halfway.cli.app import main
from halfway.jobs import trips
from tests.network.scenarios.towns import river_town

TOWN = river_town({"name": "<b>Old Bridge</b>"})
COLUMNS = ["base_distance_m", "base_duration_s", "change_s"]


@pytest.fixture
def compare(tmp_path, monkeypatch, capsys):
    """Compare the trips A to D, A to B, x to D and B to C. Return the exit code and what was printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(trips, "_ROWS_WITH_PATHS", 3)
    TOWN.write(tmp_path)
    rows = [[*TOWN[start], *TOWN[end], people] for start, end, people in ("AD5", "AB1", "ED1", "BC2")]
    pd.DataFrame(rows, columns=["from_lat", "from_lon", "to_lat", "to_lon", "people"]).to_csv("in.csv", index=False)

    def compare(*flags, source="town.osm"):
        capsys.readouterr()
        code = main(["batch", source, "in.csv", "--compare", "-o", "out.csv", *flags])
        return code, "".join(capsys.readouterr())

    return compare


def test_each_trip_gets_its_change_and_the_changes_are_summed(compare):
    code, printed = compare("--close", str(TOWN.ids["BxC"]), "--amount", "people", "-o", "out.geojson")
    table, net = pd.read_csv("out.csv"), TOWN.load()
    assert (code, list(table.columns[-3:])) == (0, COLUMNS)
    assert table.base_duration_s[0] == net.route(TOWN["A"], TOWN["D"]).duration_s
    assert (table.distance_m - table.base_distance_m).round().tolist() == [400, 0, 0, 400]
    assert table.change_s.tolist() == pytest.approx((table.duration_s - table.base_duration_s).tolist())
    assert "2 slower, 1 quicker, 1 unchanged" in printed  # From E, the turn at C is now only a bend.
    assert "weighted by people" in printed
    assert "+2.8 km" in printed
    assert "row 4 most" in printed
    assert gpd.read_file("out.geojson").change_s.tolist() == table.change_s.tolist()


def test_trips_that_lose_their_route_or_their_road_are_counted(compare):
    _, printed = compare("--close", f"{TOWN.ids['BxC']},{TOWN.ids['BEFC']}")
    table = pd.read_csv("out.csv")
    assert (table.status[0], table.base_distance_m[0], pd.isna(table.change_s[0])) == (
        "no_route",
        pytest.approx(600, abs=0.1),
        True,
    )
    assert "3 no longer routed" in printed
    assert "1 trip starts or ends on another road" in compare("--close", "BEFC")[1]


def test_the_map_shows_where_the_traffic_went_and_who_loses(compare, tmp_path):
    compare("--close", str(TOWN.ids["BxC"]), "--amount", "people", "-o", "out.html")
    page = (tmp_path / "out.html").read_text("utf-8")
    for text in ("BEFC\\npeople: +7", "Old Bridge\\u003c/b>\\npeople: -7", "2 trips slower", "A trip from here loses"):
        assert text in page
    assert page.index('"Row 4"') < page.index('"Row 1"')


def test_the_plain_map_of_a_saved_scenario_or_of_own_speeds(compare, tmp_path):
    TOWN.load().scenario(close=TOWN.ids["BxC"]).save("shut.halfway")
    assert "2 slower" in compare(source="shut.halfway")[1]
    (tmp_path / "speeds.csv").write_text("residential,50")
    assert "4 quicker" in compare("--speeds", "speeds.csv")[1]
    code, printed = compare()
    assert code == 2
    assert "--compare needs a change" in printed
