import mmap
import pickle

import numpy as np
import pytest

import halfway
from halfway.search.labels import supply
from halfway.store import folder
from halfway.store.container import read_container, write_container

POINTS = np.random.default_rng(0).uniform((60.165, 24.935), (60.178, 24.953), (300, 2))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("labels") / "sample.halfway"
    halfway.load("sample", cache=False).save(path)
    return path


def labels_of(net):
    return net._engine.router.searcher.index.labels


def durations(net):
    return net.route_many(POINTS, POINTS[::-1])["duration_s"].fillna(-1).tolist()


def prepared(source, **options):
    net = halfway.load(source, **options)
    net.prepare()
    return net


def test_a_second_process_maps_the_labels_for_a_job_that_would_not_build_them(saved, cache_dir, monkeypatch):
    expected = durations(halfway.load(saved, cache=False))
    first = prepared(saved)
    monkeypatch.setattr(supply, "build_labels", None)
    for second in (halfway.load(saved), pickle.loads(pickle.dumps(first)), prepared(saved), first):
        assert durations(second) == expected
        assert labels_of(second).rank_count == labels_of(first).rank_count
        assert isinstance(labels_of(second).narrow.cost.base, mmap.mmap)


def test_one_route_does_not_read_the_labels(saved, cache_dir):
    prepared(saved)
    net = halfway.load(saved)
    net.route(*map(tuple, POINTS[:2]))
    assert labels_of(net).rank_count == 0


def test_without_the_cache_nothing_is_written(saved, cache_dir):
    assert labels_of(prepared(saved, cache=False)).rank_count
    assert not cache_dir.exists()


def test_a_cache_that_cannot_be_written_leaves_the_labels_in_memory(saved, cache_dir):
    cache_dir.touch()
    assert labels_of(prepared(saved)).rank_count


def flip_a_bit(file):
    data = bytearray(file.read_bytes())
    data[len(data) // 2] ^= 1
    file.unlink()
    file.write_bytes(data)


def cut_short(file):
    data = file.read_bytes()
    file.unlink()
    file.write_bytes(data[:1000])


def point_outside(file):
    contents, arrays = read_container(file)
    arrays[contents["labels"]["narrow"]["hub"]][0] = 65_535
    write_container(file, contents, arrays, durable=False)


def swap_for_another(file):
    prepared("sample", weight="length")
    next(other for other in file.parent.glob("*.labels") if other != file).replace(file)


@pytest.mark.parametrize("damage", [flip_a_bit, cut_short, point_outside, swap_for_another])
def test_damaged_labels_are_built_again(saved, cache_dir, damage):
    expected = durations(prepared(saved))
    (file,) = cache_dir.glob("*.labels")
    whole = file.read_bytes()
    damage(file)
    assert durations(prepared(saved)) == expected
    assert file.read_bytes() == whole


def test_labels_count_towards_the_size_of_the_cache_but_not_as_maps(saved, cache_dir, monkeypatch):
    prepared(saved)
    assert [file.is_map for file in folder.cached_files()] == [False]
    monkeypatch.setattr(folder, "MOST_BYTES", 1)
    halfway.load("sample")
    assert [file.is_map for file in folder.cached_files()] == [True]
