import json

import geopandas as gpd
import numpy as np
import pytest
import shapely

from halfway.errors import FileError, InputError
from halfway.loaders.geometries import read_clip, read_geometries

BOX = (24.93, 60.16, 24.96, 60.18)
SQUARE = shapely.box(*BOX)


def holds(clip, *points):
    return clip.contains(*np.array(points, float).T).tolist()


@pytest.mark.parametrize(
    "argument",
    [BOX, list(BOX), np.array(BOX), " 24.93, 60.16,24.96,60.18", SQUARE, [SQUARE], gpd.GeoSeries([SQUARE], crs=4326)],
    ids=["tuple", "list", "array", "text", "shape", "shapes", "series"],
)
def test_every_way_to_give_a_box_is_the_same_clip(argument):
    clip = read_clip(argument)
    assert (str(clip), clip.digest()) == ("the box 24.93,60.16,24.96,60.18", read_clip(BOX).digest())


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".shp.zip", ".geojson", ".fgb", ".parquet"])
def test_a_file_in_any_crs_gives_its_polygons(tmp_path, suffix):
    frame = gpd.GeoDataFrame(geometry=[SQUARE, shapely.box(25, 61, 25.1, 61.1)], crs=4326).to_crs(3067)
    path = tmp_path / f"area{suffix}"
    frame.to_parquet(path) if suffix == ".parquet" else frame.to_file(path)
    assert holds(read_clip(path), (60.17, 24.95), (61.05, 25.05), (60.5, 25)) == [True, True, False]


def test_a_bare_geojson_geometry_and_an_osmosis_polygon_with_a_hole(tmp_path):
    (tmp_path / "a.geojson").write_text(json.dumps(SQUARE.__geo_interface__))
    assert read_clip(tmp_path / "a.geojson").digest() == read_clip(BOX).digest()
    (tmp_path / "a.poly").write_text(
        "town\n1\n 0 0\n 4.0E+00 0\n 4 4\n 0 4\nEND\n!2\n 1 1\n 2 1\n 2 2\n 1 2\nEND\nEND\n"
    )
    assert holds(read_clip(tmp_path / "a.poly"), (3, 3), (1.5, 1.5), (5, 5)) == [True, False, False]
    (tmp_path / "a.poly").write_text("town\n1\n 0 0\n 4 0\n 4 4\nEND\n2\n 5 5\n")
    with pytest.raises(FileError, match="damaged"):
        read_clip(tmp_path / "a.poly")


FIJI = shapely.box(179, -17, 181, -16)


@pytest.mark.parametrize(
    "argument",
    [(179, -17, -179, -16), (179, -17, 181, -16), FIJI, gpd.GeoSeries([FIJI], crs=4326).to_crs(3460)],
    ids=["box", "past 180", "shape", "projected"],
)
def test_an_area_may_cross_longitude_180(argument):
    points = (-16.5, 179.5), (-16.5, -179.5), (-16.5, 0), (-16.5, 178)
    assert holds(read_clip(argument), *points) == [True, True, False, False]


@pytest.mark.parametrize("box", ["179,-17,-179,-16", "-180,-90,180,90", "-100,0,100,1"])
def test_a_box_is_described_as_it_was_given(box):
    assert str(read_clip(box)) == f"the box {box}"


def test_a_polygon_that_crosses_itself_keeps_both_halves():
    bow = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    assert holds(read_clip(bow), (1, 0.2), (1, 1.8), (0.2, 1)) == [True, True, False]


def test_lines_are_kept_where_they_are_asked_for_and_points_never():
    line = shapely.LineString([(0, 0), (1, 1)])
    mixed = shapely.GeometryCollection([SQUARE, line, shapely.Point(0, 0)])
    assert [geometry.geom_type for geometry in read_geometries(mixed, "closure")] == ["Polygon", "LineString"]


@pytest.mark.parametrize(
    ("argument", "words"),
    [
        ("1,2,3", "not four numbers"),
        ((1, 2, 3, float("nan")), "not on the globe"),
        ((37.7, -122.5, 37.8, -122.4), "Did you mean -122.5,37.7,-122.4,37.8"),
        ((24.96, 60.16, 24.93, 60.18), "inside out"),
        ((24.93, 60.18, 24.96, 60.16), "inside out"),
        (shapely.Point(1, 1), "has no polygon"),
        (shapely.Polygon(), "has no polygon"),
        (shapely.box(380_000, 6_670_000, 390_000, 6_680_000), "not on the globe"),
        (gpd.GeoSeries([SQUARE]), "no coordinate reference system"),
        (7, "object of type int"),
    ],
    ids=range(10),
)
def test_a_bad_area_is_refused_with_the_reason(argument, words):
    with pytest.raises(InputError, match=words):
        read_clip(argument)


def test_text_that_is_no_box_must_be_a_file():
    with pytest.raises(FileError, match="neither a box nor a file"):
        read_clip("Helsinki")
