"""Understand one place, however it is given."""

import math
import numbers
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from halfway.errors import InputError
from halfway.geocoding.parse.coordinates import parse_coordinates
from halfway.model.place import Place, at_coordinates, with_snap_m
from halfway.support.geo import in_words_lat_lon

_PAIRS = tuple, list
_HOW = "Give an address, a name, (lat, lon), a shapely Point or a Place."


def locate(place: Any, find: Callable[[str], Place]) -> Place:
    """Return the Place for text, (lat, lon), a Point, a GeoSeries of one Point, or a Place. `find` looks up text."""
    if isinstance(place, _PAIRS):
        return _of_pair(place)
    if isinstance(place, Place):
        return with_snap_m(place, None)
    if isinstance(place, str):
        lat_lon = parse_coordinates(place)
        return find(place) if lat_lon is None else _at(*lat_lon)
    if hasattr(place, "crs") and hasattr(place, "geometry"):
        return _of_layer(place)
    if "shapely" in sys.modules and isinstance(place, sys.modules["shapely"].Geometry):
        return _of_shape(place)
    if hasattr(place, "__array__") and np.ndim(place) == 1:
        return _of_pair(list(np.asarray(place)))
    raise InputError(f"Cannot use {repr(place)[:60]} as a place. {_HOW}")


def is_one_place(value: object) -> bool:
    """Return whether a value is a place rather than a list of places."""
    if isinstance(value, tuple | list | np.ndarray):
        return len(value) == 2 and all(isinstance(part, numbers.Real) for part in value)
    return isinstance(value, str) or not hasattr(value, "__iter__")


def via_places(via: Any) -> list[object]:
    """Return the places of a `via` argument, which may be None, one place, a list or a layer."""
    if via is None or (type(via) is tuple and not via):
        return []
    if is_one_place(via):
        return [via]
    if hasattr(via, "crs"):
        return [via.iloc[[row]] for row in range(len(via))]
    if isinstance(via, set | dict):
        raise InputError("The via places have no order. Give them as a list.")
    return list(via)


def _of_pair(pair: Any) -> Place:
    try:
        lat, lon = map(float, pair)
    except (TypeError, ValueError):
        raise InputError(f"Cannot use {repr(pair)[:60]} as a place. {_HOW}") from None
    return _at(lat, lon)


def _of_layer(layer: Any) -> Place:
    if len(layer) != 1:
        raise InputError(f"A place must be one point, but this layer has {len(layer)} rows. Use route_many for many.")
    return _of_shape((layer if layer.crs is None else layer.to_crs(4326)).geometry.iloc[0])


def _of_shape(shape: Any) -> Place:
    if shape is None or shape.geom_type != "Point" or shape.is_empty:
        raise InputError(f"A place must be one point, not {str(shape)[:40]}. Of an area, take representative_point().")
    return _at(shape.y, shape.x)


def _at(lat: float, lon: float) -> Place:
    if not math.isfinite(lat + lon):
        raise InputError(f"The coordinates {lat},{lon} are not numbers. {_HOW}")
    if not (0.001 < abs(lat) < 999 and 0.001 < abs(lon) < 999):
        return at_coordinates(lat, lon, in_words_lat_lon(lat, lon))
    north, east = f"{lat:.7f}".rstrip("0").rstrip("."), f"{lon:.7f}".rstrip("0").rstrip(".")
    return at_coordinates(lat, lon, f"{north},{east}")  # The same words, in a third of the time.
