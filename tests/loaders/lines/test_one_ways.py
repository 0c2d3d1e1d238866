import geopandas as gpd
import numpy as np
import pytest
import shapely

from tests.drawing import draw
from tests.loaders.costs import load

LINES = [shapely.LineString([(8 + step / 1000, 50), (8.001 + step / 1000, 50)]) for step in range(3)]
ALONG_AGAINST_BOTH = [[True, False], [False, True], [True, True]]


def read(mode="drive", **columns):
    return load(gpd.GeoDataFrame(columns, geometry=LINES, crs=4326), mode)


def open_directions(extract):
    return np.isfinite(extract.streets.duration_s).tolist()


CONVENTIONS = {
    "pgRouting": {"cost": [5, -1, 5], "reverse_cost": [-1, 5, 5]},
    "pgRouting in a shapefile": {"cost": ["5", "-5", "5"], "reverse_co": ["-5", "5", "5"]},
    "osm2pgrouting": {"one_way": [1, -1, 2], "oneway": ["YES", "REVERSED", "UNKNOWN"]},
    "osm2po": {"cost": [0.1, 1e6, 0.1], "reverse_cost": [1e6, 0.1, 0.1]},
    "ArcGIS": {"FT_Minutes": [1, -1, 1], "TF_Minutes": [-1, 1, 1]},
    "HERE": {"DIR_TRAVEL": ["F", "T", "B"]},
    "New York": {"TrafDir": ["W", "A", "T"]},
    "Ordnance Survey": {"directionality": ["in direction", "in opposite direction", "both directions"]},
    "BD TOPO": {"SENS": ["Sens direct", "Sens inverse", "Double sens"]},
    "TransCAD": {"Dir": [1, -1, 0]},
    "hstore": {"other_tags": ['"note"=>"a \\"b\\", c","oneway"=>"yes"', '"oneway"=>"-1", "lit"=>NULL', None]},
    "JSON": {"tags": ['{"oneway": "yes"}', '{"oneway": -1}', "{}"]},
    "a map": {"tags": [[("oneway", "yes")], {"oneway": "-1"}, None]},
    "a column before a tag": {"oneway": [None, "-1", "no"], "other_tags": ['"oneway"=>"yes"'] * 3},
}


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_one_way_streets_are_read_in_every_convention_and_do_not_bind_walkers(convention):
    assert open_directions(read(**CONVENTIONS[convention])) == ALONG_AGAINST_BOTH
    assert np.all(open_directions(read("walk", **CONVENTIONS[convention])))


def test_a_line_with_two_negative_costs_is_left_out():
    extract = read(cost=[1, 1, -1], reverse_cost=[1, 1, -1])
    assert extract.streets.edge_count == 2
    assert extract.left_out == {"lines whose costs close both directions": 1}


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"flow_dir": [1, 2, 3]}, "`flow_dir` may tell one-way streets"),
        ({"oneway": ["yes", "sometimes", "no"]}, "passed over: sometimes"),
        ({"other_tags": ['"lit"=>"yes","onew', None, None]}, "cut off in 1 rows"),
    ],
    ids=["column", "value", "cut off"],
)
def test_what_may_be_a_lost_one_way_street_is_noted(columns, words):
    assert any(words in note for note in read(**columns).notes)


def test_the_compass_prefix_of_a_street_name_is_no_direction_of_travel():
    extract = read(dir=["N", "SW", None])
    assert np.all(open_directions(extract))
    assert not any("`dir`" in note for note in extract.notes)


def test_a_layer_that_gdal_made_of_an_extract_keeps_its_tags(tmp_path):
    ways = {"AB": {"oneway": "yes", "maxspeed": "20"}, "BC": {"access": "no"}, "BD": {"ref": "B 1"}}
    town = draw("A B C\n  D", ways)
    streets = load(gpd.read_file(town.write(tmp_path), layer="lines")).streets
    assert streets.duration_s == pytest.approx(load(town.write(tmp_path)).streets.duration_s, rel=1e-3)
    assert [streets.texts[ref] for ref in streets.ref] == ["", "B 1"]
