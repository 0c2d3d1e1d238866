"""Bridges, tunnels and other roads that do not follow the ground, and how they meet those that do."""

import numpy as np

from halfway.model.road_classes import EdgeFlags, RoadClass, Tags, road_type_of
from halfway.model.streets import Streets
from halfway.support.arrays import Bools, Int32s, Int64s


def off_ground_edges(streets: Streets) -> Bools:
    """Return for each edge whether it runs above or below the ground, or over water."""
    by_tags = np.array([_is_off_ground(tags) for tags in streets.tag_sets])[streets.tag_set]
    by_flags = streets.has(EdgeFlags.BRIDGE | EdgeFlags.TUNNEL) | (streets.road_class == RoadClass.FERRY)
    is_off_ground: Bools = by_tags | by_flags
    return is_off_ground


def _is_off_ground(tags: Tags) -> bool:
    is_structure = tags.get("bridge", "no") != "no" or tags.get("tunnel", "no") != "no"
    return is_structure or road_type_of(tags) in ("corridor", "elevator", "pier")


def side_entrances(streets: Streets, is_off_ground: Bools) -> Bools:
    """Return which edges on the ground end midway along a bridge or tunnel. It is they that climb to meet it."""
    ends, road_class = streets.ends[is_off_ground], streets.road_class[is_off_ground]
    main_class = np.full(streets.junction_count, len(RoadClass))
    np.minimum.at(main_class, ends, road_class[:, None])
    main_class[_degrees(streets, is_off_ground) < 2] = len(RoadClass)
    main_class[_is_midway(streets, is_off_ground)] = -1
    main_class[_has_road_through(streets, is_off_ground)] = len(RoadClass)
    is_side: Bools = ~is_off_ground & (streets.road_class[:, None] > main_class[streets.ends]).any(axis=1)
    return is_side


def ends_by_level(streets: Streets, is_off_ground: Bools) -> Int32s:
    """Return the edges' ends, with a further junction for a bridge or tunnel wherever a road on the ground crosses it.

    Maps join the two by mistake, or for a lift. At one height, either would have to dip or rise to meet the other.
    """
    is_crossing = _is_midway(streets, is_off_ground) & _has_road_through(streets, is_off_ground)
    further = np.cumsum(is_crossing, dtype=np.int32) + np.int32(streets.junction_count - 1)
    return np.where(is_off_ground[:, None] & is_crossing[streets.ends], further[streets.ends], streets.ends)


def _degrees(streets: Streets, is_counted: Bools) -> Int64s:
    return np.bincount(streets.ends[is_counted].ravel(), minlength=streets.junction_count)


def _has_road_through(streets: Streets, is_off_ground: Bools) -> Bools:
    return _degrees(streets, ~is_off_ground & (streets.road_class != RoadClass.STEPS)) >= 2


def _is_midway(streets: Streets, is_off_ground: Bools) -> Bools:
    """Return which junctions lie inside one OSM way that is off the ground."""
    ends, osm_id = streets.ends[is_off_ground], streets.osm_id[is_off_ground]
    is_same_way = (osm_id[1:] == osm_id[:-1]) & (osm_id[1:] != 0) & (ends[1:, 0] == ends[:-1, 1])
    return np.bincount(ends[1:, 0][is_same_way], minlength=streets.junction_count) > 0
