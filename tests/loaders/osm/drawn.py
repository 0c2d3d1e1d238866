"""What the loader makes of a drawn town, in the letters of the drawing."""

import tempfile
from itertools import pairwise

import numpy as np

from halfway.loaders.osm.load import load_osm
from halfway.streets import Trait


class Loaded:
    def __init__(self, town, mode="drive", speeds=None):
        with tempfile.TemporaryDirectory() as folder:
            self.extract = load_osm(town.write(folder), mode, speeds or {})
        self.streets = streets = self.extract.streets
        letter_at = {point: letter for letter, point in town.points.items()}
        points = [letter_at[point] for point in zip(streets.point_lat, streets.point_lon, strict=True)]
        self.edges = ["".join(points[start:stop]) for start, stop in pairwise(streets.first_point)]
        self._darts = [letters for edge in self.edges for letters in (edge, edge[::-1])]

    @property
    def open_darts(self):
        return {self._darts[dart] for dart in np.flatnonzero(np.isfinite(self.streets.duration_s))}

    @property
    def restricted(self):
        return {self.edges[edge] for edge in np.flatnonzero(self.streets.has(Trait.RESTRICTED))}

    @property
    def bans(self):
        bans = self.streets.bans
        return {
            " ".join(["only" if only else "no", *(self._darts[dart] for dart in bans.dart[start:stop])])
            for (start, stop), only in zip(pairwise(bans.first), bans.only, strict=True)
        }

    def duration_s(self, *darts):
        return sum(self.streets.duration_s.ravel()[self._darts.index(dart)] for dart in darts)

    def left_out(self, words):
        return sum(count for reason, count in self.extract.left_out.items() if words in reason)
