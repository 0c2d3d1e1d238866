import codecs
import csv
import io
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from halfway.cli import tables
from halfway.jobs import trips
from halfway.tables.read import records
from halfway.tables.write import sheet as write_sheet
from tests.network.scattered import assert_answers, one_by_one, scattered

EXAMPLE = Path(__file__).parents[2] / "data" / "trips.csv"
ONE_TRIP = "from,to\nKiasma,Kauppatori\n"


def cells(name="out.csv", encoding="utf-8", **dialect):
    with Path(name).open(encoding=encoding, newline="") as file:
        return list(csv.DictReader(file, **dialect))


def files():
    return sorted(path.name for path in Path().iterdir())


def test_the_example_comes_back_with_the_numbers_of_single_routes(run, helsinki, capsys):
    assert run("batch", EXAMPLE, "-o", "out.csv", "--strict") == 0
    given, routed = pd.read_csv(EXAMPLE, dtype=str), pd.read_csv("out.csv", dtype={"id": str})
    pd.testing.assert_frame_equal(routed.iloc[:, :4], given)
    assert routed.columns[4:8].tolist() == ["distance_m", "duration_s", "status", "message"]
    assert_answers(routed, one_by_one(helsinki, given["origin"], given["destination"]))
    printed = capsys.readouterr()
    assert printed.out == "8 rows: 8 ok\n"
    assert "From: origin\nTo:   destination" in printed.err


def test_many_chunks_keep_their_order_in_every_format(run, helsinki, monkeypatch):
    monkeypatch.setattr(records, "BLOCK_CHARACTERS", 900)
    monkeypatch.setattr(trips, "_ROWS_WITH_PATHS", 13)
    origins, destinations = scattered(60, 7), scattered(60, 8)
    origins[:13] = 0  # A first chunk with no line at all.
    destinations[20] = origins[20] = 60.1703, 24.9502
    table = pd.DataFrame(np.hstack([origins, destinations]), columns=["o_lat", "o_lon", "d_lat", "d_lon"])
    readers = {"csv.gz": pd.read_csv, "xlsx": partial(pd.read_excel, engine="openpyxl"), "parquet": pd.read_parquet}
    readers |= {"geojson": gpd.read_file, "gpkg": gpd.read_file}
    assert run("batch", table.to_csv(index_label="n"), *(f"--output=out.{suffix}" for suffix in readers)) == 0
    expected = one_by_one(helsinki, origins, destinations)
    for suffix, read in readers.items():
        routed = read(f"out.{suffix}")
        assert routed["n"].astype(int).tolist() == list(range(60))
        assert_answers(routed, expected)
        assert ("geometry" in routed) == (read is gpd.read_file)
    lines = gpd.read_file("out.gpkg").geometry
    assert lines.notna().tolist() == [status == "ok" for status in expected[2]]
    for row in np.flatnonzero(lines.notna()):
        assert lines[row].equals_exact(helsinki.route(origins[row], destinations[row]).geometry, 1e-9)


def test_geometry_is_wkt_in_text_and_geoparquet_in_parquet(run, helsinki):
    assert run("batch", ONE_TRIP, "--geometry", "-o", "out.csv", "-o", "out.parquet") == 0
    line = helsinki.route("Kiasma", "Kauppatori").geometry
    assert shapely.from_wkt(cells()[0]["geometry"]).equals_exact(line, 1e-7)
    assert list(cells()[0])[-4:-1] == ["destination_snap_m", "geometry", "origin_uncertainty_m"]
    assert gpd.read_parquet("out.parquet").geometry[0] == line


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.gpkg", "out.geojson"])
def test_parquet_keeps_its_types_and_fits_every_other_format(run, name):
    given = pd.DataFrame({"from": pd.Categorical(["Kiasma", None]), "to": "Ateneum", "tags": [[1, 2], None]})
    given = given.assign(at=pd.Timestamp("2024-01-02", tz="Europe/Helsinki"), wait=pd.Timedelta(minutes=5))
    given.to_parquet("in.parquet")
    assert run("batch", Path("in.parquet"), "-o", "out.parquet", "-o", name) == 0
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet").iloc[:, :5], pd.read_parquet("in.parquet"))
    assert name in files()


