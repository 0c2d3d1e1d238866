"""Check a user's edge list, and turn its weights into the whole numbers that searches add up exactly."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halfway.errors import InputError
from halfway.search.arcs import TOO_FAR
from halfway.support.arrays import Int32s, Int64s

MOST_NODES = 2**29  # With their shortcuts, the arcs of more could not be numbered in 32 bits.
EXACT_IN_A_FLOAT = 2**53
_SIGNIFICANT_DIGITS = 15


class Scale(NamedTuple):
    """A stored weight w stands for (w >> tie_bits) / 10 ** decimals. Its lowest bits only break ties."""

    decimals: int = 0
    tie_bits: int = 0


def checked_nodes(values: ArrayLike, what: str, node_count: int = MOST_NODES) -> Int32s:
    """Return the values as node numbers, or refuse the first that is none."""
    nodes = _numbers(values, what)
    if len(nodes) and not (nodes.dtype.kind in "iu" and nodes.min() >= 0 and nodes.max() < node_count):
        with np.errstate(invalid="ignore"):
            bad = np.flatnonzero(~((nodes >= 0) & (nodes < node_count) & (nodes % 1 == 0)))
        if len(bad):
            advice = " Number larger ids from 0 first, as numpy.unique can." if node_count == MOST_NODES else ""
            raise InputError(f"{what}[{bad[0]}] is {nodes[bad[0]]}, but {node_range(node_count)}.{advice}")
    return np.array(nodes, np.int32)


def node_range(node_count: int) -> str:
    return f"nodes are the whole numbers from 0 to {node_count - 1}" if node_count else "the graph has no nodes"


def whole_weights(values: ArrayLike, node_count: int) -> tuple[Int64s, Scale]:
    """Return the weights as whole numbers, so scaled that no path's sum can overflow."""
    weights = _numbers(values, "weights")
    bad = np.flatnonzero(~((weights >= 0) & (weights < math.inf)))
    if len(bad):
        value = weights[bad[0]]
        cause = "negative" if value < 0 else "infinite" if value > 0 else "NaN"
        raise InputError(
            f"weights[{bad[0]}] is {cause} ({value}). Give each edge a weight of 0 or more, or leave it out."
        )
    if not len(weights):
        return np.zeros(0, np.int64), Scale()
    # A path has fewer edges than there are nodes, and uses none twice.
    heaviest = np.sort(weights)[-max(node_count - 1, 1) :]
    largest = float(heaviest.max())
    if weights.dtype.kind != "f" or (largest <= EXACT_IN_A_FLOAT and np.array_equal(weights, np.floor(weights))):
        if int(heaviest.max()) * len(heaviest) >= TOO_FAR and sum(map(int, heaviest.tolist())) >= TOO_FAR:
            raise InputError(
                f"The weights are too large: with one of {weights.max()}, a path's cost could overflow "
                f"{TOO_FAR - 1}. Use a larger unit."
            )
        return weights.astype(np.int64), Scale()
    longest_in_largest = float((heaviest / largest).sum())
    digits = min(_SIGNIFICANT_DIGITS, math.log10(TOO_FAR / 2 / longest_in_largest))
    decimals = min(math.floor(digits - math.log10(largest)), 300)
    return np.rint(weights * 10.0**decimals).astype(np.int64), Scale(decimals)


def _numbers(values: ArrayLike, what: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
        if array.dtype.kind == "f" and isinstance(values, list | tuple) and all(isinstance(v, int) for v in values):
            array = np.array(values, object)  # Whole numbers beyond 64 bits, which numpy would round.
        elif array.dtype.kind == "f" or (array.dtype.kind == "O" and not all(isinstance(v, int) for v in array.flat)):
            array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be a flat list of numbers: {error}.") from error
    if array.ndim != 1 or array.dtype.kind not in "iufO":
        raise InputError(f"{what} must be a flat list of numbers, not {str(values)[:60]}.")
    return array
