"""Locate whole columns of places. Coordinates are read by Arrow, and each distinct address is looked up once."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.errors import AddressNotFoundError, AmbiguousAddressError, InputError, OffMapError
from halfway.geocoding.parse.coordinates import parse_coordinates
from halfway.network.engine import Engine
from halfway.network.inputs.points import Points, Status
from halfway.routing.snapping.snaps import COORDINATES
from halfway.support import progress
from halfway.support.arrays import Bools, Floats
from halfway.tables.cells import as_numbers, as_text, as_trimmed_text, is_empty, joined, matches
from halfway.tables.columns.addresses import whole_addresses
from halfway.tables.columns.choice import PlaceColumns

_REMEMBERED_TEXTS = 200_000
_DECIMAL = r"[-+]?\d+\.\d+(?:[eE][-+]\d+)?"
_DECIMAL_COMMA = r"[-+]?\d+,\d+"
_WKT_NUMBER = r"[-+]?\d+\.?\d*(?:[eE][-+]?\d+)?"
# The usual spellings of a point. The rest are read one by one, as a single route reads them.
_POINT_FORMS = (
    rf"^[(\[]?(?P<lat>{_DECIMAL}|0)\s*[,;\s]\s*(?P<lon>{_DECIMAL}|0)[)\]]?$",
    rf"^(?i:(?:SRID=4326;)?POINT\s*Z?)\s*\(\s*(?P<lon>{_WKT_NUMBER})\s+(?P<lat>{_WKT_NUMBER})(?:\s+{_WKT_NUMBER})?\s*\)$",
    rf"^(?P<lat>{_DECIMAL_COMMA})(?:\s*[;\s]|,\s)\s*(?P<lon>{_DECIMAL_COMMA})$",
)
_OTHER_WKT = r"^(?i:SRID=\d+;|(?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*Z?M?\s*(?:\(|EMPTY$)|GEOMETRYCOLLECTION)"
# What spreadsheets, databases and pandas leave where a value is missing.
_MISSING = r"^(?:|-+|\?+|NaN|nan|NULL|null|None|NA|N/A|n/a|\\N|#[A-Z/0]+[!?]?)$"
_HAS_ANGLE_MARK = r"\d\s*[°º'′]|^[NSEW]\s*\d|\d\s*[NSEW]$"
_STATUS_OF: dict[type[Exception], Status] = {
    AddressNotFoundError: Status.NOT_FOUND,
    AmbiguousAddressError: Status.AMBIGUOUS,
    OffMapError: Status.OFF_MAP,
    InputError: Status.BAD_INPUT,
}


class _Found(NamedTuple):
    """One row of Points."""

    lat: float = np.nan
    lon: float = np.nan
    street: int = COORDINATES
    status: Status = Status.OK
    message: str | None = None
    match: str | None = None
    precision: str | None = None


class Locator:
    """Serves one job, on the thread that started it: that is all that a Nominatim server allows."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._find_text = lru_cache(_REMEMBERED_TEXTS)(self._find)

    def in_columns(self, rows: pa.RecordBatch, columns: PlaceColumns) -> Points:
        if columns.lat_lon is None:
            return self.in_text(whole_addresses(rows.select(columns.text)))
        lat, lon = map(rows.column, columns.lat_lon)
        points = in_coordinate_cells(lat, lon)
        if not columns.text or not points.status.any():
            return points
        is_blank = matches(as_trimmed_text(lat), _MISSING) & matches(as_trimmed_text(lon), _MISSING)
        return points.replaced(is_blank, self.in_text(whole_addresses(rows.select(columns.text).filter(is_blank))))

    def in_text(self, cells: pa.Array) -> Points:
        """Locate addresses, names, `lat,lon` and WKT, in any mix."""
        text = as_trimmed_text(cells)
        lat, lon = np.full((2, len(text)), np.nan)
        is_other = np.ones(len(text), np.bool_)
        for form in _POINT_FORMS:
            found = pc.extract_regex(text.filter(is_other), form)
            numbers = {field.name: as_numbers(half) for field, half in zip(found.type, found.flatten(), strict=True)}
            lat[is_other], lon[is_other] = numbers["lat"], numbers["lon"]
            is_other = np.isnan(lat)
        points = at_coordinates(lat, lon)
        if not is_other.any():
            return points
        distinct = text.filter(is_other).dictionary_encode()
        return points.replaced(is_other, self._distinct_texts(distinct.dictionary).take(np.array(distinct.indices)))

    def in_objects(self, places: Iterable[object]) -> Points:
        """Locate anything that a single route takes."""
        places = list(places)
        is_text = np.array([isinstance(place, str) for place in places], np.bool_)
        texts = pa.array([place.encode(errors="replace") for place in places if isinstance(place, str)], pa.string())
        others = _as_points([_Found() if isinstance(place, str) else self._find(place) for place in places])
        return others.replaced(is_text, self.in_text(texts))

    def _distinct_texts(self, text: pa.Array) -> Points:
        is_missing, is_shape = matches(text, _MISSING), matches(text, _OTHER_WKT)
        found = []
        with progress.task("Looking up addresses", len(text)) as advance:
            for query, is_skipped in zip(text.to_pylist(), is_missing | is_shape, strict=True):
                found.append(_Found() if is_skipped else self._find_text(query))
                advance(1)
        points = _as_points(found).failed(is_missing, Status.BAD_INPUT, "No place is given.")
        return points.failed(is_shape, Status.BAD_INPUT, "This shape is not a point in longitude and latitude.")

    def _find(self, place: object) -> _Found:
        try:
            found = self._engine.locate(place)
        except tuple(_STATUS_OF) as error:
            status = next(status for kind, status in _STATUS_OF.items() if isinstance(error, kind))
            return _Found(status=status, message=_on_one_line(str(error)))
        match = None if found.precision == "coordinates" else found.label
        street = self._engine.router.street_number(found)
        return _Found(found.lat, found.lon, street, match=match, precision=found.precision)


