import pytest
from hypothesis import given
from hypothesis import strategies as st

from halfway.geocoding.parse.coordinates import parse_coordinates


@pytest.mark.parametrize(
    "text",
    [
        "60.17,24.95",
        " 60.17, 24.95 ",
        "60.17 24.95",
        "60.17\t24.95",
        "60.17;24.95",
        "(60.17, 24.95)",
        "[+60.17, +24.95]",
        "60,17 24,95",
        "60,17; 24,95",
        "60,17, 24,95",
        "60.17°, 24.95°",
        "60.17N 24.95E",
        "60.17° N, 24.95° E",
        "60,17°N 24,95°E",
        "N60.17 E24.95",
        "24.95e 60.17n",
        "60°10'12\"N 24°57'00\"E",
        "60°10′12″N 24°57′E",
        "60º10'12''N, 24º57'E",
        "N 60° 10.2' E 24° 57.0'",
        "N 60 10.2 E 24 57",
        "60 10 12 N 24 57 0 E",
        "60°10.2', 24°57'",
        "geo:60.17,24.95",
        "GEO:60.17,24.95,12;u=35",
        "geo:60.17,24.95?z=17",
        "geo:0,0?q=60.17,24.95(Home)",
        "lat: 60.17, lon: 24.95",
        "Longitude=24.95 Latitude=60.17",
    ],
)
def test_reads_coordinates_as_people_paste_them(text):
    assert parse_coordinates(text) == pytest.approx((60.17, 24.95))


@pytest.mark.parametrize("text", ["-0.5,-78.5", "−0.5, −78.5", "0.5S 78.5W", "-0°30', -78°30'", "W78°30' S0°30'"])
def test_south_and_west_are_negative(text):
    assert parse_coordinates(text) == (-0.5, -78.5)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "60.17",
        "Bulevardi 7",
        "Lange Straße 5",
        "50 N 100 E",
        "203-06",
        "60.17N 24.95S",
        "-60.17N 24.95E",
        "60°70'N 24°57'E",
        "nan, inf",
        "60.17, 24.95, 3, 4",
        "geo:0,0?q=Bulevardi 7",
        "1 " * 100_000,
    ],
    ids=lambda text: text[:30],
)
def test_other_text_is_no_coordinate(text):
    assert parse_coordinates(text) is None


@given(st.floats(-200, 200), st.floats(-200, 200))
def test_reads_back_what_python_prints(lat, lon):
    assert parse_coordinates(f"{lat},{lon}") == (lat, lon)
