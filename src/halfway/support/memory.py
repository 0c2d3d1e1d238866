"""How much memory this machine has, so that work that cannot fit is not begun."""

import os
from contextlib import suppress
from pathlib import Path

_ASSUMED_BYTES = 8 << 30  # Where the system does not say, as on Windows.
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_bytes() -> int:
    """Return the size of the machine's memory, or of the container's share of it."""
    try:
        size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return _ASSUMED_BYTES
    for limit in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            size = min(size, int(Path(limit).read_bytes()))
    return size
