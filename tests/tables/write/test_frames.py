import csv
import datetime
import json
from functools import partial

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from shapely import LineString

from halfway import FileError, InputError
from halfway.tables.write.frames import as_frame, write_features, write_frame

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", "\t=1", " =1", '=HYPERLINK("http://x","y")']
HARMLESS = ["-33.86", "-33.86,151.21", "-8,6", "+5", "-1e-3", "-", "00123", 'a "b", c', "two\nlines", "Töölö"]


def test_csv_keeps_formulas_from_running_and_leaves_other_text_alone(tmp_path):
    write_frame(pd.DataFrame({"=name": FORMULAS + HARMLESS}), tmp_path / "t.csv")
    with (tmp_path / "t.csv").open(encoding="utf-8", newline="") as file:
        assert [row[0] for row in csv.reader(file)] == ["'=name", *("'" + text for text in FORMULAS), *HARMLESS]


def test_xlsx_holds_text_as_text(tmp_path):
    write_frame(pd.DataFrame({"name": [*FORMULAS, *HARMLESS, "http://x", "{=1}"]}), tmp_path / "t.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "t.xlsx").active["A"][1:]
    assert [cell.value for cell in cells] == [*FORMULAS, *HARMLESS, "http://x", "{=1}"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_xlsx_keeps_dates_and_every_digit_of_a_long_id(tmp_path):
    frame = pd.DataFrame({"id": [617700169958293503], "n": [7], "at": [pd.Timestamp("2024-01-02 03:04")]})
    write_frame(frame, tmp_path / "t.xlsx")
    row = openpyxl.load_workbook(tmp_path / "t.xlsx").active[2]
    assert [cell.value for cell in row] == ["617700169958293503", 7, datetime.datetime(2024, 1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("t.csv", pd.read_csv),
        ("t.CSV.GZ", pd.read_csv),
        ("t.tsv", pd.read_table),
        ("t.xlsx", partial(pd.read_excel, engine="openpyxl")),
        ("t.parquet", pd.read_parquet),
    ],
)
@pytest.mark.parametrize("rows", [0, 3])
def test_a_frame_reads_back_the_same(tmp_path, name, read, rows):
    frame = pd.DataFrame({"name": ["a", "b,\tc", None], "m": [1234567.89, np.nan, 0.001], "n": [1, -2, 3]})[:rows]
    write_frame(frame, tmp_path / name)
    pd.testing.assert_frame_equal(read(tmp_path / name), frame, check_dtype=False)


@pytest.mark.parametrize("name", ["t.geojson", "t.gpkg", "t.parquet"])
def test_features_are_written_in_longitude_and_latitude(tmp_path, name):
    line = LineString([(24.94, 60.17), (24.95, 60.18)])
    gdf = gpd.GeoDataFrame({"fid": ["x", "x"], "geom": [1.5, np.nan]}, geometry=[line, None], crs=4326)
    write_features(gdf.to_crs(3067), tmp_path / name)
    back = (gpd.read_parquet if name == "t.parquet" else gpd.read_file)(tmp_path / name)
    assert back.geometry[0].equals_exact(line, 1e-7)
    assert back.geometry[1] is None
    assert back["fid"].tolist() == ["x", "x"]
    assert back["geom"].isna().tolist() == [False, True]


def test_features_need_no_properties(tmp_path):
    write_features(gpd.GeoDataFrame(geometry=[LineString([(0, 0), (1, 1)])]), tmp_path / "t.geojson")
    assert [f["properties"] for f in json.loads((tmp_path / "t.geojson").read_text())["features"]] == [{}]


def test_a_bad_path_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.parquet"):
        write_frame(pd.DataFrame({"a": [1]}), tmp_path / "t.doc")
    with pytest.raises(FileError, match="no folder"):
        write_frame(pd.DataFrame({"a": [1]}), tmp_path / "missing" / "t.csv")


def test_a_sheet_keeps_markup_and_dates_before_1900_as_text(tmp_path):
    write_frame(pd.DataFrame({"a": ["<r><t>x</t></r>"], "b": [datetime.date(1850, 3, 4)]}), tmp_path / "t.xlsx")
    assert list(openpyxl.load_workbook(tmp_path / "t.xlsx").active.values)[1] == ("<r><t>x</t></r>", "1850-03-04")


def test_a_sheet_past_the_limit_of_plain_zip_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr("zipfile.ZIP64_LIMIT", 1000)
    write_frame(pd.DataFrame({"a": range(500)}), tmp_path / "t.xlsx")
    assert pd.read_excel(tmp_path / "t.xlsx", engine="calamine").a.sum() == 124750


@pytest.mark.parametrize("count", [0, 1, 2])
def test_a_frame_is_what_arrow_would_make_and_can_be_edited(count):
    table = pa.table({"n": [1.5, None], "text": ["a", None], "none": pa.nulls(2, pa.large_string())})[:count]
    frame = as_frame(table)
    pd.testing.assert_frame_equal(frame, table.to_pandas())
    frame.loc[:, "n"] = 2.0
    assert frame.n.sum() == 2 * count
