"""The user's own speeds for types of road."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path

from halfway.errors import FileError, InputError, one_of
from halfway.model.road_classes import ROAD_TYPES
from halfway.support.files import PathLike, expanded

SLOWEST_KMH, FASTEST_KMH = 0.1, 500
_MAX_FILE_BYTES = 1 << 20
_LINE = re.compile(r"""["']?([^\s"',;:=]+)["']?[\s,;:=]+["']?([^"']*)["']?""")


def read_speeds(speeds: Mapping[str, float] | PathLike | None) -> dict[str, float]:
    """Return km/h by type of road, checked. A file is a JSON object, or has lines such as `residential,20`."""
    if speeds is None:
        return {}
    given = _read_file(expanded(speeds)) if isinstance(speeds, str | os.PathLike) else speeds
    if not hasattr(given, "items"):
        raise InputError(f"speeds must be a file or a mapping such as {{'residential': 20}}, not {speeds!r}.")
    return dict(sorted((one_of("type of road", name, ROAD_TYPES), _kmh(name, kmh)) for name, kmh in given.items()))


def _kmh(name: str, given: object) -> float:
    try:
        kmh = float(str(given).replace(",", "."))
    except ValueError:
        kmh = 0.0
    if not SLOWEST_KMH <= kmh <= FASTEST_KMH:
        raise InputError(
            f"The speed for {name} is {given!r}. Give km/h as a number from {SLOWEST_KMH} to {FASTEST_KMH}."
        )
    return kmh


def _read_file(path: Path) -> Mapping[str, object]:
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_FILE_BYTES + 1)
        if len(content) > _MAX_FILE_BYTES:
            raise ValueError("it is far too long")
        text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        return dict(json.loads(text)) if text.lstrip().startswith("{") else _parse_lines(text)
    except (OSError, ValueError, RecursionError) as error:
        raise FileError(
            f"Cannot read speeds from {path}: {getattr(error, 'strerror', None) or error}. "
            'Give a file with lines such as `residential,20`, or JSON such as {"residential": 20}.'
        ) from error


def _parse_lines(text: str) -> dict[str, str]:
    lines = filter(None, (line.partition("#")[0].strip() for line in text.splitlines()))
    speeds: dict[str, str] = {}
    for number, line in enumerate(lines):
        match = _LINE.fullmatch(line)
        if match is None:
            raise ValueError(f"{line[:60]!r} is not a type of road and a speed")
        name, kmh = match.groups()
        if name in speeds:
            raise ValueError(f"it names {name} twice")
        is_header = number == 0 and name not in ROAD_TYPES and not kmh[:1].isdigit()
        if not is_header:
            speeds[name] = kmh
    if not speeds:
        raise ValueError("it holds none")
    return speeds
