import pytest

from halfway.errors import FileError, InputError
from halfway.profiles.speeds import read_speeds


@pytest.mark.parametrize(
    "text",
    [
        '{"residential": 20, "primary": 42.5}',
        "highway,kmh\nresidential,20\n\nprimary,42.5\n",
        '"residential";"20"\r\n"primary";"42,5"\r\n',
        "# Rush hour\nresidential = 20\nprimary: 42.5  # measured\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "speeds").write_bytes(text.encode(encoding))
    assert read_speeds(tmp_path / "speeds") == {"primary": 42.5, "residential": 20}


def test_the_order_of_a_mapping_does_not_reach_the_cache_key():
    assert list(read_speeds({"service": 5, "primary": 50})) == ["primary", "service"]
    assert read_speeds(None) == {}


@pytest.mark.parametrize("kmh", [0, -5, float("nan"), float("inf"), "fast", None, True])
def test_a_speed_that_is_none_is_refused(kmh):
    with pytest.raises(InputError, match=r"speed for primary .* km/h"):
        read_speeds({"primary": kmh})


def test_an_unknown_type_of_road_lists_the_known_ones():
    with pytest.raises(InputError, match=r"'residental'.*residential"):
        read_speeds({"residental": 20})


def test_speeds_that_are_no_mapping_are_refused():
    with pytest.raises(InputError, match="a file or a mapping"):
        read_speeds(30)


@pytest.mark.parametrize("text", ["", "{broken", "primary", "primary,30\nprimary,40", None])
def test_a_file_that_cannot_be_understood_shows_the_form(tmp_path, text):
    if text is not None:
        (tmp_path / "speeds").write_text(text)
    with pytest.raises(FileError, match="residential,20"):
        read_speeds(tmp_path / "speeds")


def test_a_file_of_absurd_length_is_refused(tmp_path):
    (tmp_path / "speeds").write_text("primary,30" + "\n" * (1 << 20))
    with pytest.raises(FileError, match="far too long"):
        read_speeds(tmp_path / "speeds")
