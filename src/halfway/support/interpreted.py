"""Run kernels as plain Python, as NUMBA_DISABLE_JIT=1 asks. It is for debugging, and hundreds of times slower."""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any

import numpy as np


class _WideningArray(np.ndarray[Any, Any]):
    """An array whose whole numbers are read as 64-bit ones, as compiled code does before any arithmetic."""

    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        return np.int64(item) if isinstance(item, np.integer) and item.itemsize < 8 else item

    def __iter__(self) -> Iterator[Any]:
        return (self[i] for i in range(len(self)))


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a kernel that computes as its compiled code does: in 64 bits, which wrap round without a warning."""

    @wraps(function)
    def call(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            return _as_python(function(*map(_widening, arguments)))

    return call


def _widening(argument: Any) -> Any:
    if isinstance(argument, tuple):
        return getattr(argument, "_make", tuple)(map(_widening, argument))
    return argument.view(_WideningArray) if isinstance(argument, np.ndarray) else argument


def _as_python(result: Any) -> Any:
    if isinstance(result, tuple):
        return getattr(result, "_make", tuple)(map(_as_python, result))
    return result.item() if isinstance(result, np.generic) else result
