"""Spare typer the validation of values that need none. For any other it imports pydantic, which takes 0.2 s."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, get_args


class PlainValues:
    """Makes a command or a group of typer's take text, paths and absent values as they are."""

    callback: Any

    def get_params(self, ctx: Any) -> list[Any]:
        parameters: list[Any] = super().get_params(ctx)  # type: ignore[misc]
        for parameter in parameters:
            if "process_value" not in vars(parameter):
                kind, *_ = get_args(self.callback.__annotations__.get(parameter.name)) or [None]
                parameter.process_value = partial(_processed, parameter, kind, parameter.process_value)
        return parameters


def _processed(parameter: Any, kind: Any, by_typer: Callable[[Any, Any], Any], context: Any, value: Any) -> Any:
    if value is None and not parameter.required:  # Callbacks, of --help and --version, do nothing then.
        return () if parameter.multiple or parameter.nargs == -1 else None
    if parameter.callback is not None:
        return by_typer(context, value)
    if kind in (str, str | None) and isinstance(value, str):
        return value
    if value and isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
        if kind == list[str] | None:
            return list(value)
        if kind == list[Path] | None and all(map(_is_new_or_readable, value)):
            return list(map(Path, value))
    return by_typer(context, value)


def _is_new_or_readable(path: str) -> bool:
    return "\0" not in path and (os.access(path, os.R_OK) or not os.access(path, os.F_OK))