def _on_one_line(message: str) -> str:
    """Put semicolons between the items of a list."""
    return " ".join(re.sub(r"(?<![:.?])\n", "; ", message).split())


def in_coordinate_cells(lat_cells: pa.Array, lon_cells: pa.Array) -> Points:
    lat, lon = as_numbers(lat_cells), as_numbers(lon_cells)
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
    messages = pc.if_else(is_empty(lat_text) & is_empty(lon_text), "No place is given.", messages)
    is_bad = np.isnan(lat) | np.isnan(lon)
    return at_coordinates(lat, lon).failed(is_bad, Status.BAD_INPUT, messages.filter(is_bad[is_unread]))


def at_coordinates(lat: Floats, lon: Floats) -> Points:
    count = len(lat)
    no_text, precision = pa.nulls(count, pa.string()), pa.repeat("coordinates", count)
    is_bad = ~_is_on_globe(lat, lon)
    street, status = np.full(count, COORDINATES, np.int32), np.zeros(count, np.uint8)
    if not is_bad.any():
        return Points(lat, lon, street, status, no_text, no_text, precision)
    messages = joined(
        *(as_text(pa.array(lat[is_bad])), ",", as_text(pa.array(lon[is_bad]))),
        " is not a latitude and a longitude in degrees. Convert projected coordinates to WGS 84 first.",
    )
    messages = pc.if_else(np.isnan(lat[is_bad]) & np.isnan(lon[is_bad]), "No place is given.", messages)
    lat, lon = np.where(is_bad, np.nan, lat), np.where(is_bad, np.nan, lon)
    points = Points(lat, lon, street, status, no_text, no_text, pc.if_else(is_bad, None, precision))
    return points.failed(is_bad, Status.BAD_INPUT, messages)


def _is_on_globe(lat: Floats, lon: Floats) -> Bools:
    """A pair that would be on the globe if it were swapped passes too, to be told so once it is found off the map."""
    lat, lon = np.abs(lat), np.abs(lon)
    is_on_globe: Bools = (np.maximum(lat, lon) <= 180) & (np.minimum(lat, lon) <= 90)
    return is_on_globe


def _as_points(found: list[_Found]) -> Points:
    lat, lon, street, status, *texts = zip(*found, strict=True) if found else [()] * len(_Found._fields)
    numbers = (
        np.array(lat, np.float64),
        np.array(lon, np.float64),
        np.array(street, np.int32),
        np.array(status, np.uint8),
    )
    return Points(*numbers, *(pa.array(column, pa.string()) for column in texts))
