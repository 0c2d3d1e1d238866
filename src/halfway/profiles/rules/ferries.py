"""The time that ferries take: the crossing as it is timetabled, and the wait for a departure."""

import numpy as np

from halfway.model.road_classes import EdgeFlags, RoadClass, Tags
from halfway.model.streets import Streets
from halfway.profiles.rules.quantities import duration_s
from halfway.support.arrays import Floats
from halfway.support.geo import KMH_PER_MS

USUAL_WAIT_S = 600.0  # Where no `interval` is tagged.
LONGEST_WAIT_S = 1800.0  # For a rare boat, people look at the timetable.
FERRY_KMH = (0.5, 150)  # A timetable that implies a speed outside this range is mistyped,
SLOW_CROSSING_S = 1800.0  # unless it is no longer than this: docking is most of a short crossing.


def departure_wait_s(tags: Tags) -> float:
    """Return the mean wait for a ferry with these tags."""
    interval_s = duration_s(tags.get("interval"))
    return min(interval_s / 2, LONGEST_WAIT_S) if interval_s else USUAL_WAIT_S


def keep_timetables(streets: Streets, speed_kmh: Floats, crossing_s: Floats) -> None:
    """Set the speeds of each ferry line that has a crossing time, so that the whole of it takes that long."""
    edges = np.flatnonzero((crossing_s > 0) & ~streets.has(EdgeFlags.CLIPPED) & (streets.osm_id != 0))
    line = np.unique(streets.osm_id[edges], return_inverse=True)[1]
    kmh = KMH_PER_MS * np.bincount(line, streets.length_m[edges])[line] / crossing_s[edges]
    slowest_kmh = np.where(crossing_s[edges] <= SLOW_CROSSING_S, 0, FERRY_KMH[0])
    is_believable = (slowest_kmh < kmh) & (kmh <= FERRY_KMH[1])
    edges, kmh = edges[is_believable], kmh[is_believable]
    speed_kmh[edges] = np.where(speed_kmh[edges] > 0, kmh[:, None], 0)


def add_departure_waits(streets: Streets, duration_s: Floats, wait_s: Floats) -> None:
    """Add each ferry edge's `wait_s` to its duration, in each direction in which it leaves a road on land."""
    ferries = np.flatnonzero(wait_s > 0)
    if len(ferries):
        is_on_land = np.zeros(streets.junction_count, np.bool_)
        is_on_land[streets.ends[streets.road_class != RoadClass.FERRY]] = True
        duration_s[ferries] += wait_s[ferries, None] * is_on_land[streets.ends[ferries]]
