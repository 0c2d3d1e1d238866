"""Keep many routes apart on one map: a colour for each, and a lane for each where they share a street."""

from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np
import shapely

from halfway.maps.lines import UNIT_DEG, MapLines
from halfway.maps.scene import LINE_COLOURS
from halfway.support.arrays import Floats, offsets

_LANE_PX = 3.5
_WIDEST_PX = 24.0  # Of all the lanes of a street together. More routes than fit overlap in part.


def distinct_colours(count: int) -> list[str]:
    """Return LINE_COLOURS, followed by colours that each differ most from all before them (Glasbey's method)."""
    colours = list(LINE_COLOURS[:count])
    grid = np.array(list(product(range(0, 256, 23), repeat=3)), np.uint8)
    appearance = _appearance(grid)
    # Pale or grey lines are lost on the base map, and the darkest all look black.
    is_clear = (appearance[:, 0] > 0.3) & (appearance[:, 0] < 0.72) & (np.ptp(grid, axis=1) > 60)
    grid, appearance = grid[is_clear], appearance[is_clear]
    used = _appearance(np.array([list(bytes.fromhex(colour[1:])) for colour in LINE_COLOURS]))
    nearest = np.linalg.norm(appearance[:, None] - used, axis=2).min(axis=1)
    while len(colours) < count:
        farthest = nearest.argmax()
        colours.append("#" + grid[farthest].tobytes().hex())
        nearest = np.minimum(nearest, np.linalg.norm(appearance - appearance[farthest], axis=1))
    return colours


def _appearance(rgb: np.ndarray) -> Floats:
    """Return rough lightness, red against green and yellow against blue, in which distance is difference to the eye."""
    red, green, blue = ((rgb / 255) ** 2.2).T
    light = np.sqrt(0.21 * red + 0.72 * green + 0.07 * blue)
    red, green, blue = (rgb / 255).T
    return np.column_stack([light, 0.5 * (red - green), 0.4 * ((red + green) / 2 - blue)])


def side_by_side(routes: Sequence[Floats]) -> list[tuple[MapLines, list[float]]]:
    """Cut each (lon, lat) line into parts, and return them with each part's offset to the right, in pixels.

    Routes that share a segment lie next to each other on it, in their order, and each direction keeps to its right.
    """
    lines = _with_shared_vertices(routes)
    _, vertex = np.unique(np.rint(np.concatenate(lines) * 1e7).astype(np.int64) @ (1 << 32, 1), return_inverse=True)
    first = offsets(np.array([len(line) for line in lines]))
    starts = np.delete(np.arange(len(vertex)), first[1:] - 1)
    along, against = (
        vertex[starts] * len(vertex) + vertex[starts + 1],
        vertex[starts + 1] * len(vertex) + vertex[starts],
    )
    order = np.argsort(along, kind="stable")
    ordered = along[order]
    rank = np.argsort(order) - np.searchsorted(ordered, along)
    same, opposite = (
        np.searchsorted(ordered, key, "right") - np.searchsorted(ordered, key) for key in (along, against)
    )
    lanes = same + opposite
    shift = np.round((opposite + rank - (lanes - 1) / 2) * np.minimum(_LANE_PX, _WIDEST_PX / lanes), 1)

    parts = []
    for line, shifts in zip(lines, np.split(shift, first[1:-1] - np.arange(1, len(lines))), strict=True):
        cuts = np.r_[0, np.flatnonzero(np.diff(shifts)) + 1, len(shifts)]
        parts.append((MapLines.of(*(line[a : b + 1] for a, b in pairwise(cuts))), shifts[cuts[:-1]].tolist()))
    return parts


def _with_shared_vertices(routes: Sequence[Floats]) -> list[Floats]:
    """Give each route a vertex wherever another starts or ends on it, so that shared segments are equal."""
    ends = shapely.points(np.unique(np.concatenate([route[[0, -1]] for route in routes]), axis=0))
    lines = []
    for route in routes:
        line = shapely.LineString(route)
        shapely.prepare(line)
        on_it = ends[shapely.dwithin(line, ends, UNIT_DEG / 10)]
        points = shapely.get_coordinates(shapely.snap(line, shapely.multipoints(on_it), UNIT_DEG / 10))
        lines.append(points if len(points) > 1 else route)
    return lines
