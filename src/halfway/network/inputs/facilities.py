"""Read the two arguments of `nearest` and `access`: origins, and the facilities or opportunities that they go to."""

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from halfway.errors import InputError
from halfway.network.engine import Engine
from halfway.network.inputs.arguments import read_places
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import STATUS_NAMES
from halfway.network.inputs.snapped import Snapped, snapped
from halfway.tables.columns.vocabulary import Side


class Labelled(NamedTuple):
    """Snapped places with their ids: the index of a pandas object, or else their positions."""

    places: Snapped
    ids: pd.Index


def read_both(engine: Engine, origins: Any, others: Any, noun: str) -> tuple[Labelled, Labelled]:
    """Return the origins and the others, which messages call by `noun`. A polygon is a point inside it."""
    locator = Locator(engine)

    def read(places: Any, side: Side) -> Labelled:
        points, labels = read_places(locator, _without_areas(places), side)
        return Labelled(snapped(engine.router, points), pd.RangeIndex(len(points)) if labels is None else labels)

    ends = read(others, "destination")
    if not len(ends.ids):
        raise InputError(f"There are no {noun}. Give one place, or a list of them.")
    return ends if origins is others else read(origins, "origin"), ends


def report_unplaced(frame: pd.DataFrame, others: Labelled, noun: str) -> None:
    """Warn of the places that are left out because they are on no road, and list them in the frame's `attrs`."""
    points = others.places.points
    rows = np.flatnonzero(points.status)
    ids = others.ids.take(rows).tolist()
    texts = STATUS_NAMES.take(points.status[rows]).to_pylist(), points.message.take(rows).to_pylist()
    # Plain values, since pandas writes attrs into Parquet files as JSON.
    frame.attrs["unplaced"] = [
        {"id": key if isinstance(key, int | float) else str(key), "status": status, "message": message}
        for key, status, message in zip(ids, *texts, strict=True)
    ]
    if len(rows):
        warnings.warn(
            f"{len(rows):,} of the {len(points):,} {noun} cannot be placed, and are left out. The result's "
            f"attrs['unplaced'] lists them. The first is {ids[0]!r}: {texts[1][0]}",
            stacklevel=4,
        )


def _without_areas(places: Any) -> Any:
    """Return a layer with each polygon at its centroid, or inside it if that is not; anything else as it is."""
    if not (hasattr(places, "crs") and places.geom_type.isin(["Polygon", "MultiPolygon"]).any()):
        return places
    import geopandas
    import shapely

    shapes = (places.geometry if places.crs is None else places.geometry.to_crs(4326)).to_numpy().copy()
    is_area = shapely.area(shapes) > 0
    areas = shapes[is_area]
    centres = shapely.centroid(areas)
    shapes[is_area] = np.where(shapely.intersects(areas, centres), centres, shapely.point_on_surface(areas))
    return geopandas.GeoSeries(shapes, places.index)
