"""The routes of the page, of /geocode and of /isochrones. Those under /page/ are private to the page."""

import numpy as np

from halfway.server.geocode import geocode
from halfway.server.isochrones import isochrones
from halfway.server.maps import Endpoint, ServedMap
from halfway.server.messages import Query
from halfway.server.page import answers, tiles
from halfway.server.page.files import FILES
from halfway.support.geo import in_words_lat_lon

ENDPOINTS: dict[str, Endpoint] = {
    **FILES,
    "/geocode": geocode,
    "/isochrones/{profile}/{coordinates}": isochrones,
    "/page/settings": answers.settings,
    "/page/suggestions/{profile}": answers.suggestions,
    "/page/route/{profile}": answers.route,
    "/page/reach/{profile}": answers.reach,
    "/page/tiles/{profile}/{z}/{x}/{y}": tiles.tile,
}
LARGE_ENDPOINTS = {isochrones, answers.reach}  # These search the whole map, so they wait with the large tables.


def warm_up(served: ServedMap) -> None:
    """Do each kind of work once, so that no request waits for the compiler or for an index."""
    answers.settings(served, Query({}, {}))
    for mode in served.modes:
        path, streets = {"profile": mode}, served.engine(mode).extract.streets
        # The ends of the longest named street make a short trip, and its name with a slip makes every kind of look-up.
        edge = int(np.argmax(streets.length_m * ((streets.name > 0) + 1e-9)))
        lat, lon = streets.lat_lon(streets.first_point[edge : edge + 2] - (0, 1))
        start, end = map(in_words_lat_lon, lat.tolist(), lon.tolist())
        name = streets.texts[streets.name[edge]][:100]
        answers.suggestions(served, Query(path, {"q": name[:-2]}))
        for origin, destination in (start, end), (name, f"1 {name}xq"), ("0,0", "qzqzqz qzqzq"):
            answers.route(served, Query(path, {"from": origin, "to": destination}))
    for inbound in "false", "true":
        answers.reach(served, Query(path, {"from": start, "minutes": "0.05", "inbound": inbound}))
