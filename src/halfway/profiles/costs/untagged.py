"""Give a short stretch without a speed limit the limit of the same street on both sides of it."""

import numpy as np

from halfway.model.road_classes import EdgeFlags
from halfway.model.streets import Streets
from halfway.support.arrays import Bools, Floats, Int64s

LONGEST_STRETCH_M = 1000.0  # A longer one may be the open road between two villages.


def inferred_limits_kmh(streets: Streets, limit_kmh: Floats, is_usable: Bools) -> tuple[Int64s, Floats]:
    """Return the edges of such stretches, and for each the higher of its neighbours' limits.

    `limit_kmh` is by edge, and 0 where none is tagged. A street is the edges of one class that share a name or number.
    """
    label = np.where(streets.name != 0, streets.name, streets.ref) * is_usable
    has_limits = np.zeros(len(streets.texts), np.bool_)
    has_limits[label[limit_kmh > 0]] = True
    edge = np.flatnonzero(has_limits[label] & (label != 0) & ~streets.has(EdgeFlags.LINK))
    street = label[edge].astype(np.int64) << 4 | streets.road_class[edge]
    # A joint is a junction as one street meets it.
    joints, joint = np.unique((street << 31)[:, None] | streets.ends[edge], return_inverse=True)
    joint, is_tagged = joint.reshape(-1, 2), limit_kmh[edge] > 0
    joint_kmh = np.zeros(len(joints))
    np.maximum.at(joint_kmh, joint[is_tagged].ravel(), np.repeat(limit_kmh[edge[is_tagged]], 2))

    edge, joint = edge[~is_tagged], joint[~is_tagged]
    stretch_of_joint = _components(len(joints), joint)
    stretch, highest_kmh = stretch_of_joint[joint[:, 0]], np.zeros(len(joints))
    np.maximum.at(highest_kmh, stretch_of_joint, joint_kmh)
    is_between = np.bincount(stretch_of_joint, joint_kmh > 0)[stretch] >= 2
    is_short = np.bincount(stretch, streets.length_m[edge])[stretch] <= LONGEST_STRETCH_M
    return edge[is_between & is_short], highest_kmh[stretch[is_between & is_short]]


def _components(count: int, pairs: Int64s) -> Int64s:
    """Return for each of `count` items the least one that the pairs connect it to."""
    least = np.arange(count)
    while len(pairs := pairs[least[pairs[:, 0]] != least[pairs[:, 1]]]):
        one, other = least[pairs].T
        np.minimum.at(least, np.maximum(one, other), np.minimum(one, other))
        while (least != (further := least[least])).any():
            least = further
    return least
