"""How much memory this process may use, so that work that cannot fit is not begun."""

import os
from pathlib import Path

from halfway.errors import InputError
from halfway.support.cgroups import own_limits


def memory_bytes() -> int:
    """Return the size of the machine's memory, or of the container's share of it."""
    try:
        size = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # Windows.
        import psutil

        size = psutil.virtual_memory().total
    return int(min(size, own_limits().memory_bytes))


def spare_bytes() -> int:
    """Return `memory_bytes()` less what this process holds already."""
    return max(memory_bytes() - _held_bytes(), 0)


def require_memory(needed_bytes: float, job: str, remedy: str) -> None:
    """Raise InputError if a job needs more memory than is left.

    Args:
        needed_bytes: What the job needs on top of what the process holds.
        job: The subject of the message, such as "Building the index of 90,000,000 nodes".
        remedy: A whole sentence that says what to do.
    """
    if needed_bytes > (spare := spare_bytes()):
        raise InputError(
            f"{job} needs about {_in_words(needed_bytes)} of memory, but only {_in_words(spare)} "
            f"of the {_in_words(memory_bytes())} that this process may use is left. {remedy}"
        )


def _held_bytes() -> int:
    """Return the process's resident memory without mapped files, which the system can drop; 0 where it does not say."""
    try:
        _, resident, of_files, *_ = map(int, Path("/proc/self/statm").read_bytes().split())
    except (OSError, ValueError):
        return 0
    return (resident - of_files) * os.sysconf("SC_PAGE_SIZE")


def _in_words(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.0f} MB"
