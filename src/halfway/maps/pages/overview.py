"""The map of a whole network."""

import folium
import numpy as np

from halfway.maps.base import junction_points
from halfway.maps.document import draw_scene
from halfway.maps.scene import Row, Scene, counted
from halfway.model.extract import Extract
from halfway.model.streets import Streets
from halfway.profiles.registry import PROFILES
from halfway.support.arrays import Floats
from halfway.support.geo import in_words_m


def overview_map(extract: Extract, *, tiles: str | None = None) -> folium.Map:
    """Draw the base map alone, with the network's size."""
    streets = extract.streets
    headline = f"{in_words_m(streets.length_m.sum())} of streets"
    scene = Scene(
        headline=headline,
        subhead=PROFILES[extract.mode].phrase,
        rows=[Row(None, f"{counted(streets.junction_count, 'junction')}, {counted(streets.edge_count, 'edge')}")],
    )
    return draw_scene(extract, scene, central_junctions(streets), title=headline, tiles=tiles, onto=None)


def central_junctions(streets: Streets) -> Floats:
    """Return the (lon, lat) of the junctions, without those of a ferry or a motorway that trails far from the rest."""
    points = junction_points(streets, streets.centre_lon)
    low, high = np.quantile(points, [0.05, 0.95], axis=0)
    slack = 0.4 * (high - low).max()
    inner: Floats = points[((low - slack <= points) & (points <= high + slack)).all(axis=1)]
    return inner