def test_a_map_names_its_trips_and_its_failed_rows(run):
    assert run("batch", ONE_TRIP + "Nowhere Lane 1,Kiasma\n", "-o", "out.html") == 0
    page = Path("out.html").read_text(encoding="utf-8")
    assert "Row 1: " in page
    assert "Row 2: not_found" in page


@pytest.mark.parametrize(
    ("table", "options", "origin"),
    [
        ("from_street,from_number,from_city,to\nBulevardi,7,Helsinki,Kiasma", [], "Bulevardi 7"),
        ("a,b,c\n7,Bulevardi,Kiasma", ["--from", "b,a", "--to", "c"], "Bulevardi 7"),
        ("from_address,from_lat,from_lon,to\nBulevardi 7,,,Kiasma", [], "Bulevardi 7"),
        ("from_address,from_lat,from_lon,to\nBulevardi 7,60.17,24.95,Kiasma", [], (60.17, 24.95)),
        ("origin,origin_lat,origin_lon,to\nBulevardi 7,,,Kiasma", [], "Bulevardi 7"),
        ("katu,lon,lat,to\nBulevardi 7,,,Kiasma", ["--from", "katu,lon,lat"], "Bulevardi 7"),
        ("katu,lon,lat,to\nBulevardi 7,24.95,60.17,Kiasma", ["--from", "katu,lon,lat"], (60.17, 24.95)),
        ("origin,destination\nPOINT (24.95 60.17),Kiasma", [], (60.17, 24.95)),
        ("start_lng,start_lat,end\n24°57'E,60°10'12\"N,Kiasma", [], (60.17, 24.95)),
        ("24.95,60.17,Kiasma", ["--from", "2,1", "--to", "3"], (60.17, 24.95)),
    ],
)
def test_an_end_may_be_laid_out_in_many_ways(run, helsinki, table, options, origin):
    assert run("batch", table, *options, "-o", "out.csv") == 0
    assert_answers(pd.read_csv("out.csv"), one_by_one(helsinki, [origin], ["Kiasma"]))


def test_bad_rows_stay_in_place_and_fail_only_a_strict_job(run, capsys):
    rows = ["1,60.17,24.95,Kiasma", "2,60.17", "3,60,17,24.95,Kiasma", "4,x,24.95,Kiasma", "5,0,0,Kiasma"]
    table = "\n".join(["n,from_lat,from_lon,to", *rows, '6,60.17,24.95,"Nowhere Lane', "7,60.17,24.95,Kiasma"])
    assert run("batch", table, "-o", "lax.csv") == 0
    assert run("batch", table, "-o", "out.csv", "--strict") == 1
    assert cells() == cells("lax.csv")
    assert [row["n"] for row in cells()] == list("1234567")
    assert [row["status"] for row in cells()] == ["ok", *["bad_input"] * 3, "off_map", "not_found", "ok"]
    assert cells()[2]["message"].endswith("Left over: Kiasma")
    assert {row["distance_m"] for row in cells()[1:6]} == {""}
    printed = capsys.readouterr()
    assert "7 rows: 2 ok, 1 off_map, 1 not_found, 3 bad_input" in printed.out
    assert "Row 5 is the first off_map" in printed.err
    assert "5 of 7 rows failed" in printed.err


def test_cells_stay_as_typed_and_no_column_is_overwritten(run):
    assert (
        run("batch", "Status,distance_m,lon,note,from,to\n00123,1.50,-8.60,=1+1, Kiasma,Ateneum\n", "-o", "out.csv")
        == 0
    )
    (row,) = cells()
    assert list(row.values())[:6] == ["00123", "1.50", "-8.60", "'=1+1", " Kiasma", "Ateneum"]
    assert (row["status_2"], float(row["distance_m_2"]) > 100) == ("ok", True)


