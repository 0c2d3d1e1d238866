import datetime
import gzip
import io
import json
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
from halfway.tables.read.opening import ReadOptions, open_table
from halfway.tables.suffixes import STANDARD_STREAM
from halfway.tables.write.frames import write_features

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
    "json lines": "\n\n".join(json.dumps(dict(zip(ROWS[0], row, strict=True))) for row in ROWS[1:]).encode("utf-16"),
    "json array": json.dumps([dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]], indent=2).encode(),
    "fenced": f"```csv\n{CLEAN}```\n".encode(),
    "trailing commas": "\n".join(
        json.dumps(dict(zip(ROWS[0], row, strict=True)))[:-1] + ",}," for row in ROWS[1:]
    ).encode(),
    "gzip": gzip.compress(CLEAN.encode()),
}


def read(path, wanted=(), **options):
    with open_table(path, ReadOptions(**options), wanted=wanted) as table:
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
        ("cp1251", "МОСКВА"),
        ("cp932", "東京都千代田区丸の内1-1"),
        ("cp932", "山田太郎"),
        ("euc_jp", "ヤマト運輸の営業所"),
        ("gbk", "王伟 李娜"),
        ("gbk", "北京市朝阳区"),
        ("big5", "台北市信義區"),
        ("cp949", "김민수 이서연"),
        ("cp949", "서울특별시 중구"),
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
        ("n,To,,From,\n,Y,X,Y,X\n1,2,3,4,5", [["n", "To Y", "To X", "From Y", "From X"], list("12345")]),
        ("From,From,To,To\nY,X,Y,X\n1,2,3,4", [["From Y", "From X", "To Y", "To X"], list("1234")]),
        ("p,q,r\nno,no,1\nDE,via,2", [["p", "q", "r"], ["no", "no", "1"], ["DE", "via", "2"]]),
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
    assert chunk.ragged.is_unusable.tolist() == [False, False, True, False]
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
    assert read(tmp_path / "t.shp", crs="EPSG:4326")[1][-1] == "POINT (1 2)"


def test_json_lines_may_nest_differ_and_be_damaged(saved):
    lines = [
        '{"id": 1, "o": {"lat": 60.5}}',
        '{"id": 2, "o": {"lat": 61',
        '{"id": "x", "to": [60, 24], "o": {"lat": 61}}',
    ]
    path = saved("\n".join(lines), "t.jsonl")
    assert read(path) == [["id", "o.lat", "to"], ["1", 60.5, None], [None] * 3, ["x", 61, "[60, 24]"]]
    with open_table(path) as table:
        assert next(table.chunks()).ragged.message.to_pylist() == [None, f"This line is not JSON: {lines[1]}", None]


@pytest.mark.parametrize("cell", ["XFD1048576", "CQ1048576", "CQ3"])
def test_a_stray_cell_far_from_the_table_is_left_out(tmp_path, cell):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active[cell] = "x"
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx") == ROWS


@pytest.mark.parametrize("cell", ["#DIV/0!", datetime.date(1850, 3, 4), datetime.time(8, 30)])
def test_errors_and_early_dates_are_kept(tmp_path, cell):
    book = openpyxl.Workbook()
    for row in (["from", "n", "note"], ["Kiasma", 7, cell]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read(tmp_path / "t.xlsx")[1] == ["Kiasma", 7, cell]


def test_a_layer_can_be_written_and_read_in_a_folder_of_any_name(tmp_path):
    (folder := tmp_path / "new!;old").mkdir()
    write_features(gpd.GeoDataFrame({"id": ["a"]}, geometry=[shapely.Point(1, 2)], crs=4326), folder / "t.gpkg")
    assert read(folder / "t.gpkg")[1] == ["a", "POINT (1 2)"]
