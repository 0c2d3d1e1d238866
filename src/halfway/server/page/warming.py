"""Do each kind of the page's work once, so that no request waits for the compiler or for an index."""

from itertools import pairwise

import numpy as np

from halfway.server.maps import ServedMap
from halfway.server.messages import Query
from halfway.server.page import answers
from halfway.support.geo import in_words_lat_lon

_TRIPS = 12  # Enough that some have alternatives.


def warm_up(served: ServedMap) -> None:
    answers.settings(served, Query({}, {}))
    for mode in served.modes:
        path, streets = {"profile": mode}, served.engine(mode).extract.streets
        lat, lon = streets.lat_lon(np.linspace(0, len(streets.point_x) - 1, _TRIPS + 1).astype(np.int64))
        points = list(map(in_words_lat_lon, lat.tolist(), lon.tolist()))
        name = streets.texts[streets.name.max()][:100]
        answers.suggestions(served, Query(path, {"q": name[:-2]}))
        for origin, destination in (*pairwise(points), (name, f"1 {name}xq"), ("0,0", "qzqzqz qzqzq")):
            answers.route(served, Query(path, {"from": origin, "to": destination}))
    for inbound in "false", "true":
        answers.reach(served, Query(path, {"from": points[0], "minutes": "0.05", "inbound": inbound}))
