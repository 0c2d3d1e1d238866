"""The areas that can be asked of Overpass: a box, or a named place."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import shapely

from halfway.errors import InputError
from halfway.online.nominatim import nominatim_service
from halfway.online.reply_cache import cached_reply
from halfway.online.service import USER_AGENT, RetryableError, Service, plain
from halfway.support.geo import METRES_PER_DEGREE

MAX_AREA_KM2 = 2_500
MARGIN_M = 500.0  # Round a place, since the best way between two of its addresses may leave it.


class QueryArea(NamedTuple):
    """The area that an Overpass query covers."""

    label: str
    filters: list[str]  # In Overpass QL, one for each part.


def box_area(text: str) -> QueryArea:
    """Return the area of `west,south,east,north`. If west is the greater, the box crosses longitude 180."""
    remedy = "Give west,south,east,north in degrees, longitude first, as in 24.93,60.16,24.96,60.18."
    try:
        west, south, east, north = map(float, text.replace(",", " ").split())
    except ValueError:
        raise InputError(f"The box {text!r} is not four numbers. {remedy}") from None
    if not (-90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180 and 0 < (east - west) % 360 < 180):
        raise InputError(f"The box {text!r} is empty, inside out or off the globe. {remedy}")
    spans = [(west, east)] if west < east else [(west, 180.0), (-180.0, east)]
    label = f"the box {west},{south},{east},{north}"
    _check_size(label, [shapely.box(left, south, right, north) for left, right in spans])
    return QueryArea(label, [f"({south:.7f},{left:.7f},{north:.7f},{right:.7f})" for left, right in spans])


def place_area(name: str, nominatim_url: str) -> QueryArea:
    """Return the area within a place's boundary and a margin round it."""
    if not name.strip():
        raise InputError("The place has no name. Give one such as 'Porvoo, Finland'.")
    service = nominatim_service(nominatim_url)
    label, boundary = cached_reply(service, ["boundary", name], lambda: _boundary(service, name))
    shape = shapely.from_geojson(boundary)
    _check_size(label, shapely.get_parts(shape))
    margin = MARGIN_M / METRES_PER_DEGREE / math.cos(math.radians(shape.centroid.y))
    # Overpass tests everything against every side of a polygon, so the sides should be few.
    outline = shape.buffer(margin, quad_segs=2).simplify(margin / 4) & shapely.box(-180, -90, 180, 90)
    rings = [part.exterior.coords[:-1] for part in shapely.get_parts(outline)]
    corners = [" ".join(f"{lat:.5f} {lon:.5f}" for lon, lat in ring) for ring in rings]
    return QueryArea(label, [f'(poly:"{listed}")' for listed in corners])


def _check_size(label: str, parts: list[shapely.Polygon]) -> None:
    square_degrees = sum(part.area * math.cos(math.radians(part.centroid.y)) for part in parts)
    area_km2 = square_degrees * (METRES_PER_DEGREE / 1000) ** 2
    if area_km2 > MAX_AREA_KM2:
        raise InputError(
            f"The area of {label} is {area_km2:,.0f} km², and Overpass is asked for at most {MAX_AREA_KM2:,}. "
            "Choose a smaller one, or download its region: halfway download REGION."
        )


def _boundary(service: Service, name: str) -> list[str]:
    """Return the full name of the most important place of this name that has a boundary, and that as GeoJSON."""
    import osmnx

    root, _, parameters = service.endpoint("search").partition("?")
    options = service.request_options()  # Their hook raises at a 429, which OSMnx would retry for ever.
    with _settings(
        osmnx.settings,
        nominatim_url=root.rpartition("/")[0],
        http_user_agent=USER_AGENT,
        http_referer="",
        use_cache=False,
        doh_url_template=None,
        requests_timeout=service.timeout_s,
        requests_kwargs=options | {"auth": _adding(parameters)} if parameters else options,
    ):
        try:
            place = osmnx.geocode_to_gdf(name).iloc[0]
            return [plain(place["display_name"]), shapely.to_geojson(place.geometry)]
        except (KeyError, TypeError, ValueError) as error:
            # OSMnx tells a place that is not there from a broken reply only in words.
            if "Nominatim geocoder returned 0" in str(error) or "did not geocode" in str(error):
                raise InputError(
                    f"{service} knows no place with a boundary called {name!r}. "
                    "Add its country, name the town round it, or use --bbox."
                ) from None
            raise RetryableError("sent something other than a list of places") from error


def _adding(parameters: str) -> Any:
    """Return a `requests` authenticator that adds the user's own parameters, such as a key, which OSMnx would drop."""

    def add(request: Any) -> Any:
        request.url += f"&{parameters}"
        return request

    return add


@contextmanager
def _settings(settings: object, **values: object) -> Iterator[None]:
    """Change OSMnx's settings, which are the whole process's, for one block."""
    before = {name: getattr(settings, name) for name in values}
    vars(settings).update(values)
    try:
        yield
    finally:
        vars(settings).update(before)
