"""Many addresses at once, each with where it is or why it was not found."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import STATUS_NAMES, Points, Status
from halfway.support.geo import in_words_lat_lon
from halfway.tables.cells import nullable

if TYPE_CHECKING:
    import geopandas

MATCH_COLUMNS = ("label", "precision", "uncertainty_m", "status", "message")


def geocode_many(engine: Engine, texts: Any) -> "geopandas.GeoDataFrame":
    """Return a row for each text. The argument is that of `Network.geocode_many`."""
    import geopandas

    from halfway.network.inputs.arguments import read_places

    given = read_places(Locator(engine), texts, "")
    points = on_the_globe(engine, given.points)
    frame = geopandas.GeoDataFrame(match_columns(points).to_pandas(), geometry=as_shapes(points), crs=4326)
    if given.labels is not None:
        frame.index = given.labels
    return frame


def on_the_globe(engine: Engine, points: Points) -> Points:
    """Return the points, with the status OFF_MAP for a latitude beyond the poles, as `Network.geocode` refuses it."""
    is_off = np.abs(points.lat) > 90
    if not is_off.any():
        return points
    messages = engine.router.off_map_messages(points.lat[is_off], points.lon[is_off])
    return points.failed(is_off, Status.OFF_MAP, pa.array(messages, pa.string()))


def match_columns(points: Points) -> pa.RecordBatch:
    """Return the MATCH_COLUMNS. The label of coordinates is the coordinates."""
    is_bare = np.array(points.match.is_null()) & (points.status == Status.OK)
    bare = map(in_words_lat_lon, points.lat[is_bare].tolist(), points.lon[is_bare].tolist())
    label = pc.replace_with_mask(points.match, is_bare, pa.array(bare, pa.string()))
    columns = label, points.precision, nullable(points.uncertainty_m), STATUS_NAMES.take(points.status), points.message
    return pa.record_batch(list(columns), list(MATCH_COLUMNS))


def as_shapes(points: Points) -> Any:
    """Return a shapely Point for each place, or None if it failed."""
    import shapely

    return np.where(points.status == Status.OK, shapely.points(points.lon, points.lat), None)
