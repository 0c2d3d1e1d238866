"""The map on which the page, /geocode and /isochrones are tested, and a server of it."""

import pytest

from tests.drawing import draw
from tests.serving import serving

MARKUP = '<img src=x onerror="alert(1)"> {{7*7}} Way'
_NO_ROAD = {"highway": None, "name": None}
TOWN = draw(
    """
        E-------F
        |  ab   |
        |  dc   |
    A---B-------C---D          M-N
     1  |       |  2
        |  ef   |
        |  hg 3 |
        G-------H
        |
        |
    I---J---K
    """,
    {
        "AB": {"name": "Mill Road"},
        "BC": {"name": "Toll Street", "toll": "yes"},
        "CD": {"name": "Station Road"},
        "BEFC": {"name": MARKUP, "maxspeed": "50", "highway": "primary"},
        "BGHC": {"name": "South Loop"},
        "GJ": {"name": "Mill Lane"},
        "IJK": {"name": "Church Street"},
        "MN": {"name": "Church Street"},
        "abcda": _NO_ROAD | {"leisure": "park"},
        "efghe": _NO_ROAD | {"natural": "water"},
    },
    nodes={
        "1": {"addr:street": "Mill Road", "addr:housenumber": "1"},
        "2": {"addr:street": "Station Road", "addr:housenumber": "2"},
        "3": {"place": "town", "name": "Drawnby"},
    },
    metres=100,
)


def text_of(letter):
    """Return a point of the town as it is typed."""
    return "{},{}".format(*TOWN[letter])


@pytest.fixture(scope="module")
def town_server(tmp_path_factory):
    with serving(TOWN.write(tmp_path_factory.mktemp("town")), "drive", "walk") as client:
        yield client
