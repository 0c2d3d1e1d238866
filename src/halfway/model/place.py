"""A point that was asked for, as the map understood it."""

from dataclasses import dataclass
from typing import Literal

from halfway.support.frozen import blank_of

Precision = Literal["coordinates", "house", "interpolated", "street", "place"]
ROUGH_M = 300.0  # A place with a greater uncertainty counts as only roughly known, in summaries and on pages.


@dataclass(frozen=True, slots=True)
class Place:
    """An address, a name or a pair of coordinates, with where it is.

    Attributes:
        lat: Latitude in degrees.
        lon: Longitude in degrees.
        label: What was matched, as the map spells it.
        precision: `coordinates`, `house`, `interpolated`, `street` or `place`.
        street: The street that the address is on, as the map spells it, or "". A trip starts there if it is near.
        snap_m: How far the place is from the road on which a route starts or ends. None outside a route.
        uncertainty_m: The true spot is very probably within this distance. It is 0 for coordinates.
    """

    lat: float
    lon: float
    label: str
    precision: Precision
    street: str = ""
    snap_m: float | None = None
    uncertainty_m: float = 0.0


_BlankPlace = blank_of(Place)


def with_snap_m(place: Place, snap_m: float | None) -> Place:
    """Return the place with another `snap_m`, in a tenth of the time that `dataclasses.replace` takes."""
    return _place(place.lat, place.lon, place.label, place.precision, place.street, snap_m, place.uncertainty_m)


def at_coordinates(lat: float, lon: float, label: str) -> Place:
    return _place(lat, lon, label, "coordinates", "", None, 0.0)


def _place(*fields: object) -> Place:
    new = _BlankPlace()
    new.lat, new.lon, new.label, new.precision, new.street, new.snap_m, new.uncertainty_m = fields
    new.__class__ = Place
    return new  # type: ignore[no-any-return]
