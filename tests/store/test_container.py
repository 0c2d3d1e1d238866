import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as npst

from halfway import FileError
from halfway.store import container
from halfway.store.container import FORMAT_VERSION, read_container, write_container

ARRAYS = npst.arrays(
    st.sampled_from(["?", "u1", "<i4", ">i4", "<i8", "<f4", ">f8"]), npst.array_shapes(max_dims=3, min_side=0)
)


@pytest.fixture
def small(tmp_path):
    path = tmp_path / "small.halfway"
    write_container(path, {"name": "Töölö"}, [np.arange(5), np.ones((2, 2))], durable=True)
    return path


@given(arrays=st.lists(ARRAYS, max_size=4))
def test_arrays_come_back_equal_aligned_and_writable(arrays, tmp_path):
    arrays = [array.T for array in arrays]
    write_container(tmp_path / "a.halfway", {"name": "Töölö"}, arrays, durable=False)
    contents, read = read_container(tmp_path / "a.halfway")
    assert contents == {"name": "Töölö"}
    for old, new in zip(arrays, read, strict=True):
        np.testing.assert_array_equal(new, old.astype(old.dtype.newbyteorder("=")), strict=True)
        assert (new.flags.aligned, new.flags.writeable, new.flags.c_contiguous) == (True, True, True)


@pytest.mark.parametrize("has_preadv", [True, False])
def test_a_file_that_is_checked_in_parts_is_refused_for_a_fault_in_any(small, monkeypatch, has_preadv):
    monkeypatch.setattr(container, "_BYTES_WORTH_A_THREAD", 50)
    monkeypatch.setattr(container, "_READ_BYTES", 16)
    monkeypatch.setattr("halfway.support.threads.core_count", lambda: 3)
    if not has_preadv:
        monkeypatch.delattr("os.preadv", raising=False)
    assert read_container(small)[0] == {"name": "Töölö"}
    whole = small.read_bytes()
    for place in range(28, len(whole)):
        small.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        with pytest.raises(FileError, match="checksum"):
            read_container(small)


def test_writing_to_an_array_leaves_the_file_alone(small):
    read_container(small)[1][0][:] = 9
    assert read_container(small)[1][0].tolist() == [0, 1, 2, 3, 4]


def test_where_mapping_would_lock_the_file_a_copy_is_read(small, monkeypatch):
    monkeypatch.setattr(container, "_MAPPING_LOCKS_FILES", True)
    _, arrays = read_container(small)
    small.write_bytes(bytes(small.stat().st_size))
    assert arrays[0].tolist() == [0, 1, 2, 3, 4]


def test_every_changed_byte_is_noticed(small):
    whole = small.read_bytes()
    for place in range(len(whole)):
        small.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        with pytest.raises(FileError, match=r"small\.halfway"):
            read_container(small)


def test_every_cut_is_noticed(small):
    whole = small.read_bytes()
    for size in range(8, len(whole)):
        small.write_bytes(whole[:size])
        with pytest.raises(FileError, match=r"is damaged.*halfway prepare"):
            read_container(small)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda whole: b"", "is empty"),
        (lambda whole: b"<!doctype html><title>404</title>", "is not a prepared file"),
        (lambda whole: whole.replace(b"\r\n", b"\n"), "copied as text"),
        (lambda whole: whole + b"\n", "checksum"),
        (lambda whole: whole[:12] + struct.pack("<I", FORMAT_VERSION + 1) + whole[16:], "newer.*Upgrade Halfway"),
    ],
)
def test_the_error_names_the_cause(small, spoil, message):
    small.write_bytes(spoil(small.read_bytes()))
    with pytest.raises(FileError, match=message):
        read_container(small)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"Cannot read .*gone\.halfway"):
        read_container(tmp_path / "gone.halfway")
