"""The decorators that compile hot loops with numba.

Compiled code checks no bounds and allocates nothing: Python validates the input and hands over every array, outputs
and scratch included. That lets us switch off numba's reference counting, which otherwise costs more than the searches.
Call each kernel with one set of types, since another set is another compilation.
"""

import hashlib
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import config, njit, typeof, types
from numba._dispatcher import compute_fingerprint
from numba.core import caching
from numba.extending import intrinsic

from halfway.support.interpreted import interpreted

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")
_INTERPRETED = bool(getattr(config, "DISABLE_JIT", False))
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}

# Casts for kernels. Passing a step the same types from everywhere compiles it only once.
int32 = cast(Callable[[Any], int], np.int32)
int64 = cast(Callable[[Any], int], np.int64)
# numba tests every signed index for being negative, which takes a third of the time of a tight loop.
unsigned = cast(Callable[[Any], int], np.int64 if _INTERPRETED else np.uint32)
float32 = cast(Callable[[Any], float], np.float32)


_FunctionCache: Any = caching.FunctionCache  # numba gives it no types.


class _QuickCache(_FunctionCache):  # type: ignore[misc]
    """numba's cache, without the 0.4 s of setting up the compiler, which code that allocates nothing can skip."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # A file cut short by a crash or a full disk. It is compiled and saved again.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It is compiled on first use and cached on disk."""
    if _INTERPRETED:
        return cast(_Function, interpreted(function))
    # numba notices changes only in a kernel's own file. It names cache files after the kernel, so the name also
    # carries a digest of the modules that the kernel's steps, types and constants come from.
    function.__qualname__ += "_" + _digest(function.__module__)
    dispatcher = njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # Neither the installation nor the user's cache folder is writable.
        dispatcher._cache = _QuickCache(function)
    return cast(_Function, dispatcher)


def bound(function: Callable[..., _Result], *fixed: Any) -> Callable[..., _Result]:
    """Return a kernel with its first arguments given, like `partial`, for calls of a few microseconds.

    numba takes ten microseconds to find the types of many records. Here it finds those of the fixed arguments once.
    The other arguments are still looked at in every call, so compiled code never gets a type that it does not expect.
    """
    if _INTERPRETED:
        return partial(function, *fixed)
    dispatcher: Any = function
    fixed_types = tuple(map(typeof, fixed))
    compiled: dict[bytes, Callable[..., _Result]] = {}

    def call(*others: Any) -> _Result:
        fingerprint = compute_fingerprint(others)
        entry_point = compiled.get(fingerprint)
        if entry_point is None:
            entry_point = compiled[fingerprint] = dispatcher.compile(fixed_types + tuple(map(typeof, others)))
        return entry_point(*fixed, *others)

    return call


def step(function: _Function) -> _Function:
    """Compile a function that only kernels and other steps call. It is inlined into them."""
    return cast(_Function, njit(forceinline=True, **_INNER_OPTIONS)(function))


def routine(function: _Function) -> _Function:
    """Compile a long step that is called from several places. Inlining it into each would only slow compiling."""
    return cast(_Function, njit(**_INNER_OPTIONS)(function))


def _type_prefetch(_typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        flags = [ir.IntType(32)(flag) for flag in (0, 3, 1)]  # To be read, kept in every cache, as data.
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(flag.type for flag in flags)])
        builder.call(builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind), [address, *flags])

    return types.void(array, index), generate


def _type_bit_count(_typing: Any, _word: Any) -> Any:
    return types.int64(types.int64), lambda _context, builder, _signature, arguments: builder.ctpop(arguments[0])


def _type_highest_bit(_typing: Any, _word: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.xor(builder.ctlz(arguments[0], ir.IntType(1)(1)), ir.IntType(64)(63))

    return types.int64(types.int64), generate


def _type_use_widest_vectors(_typing: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, _arguments: Any) -> None:
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')  # llvmlite's `add` knows no such name.

    return types.void(), generate


def _instruction(typer: Callable[..., Any], in_python: _Function) -> _Function:
    return in_python if _INTERPRETED else cast(_Function, intrinsic(typer))


# prefetch(array, index) asks the processor to start loading an item. It never faults, whatever the index.
prefetch: Callable[[Any, int], None] = _instruction(_type_prefetch, lambda _array, _index: None)
# In a kernel, lets its loops use 512-bit vectors where the processor has them. LLVM otherwise stops at 256 on Intel's.
use_widest_vectors: Callable[[], None] = _instruction(_type_use_widest_vectors, lambda: None)
# How many of a 64-bit word's bits are set; and the position of the highest, if the word is not 0.
bit_count: Callable[[int], int] = _instruction(_type_bit_count, lambda word: (int(word) % 2**64).bit_count())
highest_bit: Callable[[int], int] = _instruction(_type_highest_bit, lambda word: (int(word) % 2**64).bit_length() - 1)


@step
def bit(position: int) -> int:
    """Return the 64-bit word in which only bit `position % 64` is set."""
    return int64(1) << int64(position & 63)


@cache
def _digest(module_name: str) -> str:
    module = sys.modules[module_name]
    source = Path(module.__file__ or "").read_bytes()
    homes = {name.decode() for name in re.findall(rb"(?m)^from (halfway\.[\w.]+) import", source)}
    if not hasattr(module, "__path__"):  # A package's attributes are whichever of its modules happen to be imported.
        homes |= {value.__name__ for value in vars(module).values() if isinstance(value, ModuleType)}
    digest = hashlib.sha256(source)
    for home in sorted(home for home in homes if home.startswith("halfway.")):
        digest.update(_digest(home).encode())
    return digest.hexdigest()[:10]
