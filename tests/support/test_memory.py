import psutil
import pytest

import halfway
from halfway.support import cgroups, memory


def limit_to(monkeypatch, size):
    monkeypatch.setattr(memory, "own_limits", lambda: cgroups.CgroupLimits(1, size))


def test_a_system_without_sysconf_reports_its_real_memory(monkeypatch):
    total = psutil.virtual_memory().total
    limit_to(monkeypatch, 2**62)
    monkeypatch.delattr(memory.os, "sysconf", raising=False)
    assert memory.memory_bytes() == total


def test_a_job_that_exceeds_what_a_container_has_left_is_refused_with_the_remedy(monkeypatch):
    limit_to(monkeypatch, 1_200_000_000)
    monkeypatch.setattr(memory, "_held_bytes", lambda: 500_000_000)
    memory.require_memory(7e8, "The job", "Split it.")
    with pytest.raises(
        halfway.InputError, match=r"The job needs about 1\.1 GB .* only 700 MB of the 1\.2 GB .* Split it"
    ):
        memory.require_memory(1.1e9, "The job", "Split it.")
