import hashlib
from contextlib import contextmanager

import pytest

from halfway import InputError, ServiceError
from halfway.online.geofabrik import Geofabrik
from halfway.online.service import CHUNK_BYTES
from halfway.support import progress
from tests.online.server import FAILURES, Reply

CONTENT = bytes(range(256)) * 1000
LATEST = "/finland-latest.osm.pbf"
REGIONS = [
    {"id": "europe", "name": "Europe"},
    {"id": "finland", "name": "Finland", "parent": "europe", "iso3166-1:alpha2": ["FI"]},
    {"id": "georgia", "name": "Georgia", "parent": "europe"},
    {"id": "us/georgia", "name": "us/georgia", "parent": "north-america", "iso3166-2": ["US-GA"]},
    {"id": "us/new-york", "name": "us/new-york", "parent": "north-america"},
    {"id": "baden-wuerttemberg", "name": "Baden-Württemberg", "parent": "germany"},
    {"id": "lodzkie", "name": "Województwo łódzkie<br />(Łódź Voivodeship)", "parent": "poland"},
    {"id": "ireland-and-northern-ireland", "name": "Ireland and Northern Ireland", "parent": "europe"},
    {"id": "germany", "name": "Germany", "parent": "europe"},
    {"id": "berlin", "name": "Berlin", "parent": "germany"},
    {"id": "brandenburg", "name": "Brandenburg (mit Berlin)", "parent": "germany"},
    {"id": "south-africa", "name": "South Africa", "parent": "africa"},
    {"id": "south-africa-and-lesotho", "name": "South Africa (includes Lesotho)", "parent": "africa"},
]


def checksum(content):
    return f"{hashlib.md5(content).hexdigest()}  finland-latest.osm.pbf\n"


@pytest.fixture
def geofabrik(server):
    features = [{"properties": r | {"urls": {"pbf": f"{server.url}/{r['id']}-latest.osm.pbf"}}} for r in REGIONS]
    server.on("/index-v1-nogeom.json", {"type": "FeatureCollection", "features": features})
    server.on(LATEST, Reply("", 302, {"Location": "/finland-260101.osm.pbf"}))
    server.on("/finland-260101.osm.pbf", CONTENT)
    server.on(f"{LATEST}.md5", checksum(CONTENT))
    return Geofabrik(server.url)


@pytest.fixture
def download(geofabrik, tmp_path):
    def download():
        geofabrik.download(geofabrik.find("finland"), tmp_path / "finland.osm.pbf")
        return (tmp_path / "finland.osm.pbf").read_bytes()

    return download


@pytest.mark.parametrize(
    ("name", "region"),
    [
        (" FINLAND ", "finland"),
        ("europe/finland", "finland"),
        ("fi", "finland"),
        ("New York", "us/new-york"),
        ("Baden-Württemberg", "baden-wuerttemberg"),
        ("baden wurttemberg", "baden-wuerttemberg"),
        ("Województwo łódzkie", "lodzkie"),
        ("europe/georgia", "georgia"),
        ("us/georgia", "us/georgia"),
        ("north-america/us/georgia", "us/georgia"),
        ("south-africa", "south-africa"),
        ("South Africa", "south-africa"),
        ("south-africa-and-lesotho", "south-africa-and-lesotho"),
        ("europe/germany/berlin", "berlin"),
        ("europe/germany/berlin-latest.osm.pbf", "berlin"),
        ("US-GA", "us/georgia"),
    ],
)
def test_a_region_is_found_by_id_name_or_code(geofabrik, name, region):
    assert geofabrik.find(name).id == region


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Georgia", "several .* Ask for europe/georgia or us/georgia"),
        ("finnland", "Did you mean europe/finland"),
        ("ireland", "Did you mean europe/ireland-and-northern-ireland"),
        ("africa/germany/berlin", "no region"),
        ("Porvoo", "'Porvoo'. Its regions .* --place"),
        ("", "no region"),
    ],
)
def test_a_near_miss_or_a_shared_name_is_not_guessed(geofabrik, name, words):
    with pytest.raises(InputError, match=words):
        geofabrik.find(name)


def test_the_dated_file_is_saved_with_progress(download, tmp_path):
    totals, amounts = [], []

    class Watcher:
        @contextmanager
        def task(self, _title, total):
            totals.append(total)
            yield amounts.append

    with progress.watched_by(Watcher()):
        assert download() == CONTENT
    assert totals == [sum(amounts)] == [len(CONTENT)]
    assert len(list(tmp_path.iterdir())) == 1


def test_a_wrong_checksum_leaves_the_old_file_alone(server, download, tmp_path):
    (tmp_path / "finland.osm.pbf").write_bytes(b"old")
    server.on(LATEST, CONTENT[:-1])
    with pytest.raises(ServiceError, match="does not match its checksum"):
        download()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_an_extract_that_comes_out_just_after_its_checksum_was_fetched(server, download):
    server.on(f"{LATEST}.md5", checksum(b"yesterday's"), checksum(CONTENT))
    assert download() == CONTENT


@pytest.mark.parametrize("rest", [Reply(CONTENT[CHUNK_BYTES:], 206), Reply(CONTENT)], ids=["resumes", "starts again"])
def test_a_cut_download_asks_for_the_rest(server, download, rest):
    server.on(LATEST, Reply(CONTENT, cut_at=CHUNK_BYTES), rest)
    assert download() == CONTENT
    assert server.asked(LATEST)[1].headers["Range"] == f"bytes={CHUNK_BYTES}-"


def test_tries_that_make_progress_do_not_count(server, download):
    content = CONTENT * 2
    cuts = range(0, len(content), CHUNK_BYTES)
    server.on(LATEST, *(Reply(content[at:], 206 if at else 200, cut_at=CHUNK_BYTES) for at in cuts))
    server.on(f"{LATEST}.md5", checksum(content))
    assert download() == content
    assert len(server.asked(LATEST)) == 8


def test_fetching_the_same_start_again_is_no_progress(server, download):
    server.on(LATEST, Reply(CONTENT, cut_at=CHUNK_BYTES))
    with pytest.raises(ServiceError, match="cut the connection"):
        download()
    assert len(server.asked(LATEST)) == 3


@pytest.mark.parametrize("path", ["/index-v1-nogeom.json", f"{LATEST}.md5", LATEST])
@pytest.mark.parametrize("failure", [name for name in FAILURES if name != "silence"])
def test_no_failure_leaves_a_file(server, download, tmp_path, path, failure):
    reply, words = FAILURES[failure]
    server.on(path, reply)
    with pytest.raises(ServiceError, match=words):
        download()
    assert len(server.asked(path)) == 3
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("index", [[], {"features": [{}]}, {"features": 3}])
def test_json_that_is_no_index(server, geofabrik, index):
    server.on("/index-v1-nogeom.json", index)
    with pytest.raises(ServiceError, match="list of regions"):
        geofabrik.find("finland")
