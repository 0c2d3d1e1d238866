import math

import pytest

from halfway.support import cgroups, threads

V2 = "30 25 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"
V1 = """31 25 0:27 {0} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct
32 25 0:28 {0} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory"""
CASES = {
    "a container of version 2": (V2, "0::/", {"cpu.max": "150000 100000", "memory.max": "1000"}, (1.5, 1000)),
    "no limits": (V2, "0::/", {"cpu.max": "max 100000", "memory.max": "max"}, (math.inf, math.inf)),
    "the tightest of nested groups": (
        V2,
        "0::/job/step",
        {"job/cpu.max": "2 1", "job/step/cpu.max": "4 1", "job/memory.max": "900", "job/step/memory.high": "500"},
        (2, 500),
    ),
    "another group's limits": (V2, "0::/job", {"other/memory.max": "5"}, (math.inf, math.inf)),
    "a container of version 1": (
        V1.format("/docker/a"),
        "4:memory:/docker/a\n3:cpu,cpuacct:/docker/a",
        {
            "cpu,cpuacct/cpu.cfs_quota_us": "5",
            "cpu,cpuacct/cpu.cfs_period_us": "10",
            "memory/memory.limit_in_bytes": "7",
        },
        (0.5, 7),
    ),
    "nested groups of version 1": (
        V1.format("/"),
        "4:memory:/job/step\n3:cpu,cpuacct:/",
        {
            "cpu,cpuacct/cpu.cfs_quota_us": "-1",
            "cpu,cpuacct/cpu.cfs_period_us": "10",
            "memory/job/memory.limit_in_bytes": "800",
            "memory/job/step/memory.limit_in_bytes": "9223372036854771712",
        },
        (math.inf, 800),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_limits_are_read_from_the_groups_of_the_process(tmp_path, case):
    mounts, groups, limits, expected = CASES[case]
    files = {"proc/self/mountinfo": mounts, "proc/self/cgroup": groups}
    for name, text in (files | {f"sys/fs/cgroup/{name}": text for name, text in limits.items()}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert cgroups.read_limits(tmp_path) == expected


def test_a_system_without_groups_has_no_limits(tmp_path):
    assert cgroups.read_limits(tmp_path) == (math.inf, math.inf)


@pytest.mark.parametrize(("quota", "cores"), [(0.2, 1), (2.5, 3), (math.inf, 8)])
def test_threads_follow_the_quota(monkeypatch, quota, cores):
    monkeypatch.setattr(threads.os, "sched_getaffinity", lambda _pid: range(8), raising=False)
    monkeypatch.setattr(threads, "own_limits", lambda: cgroups.CgroupLimits(quota, math.inf))
    assert threads.core_count() == cores
