import geopandas
import numpy as np
import pytest

from halfway import InputError
from halfway.maps.pages.isochrones import ramp_colours
from tests.maps.towns import corner_town


def test_each_spot_is_in_the_band_of_its_time(visit):
    town = corner_town()
    net = town.load(mode="walk")
    areas = net.isochrones(town["A"], [4, 10])
    shown = visit(net.to_map(areas))
    assert [shown.tip_at(*town[letter]) for letter in "234"] == ["Within 4 min", "Within 10 min", "Quiet Lane"]
    shown.assert_sound()


def test_bands_differ_in_lightness_so_that_hue_does_not_matter():
    lightness = [np.dot(list(bytes.fromhex(colour[1:])), (0.21, 0.72, 0.07)) for colour in ramp_colours(6)]
    assert np.diff(lightness).min() > 15


def test_areas_that_were_reordered_projected_and_saved_draw_onto_a_route(visit, tmp_path):
    town = corner_town()
    net = town.load(mode="walk")
    net.isochrones(town["A"], [4, 10])[::-1].to_crs(3857).to_file(tmp_path / "areas.gpkg")
    route_map = net.route(town["4"], town["D"]).to_map()
    shown = visit(net.to_map(geopandas.read_file(tmp_path / "areas.gpkg"), onto=route_map))
    assert [shown.tip_at(*town[letter]) for letter in "23"] == ["Within 4 min", "Within 10 min"]
    shown.assert_sound()


def test_what_is_not_isochrones_is_refused(helsinki):
    areas = helsinki.isochrones((60.1699, 24.9444), 1)
    for wrong in ("Kiasma", areas[:0], areas.drop(columns="minutes"), areas.set_geometry(areas.boundary)):
        with pytest.raises(InputError, match=r"rows that net\.isochrones returned"):
            helsinki.to_map(wrong)
    with pytest.raises(InputError, match="Add your own layers"):
        helsinki.to_map(onto=helsinki.to_map())
