"""Trips whose ends are ids or projected coordinates, and what a batch says about them."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pyproj
import pytest
import shapely

from halfway.maps.pages.trips import TripsDrawing
from tests.network.scattered import assert_answers, one_by_one

A, B = (60.1651, 24.9395), (60.1703, 24.9502)
(AX, AY), (BX, BY) = (pyproj.Transformer.from_crs(4326, 3067).transform(*place) for place in (A, B))
STATIONS = f"station_id,name,lat,lon\n7,Alpha,{A[0]},{A[1]}\n12,Beta,{B[0]},{B[1]}\n"


@pytest.fixture
def batch(run):
    def batch(table, *options, places=None):
        if places:
            Path("places.csv").write_text(places, "utf-8")
            options = *options, "--places", "places.csv"
        assert run("batch", table, *options, "-o", "out.parquet") == 0
        return pd.read_parquet("out.parquet")

    return batch


@pytest.fixture
def from_a_to_b(helsinki):
    return pytest.approx(helsinki.route(A, B).distance_m, abs=0.1)


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("start_station_id,end_station_id\n7,12", []),
        ("start time,start station name,end station name\n08:00,Alpha,beta", []),
        ("origin,destination\n007,12.0", []),
        ("PULocationID,DOLocationID\n7,12", []),
        ("p,q\n12,7", ["--from", "q", "--to", "p"]),
        (f"from_id,to_lat,to_lon\n7,{B[0]},{B[1]}", []),
    ],
)
def test_ids_are_looked_up_in_the_table_of_places(batch, from_a_to_b, table, options):
    (row,) = batch(table, *options, places=STATIONS).itertuples()
    assert (row.distance_m, row.origin_match) == (from_a_to_b, "Alpha")


def test_of_two_numberings_the_one_with_the_trips_name_counts(batch, from_a_to_b):
    places = f"id,zone_id,lat,lon\n2,1,{A[0]},{A[1]}\n1,2,{B[0]},{B[1]}\n"
    assert batch("from_zone_id,to_zone_id\n1,2", places=places).distance_m[0] == from_a_to_b
    assert batch("from_zone_id,to_zone_id\n2,1", "--id", "id", places=places).distance_m[0] == from_a_to_b


def test_an_unknown_an_empty_and_a_repeated_id_fail_their_own_rows(batch):
    places = STATIONS + f"7,Alpha,{A[0]},{A[1]}\n5,X,60.17,24.94\n5,Y,60.17,24.95\n05,Z,60.17,24.94\n"
    rows = batch("from,to\n7,12\n99,12\n,12\n5,12\n05,12\n7,12,3", places=places)
    assert rows.status.tolist() == ["ok", "not_found", "bad_input", "ambiguous", "ok", "bad_input"]
    assert rows.message[1] == "Origin: The id '99' is not in places.csv."


def test_zones_are_points_inside_their_polygons(batch, from_a_to_b):
    zones = [shapely.Point(x, y).buffer(400) for x, y in ((AX, AY), (BX, BY))]
    gpd.GeoDataFrame({"taz": [1, 2]}, geometry=zones, crs=3067).to_file("zones.gpkg")
    (row,) = batch("o_taz,d_taz\n1,2", "--places", "zones.gpkg").itertuples()
    assert (row.distance_m, row.origin_uncertainty_m) == (from_a_to_b, pytest.approx(400, abs=3))


def test_trips_and_places_may_be_two_sheets_of_one_workbook(batch, from_a_to_b):
    book = openpyxl.Workbook()
    trips = book.create_sheet("Trips")
    for sheet, rows in ((book.active, [["id", "lat", "lon"], [1, *A], [2, *B]]), (trips, [["from", "to"], [1, 2]])):
        for row in rows:
            sheet.append(row)
    book.save("in.xlsx")
    assert batch(Path("in.xlsx"), "--places", "in.xlsx").distance_m.tolist() == [from_a_to_b]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (f"from_x,from_y,to_x,to_y\n{AX},{AY},{BX},{BY}", []),
        (f"o_northing,o_easting,d_northing,d_easting\n{AY},{AX},{BY},{BX}", []),
        (f"p,q,r,s\n{AX},{AY},{BX},{BY}", ["--from", "p,q", "--to", "r,s"]),
        (f'from,to\nPOINT ({AX} {AY}),"{BX}, {BY}"', []),
        (f"from_x,from_y,to_lat,to_lon\n{AX},{AY},{B[0]},{B[1]}", []),
    ],
)
def test_projected_coordinates_are_read_in_their_crs(batch, from_a_to_b, table, options):
    assert batch(table, *options, "--crs", "EPSG:3067").distance_m[0] == from_a_to_b


def test_projected_coordinates_with_no_crs_ask_for_it(batch):
    assert "--crs" in batch(f"from_x,from_y,to\n{AX},{AY},Kiasma").message[0]


@pytest.mark.parametrize("cells", ["0,0", "0.0,0", "TBD,TBD", "60.17,"])
def test_an_address_stands_in_for_coordinates_that_say_nothing(batch, helsinki, cells):
    rows = batch(f"from_lat,from_lon,from_address,to\n{cells},Bulevardi 7,Kiasma\n0,0,,Kiasma")
    assert_answers(rows, one_by_one(helsinki, ["Bulevardi 7", (0, 0)], ["Kiasma"] * 2))


def test_ids_and_fillers_are_no_places_but_a_postcode_is(batch):
    cells = ["A", "k", "AB", "7", "P1", "same", "Same.", "n/a", "TBD", "-", "home", "00100"]
    rows = batch("origin,destination\n" + "".join(f"Kiasma,{cell}\n" for cell in cells))
    assert rows.destination[rows.status == "ok"].tolist() == ["00100"]
    assert "--places" in rows.message[0]


def test_rough_places_are_counted_and_can_be_refused(batch, helsinki, capsys):
    table = "from,to\nMannerheimintie,Kiasma\nBulevardi 7,60.17 24.95\nMannerheimintie,Nowhere Lane 1"
    rows, street = batch(table), helsinki.geocode("Mannerheimintie")
    assert rows.columns[-3:].tolist() == ["destination_snap_m", "origin_uncertainty_m", "destination_uncertainty_m"]
    assert (rows.origin_uncertainty_m[0], rows.destination_uncertainty_m[1]) == (street.uncertainty_m, 0)
    assert "1 row (1 matched only to a street)" in capsys.readouterr().err
    rows = batch(table, "--max-uncertainty", "200", "--geometry")
    assert rows.status.tolist() == ["uncertain", "ok", "not_found"]
    assert rows.loc[0, ["distance_m", "duration_s", "geometry"]].isna().all()
    assert "3 rows: 1 ok, 1 uncertain, 1 not_found" in capsys.readouterr().out


def test_amounts_weight_the_flows(batch, monkeypatch):
    flows, add = [], TripsDrawing.add_routed
    monkeypatch.setattr(TripsDrawing, "add_routed", lambda *given: (flows.append(given[2]), add(*given)))
    monkeypatch.setattr("halfway.jobs.trips._ROWS_WITH_PATHS", 2)
    batch(
        'from,to,people\n7,12,"1,200"\n7,12,\n7,12,0.5\n7,99,9', "--amount", "people", "-o", "a.html", places=STATIONS
    )
    assert set(np.sum(flows, axis=0)) == {0, 1200.5}


@pytest.mark.parametrize(
    ("table", "name"),
    [
        ("order_id,from,to\nZX-81,Kiasma,Ateneum", "ZX-81"),
        ("from,to,tripId\nKiasma,Ateneum,0042", "tripId 0042"),
        ("at,from_id,from,to\n2024-01-02,5,Kiasma,Ateneum", "Row 1"),
    ],
)
def test_a_map_names_a_trip_by_the_tables_own_id(batch, table, name):
    batch(table, "-o", "out.html")
    assert f"{name}: " in Path("out.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--crs", "EPSG:1"], "no known CRS"),
        (["--amount", "n"], "Row 2 of in.csv has '-3' as its n"),
        (["--amount", "m"], "no column 'm'"),
        (["--max-uncertainty", "-1"], "0 or more"),
        (["--id", "n"], "--places"),
        (["--places", "places.csv"], "hold the ids of places.csv"),
        (["--places", "places.csv", "-o", "places.csv"], "over the input"),
    ],
)
def test_an_option_that_cannot_work_is_refused(run, capsys, options, cause):
    Path("places.csv").write_text(STATIONS)
    assert run("batch", "from,to,n\nKiasma,Ateneum,1\nKiasma,Ateneum,-3", *options) == 2
    assert cause in capsys.readouterr().err
