"""The decorators that compile hot loops with numba.

Compiled code checks no bounds and allocates nothing: Python validates the input and hands over every array, outputs
and scratch included. That lets us switch off numba's reference counting, which otherwise costs more than the searches.
A kernel takes arrays, numbers and tuples of them, by position. Call each with one set of types, since another set is
another compilation.

Importing numba takes longer than a route does, so it is put off until a kernel has to be compiled or calls are many.
"""

import hashlib
import os
import re
import sys
from collections.abc import Callable, Hashable
from functools import cache, partial
from importlib import import_module
from itertools import count
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numpy as np

from halfway.support.interpreted import interpreted

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Result = TypeVar("_Result")
_INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "").strip() == "1"
_CALLS_WITHOUT_NUMBA = 1000

# Casts for kernels. Passing a step the same types from everywhere compiles it only once.
int32 = cast(Callable[[Any], int], np.int32)
int64 = cast(Callable[[Any], int], np.int64)
# numba tests every signed index for being negative, which takes a third of the time of a tight loop.
unsigned = cast(Callable[[Any], int], np.int64 if _INTERPRETED else np.uint32)
float32 = cast(Callable[[Any], float], np.float32)


class _Deferred:
    """A function of which numba is told only when it compiles a caller. `make` is given the module `compiler`."""

    def __init__(self, function: Callable[..., Any], make: Callable[[Any], Any]) -> None:
        self.py_func, self._make = function, make
        self.__doc__, self.__module__, self.__name__ = function.__doc__, function.__module__, function.__name__

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    def _for_numba(self) -> Any:
        from halfway.support import compiler

        own = vars(self)  # Of two threads that get here at once, both must use the same one.
        return own.get("_made") or own.setdefault("_made", self._make(compiler))

    @property
    def _numba_type_(self) -> Any:
        from halfway.support import compiler

        return compiler.numba_type(self._for_numba())


class _Kernel(_Deferred):
    """A function that Python calls, with an entry point for each set of types that it has been given."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, lambda compiler: compiler.kernel_dispatcher(function))
        self._entry_points: dict[Hashable, Callable[..., Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        return self.entry_point(arguments)(*arguments)

    def entry_point(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        """Return the compiled function for arguments of these types. It does not check them again."""
        key = _fingerprints.of(arguments)
        entry_point = self._entry_points.get(key)
        if entry_point is None:
            types = _types_in_words(arguments)
            entry_point = self._entry_points.get(types) or self._load_or_compile(arguments, types)
            self._entry_points[key] = self._entry_points[types] = entry_point
        return entry_point

    def _load_or_compile(self, arguments: tuple[Any, ...], types: str) -> Callable[..., Any]:
        from halfway.support import machine_code

        entry_point = machine_code.load(self.py_func, types)
        if entry_point is None:
            from halfway.support import compiler

            entry_point, code = compiler.compile_for(self._for_numba(), arguments)
            if code is not None:
                machine_code.save(self.py_func, types, code)
        return entry_point


class _Fingerprints:
    """Makes keys that differ for arguments of different types: in words at first, and then with numba's C code."""

    def __init__(self) -> None:
        self.of: Callable[[tuple[Any, ...]], Hashable] = self._in_words
        self._calls = count()

    def _in_words(self, arguments: tuple[Any, ...]) -> str:
        if "numba" in sys.modules or next(self._calls) > _CALLS_WITHOUT_NUMBA:
            expect_many_calls()
        return _types_in_words(arguments)


_fingerprints = _Fingerprints()


def expect_many_calls() -> None:
    """Import numba now rather than in the middle of a loop. It finds the types of arguments much more quickly."""
    import_module("numba")
    _fingerprints.of = import_module("numba._dispatcher").compute_fingerprint


def _types_in_words(value: Any) -> str:
    """Return all that numba compiles into a function about a value's type, in the same words in every process."""
    kind = f"{type(value).__module__}.{type(value).__qualname__}"
    if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
        flags = value.flags
        layout = "C" if flags.c_contiguous else "F" if flags.f_contiguous else "A"
        return f"{kind}[{value.dtype.str} {value.ndim} {layout} {flags.writeable} {flags.aligned}]"
    if isinstance(value, tuple):
        return f"{kind}{getattr(value, '_fields', '')}({', '.join(map(_types_in_words, value))})"
    if value is None or isinstance(value, int | float | np.number | np.bool_):
        return kind
    raise TypeError(f"A kernel takes arrays, numbers and tuples of them, not {kind}.")


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It is compiled on first use and cached on disk."""
    if _INTERPRETED:
        return cast(_Function, interpreted(function))
    # numba notices changes only in a kernel's own file. Cache files are named after the kernel, so the name also
    # carries a digest of the modules that the kernel's steps, types and constants come from.
    function.__qualname__ += "_" + _digest(function.__module__)
    return cast(_Function, _Kernel(function))


def bound(function: Callable[..., _Result], *fixed: Any) -> Callable[..., _Result]:
    """Return a kernel with its first arguments given, like `partial`, for calls of a few microseconds.

    Finding the types of many records takes over ten microseconds. Here those of the fixed arguments are found once.
    The other arguments are still looked at in every call, so compiled code never gets a type that it does not expect.
    """
    if not isinstance(function, _Kernel):
        return partial(function, *fixed)
    entry_points: dict[Hashable, Callable[..., _Result]] = {}

    def call(*others: Any) -> _Result:
        key = _fingerprints.of(others) if others else None
        entry_point = entry_points.get(key)
        if entry_point is None:
            entry_point = entry_points[key] = partial(function.entry_point(fixed + others), *fixed)
        return entry_point(*others)

    return call


def step(function: _Function) -> _Function:
    """Compile a function that only kernels and other steps call. It is inlined into them."""
    return _deferred(function, lambda compiler: compiler.step_dispatcher(function, is_inlined=True))


def routine(function: _Function) -> _Function:
    """Compile a long step that is called from several places. Inlining it into each would only slow compiling."""
    return _deferred(function, lambda compiler: compiler.step_dispatcher(function, is_inlined=False))


def instruction(in_python: _Function, typer: Callable[..., Any]) -> _Function:
    """Return a step that is written in LLVM's instructions. `typer` is what numba's `intrinsic` takes."""
    return _deferred(in_python, lambda compiler: compiler.new_instruction(typer))


def _instruction(name: str, in_python: _Function) -> _Function:
    return _deferred(in_python, lambda compiler: compiler.new_instruction(compiler.TYPERS[name]))


def _deferred(function: _Function, make: Callable[[Any], Any]) -> _Function:
    return function if _INTERPRETED else cast(_Function, _Deferred(function, make))


# prefetch(array, index) asks the processor to start loading an item. It never faults, whatever the index.
prefetch: Callable[[Any, int], None] = _instruction("prefetch", lambda _array, _index: None)
# In a kernel, lets its loops use 512-bit vectors where the processor has them. LLVM otherwise stops at 256 on Intel's.
use_widest_vectors: Callable[[], None] = _instruction("use_widest_vectors", lambda: None)
# How many of a 64-bit word's bits are set; and the position of the highest, if the word is not 0.
bit_count: Callable[[int], int] = _instruction("bit_count", lambda word: (int(word) % 2**64).bit_count())
highest_bit: Callable[[int], int] = _instruction("highest_bit", lambda word: (int(word) % 2**64).bit_length() - 1)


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
    if module_name == __name__:
        digest.update(Path(__file__).with_name("compiler.py").read_bytes())
    for home in sorted(home for home in homes if home.startswith("halfway.")):
        digest.update(_digest(home).encode())
    return digest.hexdigest()[:10]
