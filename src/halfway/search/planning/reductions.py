"""What is kept of a block of a matrix: each row's least cells, or its sums within limits. NaN is no route."""

from halfway.support.arrays import Floats, Int32s
from halfway.support.kernels import kernel


@kernel
def keep_least(cells: Floats, ties: Floats, left: int, columns: Int32s, least: Floats, least_ties: Floats) -> None:
    """Merge a block whose first column is `left` into each row's least cells so far. `ties` orders equal cells."""
    count = columns.shape[1]
    for row in range(len(cells)):
        best, best_ties, best_columns = least[row], least_ties[row], columns[row]
        for column in range(cells.shape[1]):
            value, tie, i = cells[row, column], ties[row, column], count
            if value != value or value > best[count - 1]:
                continue
            while i and not (best[i - 1] < value or (best[i - 1] == value and best_ties[i - 1] <= tie)):
                i -= 1
                if i + 1 < count:
                    best[i + 1], best_ties[i + 1], best_columns[i + 1] = best[i], best_ties[i], best_columns[i]
            if i < count:
                best[i], best_ties[i], best_columns[i] = value, tie, left + column


@kernel
def add_up_within(cells: Floats, amounts: Floats, limits: Floats, sums: Floats) -> None:
    """Add to each row's sums the amounts of the columns whose cells are within each limit.

    They are added one by one and in order, so that rounding does not depend on the blocks.
    """
    for row in range(len(cells)):
        for limit in range(len(limits)):
            total = sums[row, limit]
            for column in range(len(amounts)):
                total += amounts[column] * (cells[row, column] <= limits[limit])
            sums[row, limit] = total
