"""Keep each kernel's machine code in a file of its own, and load it without importing numba.

The code is the object file from numba's cache, with numba's wrapper for Python. To run, it needs llvmlite's linker and
two of numba's C extensions, which load in a tenth of the time that numba does. That is done on 64-bit Linux alone.
Elsewhere, and if anything about a file is amiss, `load` returns None and the kernel comes from numba's own cache.
"""

import builtins
import hashlib
import os
import struct
import sys
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

_IS_SUPPORTED = sys.platform == "linux" and sys.maxsize > 2**32 and sys.byteorder == "little"
_ELF_SYMBOL = struct.Struct("<I2xH16x")  # Where its name starts, and its section: 0 if it is defined elsewhere.
_loading = threading.Lock()


class MachineCode(NamedTuple):
    """A compiled kernel, with the names of two of its symbols."""

    object_file: bytes
    wrapper: str  # The function that Python calls.
    environment: str  # The variable in which the wrapper expects numba's Environment.


def load(function: Callable[..., Any], types: str) -> Callable[..., Any] | None:
    """Return the entry point that was saved for a kernel and the types of its arguments, if there is one."""
    if _IS_SUPPORTED:
        with _loading, suppress(Exception):
            for path in _paths(function, types):
                with suppress(OSError):
                    content = path.read_bytes()
                    if content[:4] == _checksum(content[4:]):
                        wrapper, environment, object_file = content[4:].split(b"\n", 2)
                        return _linked(function, MachineCode(object_file, wrapper.decode(), environment.decode()))
    return None


def save(function: Callable[..., Any], types: str, code: MachineCode) -> None:
    """Write a kernel's code to the first folder that allows it."""
    from halfway.support.files import written_whole

    content = b"\n".join([code.wrapper.encode(), code.environment.encode(), code.object_file])
    with suppress(Exception):
        for path in _paths(function, types) if _IS_SUPPORTED else ():
            with suppress(Exception):
                path.parent.mkdir(parents=True, exist_ok=True)
                with written_whole(path, durable=False) as draft:
                    draft.write_bytes(_checksum(content) + content)
                return


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4, "little")


def _paths(function: Callable[..., Any], types: str) -> Iterator[Path]:
    """Yield where the code may be kept, which is in the same folders as numba's cache."""
    key = hashlib.sha256(f"{_toolchain()} {function.__module__} {types}".encode()).hexdigest()[:20]
    name = f"{function.__qualname__}.{key}.kernel"
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, "halfway", name)
        return
    yield Path(function.__code__.co_filename).parent / "__pycache__" / name
    from platformdirs import user_cache_path

    yield user_cache_path("numba") / "halfway" / name


@cache
def _toolchain() -> str:
    """Return all that machine code depends on, other than its source and its types."""
    import llvmlite
    from llvmlite import binding as llvm

    settings = [item for item in sorted(os.environ.items()) if item[0].startswith("NUMBA_") and "CACHE" not in item[0]]
    processor = llvm.get_process_triple(), llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    numba_version = Path(_numba_folder(), "_version.py").read_bytes()
    return repr((sys.version, sys.abiflags, np.__version__, llvmlite.__version__, numba_version, processor, settings))


def _linked(function: Callable[..., Any], code: MachineCode) -> Callable[..., Any] | None:
    """Return the code as a Python function, or None if it needs a symbol that only numba itself provides."""
    import ctypes

    from llvmlite import binding as llvm

    functions, addresses = _runtime()
    # An engine for each kernel, since kernels that were compiled by different processes may reuse a symbol's name.
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    object_file = llvm.ObjectFileRef.from_data(code.object_file)
    for name in _undefined_symbols(object_file):
        if name in addresses:
            llvm.add_symbol(name, addresses[name])
        elif llvm.address_of_symbol(name) is None:  # LLVM would end the process.
            return None
    engine.add_object_file(object_file)
    engine.finalize_object()
    wrapper, variable = engine.get_function_address(code.wrapper), engine.get_global_value_address(code.environment)
    if not (wrapper and variable):
        return None
    module, environment = sys.modules[function.__module__], functions.Environment(function.__globals__)
    ctypes.c_void_p.from_address(variable).value = id(environment)
    entry_point: Callable[..., Any] = functions.make_function(
        module, function.__name__, "", wrapper, environment, (engine,)
    )
    return entry_point


def _undefined_symbols(object_file: Any) -> list[str]:
    tables = {part.name(): part.data() for part in object_file.sections() if part.name() in (b".symtab", b".strtab")}
    names, symbols = tables[b".strtab"], _ELF_SYMBOL.iter_unpack(tables[b".symtab"])
    return [names[start : names.index(0, start)].decode() for start, section in symbols if start and not section]


@cache
def _runtime() -> tuple[Any, dict[str, int]]:
    """Return numba's extension that makes functions, and the addresses that numba gives to the linker, by name."""
    from llvmlite import binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    helpers, functions = _numba_extension("_helperlib"), _numba_extension("_dynfunc")
    addresses = {f"numba_{name}": address for name, address in (helpers.c_helpers | functions.c_helpers).items()}
    addresses |= {f"PyExc_{name}": id(kind) for name, kind in vars(builtins).items() if name.endswith("Error")}
    return functions, addresses | {"_Py_NoneStruct": id(None)}


def _numba_extension(name: str) -> Any:
    """Return one of numba's C extensions, without running the package's `__init__`."""
    name = f"numba.{name}"
    if "numba" in sys.modules:
        return import_module(name)
    spec = PathFinder.find_spec(name, [_numba_folder()])
    assert spec is not None
    assert spec.loader is not None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    sys.modules.pop(name, None)  # Else a later `import numba` would not make it an attribute of the package.
    return module


@cache
def _numba_folder() -> str:
    spec = find_spec("numba")
    return str(Path(spec.origin or "").parent) if spec else ""
