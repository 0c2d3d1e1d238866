"""A drawn map that has something for every table of a prepared file, and helpers to compare such files.

To write the file of a new format version, which is then kept for good: `python -m tests.store.village`
"""

import dataclasses
import tempfile
from pathlib import Path

import numpy as np

from halfway.store.container import FORMAT_VERSION
from tests.drawing import draw, restriction
from tests.terrain import ramp, write_raster

PICTURE = """
    W-----------------X
    | h      m        |
    | A----B----C     |
    |      |    |     |
    | P-Q  |    | k   |
    | | |  |    |     |
    | S-R  D----E F-G |
    |                 |
    Z-----------------Y
    """
HOUSE, MUSEUM, OTHER_HOUSE = "Mill Road 1", "Musée Rosé", "Küsterweg 7"


def village(**options):
    """A car may not turn right from AB into BD, ED is one-way, and FG is an island."""
    no_road = {"highway": None, "name": None}
    ways = {
        "AB": {"name": "Mill Road", "alt_name": "Millers Way", "ref": "B 12"},
        "BC": {"name": "Mill Road"},
        "CE": {"name": "Küsterweg", "maxspeed": "50"},
        "ED": {"name": "Low Street", "oneway": "yes", "bridge": "yes"},
        "BD": {"name": "Short Cut"},
        "FG": {"name": "Island Lane"},
        "PQRSP": no_road | {"leisure": "park"},
        "WXYZW": no_road,
    }
    town = {"addr:city": "Ashby", "addr:postcode": "12345", "addr:state": "Wessex"}
    two_numbers = {"addr:conscriptionnumber": "812", "addr:streetnumber": "7"}
    nodes = {
        "h": {"addr:street": "Mill Road", "addr:housenumber": "1"} | town,
        "k": {"addr:street": "Küsterweg", "addr:housenumber": "7"} | two_numbers | town,
        "C": {"highway": "traffic_signals"},
        "m": {"tourism": "museum", "name": MUSEUM, "name:en": "Rose Museum"},
    }
    boundary = {"type": "boundary", "boundary": "administrative", "admin_level": "8", "name": "Ashby"}
    relations = [
        restriction("no_right_turn", "AB", "B", to="BD"),
        (boundary | {"name:de": "Eschenau"}, [("outer", "WXYZW")]),
    ]
    return draw(PICTURE, ways, nodes=nodes, relations=relations, **options)


def leaves(record, path="", keys=None):
    """Return every array and plain value in a record by its dotted path, with arrays in a form that `==` compares."""
    if dataclasses.is_dataclass(record):
        names = [field.name for field in dataclasses.fields(record)]
    elif not (names := getattr(record, "_fields", None)):
        is_array = isinstance(record, np.ndarray)
        return {path: (record.dtype.name, record.shape, record.tobytes()) if is_array else record}
    key_of = (keys or {}).get(type(record), {})
    parts = (leaves(getattr(record, name), f"{path}.{key_of.get(name, name)}".lstrip("."), keys) for name in names)
    return {dotted: value for part in parts for dotted, value in part.items()}


def kept_file(version):
    return Path(__file__).with_name(f"format-{version}.halfway")


if __name__ == "__main__":
    town = village()
    with tempfile.TemporaryDirectory() as folder:
        net = town.load(speeds={"residential": 20}, elevation=write_raster(Path(folder), ramp))
    net.scenario(close="Island Lane", traffic={town.ids["CE"]: 40}).save(kept_file(FORMAT_VERSION))
