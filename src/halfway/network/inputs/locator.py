"""Locate whole columns of places. Each distinct address is looked up once."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from halfway.errors import AddressNotFoundError, AmbiguousAddressError, InputError, OffMapError, QueryFailedError
from halfway.model.place import ROUGH_M
from halfway.network.engine import Engine
from halfway.network.inputs.coordinates import NO_PLACE, at_coordinates, in_coordinate_cells, in_point_cells
from halfway.network.inputs.fillers import FILLER, LETTER_ID, NUMBERED_ID
from halfway.network.inputs.points import Points, Status
from halfway.routing.snapping.snaps import COORDINATES
from halfway.support import progress
from halfway.tables.cells import MISSING, as_trimmed_text, is_empty, matches
from halfway.tables.columns.addresses import whole_addresses
from halfway.tables.columns.recognition import PlaceColumns

_REMEMBERED_TEXTS = 200_000
_OTHER_WKT = r"^(?i:SRID=\d+;|(?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*Z?M?\s*(?:\(|EMPTY$)|GEOMETRYCOLLECTION)"
_IS_ID = "{0!r} looks like an id. Give its place with --places; or if it is a name, add its town after a comma."
# Cells that are not looked up, and why. The first pattern that matches counts.
_REFUSALS = {
    MISSING: NO_PLACE,
    _OTHER_WKT: "This shape is not a point in longitude and latitude.",
    FILLER: "{0!r} names no place. Give an address; or if it is a name, add its town after a comma.",
    LETTER_ID: _IS_ID,
}
_STATUS_OF: dict[type[Exception], Status] = {
    AddressNotFoundError: Status.NOT_FOUND,
    AmbiguousAddressError: Status.AMBIGUOUS,
    OffMapError: Status.OFF_MAP,
    QueryFailedError: Status.NOT_FOUND,
    InputError: Status.BAD_INPUT,
}


class _Found(NamedTuple):
    """One row of Points."""

    lat: float = np.nan
    lon: float = np.nan
    street: int = COORDINATES
    status: Status = Status.OK
    uncertainty_m: float = np.nan
    message: str | None = None
    match: str | None = None
    precision: str | None = None


class Locator:
    """Turns the places of one job into Points. Use it on one thread, which is all that a Nominatim server allows."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._find_text = lru_cache(_REMEMBERED_TEXTS)(self._find)

    def in_columns(self, rows: pa.RecordBatch, columns: PlaceColumns) -> Points:
        """Locate the place of each row. Its address stands in for coordinates that are missing, unreadable or 0,0."""
        if columns.lat_lon is None:
            return self.in_text(whole_addresses(rows.select(columns.text)), columns.crs)
        lat, lon = map(rows.column, columns.lat_lon)
        points = in_coordinate_cells(lat, lon, columns.crs)
        is_blank = (points.status != Status.OK) | ((points.lat == 0) & (points.lon == 0))
        if not columns.text or not is_blank.any():
            return points
        addresses = whole_addresses(rows.select(columns.text).filter(is_blank))
        has_address = ~is_empty(addresses)
        is_blank[is_blank] = has_address
        return points.replaced(is_blank, self.in_text(addresses.filter(has_address), columns.crs))

    def in_text(self, cells: pa.Array, crs: str | None = None) -> Points:
        """Locate addresses, names, `lat,lon` and WKT, in any mix."""
        text = as_trimmed_text(cells)
        lat, lon = in_point_cells(text, crs)
        points, is_other = at_coordinates(lat, lon), np.isnan(lat)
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
        refusals = np.full(len(text), "", object)
        for pattern, message in reversed(_REFUSALS.items()):
            refusals[matches(text, pattern)] = message
        found = []
        with progress.task("Looking up addresses", len(text)) as advance:
            for query, refusal, may_be_id in zip(text.to_pylist(), refusals, matches(text, NUMBERED_ID), strict=True):
                if refusal:
                    found.append(_Found(status=Status.BAD_INPUT, message=refusal.format(query)))
                else:
                    found.append(self._find_postcode(query) if may_be_id else self._find_text(query))
                advance(1)
        return _as_points(found)

    def _find_postcode(self, text: str) -> _Found:
        """Return the area that has exactly this name. Any other match for what looks like an id is chance."""
        found = self._find_text(text)
        is_named_so = (found.match or "").partition(",")[0].casefold() == text.casefold()
        if is_named_so and found.precision == "place" and found.uncertainty_m > ROUGH_M:
            return found
        return _Found(status=Status.NOT_FOUND, message=_IS_ID.format(text))

    def _find(self, place: object) -> _Found:
        try:
            found = self._engine.locate(place)
        except tuple(_STATUS_OF) as error:
            status = next(status for kind, status in _STATUS_OF.items() if isinstance(error, kind))
            return _Found(status=status, message=_on_one_line(str(error)))
        match = None if found.precision == "coordinates" else found.label
        street = self._engine.router.street_number(found)
        return _Found(found.lat, found.lon, street, Status.OK, found.uncertainty_m, None, match, found.precision)


def _on_one_line(message: str) -> str:
    """Put semicolons between the items of a list."""
    return " ".join(re.sub(r"(?<![:.?])\n", "; ", message).split())


def _as_points(found: list[_Found]) -> Points:
    lat, lon, street, status, uncertainty_m, *texts = zip(*found, strict=True) if found else [()] * len(_Found._fields)
    numbers = (
        np.array(lat, np.float64),
        np.array(lon, np.float64),
        np.array(street, np.int32),
        np.array(status, np.uint8),
        np.array(uncertainty_m, np.float64),
    )
    return Points(*numbers, *(pa.array(column, pa.string()) for column in texts))
