"""What a planner's questions compare trips by."""

from typing import Any

from halfway.routing.graph.units import CM_BITS, CM_MASK
from halfway.routing.router import Router
from halfway.support.arrays import Floats


def ranked_measures(router: Router, distance_m: Floats, duration_s: Floats) -> tuple[Floats, Floats]:
    """Return the measure that decides which trip is better, and the one that breaks ties.

    The first is the time, unless routes minimise their length.
    """
    return (distance_m, duration_s) if router.roads.weight == "length" else (duration_s, distance_m)


def plain_weight(router: Router, extra_weight: Any, hops: int = 0) -> Any:
    """Return what a way of this time and length weighs without penalties. It takes a number or an array."""
    costs, ms, cm = router.roads.graph.costs, extra_weight >> CM_BITS, extra_weight & CM_MASK
    minimised = costs.by_time * ms + costs.by_length * cm + costs.by_hops * hops
    return (minimised << router.graph._scale.tie_bits) + ms + cm
