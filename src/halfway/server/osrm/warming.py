"""Ask each service once in each of its ways, so that no client waits for an import or the compiler."""

from contextlib import suppress

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED
from halfway.routing.snapping.nearby import positions
from halfway.server.maps import ServedMap
from halfway.server.messages import RequestError
from halfway.server.osrm.api import osrm_job
from halfway.support.arrays import Floats

_SAMPLE_SIZE = 20  # More than a trip solves exactly.


def warm_up(served: ServedMap) -> None:
    for mode, engine in served.engines.items():
        data = engine.router.roads
        edges = np.flatnonzero(data.snap_index.grade == data.snap_index.grade.min())
        edges = edges[np.linspace(0, min(len(edges) - 1, 2000), _SAMPLE_SIZE).astype(int)].astype(np.int32)
        spread = positions(data.snap_index.shapes, edges, np.linspace(0.1, 0.9, len(edges)))[0]
        longest = edges[data.graph.costs.length_cm[edges].argmax()]
        fractions = np.linspace(0, 1, 5)[:: -1 if data.graph.costs.duration_ms[2 * longest] == CLOSED else 1]
        trace = positions(data.snap_index.shapes, np.full(len(fractions), longest), fractions)[0]
        for service, points, query in (
            ("route", spread[[0, -1]], "steps=true&annotations=true&alternatives=true"),
            ("route", spread[[0, 1]], "alternatives=true"),
            ("route", spread[:3], "continue_straight=true&bearings=0,179;;&approaches=;;curb"),
            ("table", spread, ""),
            ("table", spread[:2], ""),
            ("nearest", spread[:1], ""),
            ("trip", spread[:5], ""),
            ("trip", spread, ""),
            ("match", trace, "steps=true"),
        ):
            with suppress(RequestError):  # On a tiny or broken map, some have no answer.
                osrm_job(served, f"/{service}/v1/{mode}/{_in_a_url(points)}".encode(), query.encode())[1]()


def _in_a_url(points: Floats) -> str:
    return ";".join(f"{lon:.7f},{lat:.7f}" for lon, lat in points.tolist())
