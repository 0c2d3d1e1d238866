"""Apply a scenario's speeds of single roads, and a vehicle's top speed, to the time that edges take."""

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.model.scenario import Scenario
from halfway.model.streets import Streets
from halfway.support import geo
from halfway.support.arrays import Floats, Int64s, row_of_each, runs


def limit_speed(streets: Streets, duration_s: Floats, top_kmh: float) -> None:
    """Lengthen the time of each edge on land that would be driven faster than this."""
    least_s = streets.length_m * (streets.road_class != RoadClass.FERRY) * geo.KMH_PER_MS / top_kmh
    np.maximum(duration_s, least_s[:, None], out=duration_s)


def apply_traffic(streets: Streets, scenario: Scenario, duration_s: Floats, top_kmh: float) -> None:
    """Give each segment that has a speed the time of that speed. A closed direction stays closed."""
    edge_key = scenario.traffic_edge_keys(streets)
    keys, row = np.unique(edge_key, return_inverse=True)
    share = _share_of_edge(streets, scenario.traffic_segment_key >> 1, keys >> 1, row)
    top = np.where(streets.road_class[edge_key >> 1] == RoadClass.FERRY, np.inf, top_kmh)
    kmh = np.minimum(scenario.traffic_speed_kmh, top)
    metres = share * streets.length_m[edge_key >> 1]
    traffic_s = np.divide(metres * geo.KMH_PER_MS, kmh, out=np.full(len(kmh), np.inf), where=kmh > 0)
    before_s = duration_s[keys >> 1, keys & 1]
    rest_s = np.nan_to_num(before_s, posinf=0) * np.maximum(1 - np.bincount(row, share), 0)
    duration_s[keys >> 1, keys & 1] = np.where(np.isinf(before_s), np.inf, rest_s + np.bincount(row, traffic_s))


def _share_of_edge(streets: Streets, point: Int64s, edges: Int64s, row: Int64s) -> Floats:
    """Return how much of its edge, which is `edges[row]`, the segment from each point is."""
    first, starts = runs(streets.first_point[edges], np.diff(streets.first_point)[edges] - 1)
    # An edge between two junctions on one spot still has the whole of its length in its segments.
    metres = geo.distance_m(*streets.lat_lon(starts), *streets.lat_lon(starts + 1)) + 1e-12
    whole_m = np.bincount(row_of_each(first), metres)
    share: Floats = metres[first[row] + point - streets.first_point[edges[row]]] / whole_m[row]
    return share
