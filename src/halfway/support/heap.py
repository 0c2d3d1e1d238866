"""Give freed memory back to the system between the stages of long work."""

import ctypes
from collections.abc import Callable
from functools import cache


def release_freed_memory() -> None:
    """Return the free pages of glibc's heaps, which it otherwise keeps. Other allocators need no such call."""
    if (trim := _malloc_trim()) is not None:
        trim(ctypes.c_size_t(0))


@cache
def _malloc_trim() -> Callable[[ctypes.c_size_t], int] | None:
    try:
        return ctypes.CDLL(None).malloc_trim
    except (AttributeError, OSError, TypeError):  # macOS, musl and Windows.
        return None
