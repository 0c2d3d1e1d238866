"""The heights of the roads. Prepared files store this class field by field (see store/schema.py): only add to it."""

from dataclasses import dataclass

import numpy as np

from halfway.support.arrays import Float32s, Int32s, zeros_field


@dataclass(frozen=True, eq=False)
class Heights:
    """Edge e has the samples `first[e] .. first[e + 1] - 1`: two or more, evenly spaced from its start to its end.

    They are heights of the road and not of the ground, so a tunnel runs straight. The default is a map with none.
    """

    first: Int32s = zeros_field(np.int32, 1)
    height_m: Float32s = zeros_field(np.float32)  # NaN where it is unknown.

    def __bool__(self) -> bool:
        return len(self.height_m) > 0
