import hashlib
import json

import pytest
import shapely

import halfway
from halfway.cli.app import main
from tests.online.server import FAILURES
from tests.online.test_nominatim import STREET, result
from tests.online.test_overpass import BOX, TOWN, XML, found


@pytest.fixture
def download(server, tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder, with every service on loopback. Return its exit code and its two streams."""
    monkeypatch.chdir(tmp_path)

    def download(*arguments):
        endpoints = [word for name in ("geofabrik", "overpass", "nominatim") for word in (f"--{name}", server.url)]
        return main(["download", *arguments, *endpoints]), *capsys.readouterr()

    return download


def test_a_region(server, download, tmp_path):
    server.on("/index-v1-nogeom.json", {"features": [{"properties": {"id": "us/utah", "urls": {"pbf": "utah.pbf"}}}]})
    server.on("/utah.pbf", b"roads")
    server.on("/utah.pbf.md5", hashlib.md5(b"roads").hexdigest())
    code, out, err = download("Utah")
    assert (code, out) == (0, "utah.osm.pbf\n")
    assert "OpenStreetMap contributors" in err
    assert (tmp_path / "utah.osm.pbf").read_bytes() == b"roads"


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (["--bbox", "-0.1,-0.1,0.1,0.1", "-o", "town.osm.gz"], "town.osm.gz"),
        (["--place", "../Två Öar, Atlantis"], "tva-oar-atlantis.osm.pbf"),
    ],
)
def test_a_box_or_a_place_loads_with_its_turn_restrictions_and_addresses(server, download, arguments, name):
    server.on("/search", [found(shapely.box(8, 50, 8.01, 50.01))])
    server.on("/interpreter", XML)
    assert download(*arguments, "--quiet") == (0, f"{name}\n", "")
    net = halfway.load(name, cache=False)
    assert len(net._engine.extract.streets.restrictions) == 1
    assert net.geocode("BC 1").precision == "house"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "Name one area"),
        (["utah", "--bbox", BOX], "Name one area"),
        (["utah", "-o", "utah.osm"], ".pbf"),
        (["--place", "Utah", "-o", "absent/utah.osm"], "no folder"),
        (["--place", " "], "no name"),
        (["--bbox", "1,2"], "four numbers"),
    ],
)
def test_a_mistake_is_refused_before_any_request(server, download, arguments, words):
    code, out, err = download(*arguments)
    assert (code, out, server.requests) == (2, "", [])
    assert words in err


def test_a_failure_tells_of_each_try_and_leaves_nothing(server, download, tmp_path):
    server.on("/interpreter", FAILURES["429"][0])
    code, _out, err = download("--bbox", BOX)
    assert code == 2
    assert err.count("Trying again in 30 s") == 2
    assert list(tmp_path.iterdir()) == []


def test_nominatim_is_asked_only_for_what_the_map_lacks(server, tmp_path, capsys):
    lat, lon = TOWN["B"]
    server.on("/search", [result(lat, lon, display_name="Old Mill")])
    geocode = ["geocode", str(TOWN.write(tmp_path)), "--json"]
    assert main([*geocode, "Old Mill"]) == 1
    assert main([*geocode, "BC 1", "--nominatim", server.url]) == 0
    assert server.requests == []
    capsys.readouterr()
    assert main([*geocode, "Old Mill", "--nominatim", server.url]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["label"] == "Old Mill"
    assert "OpenStreetMap contributors" in err


def test_nominatim_is_asked_for_a_house_of_which_the_map_has_only_the_street(server, tmp_path):
    streets = halfway.load(TOWN.write(tmp_path)).to_gdf().replace({"name": {"AB": "West 14th Street"}})
    net = halfway.load(streets, nominatim=server.url)
    server.on("/search", [result(*TOWN["A"])], [], [result(*TOWN["D"], **STREET)])
    assert net.geocode("W 14th St").precision == "street"
    assert server.requests == []
    precisions = [net.geocode(f"{number} West 14th Street").precision for number in (5, 6)]
    assert precisions == ["house", "street"]
    assert net.geocode("7 West 14th Street") == net.geocode("West 14th Street")
    assert len(server.requests) == 3


def test_what_neither_has_keeps_the_maps_own_reason_and_suggestions(server, tmp_path):
    streets = halfway.load(TOWN.write(tmp_path)).to_gdf().replace({"name": {"AB": "West 14th Street"}})
    server.on("/search", [])
    with pytest.raises(halfway.AddressNotFoundError, match=r"no addresses.*\nNominatim at 127") as caught:
        halfway.load(streets, nominatim=server.url).geocode("West 15th Street")
    assert caught.value.suggestions == ["West 14th Street"]


@pytest.mark.parametrize("command", ["download", "route"])
def test_the_help_links_the_usage_policy(command, capsys):
    assert main([command, "--help"]) == 0
    assert "operations.osmfoundation.org/policies/nominatim" in "".join(capsys.readouterr().out.split())
