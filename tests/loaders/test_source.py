import subprocess
import sys

import pandas as pd
import pytest

from halfway import FileError, InputError
from halfway.loaders.source import read_source, source_files
from halfway.profiles.modes.car import CAR
from tests.drawing import draw


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("absent.osm.pbf", "no file .*absent.osm.pbf.*halfway download"),
        ("folder.osm", "is a folder"),
        ("roads.docx", r"what kind of map.*\.pbf.*\.graphml.*\.gpkg"),
        ("x" * 5000, "Cannot read|no file"),
        ("nul\0.osm", "no file"),
    ],
    ids=lambda text: ascii(text[:12]),
)
def test_a_path_that_is_no_map(tmp_path, name, words):
    (tmp_path / "folder.osm").mkdir()
    (tmp_path / "roads.docx").touch()
    with pytest.raises(FileError, match=words):
        read_source(tmp_path / name, CAR)


def test_a_web_address_is_not_fetched():
    with pytest.raises(InputError, match="web address"):
        read_source("http://127.0.0.1/city.osm.pbf", CAR)


@pytest.mark.parametrize("source", [None, 7, b"city.osm", pd.DataFrame({"u": [1], "v": [2]})])
def test_an_object_that_is_no_map(source):
    with pytest.raises(InputError, match=f"type {type(source).__name__}.*GeoDataFrame"):
        read_source(source, CAR)


def test_a_shapefile_is_all_of_its_files(tmp_path):
    names = ["roads.v2.shp", "roads.v2.shx", "roads.v2.dbf", "roads.v2.prj"]
    for name in [*names, "roads.dbf"]:
        (tmp_path / name).touch()
    assert {path.name.lower() for path in source_files(tmp_path / names[0])} == set(names)


def test_an_osm_file_needs_no_table_or_graph_library(tmp_path):
    path = draw("A-B", ways={"AB": {}}).write(tmp_path, "TOWN.OSM")
    script = (
        "import sys; from halfway.loaders.source import read_source; from halfway.profiles.modes.car import CAR;"
        "print(read_source(sys.argv[1], CAR).streets.edge_count, {'pandas', 'networkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, path], text=True).strip() == "1 set()"
