import datetime
import gzip
import io
import shutil
from pathlib import Path

import geopandas as gpd
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import shapely

from halfway import FileError, InputError
from halfway.tables.read import records
from halfway.tables.read.opening import open_table
from halfway.tables.suffixes import STANDARD_STREAM

CLEAN = "id,from,to\n007,Töölönkatu 4,Kiasma\n008,Mäkelä,Åbo\n"
ROWS = [["id", "from", "to"], ["007", "Töölönkatu 4", "Kiasma"], ["008", "Mäkelä", "Åbo"]]
SAVED_FORMS = {
    "clean": CLEAN.encode(),
    "marked": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows": CLEAN.replace("\n", "\r\n").replace(",", ";").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "stray byte": CLEAN.encode().replace("Å".encode(), b"\xc5"),
    "sep line": ("sep=|\n" + CLEAN.replace(",", "|")).encode(),
    "title": ("Trips, by the week;\n,,\n" + CLEAN).encode(),
    "export details": ("Source,CRM\nRows,2\n\n" + CLEAN).encode(),
    "group names": ("Key,Places,\n" + CLEAN).encode(),
    "empty rows": (CLEAN.replace("\n", "\n\n  \n") + ",,\n,,").encode(),
    "trailing separators": CLEAN.replace("\n", ",\n").encode(),
    "all quoted": "\n".join(",".join(f'"{cell}"' for cell in row) for row in ROWS).encode(),
    "gzip": gzip.compress(CLEAN.encode()),
}


def read(path, **options):
    with open_table(path, **options) as table:
        rows = pa.Table.from_batches(chunk.rows for chunk in table.chunks())
        assert table.most_rows >= len(rows)
        return [table.names, *map(list, zip(*(cells.to_pylist() for cells in rows.columns), strict=True))]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="t.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize("block", [5, 1000])
@pytest.mark.parametrize("form", SAVED_FORMS)
def test_every_saved_form_reads_as_the_clean_one(saved, monkeypatch, form, block):
    monkeypatch.setattr(records, "BLOCK_CHARACTERS", block)
    assert read(saved(SAVED_FORMS[form])) == ROWS


def test_standard_input_is_read_like_a_file(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(SAVED_FORMS["gzip"])))
    assert read(STANDARD_STREAM) == ROWS


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Bolhão"),
        ("cp1252", "Nørrebrogade 5"),
        ("cp1252", "Università"),
        ("cp1252", "60°10'N"),
        ("cp1250", "Świętokrzyska 5 Łódź"),
        ("cp1250", "Náměstí Míru 3 Plzeň"),
        ("cp1254", "İstiklal Caddesi 5 Beyoğlu"),
        ("cp1251", "проспект Независимости 10"),
        ("cp1253", "Οδός Ερμού 5 Αθήνα"),
        ("cp932", "東京都千代田区丸の内1-1"),
    ],
)
def test_a_code_page_is_told_from_a_few_letters(saved, encoding, text):
    assert read(saved(f"id,address\n1,{text}\n".encode(encoding)))[1] == ["1", text]


def test_a_code_page_can_be_named(saved):
    assert read(saved("address\nGyőr\n".encode("cp1250")), encoding="windows-1250")[1] == ["Győr"]
    with pytest.raises(InputError, match="Unknown encoding"):
        read(saved(CLEAN), encoding="klingon")


def test_a_legacy_letter_far_down_the_file_is_noticed(saved):
    assert read(saved(("address\n" + ("x" * 999 + "\n") * 4500 + "Töölö\n").encode("cp1252")))[-1] == ["Töölö"]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("60,17;24,95\n60,18;24,96\n", [["column_1", "column_2"], ["60,17", "24,95"], ["60,18", "24,96"]]),
        ("origin,60.17,24.95\n", [["column_1", "column_2", "column_3"], ["origin", "60.17", "24.95"]]),
        ("Kiasma,Ateneum\nOodi,Kamppi\n", [["column_1", "column_2"], ["Kiasma", "Ateneum"], ["Oodi", "Kamppi"]]),
        ("p,q\n60.17,24.95\n", [["p", "q"], ["60.17", "24.95"]]),
        ("address\nMain St 5, Espoo\nSide St 1, Espoo\n", [["address"], ["Main St 5, Espoo"], ["Side St 1, Espoo"]]),
        ("address\nMain St 5, Espoo\nKiasma\n", [["address"], ["Main St 5, Espoo"], ["Kiasma"]]),
        ("from,to\n", [["from", "to"]]),
        (",from,to\n0,a,b\n", [["", "from", "to"], ["0", "a", "b"]]),
    ],
)
def test_the_header_and_the_separator_are_found(saved, text, rows):
    assert read(saved(text)) == rows


def test_names_that_the_user_gives_mark_the_header(saved):
    assert read(saved("Report\nmistä,minne\nOodi,Kamppi\n"), wanted=["Mistä"])[0] == ["mistä", "minne"]


