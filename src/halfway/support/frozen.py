"""Make instances of frozen dataclasses quickly, for the few that every route has dozens of."""

from typing import Any


def blank_of(frozen: Any) -> Any:
    """Return a plain class with the slots of a frozen dataclass.

    Set every field of an instance, and then its `__class__` to the frozen one. That takes a fifth of the time of the
    dataclass's own `__init__`, which calls `object.__setattr__` for each field.
    """
    return type(f"Blank{frozen.__name__}", (), {"__slots__": frozen.__slots__})
