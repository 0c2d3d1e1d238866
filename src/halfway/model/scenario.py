"""What a user has changed about a map: closures, roads to avoid, speeds of single roads, the vehicle and the hour.

Prepared files store this record field by field (see store/schema.py): only add to it.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from halfway.model.streets import Streets
from halfway.support.arrays import Floats, Int32s, Int64s, zeros_field

# What can be avoided, and the words for such roads.
AVOIDABLE = {
    "toll": "toll roads",
    "motorway": "motorways",
    "ferry": "ferries",
    "unpaved": "unpaved roads",
    "tunnel": "tunnels",
    "steps": "steps",
}
# What can be said of a vehicle: the least and the most that are believable, and the words for it.
VEHICLE_KEYS = {
    "height_m": (0.5, 10, "{:g} m high"),
    "width_m": (0.5, 10, "{:g} m wide"),
    "length_m": (1, 100, "{:g} m long"),
    "weight_t": (0.05, 500, "{:g} t"),
    "max_speed_kmh": (1, 500, "at most {:g} km/h"),
}


@dataclass(frozen=True, eq=False)
class Scenario:
    """The changes, as numbers of one Streets' edges and points. The default changes nothing.

    A segment joins a point of an edge to the next. Its key is `2 * point` along the edge, and `2 * point + 1` back.
    """

    avoid: list[str] = field(default_factory=list)  # Keys of AVOIDABLE, in its order.
    closed_edge: Int32s = zeros_field(np.int32)  # Ascending.
    traffic_segment_key: Int64s = zeros_field(np.int64)  # Ascending.
    traffic_speed_kmh: Floats = zeros_field(np.float64)  # For each of those. 0 closes its edge in that direction.
    vehicle: dict[str, float] = field(default_factory=dict)  # Only what the user gave.
    at: str = ""  # The local time, as in "2027-03-02 08:15".
    notes: list[str] = field(default_factory=list)  # Whole sentences on the entries and tags that could not be used.

    def __bool__(self) -> bool:
        return bool(self.avoid or len(self.closed_edge) or len(self.traffic_segment_key) or self.vehicle or self.at)

    def traffic_edge_keys(self, streets: Streets) -> Int64s:
        """Return the directed edge of each segment that has a speed."""
        edge = np.searchsorted(streets.first_point, self.traffic_segment_key >> 1, side="right") - 1
        return 2 * edge + (self.traffic_segment_key & 1)

    def stopped_edge_keys(self, streets: Streets) -> Int64s:
        """Return the directed edges that a speed of 0 closes."""
        return np.unique(self.traffic_edge_keys(streets)[self.traffic_speed_kmh == 0])

    def closed_edges(self, streets: Streets) -> Int64s:
        """Return the edges that a closure or a speed of 0 closes, in one direction or both."""
        return np.union1d(self.closed_edge, self.stopped_edge_keys(streets) >> 1)

    def in_words(self, streets: Streets) -> list[str]:
        """Return a phrase for each kind of change, such as `1.2 km of road closed`."""
        closed = self.closed_edges(streets)
        timed = np.unique(self.traffic_edge_keys(streets)[self.traffic_speed_kmh > 0] >> 1)
        phrases = (
            (len(closed), f"{_in_km(streets.length_m[closed].sum())} of road closed"),
            (self.avoid, f"avoiding {', '.join(AVOIDABLE[kind] for kind in self.avoid)}"),
            (len(timed), f"own speeds on {_in_km(streets.length_m[timed].sum())} of road"),
            (self.vehicle, f"vehicle {vehicle_in_words(self.vehicle)}"),
            (self.at, f"at {self.at}"),
        )
        return [phrase for applies, phrase in phrases if applies]

    def digest(self) -> str:
        """Return a text that is the same only for scenarios with the same content."""
        arrays = self.closed_edge, self.traffic_segment_key, self.traffic_speed_kmh
        parts = [self.avoid, self.vehicle, self.at, self.notes, [hashlib.sha256(a.data).hexdigest() for a in arrays]]
        return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def vehicle_in_words(vehicle: Mapping[str, float]) -> str:
    """Return `3.8 m high, 12 t`."""
    return ", ".join(words.format(vehicle[key]) for key, (_, _, words) in VEHICLE_KEYS.items() if key in vehicle)


def _in_km(metres: float) -> str:
    return f"{metres / 1000:,.{2 if metres < 995 else 1}f} km"
