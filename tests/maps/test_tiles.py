import pytest

from halfway import InputError
from halfway.maps.tiles import checked_tiles, tile_choices


def shown(tiles):
    return [choice for choice in tile_choices(tiles) if choice["shown"]]


def test_no_tiles_are_shown_unless_chosen():
    assert len(tile_choices(None)) == 2
    assert shown(None) == []


@pytest.mark.parametrize("name", ["OpenTopoMap", "opentopomap", "OpenStreetMap", "openstreetmap de"])
def test_a_name_gives_its_url_and_credit(name):
    (choice,) = shown(name)
    assert "{z}/{x}/{y}" in choice["url"]
    assert "OpenStreetMap" in choice["options"]["attribution"]


def test_a_url_is_kept_as_typed_and_credited_to_its_host():
    url = "https://{s}.tiles.example.org/{z}/{x}/{-y}{r}.png?key=a&b=c"
    (choice,) = shown(url)
    assert (choice["url"], choice["name"]) == (url, "tiles.example.org")


def test_a_host_cannot_bring_markup():
    (choice,) = shown("http://<img src=x>/{z}/{x}/{y}")
    assert "<" not in choice["name"] + choice["options"]["attribution"]


@pytest.mark.parametrize(
    ("tiles", "message"),
    [
        ("OpenTopoMpa", "Did you mean OpenTopoMap"),
        ("", "Give an xyzservices name"),
        ("Thunderforest.Landscape", "need a key"),
        ("https://tiles.example.org/1/2/3.png", r"with \{z\}"),
        ("https://tiles.example.org/{z}/{x}/{y}?key={apikey}", "any key filled in"),
        ("file:///tiles/{z}/{x}/{y}", "http or https"),
        (True, "not a bool"),
    ],
)
def test_unusable_tiles_are_refused_with_a_remedy(tiles, message):
    with pytest.raises(InputError, match=message):
        checked_tiles(tiles)
