"""What the loader makes of a drawn town, in the letters of the drawing."""

import tempfile
from itertools import pairwise

import numpy as np

from tests.loaders.costs import load


class Loaded:
    def __init__(self, town, mode="drive", speeds=None):
        with tempfile.TemporaryDirectory() as folder:
            self.extract = load(town.write(folder), mode, speeds)
        self.streets = streets = self.extract.streets
        letter_at = {point: letter for letter, point in town.points.items()}
        points = [letter_at[point] for point in zip(*streets.lat_lon(), strict=True)]
        self.edges = ["".join(points[start:stop]) for start, stop in pairwise(streets.first_point)]
        self._edge_keys = [letters for edge in self.edges for letters in (edge, edge[::-1])]

    @property
    def open_edge_keys(self):
        return {self._edge_keys[edge_key] for edge_key in np.flatnonzero(np.isfinite(self.streets.duration_s))}

    @property
    def restricted(self):
        return {self.edges[edge] for edge in np.flatnonzero(self.streets.is_restricted)}

    @property
    def restrictions(self):
        restrictions = self.streets.restrictions
        return {
            " ".join(
                [
                    "only" if only else "no",
                    *(self._edge_keys[edge_key] for edge_key in restrictions.edge_key[start:stop]),
                ]
            )
            for (start, stop), only in zip(pairwise(restrictions.first), restrictions.only, strict=True)
        }

    def duration_s(self, *edge_keys):
        return sum(self.streets.duration_s.ravel()[self._edge_keys.index(edge_key)] for edge_key in edge_keys)

    def left_out(self, words):
        return sum(count for reason, count in self.extract.left_out.items() if words in reason)
