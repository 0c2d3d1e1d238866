import numpy as np
import pytest

from halfway.routing.isochrones.spreading import claimed_cells

UP_DOWN, LEFT_RIGHT = [(1, 0), (-1, 0)], [(0, 1), (0, -1)]


def cells_of(grid):
    return set(map(tuple, np.argwhere(grid).tolist()))


def claimed_cell_by_cell(ours, theirs, shore, rounds):
    sides, free = [cells_of(ours), cells_of(theirs)], cells_of(~(ours | theirs | shore))
    for turn in range(rounds):
        for moves in [UP_DOWN, LEFT_RIGHT] if turn % 2 else [UP_DOWN + LEFT_RIGHT]:
            for side in sides:
                gained = {(row + down, column + right) for row, column in side for down, right in moves} & free
                side |= gained
                free -= gained
    return sides[0]


@pytest.mark.parametrize("width", [1, 7, 8, 9, 16, 37])
@pytest.mark.parametrize("rounds", [0, 1, 2, 9])
def test_packed_cells_spread_as_single_ones_do(width, rounds):
    kinds = np.random.default_rng(width).choice(4, (30, width), p=[0.04, 0.04, 0.15, 0.77])
    ours, theirs, shore = (kinds == kind for kind in range(3))

    claimed = claimed_cells(ours, theirs, shore, rounds)

    assert claimed.shape == ours.shape
    assert cells_of(claimed) == claimed_cell_by_cell(ours, theirs, shore, rounds)
