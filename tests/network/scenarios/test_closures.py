import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from halfway import FileError, InputError, NoRouteError
from halfway.network.results.summary import summary
from tests.drawing import draw, restriction
from tests.network.scenarios.towns import DIRECT, ROUND, path, river_town

TOWN = river_town({"name": "Hauptstraße", "ref": "B 1;E 40", "bridge:name": "Old Bridge"})
WAY = TOWN.ids["BxC"]
Y, X = TOWN["x"]
FLOOD, ACROSS = shapely.Point(X, Y).buffer(1e-4), shapely.LineString([(X + 1e-5, Y - 2e-4), (X + 1e-5, Y + 2e-4)])


@pytest.fixture(scope="module")
def net():
    return TOWN.load()


@pytest.mark.parametrize(
    "close",
    [
        *(WAY, [WAY], {WAY}, np.array([WAY]), pd.Series([float(WAY)]), str(WAY), f"way/{WAY}, w{WAY}"),
        *("Hauptstraße", ["HAUPTSTR."], "E40", "old bridge"),
        *(FLOOD, ACROSS, [FLOOD, WAY], FLOOD.bounds, ",".join(map(str, FLOOD.bounds))),
        gpd.GeoSeries([FLOOD], crs=4326).to_crs(32632),
        gpd.GeoDataFrame(geometry=[ACROSS], crs=4326),
    ],
    ids=lambda close: type(close).__name__,
)
def test_every_way_of_naming_a_road_closes_that_road_alone(net, close):
    what_if = net.scenario(close=close)
    assert (path(TOWN, what_if), path(TOWN, net)) == (ROUND, DIRECT)
    assert "0.20 km of road closed" in repr(what_if)


def test_a_name_closes_every_part_of_a_street_however_its_accents_are_mapped():
    town = river_town({"name": "Rua de Camões"}, detour={"name": "Rua de Camoes"})
    assert set(town.load().scenario(close="Rua de Camoes").to_gdf().name) == {"AB", "CD"}


def test_a_file_of_areas(net, tmp_path):
    far = shapely.Point(X + 0.1, Y).buffer(1e-4)
    gpd.GeoSeries([FLOOD, far], crs=4326).to_file(tmp_path / "flood.geojson")
    what_if = net.scenario(close=str(tmp_path / "flood.geojson"))
    assert path(TOWN, what_if) == ROUND
    assert "the area 2 of flood.geojson" in repr(what_if)
    with pytest.raises(FileError, match=r"nowhere\.gpkg"):
        net.scenario(close="nowhere.gpkg")


def test_rows_of_to_gdf_close_themselves_and_not_the_roads_that_meet_them(net):
    streets = net.to_gdf()
    assert set(net.scenario(close=streets[streets.osm_id == WAY]).to_gdf().name) == {"AB", "CD", "BEFC"}


def test_a_line_through_a_junction_closes_every_road_there(net):
    y, x = TOWN["B"]
    assert set(net.scenario(close=shapely.LineString([(x, y), (x - 1e-4, y + 1e-4)])).to_gdf().name) == {"CD"}


def test_an_area_across_longitude_180():
    town = river_town(origin=(10, 179.998))
    y, x = town["x"]
    assert path(town, town.load().scenario(close=shapely.Point(x, y).buffer(1e-4))) == ROUND


def test_entries_that_match_nothing_are_named_and_all_of_them_is_an_error(net):
    facts = summary(net.scenario(close=[WAY, 999, "Haubtstraße"])._engine)
    assert (facts["closed_km"], facts["edges"], facts["one_way_edges"]) == (0.2, 3, 0)
    assert 'way 999, "Haubtstraße" (did you mean Hauptstraße?)' in facts["notes"][-1]
    with pytest.raises(InputError, match="no road of the mode drive matches way 999"):
        net.scenario(close=[999])
    assert path(TOWN, net.scenario(close=[])) == DIRECT


@pytest.mark.parametrize("close", [1.5, [None], {"a": 1}, True, b"BC", 10**30, [float("nan")], shapely.Point(X, Y), ""])
def test_what_names_no_road_is_refused(net, close):
    with pytest.raises(InputError):
        net.scenario(close=close)


def test_closing_everything_is_refused(net):
    with pytest.raises(InputError, match="No road of the map is open"):
        net.scenario(close=FLOOD.buffer(1))


def test_nothing_starts_on_a_closed_road_and_nothing_crosses_it(net):
    assert net.scenario(close=WAY).route_many([TOWN["x"]], [TOWN["D"]]).origin_snap_m[0] == pytest.approx(100, abs=0.1)
    cut = net.scenario(close=[WAY, "BEFC"])
    with pytest.raises(NoRouteError):
        cut.route(TOWN["A"], TOWN["D"])
    assert not cut.isochrones(TOWN["A"], 30).geometry[0].contains(shapely.Point(TOWN["D"][::-1]))
    assert cut.to_networkx().number_of_edges() == 4


def test_a_turn_that_was_the_only_one_allowed_no_longer_binds_once_it_is_closed():
    town = draw(
        """
        A---B---C
            |   |
            D---E
        """,
        {"AB": {}, "BC": {}, "BD": {}, "DEC": {}},
        relations=[restriction("only_straight_on", "AB", "B", to="BC")],
    )
    assert path(town, town.load().scenario(close="BC")) == "ABD"


def test_pages_draw_what_is_closed(net):
    what_if = net.scenario(close=WAY)
    for page in (what_if.to_map(), what_if.route(TOWN["A"], TOWN["D"]).to_map()):
        assert "Hauptstraße\\nClosed" in page.get_root().render()
    assert "\\nClosed" not in net.to_map().get_root().render()
