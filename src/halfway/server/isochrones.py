"""`GET /isochrones/{profile}/{coordinates}?minutes=5,10`."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from halfway.network.engine import Engine
from halfway.network.results.minutes import checked_minutes
from halfway.routing.isochrones.areas import reached_areas
from halfway.routing.snapping.snaps import Snaps
from halfway.server.coordinates import parse_coordinates
from halfway.server.maps import ServedMap
from halfway.server.messages import Query, Reply, RequestError, json_reply, quoted
from halfway.support.geo import in_words_m

MOST_ORIGINS = 10
MOST_TIMES = 6
MOST_MINUTES = 120


def isochrones(served: ServedMap, query: Query) -> Reply:
    """Answer with GeoJSON of the area that the nearest of the coordinates reaches in each time, the shortest first."""
    query.allow("minutes", "inbound", "exclude")
    minutes, inbound = read_minutes(query), read_inbound(query)
    lat, lon = parse_coordinates(query.path["coordinates"])
    if len(lat) > MOST_ORIGINS:
        raise RequestError("TooBig", f"Got {len(lat):,} coordinates. Isochrones take at most {MOST_ORIGINS}.")
    engine = served.engine(query.path["profile"], query.options.get("exclude", ""), is_strict=True)
    origins = engine.router.snap(lat, lon)
    if not origins.found.all():
        row, limit = int(np.argmin(origins.found)), in_words_m(engine.router.max_snap_m)
        raise RequestError(
            "NoSegment", f"No road within {limit} of coordinate {row}, {lon[row]},{lat[row]}. Longitude comes first."
        )
    features = [
        {"type": "Feature", "geometry": shapely.geometry.mapping(area), "properties": {"minutes": limit}}
        for limit, area in zip(minutes, areas_within(engine, origins, minutes, inbound), strict=True)
    ]
    return json_reply({"type": "FeatureCollection", "features": features})


def areas_within(engine: Engine, origins: Snaps, minutes: Sequence[float], inbound: bool) -> list[shapely.MultiPolygon]:
    return reached_areas(engine.router, engine.extract.scenery, origins, [60 * limit for limit in minutes], inbound)


def read_minutes(query: Query) -> list[float]:
    """Return the distinct times of the option `minutes`, in ascending order."""
    text = query.options.get("minutes", "")
    try:
        numbers = [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        numbers = []
    if not numbers or not all(0 < number < math.inf for number in numbers):
        given = f"Cannot use {quoted(text)} as minutes" if text else "The minutes are missing"
        raise RequestError("InvalidOptions", f"{given}. Give numbers above 0 with commas between, such as 5,10,15.")
    if len(set(numbers)) > MOST_TIMES or max(numbers) > MOST_MINUTES:
        raise RequestError("TooBig", f"Give at most {MOST_TIMES} times, of at most {MOST_MINUTES} minutes each.")
    return checked_minutes(numbers)


def read_inbound(query: Query) -> bool:
    text = query.options.get("inbound", "false")
    if text not in ("true", "false"):
        raise RequestError("InvalidOptions", f"Cannot use {quoted(text)} as inbound. Give true or false.")
    return text == "true"
