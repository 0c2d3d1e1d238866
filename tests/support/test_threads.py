import threading

import pytest

from halfway.support import threads


@pytest.fixture(autouse=True)
def four_cores(monkeypatch):
    monkeypatch.setattr(threads, "core_count", lambda: 4)


def test_parts_cover_the_range_and_come_back_in_order():
    with threads.WorkerPool() as pool:
        parts = pool.each(lambda start, stop: list(range(start, stop)), threads.spans(103, 2, per_core=3))
    assert len(parts) == 12
    assert [number for part in parts for number in part] == list(range(103))


def test_all_cores_work_at_once():
    everyone = threading.Barrier(4, timeout=30)
    assert sorted(threads.in_parallel(lambda *_: everyone.wait(), 400, 10)) == [0, 1, 2, 3]


def test_a_small_job_stays_on_its_thread():
    assert threads.in_parallel(lambda *_: threading.current_thread(), 19, 10) == [threading.current_thread()]


def test_an_error_in_any_part_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        threads.in_parallel(lambda _start, stop: 1 / (400 - stop), 400, 10)
