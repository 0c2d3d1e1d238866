"""Distances and directions on the globe. Every function takes numbers or arrays, in degrees."""

from typing import TypeVar

import numpy as np

from halfway.support.arrays import Floats

EARTH_RADIUS_M = 6_371_009.0  # The mean radius, as in OSMnx.
METRES_PER_DEGREE = EARTH_RADIUS_M * np.pi / 180
KMH_PER_MS = 3.6

_Degrees = TypeVar("_Degrees", float, Floats)


def distance_m(lat1: Floats | float, lon1: Floats | float, lat2: Floats | float, lon2: Floats | float) -> Floats:
    """Return the great-circle distance."""
    across = np.cos(np.radians(lat1)) * np.cos(np.radians(lat2)) * np.sin(np.radians(lon2 - lon1) / 2) ** 2
    haversine = np.sin(np.radians(lat2 - lat1) / 2) ** 2 + across
    metres: Floats = 2 * EARTH_RADIUS_M * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
    return metres


def bearing_deg(lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Floats:
    """Return the compass direction of a short line, from -180 to 180: north is 0 and east is 90."""
    east = wrap(lon2 - lon1) * np.cos(np.radians((lat1 + lat2) / 2))
    bearing: Floats = np.degrees(np.arctan2(east, lat2 - lat1))
    return bearing


def wrap(degrees: _Degrees, centre: float = 0.0) -> _Degrees:
    """Return the same longitude or angle within 180 degrees of `centre`. One that already is stays exact."""
    return degrees - 360.0 * ((degrees - centre + 180.0) // 360.0)


def centre_lon(lon: Floats) -> float:
    """Return a longitude about which these longitudes can be wrapped without a jump at 180."""
    if len(lon) == 0 or np.ptp(lon) <= 180:
        return 0.0
    return 180.0 if np.ptp(wrap(lon, 180.0)) < np.ptp(lon) else 0.0


def in_words_lat_lon(lat: float, lon: float) -> str:
    """Return coordinates as they can be typed back in: `60.1703,24.9502`."""
    return f"{round(lat, 7):.10g},{round(lon, 7):.10g}"


def in_words_m(metres: float) -> str:
    """Return a distance as a person would say it: `85 m`, `1.2 km`, `4,700 km`."""
    if metres < 999.5:
        return f"{metres:.0f} m"
    return f"{metres / 1000:.1f} km" if metres < 99_950 else f"{metres / 1000:,.0f} km"


def in_words_miles(metres: float) -> str:
    """Return a distance in imperial units: `280 ft`, `0.7 mi`, `2,900 mi`."""
    feet, miles = metres / 0.3048, metres / 1609.344
    if feet < 995:
        return f"{feet if feet < 100 else round(feet, -1):.0f} ft"
    return f"{miles:.1f} mi" if miles < 99.95 else f"{miles:,.0f} mi"


IN_WORDS_BY_UNITS = {"metric": in_words_m, "imperial": in_words_miles}


def in_words_s(seconds: float) -> str:
    """Return a duration as a person would say it: `40 s`, `7 min`, `1 h 05 min`."""
    if seconds < 59.5:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
