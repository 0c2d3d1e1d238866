from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from halfway.jobs import matrix as batch_matrix
from halfway.network.results import matrix
from halfway.tables.write import sheet as write_sheet
from tests.network.scattered import assert_answers, one_by_one

EXAMPLE = Path(__file__).parents[2] / "data" / "places.csv"
PLACES = pd.read_csv(EXAMPLE, index_col="name")


@pytest.mark.parametrize("cells", [4, 13, 1000])
def test_long_rows_have_the_ids_and_the_numbers_of_single_routes(run, helsinki, monkeypatch, capsys, cells):
    monkeypatch.setattr(matrix, "_CELLS_A_BLOCK", cells)
    monkeypatch.setattr(batch_matrix, "_CELLS_A_WRITE", 10)
    assert run("matrix", EXAMPLE, "-o", "out.csv", "--strict") == 0
    rows = pd.read_csv("out.csv")
    assert rows.set_index(["origin_id", "destination_id"]).index.equals(pd.MultiIndex.from_product([PLACES.index] * 2))
    ends = (PLACES.loc[rows[column]].to_numpy() for column in ("origin_id", "destination_id"))
    assert_answers(rows, one_by_one(helsinki, *ends))
    assert capsys.readouterr().out == "36 trips: 36 ok\n"


@pytest.mark.parametrize(("measure", "name"), [("duration_s", "out.csv"), ("distance_m", "out.parquet")])
def test_a_wide_matrix_has_a_row_for_each_origin_and_gaps_for_failures(run, helsinki, monkeypatch, measure, name):
    monkeypatch.setattr(matrix, "_CELLS_A_BLOCK", 13)
    table = "id,address\n01,Kiasma\n02,Nowhere Lane 1\n03,Bulevardi 7\n"
    assert run("matrix", table, EXAMPLE, "--wide", measure, "-o", name, "--strict") == 1
    grid = pd.read_csv(name, dtype={"origin_id": str}) if name == "out.csv" else pd.read_parquet(name)
    assert (grid.pop("origin_id").tolist(), grid.columns.tolist()) == (["01", "02", "03"], PLACES.index.tolist())
    np.testing.assert_array_equal(grid, getattr(helsinki.matrix(["Kiasma", None, "Bulevardi 7"], PLACES), measure))


@pytest.mark.parametrize("name", ["in.gpkg", "in.shp", "in.geojson"])
def test_points_come_from_a_layer_in_any_crs(run, helsinki, name):
    points = gpd.GeoDataFrame(PLACES[[]], geometry=gpd.points_from_xy(PLACES["lon"], PLACES["lat"]), crs=4326)
    points.to_crs(3067).to_file(name)
    assert run("matrix", Path(name), "-o", "out.parquet") == 0
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet"), helsinki.matrix(PLACES).to_frame(), atol=0.02)


@pytest.mark.parametrize(
    ("table", "options", "ids"),
    [
        ("name,site_id,address\nx,7,Kiasma\ny,8,Ateneum", [], ["7", "8"]),
        ("name,site_id,address\nx,7,Kiasma\ny,7,Ateneum", [], ["x", "y"]),
        ("name,site_id,address\nx,7,Kiasma\ny,8,Ateneum", ["--id", "name"], ["x", "y"]),
        ("name,lat,lon\n,60.17,24.95\ny,60.17,24.94", [], ["", "y"]),
        ("lat,lon\n60.17,24.95\n60.17,24.94", [], ["1", "2"]),
        ("Kiasma\nAteneum", [], ["Kiasma", "Ateneum"]),
    ],
)
def test_places_are_named_by_their_likeliest_column(run, table, options, ids):
    assert run("matrix", table, *options, "-o", "out.csv", "--strict") == 0
    assert pd.read_csv("out.csv", dtype=str, keep_default_na=False)["destination_id"].tolist() == ids * 2


def test_both_ends_may_come_from_one_table(run, helsinki):
    assert run("matrix", "a,b\nKiasma,Ateneum\n", "--from", "a", "--to", "b", "-o", "out.csv") == 0
    assert_answers(pd.read_csv("out.csv"), one_by_one(helsinki, ["Kiasma"], ["Ateneum"]))


def test_a_row_that_lacks_a_comma_fails_its_own_trips(run, capsys):
    assert run("matrix", "id,lat,lon\na,60.17,24.95\nb,60.1724.94\nc,60.17,24.94\n", "-o", "out.csv") == 0
    printed = capsys.readouterr()
    assert printed.out == "9 trips: 4 ok, 5 bad_input\n"
    assert "'b': The table has 3 columns, but this row has 2" in printed.err


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        (EXAMPLE, ["-o", "out.xlsx"], "would have 36 rows"),
        (EXAMPLE, ["-o", "out.geojson"], ".parquet"),
        (EXAMPLE, ["--wide", "speed"], "duration_s, distance_m"),
        (EXAMPLE, ["--id", "key"], "no column 'key'"),
        ("lat,lon\n", [], "no rows"),
    ],
)
def test_what_cannot_work_is_refused(run, monkeypatch, capsys, table, options, cause):
    monkeypatch.setattr(write_sheet, "MOST_ROWS", 35)
    assert run("matrix", table, *options) == 2
    assert cause in capsys.readouterr().err


def test_roughly_known_places_are_noted(run, capsys):
    assert run("matrix", "address\nKiasma\nMannerheimintie\n", "-o", "out.csv") == 0
    assert "only roughly known, to more than 300 m: 1 of 2 places" in capsys.readouterr().err
