"""Read the many forms in which Python users hand over places."""

import sys
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from halfway.errors import InputError
from halfway.network.inputs.coordinates import at_coordinates
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points, Status
from halfway.tables.columns.choice import address_columns, as_coordinates, point_columns
from halfway.tables.columns.vocabulary import Side
from halfway.tables.table import table_in_memory
from halfway.tables.write.frames import as_rows


class Given(NamedTuple):
    """The places of one argument."""

    points: Points
    labels: pd.Index | None = None  # The index of a pandas object.


def read_places(locator: Locator, places: Any, side: Side) -> Given:
    """Locate one place or many. With no side they are to be geocoded, so a frame's addresses beat its coordinates."""
    if isinstance(places, pd.Series | pd.DataFrame):
        return Given(_in_pandas(locator, places, side), places.index)
    if places is None or isinstance(places, Mapping | Set | bytes):
        raise InputError(
            f"The {side or 'place'}s cannot be a {type(places).__name__}. Give a list, an array or a Series of places."
        )
    if isinstance(places, str) or not isinstance(places, Iterable):
        return Given(locator.in_objects([places]))
    places = places if isinstance(places, np.ndarray) else list(places)
    if len(places) == 2 and all(isinstance(number, Real) and number == number for number in places):
        return Given(_in_sequence(locator, [places], side))
    return Given(_in_sequence(locator, places, side))


def _in_pandas(locator: Locator, places: Any, side: Side) -> Points:
    geopandas = sys.modules.get("geopandas")  # Whoever made a GeoSeries has imported it.
    if geopandas and isinstance(places, geopandas.GeoSeries | geopandas.GeoDataFrame):
        shapes = places.geometry
        return _in_shapes((shapes if shapes.crs is None else shapes.to_crs(4326)).to_numpy())
    if isinstance(places, pd.Series):
        if isinstance(places.dtype, pd.StringDtype):
            return locator.in_text(as_rows(places.to_frame()).column(0))
        return _in_sequence(locator, places.tolist(), side)
    table = table_in_memory(f"the {side or 'place'}s", rows := as_rows(places))
    try:
        columns = as_coordinates(table, *range(rows.num_columns)) or (
            point_columns(table, None, side) if side else address_columns(table, None)
        )
    except InputError:
        raise InputError(
            f"Cannot tell which of the columns {table.names} hold the {side or 'place'}s. "
            "Give just those, as in frame[['lat', 'lon']] or frame['address']."
        ) from None
    return locator.in_columns(rows, columns)


def _in_sequence(locator: Locator, places: Any, side: Side) -> Points:
    numbers = None
    with suppress(TypeError, ValueError):
        numbers = np.asarray(places, np.float64)
    if numbers is not None and numbers.shape[1:] == (2,):
        return at_coordinates(np.ascontiguousarray(numbers[:, 0]), np.ascontiguousarray(numbers[:, 1]))
    if numbers is not None and not np.isnan(numbers).all() and not isinstance(places[0], str):
        raise InputError(
            f"The {side or 'place'}s are numbers of shape {numbers.shape}. Give one (lat, lon) a row: shape (n, 2)."
        )
    if len(places) and isinstance(places[0], str):
        with suppress(pa.ArrowException, UnicodeError):
            return locator.in_text(pa.array(places, pa.string(), from_pandas=True))
    shapely = sys.modules.get("shapely")
    if shapely and len(places) and all(place is None or isinstance(place, shapely.Geometry) for place in places):
        return _in_shapes(np.array(places, object))
    return locator.in_objects("" if pd.isna(place) is True else place for place in places)


def _in_shapes(shapes: Any) -> Points:
    import shapely

    is_no_point = shapely.get_type_id(shapes) > shapely.GeometryType.POINT
    shapes = np.where(shapely.is_empty(shapes), None, shapes)
    points = at_coordinates(shapely.get_y(shapes), shapely.get_x(shapes))
    return points.failed(is_no_point, Status.BAD_INPUT, "This shape is not a point. Give one, such as its centroid.")
