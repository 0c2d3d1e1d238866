"""Take records apart into JSON and arrays, and put them together again by their annotations. Nothing is pickled."""

import dataclasses
from functools import cache
from typing import Any, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

from halfway.store.schema import STORED_KEYS


class Packer:
    """Collects the arrays of the records that it is given. An array that occurs twice is kept once."""

    def __init__(self) -> None:
        self.arrays: list[NDArray[Any]] = []
        self._numbers: dict[int, int] = {}

    def pack(self, value: Any) -> Any:
        """Return a record as JSON values, with each array replaced by its number."""
        if isinstance(value, np.ndarray):
            if self._numbers.setdefault(id(value), len(self.arrays)) == len(self.arrays):
                self.arrays.append(value)
            return self._numbers[id(value)]
        kind: type = type(value)
        if _is_record(kind):
            return {key: self.pack(getattr(value, name)) for key, (name, _) in _fields(kind).items()}
        return value.item() if isinstance(value, np.generic) else value


class Unpacker:
    """What was one object when it was packed is one object again."""

    def __init__(self, arrays: list[NDArray[Any]]) -> None:
        self.arrays = arrays
        self._records: dict[tuple[Any, str], Any] = {}

    def unpack(self, kind: Any, packed: Any) -> Any:
        """Return the record of this type. A field that was added since it was packed takes its default."""
        if get_origin(kind) in (np.ndarray, NDArray):
            return self.arrays[packed]
        if not _is_record(kind) or isinstance(packed, kind):  # A migration has made the latter.
            return packed
        key = kind, repr(packed)
        if key not in self._records:
            fields = _fields(kind)
            parts = ((*fields[stored_key], part) for stored_key, part in packed.items())
            self._records[key] = kind(**{name: self.unpack(of_type, part) for name, of_type, part in parts})
        return self._records[key]


def _is_record(kind: Any) -> bool:
    return isinstance(kind, type) and (dataclasses.is_dataclass(kind) or hasattr(kind, "_fields"))


@cache
def _fields(kind: type) -> dict[str, tuple[str, Any]]:
    """Return the name and the type of each field, by its key in a file."""
    types = get_type_hints(kind)
    keys = STORED_KEYS.get(kind) or {name: name for name in types}
    return {keys[name]: (name, of_type) for name, of_type in types.items()}
