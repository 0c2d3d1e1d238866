"""Turn coordinates in the CRS that the user names into WGS 84 degrees."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from halfway.errors import InputError
from halfway.support.arrays import Floats

if TYPE_CHECKING:
    import pyproj


def check_crs(crs: str) -> None:
    _transformer(crs)


def is_projected(crs: str | None) -> bool:
    source = None if crs is None else _transformer(crs).source_crs
    return source is not None and source.is_projected


def to_degrees(y: Floats, x: Floats, crs: str | None) -> tuple[Floats, Floats]:
    """Return latitudes and longitudes. Under a projected CRS, a pair within 180 of 0,0 is taken as degrees."""
    if crs is None:
        return y, x
    lon, lat = _transformer(crs).transform(x, y)
    is_kept = np.maximum(np.abs(x), np.abs(y)) <= (180 if is_projected(crs) else 0)
    is_kept |= ~np.isfinite(lat + lon)
    return np.where(is_kept, y, lat), np.where(is_kept, x, lon)


@cache
def _transformer(crs: str) -> "pyproj.Transformer":
    import pyproj

    try:
        source = pyproj.CRS.from_user_input(crs.strip())
        if source.is_projected or source.is_geographic:
            return pyproj.Transformer.from_crs(source.to_2d(), 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        pass
    raise InputError(f"--crs {crs.strip()!r} is no known CRS for maps. Give its EPSG code, such as EPSG:3067.")
