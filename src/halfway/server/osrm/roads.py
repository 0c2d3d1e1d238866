"""What the services derive from an engine, once."""

import threading
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from halfway.network.engine import Engine
from halfway.profiles.choice import typical_lat_lon
from halfway.profiles.driving_side import keeps_left
from halfway.routing.snapping.grades import AWKWARD, DETACHED, UNUSABLE, has_no_roadside
from halfway.routing.snapping.nearby import SegmentFinder
from halfway.server.osrm.steps import StepWriter
from halfway.support.arrays import Int64s

_REMEMBERED_NAMES = 1 << 14
_of_engine: "WeakKeyDictionary[Engine, OsrmRoads]" = WeakKeyDictionary()
_deriving = threading.RLock()


class OsrmRoads:
    """It keeps no reference to its engine, so that both go when the server drops a scenario."""

    def __init__(self, engine: Engine) -> None:
        self.router, streets, data = engine.router, engine.extract.streets, engine.router.roads
        self.mode = engine.extract.mode
        self._base = None if engine.base is None else roads_of(engine.base)
        self.keeps_left: bool = self._base.keeps_left if self._base else keeps_left(*typical_lat_lon(streets))
        self.weight_name = "distance" if data.weight == "length" else "duration"
        self.steps = StepWriter(self.router, engine.profile, self.keeps_left)
        self.text = lru_cache(_REMEMBERED_NAMES)(streets.texts.__getitem__)
        self.traffic_edge_keys = np.unique(engine.extract.scenario.traffic_edge_keys(streets))
        grade, duration_ms = data.snap_index.grade, data.graph.costs.duration_ms
        is_small_component = (grade == DETACHED) | ((grade == AWKWARD) & ~has_no_roadside(streets))
        self.any_road = SegmentFinder(data.snap_index, duration_ms, grade != UNUSABLE)
        self.linked_road = SegmentFinder(data.snap_index, duration_ms, (grade != UNUSABLE) & ~is_small_component)

    @cached_property
    def point_osm_id(self) -> Int64s:
        return self.router.streets.point_osm_id() if self._base is None else self._base.point_osm_id


def roads_of(engine: Engine) -> OsrmRoads:
    if (roads := _of_engine.get(engine)) is None:
        with _deriving:
            roads = _of_engine[engine] = _of_engine.get(engine) or OsrmRoads(engine)
    return roads
