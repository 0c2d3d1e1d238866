"""How times and lengths become the whole numbers that searches add up.

An extra weight packs milliseconds and centimetres into one integer, so adding extra weights adds both; that holds up to
99 days and 21,000 km. A weight is what is minimised, followed by bits that prefer the shorter and quicker of two equal
paths. So every solver reports the same time and distance for a trip, even where several paths tie.
"""

from typing import Any

import numpy as np

from halfway.model.extract import Weight
from halfway.search.arcs import TOO_FAR, ExtraWeightRule
from halfway.support.arrays import Floats, Int32s, Int64s
from halfway.support.kernels import kernel
from halfway.support.threads import in_parallel

TIE_BITS = 30
DECIMALS: dict[Weight, int] = {"time": 3, "length": 2, "hops": 0}
CM_BITS = 31
CM_MASK = 2**CM_BITS - 1
MS_MASK = 2**33 - 1
_LONGEST_EDGE_MS = 2**30  # Twelve days: an absurd speed must not overflow a weight.

# What entering a private or destination-only road weighs: more than any detour round it.
# It is no part of the time or the length.
ENTRY_PENALTY: dict[Weight, int] = {"time": 3 * 3_600_000, "length": 200 * 100_000, "hops": 10_000}

# Where roads are avoided, times and lengths give up ten tie bits to make room for two ranks of penalty, which are in
# the units of a weight. Taking an avoided road where another meets it weighs as much as 74 hours, 2,684 km or 262,144
# hops, and 8,192 such fit in a weight. Entering a private road weighs 32 times that, so it is no way round a toll.
AVOIDING_TIE_BITS: dict[Weight, int] = {"time": 20, "length": 20, "hops": TIE_BITS}
AVOID_PENALTY = 2**48
AVOIDING_ENTRY_PENALTY = 2**53
AVOID_FACTOR = 10  # An avoided road also weighs so many times its own cost, so that as little of it is used as can be.


def in_milliseconds(duration_s: Floats) -> Int32s:
    milliseconds: Int32s = np.rint(np.minimum(duration_s * 1000, _LONGEST_EDGE_MS)).astype(np.int32)
    return milliseconds


def in_centimetres(length_m: Floats) -> Int32s:
    centimetres: Int32s = np.rint(np.minimum(length_m * 100, CM_MASK)).astype(np.int32)
    return centimetres


def to_weight(extra_weight: Int64s, weight: Weight, hops: int) -> Int64s:
    milliseconds, centimetres = extra_weight >> CM_BITS, extra_weight & CM_MASK
    minimised = {"time": milliseconds, "length": centimetres, "hops": hops}[weight]
    weights: Int64s = (minimised << TIE_BITS) + milliseconds + centimetres
    return weights


def extra_weight_rule(weight: Weight, tie_bits: int = TIE_BITS) -> ExtraWeightRule:
    """Return the inverse of `to_weight`, which is right for paths with no penalty. A count of hops has none."""
    # The weight's high bits are the minimised quantity, and the other is the weight less minimised * (2**tie_bits + 1).
    if weight == "hops":
        return ExtraWeightRule()
    per_minimised, per_other = (1 << CM_BITS, 1) if weight == "time" else (1, 1 << CM_BITS)
    return ExtraWeightRule(per_other, tie_bits, per_minimised - per_other * (2**tie_bits + 1))


def distance_m(extra_weight: Any) -> Any:
    """Return the metres in an extra weight, or in an array of them."""
    return (extra_weight & CM_MASK) / 100


def duration_s(extra_weight: Any) -> Any:
    """Return the seconds in an extra weight, or in an array of them."""
    return (extra_weight >> CM_BITS & MS_MASK) / 1000


def unpacked(weight: Int64s, extra_weight: Int64s) -> tuple[Floats, Floats]:
    """Return the distances and the durations of a job's results, with NaN for no route. The results are used up."""
    weights, extra_weights = weight.reshape(-1), extra_weight.reshape(-1)

    def work(start: int, stop: int) -> None:
        sums = weights[start:stop], extra_weights[start:stop]
        _unpack(*sums, sums[0].view(np.float64), sums[1].view(np.float64))

    in_parallel(work, weight.size, 200_000)
    return weight.view(np.float64), extra_weight.view(np.float64)


@kernel
def _unpack(weight: Int64s, extra_weight: Int64s, metres: Floats, seconds: Floats) -> None:
    for i in range(len(weight)):
        has_route, sums = weight[i] < TOO_FAR, extra_weight[i]
        metres[i] = (sums & CM_MASK) / 100 if has_route else np.nan
        seconds[i] = (sums >> CM_BITS & MS_MASK) / 1000 if has_route else np.nan