def test_ragged_rows_stay_in_place_and_say_what_is_wrong(saved):
    with open_table(saved("from,to,n\na,b,1\nc,d\ne,f,5,g,2\nh,i,3\n")) as table:
        (chunk,) = table.chunks()
    assert chunk.rows["from"].to_pylist() == ["a", "c", "e", "h"]
    assert chunk.ragged.is_too_long.tolist() == [False, False, True, False]
    regular, short, long, _ = chunk.ragged.message.to_pylist()
    assert regular is None
    assert "this row has 2" in short
    assert long.endswith("Left over: g,2")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("t.csv", b"", "empty"),
        ("t.csv", b"\n,,\n", "empty"),
        ("t.csv", bytes(range(256)) * 9, "not a table"),
        ("t.csv.gz", gzip.compress(CLEAN.encode())[:-12], "whole"),
        ("t.xlsx", b"PK\x03\x04 cut off", "workbook"),
        ("t.parquet", b"PAR1 cut off", "whole"),
        ("t.geojson", b"{", "layer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_is_refused_with_its_cause(saved, name, content, cause):
    with pytest.raises(FileError, match=cause):
        read(saved(content, name))


def test_a_workbook_gives_the_sheet_with_places_and_keeps_types(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the trips"])
    sheet = book.create_sheet("Trips")
    day = datetime.datetime(2024, 1, 2, 8, 30)
    for row in [["Title"], [], ["id", "zip", "lat", "lon", "at"], [1, "00100", 60.17, 24.5, day], [2, 7, None, "24,9"]]:
        sheet.append([None, *row])
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx")[1:] == [[1, "00100", 60.17, "24.5", day], [2, "7", None, "24,9", None]]
    assert read(tmp_path / "t.xlsx", sheet="Sheet")[1] == ["Notes on the trips"]
    with pytest.raises(InputError, match="Sheet, Trips"):
        read(tmp_path / "t.xlsx", sheet="Tours")


@pytest.mark.parametrize("count", [0, 2])
def test_parquet_keeps_its_types(tmp_path, count):
    pd.DataFrame({"id": ["007", None], "lat": [60.17, 60.18]})[:count].to_parquet(tmp_path / "t.parquet")
    assert read(tmp_path / "t.parquet") == [["id", "lat"], ["007", 60.17], [None, 60.18]][: count + 1]


@pytest.mark.parametrize("name", ["t.geojson", "t.gpkg", "t.shp", "t.parquet"])
def test_layers_come_in_longitude_and_latitude(tmp_path, name):
    points = gpd.GeoDataFrame({"id": ["ä", "b"]}, geometry=[shapely.Point(24.95, 60.17), None], crs=4326).to_crs(3067)
    (points.to_parquet if name == "t.parquet" else points.to_file)(tmp_path / name)
    header, first, second = read(tmp_path / name)
    assert (header, first[0], second) == (["id", "geometry"], "ä", ["b", None])
    assert shapely.from_wkt(first[1]).equals_exact(shapely.Point(24.95, 60.17), 1e-8)


def test_an_archive_of_shapefiles_gives_its_points_or_the_layer_named(tmp_path):
    (folder := tmp_path / "layers").mkdir()
    gpd.GeoDataFrame({"id": ["way"]}, geometry=[shapely.LineString([(1, 2), (3, 4)])], crs=4326).to_file(
        folder / "a.shp"
    )
    gpd.GeoDataFrame({"id": ["stop"]}, geometry=[shapely.Point(1, 2)], crs=4326).to_file(folder / "b.shp")
    archive = Path(shutil.make_archive(tmp_path / "t", "zip", tmp_path, "layers"))
    assert read(archive)[1] == ["stop", "POINT (1 2)"]
    assert read(archive, sheet="a")[1][0] == "way"


def test_shapefiles_of_one_name_in_an_archive_go_by_their_paths(tmp_path):
    for year in ("2023", "2024"):
        (folder := tmp_path / "layers" / year).mkdir(parents=True)
        gpd.GeoDataFrame({"id": [year]}, geometry=[shapely.Point(1, 2)], crs=4326).to_file(folder / "stops.shp")
    archive = Path(shutil.make_archive(tmp_path / "t", "zip", tmp_path / "layers"))
    assert [read(archive, sheet=f"{year}/stops.shp")[1][0] for year in ("2023", "2024")] == ["2023", "2024"]


def test_a_shapefile_without_its_crs_is_refused(tmp_path):
    gpd.GeoDataFrame(geometry=[shapely.Point(1, 2)], crs=3067).to_file(tmp_path / "t.shp")
    (tmp_path / "t.prj").unlink()
    with pytest.raises(FileError, match=r"\.prj"):
        read(tmp_path / "t.shp")