@pytest.mark.parametrize(
    ("top", "encoding", "separator", "start", "read_as"),
    [
        ("", "cp1252", ";", codecs.BOM_UTF8, "utf-8-sig"),
        ("", "utf-8-sig", ";", codecs.BOM_UTF8, "utf-8-sig"),
        ("", "utf-16", "\t", codecs.BOM_UTF16_LE, "utf-16"),
        ("sep=;\r\n", "cp1252", ";", b"sep=;\r\n", "cp1252"),
    ],
)
def test_csv_goes_back_in_the_habits_of_its_spreadsheet(run, helsinki, top, encoding, separator, start, read_as):
    table = top + "who;from_lat;from_lon;to\r\nMäkelä;60,17;24,95;Kiasma\r\n".replace(";", separator)
    assert run("batch", table.encode(encoding), "-o", "out.csv") == 0
    written = Path("out.csv").read_bytes()
    assert written.startswith(start)
    distance = f"{helsinki.route((60.17, 24.95), 'Kiasma').distance_m:g}".replace(".", ",")
    assert written.decode(read_as).split("\r\n")[-2].split(separator)[:5] == [
        "Mäkelä",
        "60,17",
        "24,95",
        "Kiasma",
        distance,
    ]


def test_csv_from_a_workbook_is_marked_for_excel(run):
    pd.DataFrame({"who": ["Mäkelä"], "from": ["Kiasma"], "to": ["Ateneum"]}).to_excel("in.xlsx", index=False)
    assert run("batch", Path("in.xlsx"), "-o", "out.csv") == 0
    assert Path("out.csv").read_bytes().startswith(codecs.BOM_UTF8)
    assert cells(encoding="utf-8-sig")[0]["who"] == "Mäkelä"


def test_a_table_can_be_piped_through(run, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(ONE_TRIP.encode())))
    assert run("batch", Path("-")) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["status"].tolist() == ["ok"]
    assert files() == []


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.parquet", "out.gpkg", "out.geojson", "out.html"])
def test_a_table_with_no_rows_is_no_error(run, name):
    assert run("batch", "from,to\n", "-o", name, "--strict") == 0
    assert files() == ["in.csv", name]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-o", "in.csv"], "over the input"),
        (["-o", "out.csv", "-o", "missing/out.csv"], "no folder"),
        (["-o", "out.doc"], ".parquet"),
        (["-o", "out.xlsx"], "would have 2 rows"),
        (["-o", "out.csv", "--from", "start"], "no column 'start'"),
    ],
)
def test_what_cannot_work_is_refused_before_the_map_is_read(run, monkeypatch, capsys, options, cause):
    monkeypatch.setattr(write_sheet, "MOST_ROWS", 1)
    monkeypatch.setattr(tables, "open_engine", lambda *_options: pytest.fail("The work began."))
    table = ONE_TRIP + "Ateneum,Kiasma\n"
    assert run("batch", table, *options) == 2
    assert cause in capsys.readouterr().err
    assert (files(), Path("in.csv").read_text()) == (["in.csv"], table)


def test_ctrl_c_leaves_the_old_file_and_no_new_one(run, monkeypatch):
    def interrupt(summary, *_rows):
        if summary.counts:
            raise KeyboardInterrupt
        summary.counts["ok"] += 1

    monkeypatch.setattr(trips, "_ROWS_WITH_PATHS", 2)
    monkeypatch.setattr(trips.JobSummary, "add", interrupt)
    Path("out.csv").write_text("old")
    assert run("batch", EXAMPLE, *(f"--output=out.{end}" for end in ("csv", "xlsx", "parquet", "gpkg", "html"))) == 130
    assert (files(), Path("out.csv").read_text()) == (["out.csv"], "old")


@pytest.mark.parametrize("name", ["out.csv", "out.csv.gz", "out.xlsx", "out.parquet", "out.geojson", "out.gpkg"])
def test_a_full_disk_is_reported_and_leaves_nothing(run, capsys, name):
    resource = pytest.importorskip("resource")
    assert run("batch", EXAMPLE, "-o", name) == 0  # So that nothing else remains to be written, such as kernels.
    Path(name).unlink()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (300, limits[1]))
    try:
        code = run("batch", EXAMPLE, "-o", name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (code, files()) == (2, [])
    assert f"Cannot write {name}" in capsys.readouterr().err
