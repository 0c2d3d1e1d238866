"""`GET /geocode?q=TEXT`."""

from typing import Any

from halfway.errors import AddressNotFoundError, AmbiguousAddressError
from halfway.model.place import Place
from halfway.server.maps import ServedMap
from halfway.server.messages import Query, Reply, RequestError, json_reply
from halfway.support.geo import wrap


def geocode(served: ServedMap, query: Query) -> Reply:
    """Answer with GeoJSON of the one place that the text means, of the candidates if it is ambiguous, or of none."""
    query.allow("q")
    text = query.options.get("q", "").strip()
    if not text:
        raise RequestError("InvalidQuery", "Give the address or the name to find, as in /geocode?q=Mill+Road+1.")
    try:
        place = served.engine(served.modes[0]).locate(text)
    except AmbiguousAddressError as error:
        return _collection(error.candidates, status="ambiguous", message=str(error))
    except AddressNotFoundError as error:
        return _collection([], status="not_found", message=str(error), suggestions=error.suggestions)
    if abs(place.lat) > 90 or abs(place.lon) > 360:
        raise RequestError("InvalidValue", f"{place.label} is not on the globe. In a text, latitude comes first.")
    return _collection([place], status="ok")


def _collection(places: list[Place], **members: Any) -> Reply:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [wrap(float(place.lon)), float(place.lat)]},
            "properties": {key: getattr(place, key) for key in ("label", "precision", "street", "uncertainty_m")},
        }
        for place in places
    ]
    return json_reply({"type": "FeatureCollection", **members, "features": features})
