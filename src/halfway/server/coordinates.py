"""Read the coordinates in a URL: `lon,lat;lon,lat`, `polyline(...)` or `polyline6(...)`."""

import re

import numpy as np

from halfway.server.messages import RequestError, quoted
from halfway.support.arrays import Floats

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+][0-9]{1,3})?"
_PAIR = re.compile(f"{NUMBER},{NUMBER}")
_PAIRS = re.compile(f"{_PAIR.pattern}(?:;{_PAIR.pattern})*+")
_POLYLINE = re.compile(r"polyline(6?)\(([?-~]*)\)")
_LONGEST_POLYLINE_NUMBER = 7


def parse_coordinates(text: str) -> tuple[Floats, Floats]:
    """Return the latitudes and the longitudes."""
    if _PAIRS.fullmatch(text):
        numbers = list(map(float, text.replace(";", ",").split(",")))
        lat, lon = numbers[1::2], numbers[::2]
    elif polyline := _POLYLINE.fullmatch(text):
        lat, lon = _decoded(polyline[2], 10 ** int(polyline[1] or 5))
    else:
        bad = next(pair for pair in text.split(";") if not _PAIR.fullmatch(pair))
        raise RequestError(
            "InvalidQuery",
            f"Cannot read {quoted(bad)} as a coordinate. Write longitude,latitude with a semicolon between two, "
            "or polyline(...).",
        )
    for row, (north, east) in enumerate(zip(lat, lon, strict=True)):
        if abs(north) > 90 or abs(east) > 180:
            raise RequestError(
                "InvalidValue",
                f"Coordinate {row}, {east:.7g},{north:.7g}, is not on the globe. "
                "Longitude comes first, from -180 to 180, and then latitude, from -90 to 90.",
            )
    return np.array(lat), np.array(lon)


def _decoded(polyline: str, units_per_degree: int) -> tuple[list[float], list[float]]:
    """Return the latitudes and the longitudes of an encoded polyline, which holds the steps from each to the next."""
    ends = np.flatnonzero((groups := np.frombuffer(polyline.encode(), np.uint8).astype(np.int64) - 63) < 32)
    lengths = np.diff(ends, prepend=-1)
    if len(ends) == 0 or len(ends) % 2 or ends[-1] != len(groups) - 1 or lengths.max() > _LONGEST_POLYLINE_NUMBER:
        raise RequestError("InvalidQuery", "The polyline is cut short or damaged. Encode it again, and escape it.")
    starts = ends + 1 - lengths
    folded = np.add.reduceat((groups & 31) << 5 * (np.arange(len(groups)) - np.repeat(starts, lengths)), starts)
    degrees = np.cumsum((folded >> 1 ^ -(folded & 1)).reshape(-1, 2), axis=0) / units_per_degree
    return degrees[:, 0].tolist(), degrees[:, 1].tolist()
