import numpy as np

from halfway.maps.isochrones import _colours, isochrones_map
from tests.maps.towns import corner_town


def test_each_spot_is_in_the_band_of_its_time(visit):
    town = corner_town()
    net = town.load(mode="walk")
    areas = net.isochrones(town["A"], [4, 10])
    shown = visit(isochrones_map(net._extract, [net._locate(town["A"])], [4, 10], list(areas.geometry)))
    assert [shown.tip_at(*town[letter]) for letter in "234"] == ["Within 4 min", "Within 10 min", "Quiet Lane"]
    shown.assert_sound()


def test_bands_differ_in_lightness_so_that_hue_does_not_matter():
    lightness = [np.dot(list(bytes.fromhex(colour[1:])), (0.21, 0.72, 0.07)) for colour in _colours(6)]
    assert np.diff(lightness).min() > 15
