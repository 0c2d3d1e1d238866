from functools import partial
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

from halfway.cli.app import main

TABLE = "id,address\nh1,Bulevardi 7\nh2,Nowhere Lane 1\nh3,Mannerheimintie\n"


def test_every_format_has_the_rows_in_order_with_the_places_of_single_lookups(run, helsinki, capsys):
    readers = {"csv": pd.read_csv, "xlsx": partial(pd.read_excel, engine="openpyxl"), "parquet": pd.read_parquet}
    readers |= {"geojson": gpd.read_file, "gpkg": gpd.read_file}
    assert run("geocode", TABLE, *(f"--output=out.{suffix}" for suffix in [*readers, "html"])) == 0
    house = helsinki.geocode("Bulevardi 7")
    for suffix, read in readers.items():
        rows = read(f"out.{suffix}")
        assert " ".join(rows.columns[:9]) == "id address lat lon label precision uncertainty_m status message"
        assert rows.status.tolist() == ["ok", "not_found", "ok"]
        assert rows.loc[0, ["lat", "lon", "uncertainty_m"]].tolist() == pytest.approx(
            [house.lat, house.lon, house.uncertainty_m], abs=1e-7
        )
    assert gpd.read_file("out.gpkg").geometry.x.tolist()[0] == house.lon
    page = Path("out.html").read_text("utf-8")
    assert ("h1" in page, "h2: not_found" in page) == (True, True)
    assert capsys.readouterr().out == "3 rows: 2 ok, 1 not_found\n"


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("No.,Street,Nr,Zip,City\n1,Bulevardi,7.0,00120,Helsinki", []),
        ("street,number,zip\nBulevardi,7.00E+00,#N/A", []),
        ("p,q,r\nHelsinki,7,Bulevardi", ["--from", "r,q,p"]),
        ("address,lat,lon\nBulevardi 7,60.17,24.95", []),
        ("Bulevardi 7", []),
    ],
)
def test_an_address_may_be_spread_over_columns(run, helsinki, table, options):
    assert run("geocode", table, *options, "-o", "out.csv", "--strict") == 0
    assert pd.read_csv("out.csv").label.tolist() == [helsinki.geocode("Bulevardi 7").label]


def test_an_uncertain_row_has_no_position(run):
    assert run("geocode", TABLE, "--max-uncertainty", 200, "-o", "out.csv", "--strict") == 1
    rows = pd.read_csv("out.csv")
    assert (rows.status[2], rows.lat.notna().tolist()) == ("uncertain", [True, False, False])


@pytest.mark.parametrize("name", ["out.csv", "out.gpkg", "out.html"])
def test_a_table_with_no_rows_is_no_error(run, name):
    assert (run("geocode", "id,address\n", "-o", name), Path(name).exists()) == (0, True)


@pytest.mark.parametrize(
    "arguments", [[], ["Kiasma", "--table", "t.csv"], ["Kiasma", "-o", "a.csv"], ["--table", "t.csv", "--json"]]
)
def test_a_text_and_a_table_do_not_mix(arguments, capsys):
    assert main(["geocode", "sample", *arguments]) == 2
    assert "table" in capsys.readouterr().err
