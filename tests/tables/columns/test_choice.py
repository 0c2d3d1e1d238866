import pyarrow as pa
import pytest

from halfway import InputError
from halfway.tables.columns.choice import point_columns, trip_columns
from halfway.tables.columns.recognition import PlaceColumns
from halfway.tables.columns.vocabulary import meaning_of
from halfway.tables.table import table_in_memory


def table(header, row=None):
    names = header.split("|")
    cells = row.split("|") if row else ["text"] * len(names)
    return table_in_memory("t.csv", pa.record_batch([[cell] for cell in cells], names))


@pytest.mark.parametrize(
    "header",
    [
        "from_lat|from_lon|to_lat|to_lon",
        "pickup_latitude|pickup_longitude|dropoff_latitude|dropoff_longitude",
        "start station latitude|start station longitude|end station latitude|end station longitude",
        "o_lat|o_lon|d_lat|d_lon",
        "start_lat|start_lng|end_lat|end_lng",
        " OriginLat |OriginLong|DestLat|DestLong",
        "lat1|lon1|lat2|lon2",
        "y1|x1|y2|x2",
        "Latitude (from)|Longitude (from)|Latitude (to)|Longitude (to)",
        "lat|lon|dest_lat|dest_lon",
        "Pickup Centroid Latitude|Pickup Centroid Longitude|Drop-off Lat (deg)|Drop-off Lon (deg)",
    ],
)
def test_usual_names_of_coordinates_are_recognised(header):
    assert trip_columns(table(header), None, None) == (PlaceColumns((0, 1)), PlaceColumns((2, 3)))


@pytest.mark.parametrize("name", ["by", "day", "dx", "address2", "start_time", "total", "a"])
def test_other_names_are_not(name):
    assert meaning_of(name) is None


def test_an_address_is_put_together_from_its_parts():
    found = trip_columns(table("from_city|from_house_number|from_street|from_zip|destination"), None, None)
    assert found == (PlaceColumns(text=(2, 1, 3, 0)), PlaceColumns(text=(4,)))


def test_an_address_stands_in_for_coordinates():
    assert point_columns(table("address|lon|lat"), None, "origin") == PlaceColumns((2, 1), (0,))


def test_a_layers_geometry_beats_projected_attributes():
    assert point_columns(table("x|y|geometry", "385000|6672000|POINT (1 2)"), None, "origin") == PlaceColumns(text=(2,))


def test_times_called_start_and_end_are_no_places():
    found = trip_columns(table("start|end|from|to", "2024-01-02 08:00|09:30|Oodi|Kiasma"), None, None)
    assert found == (PlaceColumns(text=(2,)), PlaceColumns(text=(3,)))


@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ("4,3", PlaceColumns((3, 2))),
        ("Q, p", PlaceColumns((3, 2))),
        ("my_lon,lat", PlaceColumns((5, 4))),
        ("katu,nro", PlaceColumns(text=(0, 1))),
        ("lat,lon", PlaceColumns(text=(6,))),
        ("1", PlaceColumns(text=(0,))),
    ],
)
def test_columns_are_chosen_by_name_or_number(choice, expected):
    rows = table("katu|nro|p|q|my_lon|lat|lat,lon", "Mikonkatu|5|24,9|60,1|24.9|60.1|60.1,24.9")
    assert point_columns(rows, choice, "origin") == expected


@pytest.mark.parametrize(
    ("header", "origin", "message"),
    [
        ("a|b", None, r"(?s)origin and the destination.*1  'a'.*2  'b'.*--from and --to"),
        ("a|b", "a", r"(?s)hold the destination.*Give --to,"),
        ("origin|source|to", None, "'origin' or 'source'"),
        ("a|to", "c", "no column 'c'"),
        ("a|to", "3", "no column '3'"),
        ("a|a|to", "a", "2 columns called 'a'"),
        ("lat|to", "lat", "half of a place"),
        ("lat1|lat2|to", "1,2", "half of a place"),
    ],
)
def test_an_unclear_choice_is_refused(header, origin, message):
    with pytest.raises(InputError, match=message):
        trip_columns(table(header), origin, None)


@pytest.mark.parametrize(
    "header",
    [
        *(
            "lat|lon|lat|lon",
            "lat|lon|lat.1|lon.1",
            "lat|lon|lat_1|lon_1",
            "lat|lon|lat_2|lon_2",
            "lat0|lon0|lat1|lon1",
        ),
        *("lat_x|lon_x|lat_y|lon_y", "Lat.x|Lng.x|Lat.y|Lng.y", "y_left|x_left|y_right|x_right"),
        "lat...2|lon...3|lat...5|lon...6",
        "широта отправления|долгота отправления|широта назначения|долгота назначения",
    ],
)
def test_of_two_pairs_the_first_is_the_origin(header):
    assert trip_columns(table(header), None, None) == (PlaceColumns((0, 1)), PlaceColumns((2, 3)))


@pytest.mark.parametrize(
    "header",
    [
        *("départ|arrivée", "De|À", "Adresse de départ|Adresse d'arrivée", "van|naar", "partenza|arrivo", "da|a"),
        *("lähtö|määränpää", "Lähtöosoite|Kohdeosoite", "från|till", "fra|til", "desde|hasta", "откуда|куда"),
        *("skąd|dokąd", "odkud|kam", "出発地|目的地", "Abholadresse|Lieferadresse", "address_x|address_y"),
        *("from|to|van", "from|to|via", "from|to|pickup_gate", "von|nach|ende", "from_zip|to_zip"),
    ],
)
def test_the_ends_are_recognised_in_many_languages(header):
    assert trip_columns(table(header), None, None) == (PlaceColumns(text=(0,)), PlaceColumns(text=(1,)))


@pytest.mark.parametrize(
    ("header", "row", "origin"),
    [
        ("from_street|from_no|to", "Mill Road|7|x", (0, 1)),
        ("Von Straße|Von Nr.|Nach", "Weg|7|x", (0, 1)),
        ("N° départ|rue de départ|arrivée", "7|Rue Haute|x", (1, 0)),
        ("from_address|from_nr|to", "Mill Road|7|x", (0, 1)),
        ("from_street|nr|city|to_street|nr|city", "Weg|7|Aachen|Ring|8|Bonn", (0, 1, 2)),
        ("pickup_address|pickup_no|to", "7 Mill Road|1001|x", (0,)),
        ("from_street|from_suburb|from_nr|from_city|to_street|to_nr", "Weg|Mitte|7|Bonn|Ring|8", (0, 2, 3)),
        ("building|from_street|to|cap", "Tower|Mill Road|x|12", (1,)),
        ("no|from_street|to", "1|Mill Road|x", (1,)),
    ],
)
def test_a_column_of_house_numbers_is_used_and_other_numbers_are_not(header, row, origin):
    assert trip_columns(table(header, row), None, None)[0] == PlaceColumns(text=origin)


def test_two_lines_of_one_address_are_no_trip():
    with pytest.raises(InputError, match="Cannot tell"):
        trip_columns(table("address1|address2"), None, None)
