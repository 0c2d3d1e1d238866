"""The rows of a table as coloured dots or polygons."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from halfway.maps.lines import MapLines, Shapes
from halfway.maps.pages.overview import central_junctions
from halfway.maps.scene import CanvasLayer, Row, shortened
from halfway.model.extract import Extract
from halfway.support.arrays import Floats, Ints

MOST_ZONES = 40_000
_MOST_POINTS = 400_000


class Zones(NamedTuple):
    """Named places, each with a shape: its polygon if it has one."""

    names: Sequence[str]
    lon_lat: Floats
    shapes: Shapes

    def layers(self, classes: Ints, colours: Sequence[str], details: Sequence[str]) -> list[CanvasLayer]:
        """Return each zone in the colour of its class, with its name and its details as a tip."""
        tips = [f"{shortened(name)}\n{detail}" for name, detail in zip(self.names, details, strict=True)]
        is_area, width = shapely.area(self.shapes) > 0, np.interp(len(tips), [100, 2000, 20_000], [13, 8, 4])
        parts, zone_of_part = shapely.get_parts(shapely.orient_polygons(self.shapes[is_area]), return_index=True)
        rings, part_of_ring = shapely.get_rings(parts, return_index=True)
        zone_of_ring = np.flatnonzero(is_area)[zone_of_part[part_of_ring]]
        outlines = MapLines.of_shapes(rings)
        outlines = outlines.simplified(_MOST_POINTS) if len(outlines.points) > _MOST_POINTS else outlines
        layers = []
        for number, colour in enumerate(colours):
            if len(rows := np.flatnonzero(classes[zone_of_ring] == number)):
                own = [tips[zone] for zone in zone_of_ring[rows]]
                layers.append(CanvasLayer(outlines.take(rows), colour, 0.6, own, is_filled=True))
            if len(rows := np.flatnonzero((classes == number) & ~is_area)):
                dots = MapLines.of_points(self.lon_lat[rows])
                layers.append(CanvasLayer(dots, colour, float(width), [tips[zone] for zone in rows]))
        return layers

    def sampling_note(self, total: int) -> list[Row]:
        """Return a row that says so if these are fewer than all the zones."""
        return [Row(None, "", f"{len(self.names):,} of {total:,} are drawn")] if len(self.names) < total else []

    def focus(self, extract: Extract) -> Floats:
        """Return the points that the first view must hold."""
        if not len(self.names):
            return central_junctions(extract.streets)
        return np.vstack([self.lon_lat, shapely.total_bounds(self.shapes).reshape(2, 2)])
