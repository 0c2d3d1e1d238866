"""The limits that Linux control groups, versions 1 and 2, put on this process, as in a container or a batch job."""

import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple


class CgroupLimits(NamedTuple):
    """Each is infinite where nothing limits it."""

    cores: float
    memory_bytes: float


@cache
def own_limits() -> CgroupLimits:
    return read_limits(Path("/"))


def read_limits(root: Path) -> CgroupLimits:
    """Return the tightest limits of the process's groups and of those above them, on the file system at `root`."""
    cores = memory_bytes = math.inf
    for group in _groups(root):
        quota = _numbers(group / "cpu.max") or _numbers(group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        if len(quota) == 2:
            cores = min(cores, quota[0] / quota[1])
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            memory_bytes = min([memory_bytes, *_numbers(group / name)])
    return CgroupLimits(cores, memory_bytes)


def _groups(root: Path) -> Iterator[Path]:
    """Yield the folder of each group that the process is in, and of each visible group above it."""
    memberships = [line.split(":", 2)[1:] for line in _lines(root / "proc/self/cgroup") if line.count(":") >= 2]
    for line in _lines(root / "proc/self/mountinfo"):
        mount, file_system = (part.split() for part in line.partition(" - ")[::2])
        if len(mount) < 5 or len(file_system) < 3 or file_system[0] not in ("cgroup", "cgroup2"):
            continue
        # Version 2 has one tree, which is listed with no controllers.
        mounted = {""} if file_system[0] == "cgroup2" else set(file_system[2].split(","))
        for controllers, path in memberships:
            if mounted.issuperset(controllers.split(",")):
                # A container mounts only its own part of the tree, while the path may start at the host's root.
                group = PurePosixPath(path)
                inside = group.relative_to(mount[3]) if group.is_relative_to(mount[3]) else PurePosixPath()
                yield from (root / mount[4].lstrip("/") / level for level in (inside, *inside.parents))


def _numbers(*files: Path) -> list[int]:
    """Return the numbers in some files; or none, if one of them is `max` or -1, which mean no limit."""
    words = [word for file in files for line in _lines(file) for word in line.split()]
    return [int(word) for word in words] if all(word.isdecimal() and int(word) for word in words) else []


def _lines(file: Path) -> list[str]:
    try:
        return file.read_text("utf-8", "replace").splitlines()
    except OSError:
        return []
