"""Read points from GeoJSON, GeoPackage, shapefiles and GeoParquet, in any CRS."""

import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyarrow as pa
import pyogrio
import shapely

from halfway import progress
from halfway.errors import FileError, one_of
from halfway.tables.cells import unique_names
from halfway.tables.table import Table, table_in_memory


def read_layer(path: Path, name: str, layer: str | None) -> Table:
    try:
        layers = [
            str(title) for title, _ in sorted(pyogrio.list_layers(path), key=lambda row: "Point" not in str(row[1]))
        ]
        chosen = one_of("layer", layer, layers) if layer else next(iter(layers), None)
        if len(layers) > 1 and not layer:
            progress.note(f"{name}: reading the layer {chosen!r}. Choose another with --sheet.")
        with warnings.catch_warnings(action="ignore"):
            about, table = pyogrio.read_arrow(path, layer=chosen)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise FileError(f"Cannot read {name} as a layer of points: {error}") from error
    column = about["geometry_name"] or "wkb_geometry"
    if column not in table.column_names:
        return table_in_memory(name, _whole(table))
    return _with_points(name, table, column, about["crs"])


def read_geoparquet(path: Path, name: str) -> Table:
    features = gpd.read_parquet(path)
    return _with_points(name, pa.table(features.to_arrow()), features.geometry.name, features.crs)


def _with_points(name: str, table: pa.Table, column: str, crs: object) -> Table:
    """Return the attributes, and the geometry as WKT in longitude and latitude."""
    if crs is None:
        raise FileError(f"{name} does not say which CRS it is in. Set one in a GIS (a shapefile needs its .prj file).")
    shapes = gpd.GeoSeries.from_wkb(np.array(table[column]), crs=crs, on_invalid="ignore").to_crs(4326).to_numpy()
    is_lone = (shapely.get_type_id(shapes) == shapely.GeometryType.MULTIPOINT) & (
        shapely.get_num_geometries(shapes) == 1
    )
    shapes = shapely.force_2d(np.where(is_lone, shapely.get_geometry(shapes, 0), shapes))
    table = table.drop_columns(column)
    (title,) = unique_names(["geometry"], table.column_names)
    columns = [*(cells.combine_chunks() for cells in table.columns), pa.array(shapely.to_wkt(shapes, -1), pa.string())]
    return table_in_memory(name, pa.record_batch(columns, [*table.column_names, title]))


def _whole(table: pa.Table) -> pa.RecordBatch:
    return pa.record_batch([cells.combine_chunks() for cells in table.columns], table.column_names)
