"""Read points from GeoJSON, GeoPackage, shapefiles and GeoParquet, in any CRS."""

import json
import warnings
import zipfile
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pyarrow as pa
import pyogrio
import shapely

from halfway.errors import FileError, InputError, one_of
from halfway.support import progress
from halfway.support.vector_files import checked_vector_file, zipped_shapefiles
from halfway.tables.cells import unique_names
from halfway.tables.table import Table, table_in_memory

_UNREADABLE = (
    *(pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError),
    *(zipfile.BadZipFile, ValueError, RuntimeError),
)


def read_layer(path: Path, name: str, layer: str | None, crs: str | None) -> Table:
    try:
        layers = _layers(path)
        chosen = one_of("layer", layer, layers) if layer else next(iter(layers))
        if len(layers) > 1 and not layer:
            progress.note(f"{name}: reading the layer {chosen!r}. Choose another with --sheet.")
        with warnings.catch_warnings(action="ignore"):
            about, table = pyogrio.read_arrow(*layers[chosen])
    except _UNREADABLE as error:
        raise FileError(f"Cannot read {name} as a layer of points: {error}") from error
    column = about["geometry_name"] or "wkb_geometry"
    if column not in table.column_names:
        return table_in_memory(name, _whole(table))
    return _with_points(name, table, column, about["crs"] or crs)


def read_geoparquet(path: Path, name: str, crs: str | None) -> Table:
    features = gpd.read_parquet(path)
    return _with_points(name, pa.table(features.to_arrow()), features.geometry.name, features.crs or crs)


def _layers(path: Path) -> dict[str, tuple[Any, int]]:
    """Return each layer's source for GDAL and its number there, by its title. Those of points come first."""
    if path.suffix.lower() in (".geojson", ".json"):
        return {path.stem: (_checked_geojson(path), 0)}
    sources = zipped_shapefiles(path) if path.suffix.lower() == ".zip" else {path.name: checked_vector_file(path)}
    stems = Counter(Path(name).stem for name in sources)  # Shapefiles in two folders of an archive may share a title.
    layers = [
        ("Point" not in str(shape), name if stems[Path(name).stem] > 1 else str(title), (source, number))
        for name, source in sources.items()
        for number, (title, shape) in enumerate(pyogrio.list_layers(source))
    ]
    if not layers:
        raise InputError("It has no layers. Export it again.")
    return {title: found for _, title, found in sorted(layers, key=lambda layer: layer[0])}


def _checked_geojson(path: Path) -> bytes:
    """Return the file's content, such that GDAL can take it for no other format and finds no link to follow."""

    def without_link(member: dict[str, Any]) -> dict[str, Any]:
        for crs in (value for key, value in member.items() if key.lower() == "crs" and isinstance(value, dict)):
            kinds = [str(kind).lower() for key, kind in crs.items() if key.lower() == "type"]
            if any(kind.startswith(("link", "url")) for kind in kinds):
                raise InputError("Its CRS is only a link, which is not followed. Export it again in EPSG:4326.")
        return member

    content = json.loads(path.read_bytes(), object_hook=without_link)
    if not isinstance(content, dict) or content.get("type") not in ("FeatureCollection", "Feature"):
        raise InputError("It is JSON, but not a GeoJSON FeatureCollection. Export it as one.")
    return json.dumps({"type": content["type"]} | content).replace("<", "\\u003c").encode()


def _with_points(name: str, table: pa.Table, column: str, crs: object) -> Table:
    """Return the attributes, and the geometry as WKT in longitude and latitude."""
    if crs is None:
        raise FileError(f"{name} does not say which CRS it is in (a shapefile needs its .prj file). Give --crs.")
    shapes = gpd.GeoSeries.from_wkb(np.array(table[column]), crs=crs, on_invalid="ignore").to_crs(4326).to_numpy()
    is_lone = (shapely.get_type_id(shapes) == shapely.GeometryType.MULTIPOINT) & (
        shapely.get_num_geometries(shapes) == 1
    )
    shapes = shapely.force_2d(np.where(is_lone, shapely.get_geometry(shapes, 0), shapes))
    table = table.drop_columns(column)
    (title,) = unique_names(["geometry"], table.column_names)
    columns = [*(cells.combine_chunks() for cells in table.columns), pa.array(shapely.to_wkt(shapes, -1), pa.string())]
    return replace(table_in_memory(name, pa.record_batch(columns, [*table.column_names, title])), is_layer=True)


def _whole(table: pa.Table) -> pa.RecordBatch:
    return pa.record_batch([cells.combine_chunks() for cells in table.columns], table.column_names)
