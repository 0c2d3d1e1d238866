"""All that needs numba. It is imported only when a kernel's machine code cannot be loaded without it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from llvmlite import ir
from numba import config, njit, typeof, types
from numba.core import caching, event, registry
from numba.extending import intrinsic

from halfway.support import progress
from halfway.support.interpreted import interpreted
from halfway.support.machine_code import MachineCode

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_STEP_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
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

    def machine_code(self, sig: Any, target_context: Any) -> MachineCode | None:
        """Return the cached code for these types, if it is there and refers to no Python object."""
        with suppress(Exception):  # Another numba may keep its cache in another shape.
            entry = self._cache_file.load(self._index_key(sig, target_context.codegen()))
            (_, kind, (object_file, _)), function, environment, signature, *_ = entry
            if kind == "object" and signature.args == sig and not environment.consts:
                return MachineCode(object_file, function.llvm_cpython_wrapper_name, function.env_name)
        return None


class _Announcer(event.Listener):
    """Tells whoever watches the progress that numba compiles, which it does once for each kernel after installing."""

    has_spoken = False

    def on_start(self, _event: object) -> None:
        if not self.has_spoken and progress.is_watched():
            self.has_spoken = True
            progress.note("Compiling for this machine, which takes some seconds. Each kind of job does so once.")

    def on_end(self, _event: object) -> None:
        pass


announcer = _Announcer()
event.register("numba:compile", announcer)


def step_dispatcher(function: Callable[..., Any], *, is_inlined: bool) -> Any:
    return njit(forceinline=is_inlined, **_STEP_OPTIONS)(function)


def kernel_dispatcher(function: Callable[..., Any]) -> Any:
    dispatcher = njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # Neither the installation nor the user's cache folder is writable.
        dispatcher._cache = _QuickCache(function)
    return dispatcher


def compile_for(dispatcher: Any, arguments: tuple[Any, ...]) -> tuple[Callable[..., Any], MachineCode | None]:
    """Return a kernel's entry point for arguments of these types, and its machine code if that can be kept."""
    if getattr(config, "DISABLE_JIT", False):  # By a configuration file, or from Python.
        return interpreted(dispatcher), None
    signature = tuple(map(typeof, arguments))
    entry_point, cache = dispatcher.compile(signature), dispatcher._cache
    return entry_point, cache.machine_code(signature, dispatcher.targetctx) if isinstance(cache, _QuickCache) else None


def new_instruction(typer: Callable[..., Any]) -> Any:
    made = intrinsic(typer)
    registry.cpu_target.typing_context.refresh()  # Its caller is being compiled already.
    return made


def numba_type(compiled: Any) -> Any:
    """Return the type by which compiled code knows a dispatcher or an instruction."""
    return registry.cpu_target.typing_context.resolve_value_type(compiled)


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


TYPERS: dict[str, Callable[..., Any]] = {
    "prefetch": _type_prefetch,
    "use_widest_vectors": _type_use_widest_vectors,
    "bit_count": _type_bit_count,
    "highest_bit": _type_highest_bit,
}
