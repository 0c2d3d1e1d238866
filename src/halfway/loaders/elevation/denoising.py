"""Take a raster's noise out of the heights along roads, by total variation denoising on the graph of samples.

The heights h minimise the sum of two terms, where z is the raster's height:

    over nodes:  (h - z)**2 / (2 * mobility)
    over links:  strength * (|rise| + rise**2 / (2 * length * SMOOTH_GRADE))

`|rise|` is the climbing itself, so small bumps vanish, and a steady slope stays. The square keeps a slope from turning
into stairs. A node's mobility grows with the raster's noise, so a clean raster is left as it is.
"""

import numpy as np

from halfway.loaders.elevation.samples import SampleGraph
from halfway.support.arrays import Floats, Int32s
from halfway.support.kernels import kernel

SMOOTH_GRADE = 0.1
_SWEEPS = 150
_OVER_RELAXATION = 1.6


def denoised(graph: SampleGraph, height_m: Floats, bump_m2: Floats, strength: Floats) -> Floats:
    """Return the nodes' heights without bumps of up to twice `bump_m2`, as height times length. NaN stays NaN."""
    links = np.flatnonzero(~np.isnan(height_m[graph.tail] + height_m[graph.head]))
    tail, head, length_m = graph.tail[links], graph.head[links], graph.length_m[links]
    road_m = sum(np.bincount(end, length_m / 2, graph.node_count) for end in (tail, head))
    mobility = bump_m2 / np.maximum(road_m, 0.05)
    result = height_m.copy()
    _descend(tail, head, length_m, strength[links], mobility, np.zeros(len(links)), result)
    return result


@kernel
def _descend(
    tail: Int32s, head: Int32s, length_m: Floats, strength: Floats, mobility: Floats, force: Floats, height_m: Floats
) -> None:
    """Coordinate descent on the dual problem, in which each link pulls its two nodes together with a force."""
    for sweep in range(_SWEEPS):
        relaxation = _OVER_RELAXATION if sweep < _SWEEPS - 10 else 1.0
        for link in range(len(tail)):
            a, b = tail[link], head[link]
            both = mobility[a] + mobility[b]
            if a == b or both == 0:
                continue
            free_rise = height_m[b] - height_m[a] + force[link] * both  # If this link did not pull.
            best = abs(free_rise) / both
            if best > strength[link]:  # The link cannot be made level.
                give = length_m[link] * SMOOTH_GRADE / strength[link]
                best = (abs(free_rise) + give * strength[link]) / (both + give)
            change = relaxation * ((best if free_rise > 0 else -best) - force[link])
            force[link] += change
            height_m[a] += change * mobility[a]
            height_m[b] -= change * mobility[b]
