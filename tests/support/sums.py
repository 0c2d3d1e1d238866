"""A kernel for the tests of kernels, in a module that other processes can import without numba."""

from typing import NamedTuple

import numpy as np

from halfway.support.kernels import kernel


class Pair(NamedTuple):
    left: np.ndarray
    right: np.ndarray


@kernel
def last_sum(fixed, pair):
    return fixed[-1] + pair.left[-1] + pair.right[-1]
