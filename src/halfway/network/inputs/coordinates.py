"""Read whole columns of coordinates with Arrow: as two columns of numbers, or as one of text."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.geocoding.parse.coordinates import parse_coordinates
from halfway.network.inputs.points import Points, Status
from halfway.routing.snapping.snaps import COORDINATES
from halfway.support.arrays import Bools, Floats
from halfway.tables.cells import as_numbers, as_text, as_trimmed_text, is_empty, joined, matches, repeated
from halfway.tables.crs import is_projected, to_degrees

NO_PLACE = "No place is given."
_DECIMAL = r"[-+]?\d+\.\d+(?:[eE][-+]\d+)?"
_DECIMAL_COMMA = r"[-+]?\d+,\d+"
_WKT_NUMBER = r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?"
# The usual spellings of a point. The rest are read one by one, as a single route reads them.
_POINT_FORMS = (
    rf"^[(\[]?(?P<lat>{_DECIMAL}|0)\s*[,;\s]\s*(?P<lon>{_DECIMAL}|0)[)\]]?$",
    rf"^(?i:(?:SRID=4326;)?POINT\s*Z?)\s*\(\s*(?P<lon>{_WKT_NUMBER})\s+(?P<lat>{_WKT_NUMBER})(?:\s+{_WKT_NUMBER})?\s*\)$",
    rf"^(?P<lat>{_DECIMAL_COMMA})(?:\s*[;\s]|,\s)\s*(?P<lon>{_DECIMAL_COMMA})$",
)
_PROJECTED_PAIR = r"^[(\[]?(?P<lon>-?\d{4,}(?:\.\d*)?)\s*[,;\s]\s*(?P<lat>-?\d{4,}(?:\.\d*)?)[)\]]?$"
_HAS_ANGLE_MARK = r"\d\s*[°º'′]|^[NSEW]\s*\d|\d\s*[NSEW]$"


def in_point_cells(text: pa.Array, crs: str | None) -> tuple[Floats, Floats]:
    """Return the latitude and longitude of each cell that is a point in a usual spelling, and NaN for the others."""
    lat, lon = np.full((2, len(text)), np.nan)
    is_other = np.ones(len(text), np.bool_)
    for form in (_PROJECTED_PAIR, *_POINT_FORMS) if is_projected(crs) else _POINT_FORMS:
        found = pc.extract_regex(text.filter(is_other), form)
        numbers = {field.name: as_numbers(half) for field, half in zip(found.type, found.flatten(), strict=True)}
        lat[is_other], lon[is_other] = numbers["lat"], numbers["lon"]
        is_other = np.isnan(lat)
    return to_degrees(lat, lon, crs)


def in_coordinate_cells(lat_cells: pa.Array, lon_cells: pa.Array, crs: str | None) -> Points:
    """Return the points in two columns. A row whose cells are not coordinates fails."""
    lat, lon = to_degrees(as_numbers(lat_cells), as_numbers(lon_cells), crs)
    is_unread = np.isnan(lat) | np.isnan(lon)
    if not is_unread.any():
        return at_coordinates(lat, lon)
    lat_text, lon_text = (as_trimmed_text(cells.filter(is_unread)) for cells in (lat_cells, lon_cells))
    pairs = joined(lat_text, lon_text, separator=", ")
    is_marked = matches(lat_text, _HAS_ANGLE_MARK) & matches(lon_text, _HAS_ANGLE_MARK)
    for row, pair in zip(np.flatnonzero(is_unread)[is_marked], pairs.filter(is_marked).to_pylist(), strict=True):
        lat[row], lon[row] = parse_coordinates(pair) or (np.nan, np.nan)
    lat_text, lon_text = (pc.utf8_slice_codeunits(text, 0, 40) for text in (lat_text, lon_text))
    messages = joined("Latitude '", lat_text, "' and longitude '", lon_text, "' are not two numbers of degrees.")
    messages = pc.if_else(is_empty(lat_text) & is_empty(lon_text), NO_PLACE, messages)
    is_bad = np.isnan(lat) | np.isnan(lon)
    return at_coordinates(lat, lon).failed(is_bad, Status.BAD_INPUT, messages.filter(is_bad[is_unread]))


def at_coordinates(lat: Floats, lon: Floats) -> Points:
    """Return the points at these degrees. One that is NaN or off the globe fails."""
    count = len(lat)
    no_text, precision = pa.nulls(count, pa.string()), repeated("coordinates", count)
    street, status = np.full(count, COORDINATES, np.int32), np.zeros(count, np.uint8)
    if not count or (-90 <= lat.min() <= lat.max() <= 90 and -180 <= lon.min() <= lon.max() <= 180):
        return Points(lat, lon, street, status, np.zeros(count), no_text, no_text, precision)
    is_bad = ~_is_on_globe(lat, lon)
    messages = joined(
        *(as_text(pa.array(lat[is_bad])), ",", as_text(pa.array(lon[is_bad]))),
        " is not a latitude and a longitude in degrees. Give --crs if it is projected, or in Python a GeoSeries.",
    )
    messages = pc.if_else(np.isnan(lat[is_bad]) & np.isnan(lon[is_bad]), NO_PLACE, messages)
    lat, lon = np.where(is_bad, np.nan, lat), np.where(is_bad, np.nan, lon)
    uncertainty_m = np.where(is_bad, np.nan, 0.0)
    points = Points(lat, lon, street, status, uncertainty_m, no_text, no_text, pc.if_else(is_bad, None, precision))
    return points.failed(is_bad, Status.BAD_INPUT, messages)


def _is_on_globe(lat: Floats, lon: Floats) -> Bools:
    """Return whether each pair is on the globe, or would be if swapped: snapping then says so."""
    lat, lon = np.abs(lat), np.abs(lon)
    is_on_globe: Bools = (np.maximum(lat, lon) <= 180) & (np.minimum(lat, lon) <= 90)
    return is_on_globe
