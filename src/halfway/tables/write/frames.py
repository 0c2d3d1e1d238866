"""Turn DataFrames into Arrow's rows and back, and write one whole in the format that a path's suffix names."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from halfway.support.files import PathLike, checked_output
from halfway.tables.suffixes import LAYER_SUFFIXES, TABLE_SUFFIXES
from halfway.tables.write.shapes import with_shapes
from halfway.tables.write.writer import table_writer


def write_frame(frame: pd.DataFrame, path: PathLike) -> None:
    """Write the columns, but not the index, as CSV, TSV, xlsx or Parquet. Text never becomes a formula."""
    with table_writer(checked_output(path, TABLE_SUFFIXES)) as write:
        write(as_rows(frame))


def write_features(gdf: pd.DataFrame, path: PathLike) -> None:
    """Write a GeoDataFrame in longitude and latitude: as GeoJSON or GeoPackage, GeoParquet, or a table with WKT."""
    shapes = (gdf if gdf.crs is None else gdf.to_crs(4326)).geometry
    with table_writer(checked_output(path, LAYER_SUFFIXES + TABLE_SUFFIXES)) as write:
        write(with_shapes(as_rows(gdf.drop(columns=shapes.name)), shapes.to_numpy()))


def as_frame(table: pa.Table) -> pd.DataFrame:
    """Return what `table.to_pandas()` would for columns of numbers and of text, with less work for each call."""
    return pd.DataFrame(as_columns(table), copy=False)


def as_columns(table: pa.Table) -> dict[str, Any]:
    """Return columns of numbers or of text as pandas holds them. Since pandas 3, `large_string` is not copied."""
    text_type = pd.Series([""]).dtype  # Objects before pandas 3.

    def converted(cells: pa.ChunkedArray) -> Any:
        if pa.types.is_primitive(cells.type) or not hasattr(text_type, "__from_arrow__"):
            return np.require(cells.to_numpy(), requirements="W")
        return text_type.__from_arrow__(cells)

    return dict(zip(table.column_names, map(converted, table.columns), strict=True))


def as_rows(frame: pd.DataFrame) -> pa.RecordBatch:
    """Return the columns, but not the index."""
    columns = [_as_cells(frame.iloc[:, number]) for number in range(frame.shape[1])]
    # Only a structure keeps its length when there are no columns.
    rows = pa.StructArray.from_arrays(columns, list(map(str, frame.columns))) if columns else pa.repeat({}, len(frame))
    return pa.RecordBatch.from_struct_array(rows)


def _as_cells(column: pd.Series) -> pa.Array:
    try:
        cells = pa.array(column)
    except (pa.ArrowInvalid, pa.ArrowTypeError):  # Objects of several types.
        cells = pa.array(column.astype("string"))
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
