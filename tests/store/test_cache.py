import errno
import os
import shutil
import subprocess
import sys

import pytest

import halfway
from halfway.loaders import source as sources
from halfway.store import container, folder
from halfway.store.prepared import read_prepared
from halfway.support.files import DRAFT_MARK
from tests.store.village import HOUSE, OTHER_HOUSE, village

TOWN = village()
pytestmark = pytest.mark.usefixtures("cache_dir")

# Stops with its draft written but not yet in place, says so, and goes on when it reads a line.
PAUSED_WRITER = """
import pathlib, sys
import halfway

replace = pathlib.Path.replace

def paused(draft, target):
    print("writing", flush=True)
    sys.stdin.readline()
    return replace(draft, target)

pathlib.Path.replace = paused
halfway.load(sys.argv[1])
"""


@pytest.fixture
def source(tmp_path):
    return TOWN.write(tmp_path)


@pytest.fixture
def reads(monkeypatch):
    """The sources that were read rather than taken from the cache."""
    read, seen = sources.read_source, []
    monkeypatch.setattr(sources, "read_source", lambda path, *options: seen.append(path) or read(path, *options))
    return seen


def trip_m(source, **options):
    return halfway.load(source, **options).route(HOUSE, OTHER_HOUSE).distance_m


def paused_writer(source):
    command = [sys.executable, "-c", PAUSED_WRITER, source]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert process.stdout.readline().strip() == b"writing"
    return process


def test_the_same_content_is_read_once_under_any_name(source, reads):
    copy = shutil.copy(source, source.with_name("copy.osm"))
    assert trip_m(source) == trip_m(source) == trip_m(copy) == pytest.approx(600, abs=1)
    assert reads == [source]
    assert "copy.osm" in repr(halfway.load(copy))


def test_indexes_join_the_entry_as_they_are_built(source):
    def held():
        loaded = halfway.load(source)._engine.prepared()
        return loaded.addresses is not None, loaded.hierarchy is not None

    assert held() == (False, False)
    halfway.load(source).geocode(HOUSE)
    assert held() == (True, False)
    halfway.load(source).graph.prepare()
    assert held() == (True, True)


def test_each_set_of_options_has_its_own_entry(source, cache_dir):
    choices = [{}, {"mode": "walk"}, {"weight": "length"}, {"undirected": True}, {"speeds": {"residential": 9}}]
    for options in [*choices, {"max_snap_m": 60}, {"mode": "drive", "weight": "time", "undirected": False}]:
        assert halfway.load(source, **options).route(TOWN["A"], TOWN["D"]).duration_s == (
            TOWN.route("A", "D", **options).duration_s
        )
    assert len(list(cache_dir.iterdir())) == len(choices)


def test_a_change_that_keeps_the_size_and_the_date_is_noticed(source):
    halfway.load(source).geocode(HOUSE)
    status = source.stat()
    source.write_text(TOWN.xml.replace("Mill Road", "Hill Road"), encoding="utf-8")
    os.utime(source, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert halfway.load(source).geocode("Hill Road 1").street == "Hill Road"


def test_a_source_that_changes_while_it_is_read_is_not_kept_as_its_old_self(source, monkeypatch):
    read = sources.read_source

    def read_after_a_change(*arguments):
        source.write_text(TOWN.xml.replace("Mill Road", "Longer Mill Road"), encoding="utf-8")
        return read(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(sources, "read_source", read_after_a_change)
        halfway.load(source)
    assert halfway.load(TOWN.write(source.parent)).geocode(HOUSE).street == "Mill Road"


def test_nothing_is_kept_unless_asked_or_from_a_bad_source(source, cache_dir):
    halfway.load(source, cache=False).prepare()
    source.write_text(TOWN.xml[:900], encoding="utf-8")
    with pytest.raises(halfway.FileError):
        halfway.load(source)
    assert not cache_dir.exists()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda whole: b"",
        lambda whole: whole[: len(whole) // 2],
        lambda whole: whole[:200] + bytes(4096) + whole[4296:],
        lambda whole: whole[:12] + b"\x63" + whole[13:],
    ],
    ids=["empty", "cut", "a lost page", "newer"],
)
def test_a_damaged_entry_is_made_again(source, cache_dir, reads, spoil):
    expected = trip_m(source)
    (entry,) = cache_dir.iterdir()
    entry.write_bytes(spoil(entry.read_bytes()))
    assert trip_m(source) == trip_m(source) == expected
    assert len(reads) == 2


def test_a_folder_that_cannot_be_made_does_no_harm(source, cache_dir):
    cache_dir.write_text("A file is in the way, which stops root too.")
    net = halfway.load(source)
    net.prepare()
    assert net.route(HOUSE, OTHER_HOUSE).distance_m == trip_m(source, cache=False)


def test_a_full_disk_does_no_harm_and_leaves_no_draft(source, cache_dir, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(container, "crc32", full)
    assert trip_m(source) == pytest.approx(600, abs=1)
    assert list(cache_dir.iterdir()) == []


def test_a_network_outlives_the_clearing_of_its_entry(source, cache_dir):
    expected = trip_m(source)
    net = halfway.load(source)
    shutil.rmtree(cache_dir)
    net.prepare()
    assert net.route(HOUSE, OTHER_HOUSE).distance_m == expected


def test_two_processes_that_write_one_entry_at_once_leave_it_whole(source, cache_dir, reads):
    with paused_writer(source) as other:
        net = halfway.load(source)
        net.prepare()
        other.communicate(b"go on\n")
    entry, labels = sorted(cache_dir.iterdir(), key=lambda file: file.suffix)
    assert labels.suffix == ".labels"
    assert other.returncode == 0
    assert read_prepared(entry).roads is not None
    assert net.route(HOUSE, OTHER_HOUSE).distance_m == trip_m(source)
    assert reads == [source]


def test_a_kill_during_a_write_leaves_only_a_draft_which_is_removed_when_old(source, cache_dir):
    with paused_writer(source) as killed:
        killed.kill()
    (draft,) = cache_dir.iterdir()
    assert draft.name.startswith(DRAFT_MARK)
    assert trip_m(source) == pytest.approx(600, abs=1)
    assert draft.exists()  # It could be another process's work in progress.
    os.utime(draft, (0, 0))
    halfway.load(source, mode="walk")
    assert not draft.exists()


def test_the_least_recently_used_maps_make_room_and_the_users_files_stay(source, cache_dir, monkeypatch):
    drive, bike = (halfway.load(source, mode=mode)._engine.cache_entry for mode in ("drive", "bike"))
    own = cache_dir / "mine.halfway"
    own.write_bytes(bytes(10**6))
    for age, path in enumerate((own, drive, bike)):
        os.utime(path, (age, age))
    halfway.load(source)
    monkeypatch.setattr(folder, "MOST_BYTES", 2.5 * drive.stat().st_size)
    by_length = halfway.load(source, weight="length")._engine.cache_entry
    assert set(cache_dir.iterdir()) == {own, drive, by_length}
