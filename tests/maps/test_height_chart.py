import numpy as np

from tests.drawing import draw
from tests.terrain import ramp, write_raster

ROAD = draw("A---------B---------C", {"ABC": {}}, metres=100)


def test_pointing_at_the_profile_shows_the_height_and_the_place(visit, tmp_path):
    shown = visit(ROAD.route("A", "C", elevation=write_raster(tmp_path, ramp)).to_map())
    assert shown.texts(".hw-heights span") == ["100 m up, 0 m down", "100 m to 200 m"]
    shown.tab.locator(".hw-heights svg").hover()
    assert shown.texts(".hw-heights span")[1].startswith("150 m after")
    box = shown.tab.locator(".hw-here").last.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    assert np.allclose(middle, shown.pixel_of(*ROAD["B"]), atol=4)
    shown.assert_sound()


def test_the_profile_has_a_gap_where_heights_are_unknown(visit, tmp_path):
    raster = write_raster(tmp_path, lambda east, _: np.where(np.abs(east - 1000) < 500, np.nan, 50))
    shown = visit(ROAD.route("A", "C", elevation=raster).to_map())
    assert shown.tab.locator(".hw-profile").count() == 2
    shown.assert_sound()
