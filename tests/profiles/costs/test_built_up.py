"""Among dense streets, a main road without a tagged limit has that of a town."""

import pytest

from tests.drawing import draw

PICTURE = """
    o p q r s t u

    a b c d e f g

    A B C1D E F G

    h i j k l m n

    v w x y z Y Z
    """
GRID = {way: {} for way in ("opqrstu", "abcdefg", "hijklmn", "vwxyzYZ")}
GRID |= {way: {} for way in ("oaAhv", "pbBiw", "qcCjx", "rdDky", "seElz", "tfFmY", "ugGnZ")}
GRID |= {way: {} for way in ("obqdsfu", "aBcDeFg", "AiCkEmG", "hwjylYn", "apcretg", "vixkzmZ")}


@pytest.mark.parametrize("origin", [(50.0, 8.0), (-33.9, -70.6), (69.6, 19.0)])
@pytest.mark.parametrize(
    ("tags", "others", "speeds", "kmh"),
    [
        ({}, GRID, None, 48),
        ({}, {}, None, 60),
        ({"maxspeed": "70"}, GRID, None, 56),
        ({"highway": "trunk"}, GRID, None, 80),
        ({}, GRID, {"primary": 55}, 55),
    ],
)
def test_the_speed_of_a_main_road(tags, others, speeds, kmh, origin):
    town = draw(PICTURE, {"ABC1DEFG": {"highway": "primary"} | tags} | others, metres=50, origin=origin)
    route = town.route("C", "1", speeds=speeds)
    assert route.distance_m / route.duration_s * 3.6 == pytest.approx(kmh, rel=1e-3)
