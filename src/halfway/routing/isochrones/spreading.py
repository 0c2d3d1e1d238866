"""Spread two sets of cells over a grid until they meet. Rows are packed, eight cells to a byte, for speed."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from halfway.support.arrays import Bools

_Cell = TypeVar("_Cell", np.bool_, np.uint8)


def claimed_cells(ours: Bools, theirs: Bools, shore: Bools, rounds: int) -> Bools:
    """Spread both sets of cells over the free ones, and return what ours have become."""
    *sides, free = (np.packbits(cells, axis=1) for cells in (ours, theirs, ~(ours | theirs | shore)))
    for turn in range(rounds):
        # Alternate diamonds and squares make an octagon. No move is diagonal, so none slips through a shore.
        for beside in (above_or_below, _left_or_right) if turn % 2 else (_on_any_side,):
            for side in sides:
                gained = beside(side) & free
                side |= gained
                free ^= gained
    return np.unpackbits(sides[0], axis=1, count=ours.shape[1]).view(np.bool_)


def above_or_below(cells: NDArray[_Cell]) -> NDArray[_Cell]:
    """Return the cells that are one row from these, packed or not."""
    beside = np.zeros_like(cells)
    beside[1:] = cells[:-1]
    np.bitwise_or(beside[:-1], cells[1:], out=beside[:-1])
    return beside


def _left_or_right(packed: NDArray[np.uint8]) -> NDArray[np.uint8]:
    beside = (packed >> 1 | packed << 1).astype(np.uint8, copy=False)
    beside[:, 1:] |= packed[:, :-1] << 7
    beside[:, :-1] |= packed[:, 1:] >> 7
    return beside


def _on_any_side(packed: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return above_or_below(packed) | _left_or_right(packed)
