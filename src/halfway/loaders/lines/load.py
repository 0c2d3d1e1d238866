"""Load a table of lines for one mode."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from halfway.errors import InputError
from halfway.loaders.clip import Clip
from halfway.loaders.lines.cells import as_osm_ids, as_texts, column_of
from halfway.loaders.lines.dialect import LayerDialect, dialect_of
from halfway.loaders.lines.hstore import with_tag_columns
from halfway.loaders.lines.joining import (
    NamedJunctions,
    junctions_fit,
    merge_opposite_rows,
    nodes_by_location,
    nodes_by_name,
)
from halfway.loaders.lines.one_ways import with_one_ways
from halfway.loaders.lines.roads import RoadReader, RowRoads
from halfway.loaders.lines.shapes import RowShapes, is_line
from halfway.loaders.lines.tags import levels_of
from halfway.loaders.named_roads import gazetteer_of_streets
from halfway.loaders.polylines import Polylines, cut_into_streets
from halfway.model.extract import Extract
from halfway.model.streets import GivenCosts, Streets
from halfway.model.tag_sets import TagSets
from halfway.profiles.profile import Profile
from halfway.support import progress
from halfway.support.arrays import Int32s, Int64s
from halfway.support.texts import TextPool

NAME_COLUMNS = ("name", "fullname", "full_name", "street_name", "street", "st_name", "road_name")
LIMITATIONS = (
    "The source has no addresses. Street names and crossings can be looked up, where it names its streets.",
    "The source has no turn rules, so every turn is allowed and costs nothing.",
)


def load_lines(frame: Any, profile: Profile, clip: Clip | None = None) -> Extract:
    """Read a GeoDataFrame or a GeoSeries, which is left as it is."""
    geometries, crs = _geometries_of(frame)
    is_kept = is_line(geometries)
    if not is_kept.any():
        raise InputError("The layer has no lines. Give one whose geometries are LineStrings along the roads.")
    table = _table_of(frame)[is_kept]
    shapes = RowShapes.of(geometries[is_kept], crs)
    dialect = dialect_of(table)
    if clip is not None:
        is_inside = shapes.rows_in(clip)
        table, shapes = table[is_inside], shapes.of_rows(is_inside)
    notes: list[str] = []
    table, is_closed = with_one_ways(with_tag_columns(table, notes), notes)
    for warning in notes:
        progress.note(warning)
    if is_closed.all():
        raise InputError("Every line has a negative cost in both directions, which closes it. Check the costs.")
    if is_closed.any():
        table, shapes = table[~is_closed], shapes.of_rows(~is_closed)
    junctions = _junctions_of(table, dialect)
    if dialect.end_columns and not (junctions and junctions_fit(junctions, shapes)):
        junctions = None
        names = "` and `".join(dialect.end_columns)
        notes.append(f"The columns `{names}` do not match the ends of the lines, so lines join at shared vertices.")
    extract = load_table(table, shapes, junctions, dialect, profile)
    rows = {"rows that are not lines": ~is_kept, "lines whose costs close both directions": is_closed}
    left_out = {reason: int(is_left_out.sum()) for reason, is_left_out in rows.items() if is_left_out.any()}
    return replace(extract, left_out=extract.left_out | left_out, notes=extract.notes + notes)


def load_table(
    table: pd.DataFrame,
    shapes: RowShapes,
    junctions: NamedJunctions | None,
    dialect: LayerDialect,
    profile: Profile,
) -> Extract:
    """Read a table with lower-case column names. Without `junctions`, lines join where they share a vertex."""
    with progress.task("Building streets"):
        reader = RoadReader(dialect, profile)
        roads = reader.read(table, shapes.row_lengths_m())
        if junctions and dialect.is_arcs:
            merge_opposite_rows(roads, shapes, junctions)
        is_open = np.asarray(roads.speed_kmh.any(axis=1))
        if not is_open.any():
            raise InputError(
                f"None of the lines is a road that is open in the mode {profile.mode!r}. Try another mode."
            )
        streets, edge_row = _streets(
            table, shapes.take(np.flatnonzero(is_open[shapes.row])), junctions, roads, reader.tag_sets.tag_sets()
        )
        reader.left_out["lines that are a single point"] += int(is_open.sum()) - len(np.unique(edge_row))
        return Extract(
            profile.mode,
            "line layer",
            _with_given_costs(streets, edge_row, roads, dialect.is_preselected(profile.mode)),
            gazetteer_of_streets(streets),
            left_out=dict((+reader.left_out).most_common()),
            notes=[*LIMITATIONS, *reader.notes],
        )


def _geometries_of(frame: Any) -> tuple[Any, Any]:
    try:
        geometry = frame.geometry
    except AttributeError:
        raise InputError("The GeoDataFrame has no active geometry column. Choose one with set_geometry.") from None
    if geometry.crs is None and len(geometry):
        raise InputError(
            "The layer has no coordinate reference system (CRS), so nothing says where its lines are. Set one, "
            'as in gdf.set_crs("EPSG:4326") for longitude and latitude; a shapefile needs its .prj file beside it.'
        )
    return geometry.to_numpy(), geometry.crs


def _table_of(frame: Any) -> pd.DataFrame:
    """Return the columns and the levels of the index, where OSMnx keeps its junctions, under lower-case names."""
    columns = {name: frame.index.get_level_values(level).array for level, name in enumerate(frame.index.names)}
    if isinstance(frame, pd.DataFrame):
        columns |= {name: column.array for name, column in frame.items()}
    labels = pd.RangeIndex(len(frame)) if frame.index.nlevels > 1 else frame.index
    return pd.DataFrame({str(name).strip().lower(): cells for name, cells in columns.items()}, labels.rename("row"))


def _junctions_of(table: pd.DataFrame, dialect: LayerDialect) -> NamedJunctions | None:
    if dialect.end_columns is None:
        return None
    cells = pd.concat([table[name] for name in dialect.end_columns])
    ends, names = pd.factorize(cells if pd.api.types.is_numeric_dtype(cells) else as_texts(cells), sort=True)
    if (ends < 0).any() or "" in names:
        return None
    osm_id = as_osm_ids(pd.Series(names)) if dialect.is_osmnx else np.zeros(len(names), np.int64)
    return NamedJunctions(ends.reshape(2, -1).T, osm_id)


def _streets(
    table: pd.DataFrame, shapes: RowShapes, junctions: NamedJunctions | None, roads: RowRoads, tag_sets: TagSets
) -> tuple[Streets, Int32s]:
    """Return the streets as they are drawn, and the row of each edge."""
    row = shapes.row
    if junctions:
        node = nodes_by_name(junctions._replace(ends=junctions.ends[row]), shapes)
    else:
        node = nodes_by_location(shapes, levels_of(table)[row])
    cut = cut_into_streets(_polylines(table, shapes, node, roads), tag_sets, has_turn_rules=False)
    if cut.streets.edge_count == 0:
        raise InputError("Each of the lines is a single point. Check the coordinates and their reference system.")
    edge_row = row[cut.edge_line]
    if junctions is None:
        return cut.streets, edge_row
    # The source's own numbers hold, even if it has a junction that no edge touches.
    ends = junctions.ends[edge_row].astype(np.int32, order="C")
    return cut.streets.with_junctions(junctions.osm_id, ends), edge_row


def _polylines(table: pd.DataFrame, shapes: RowShapes, node: Int64s, roads: RowRoads) -> Polylines:
    row = shapes.row
    node_lat, node_lon = np.zeros((2, node.max() + 1))
    node_lat[node], node_lon[node] = shapes.lat, shapes.lon
    pool = TextPool()
    name, ref = (
        np.fromiter(map(pool.number, as_texts(column_of(table, *names))[row]), np.int32, len(row))
        for names in (NAME_COLUMNS, ("ref",))
    )
    return Polylines(
        shapes.first_point,
        node,
        node_lat,
        node_lon,
        node_osm_id=np.zeros(len(node_lat), np.int64),
        road_class=roads.road_class[row],
        flags=roads.flags[row],
        name=name,
        ref=ref,
        osm_id=as_osm_ids(column_of(table, "osm_id", "osmid"))[row],
        tag_set=roads.tag_set[row],
        texts=pool.texts(),
    )


def _with_given_costs(streets: Streets, edge_row: Int32s, roads: RowRoads, is_preselected: bool) -> Streets:
    """Share out the length and the times of each row among its edges."""
    size = streets.length_m + 1e-12  # An edge between two junctions on one spot still has the whole of its row.
    share = size / np.bincount(edge_row, size)[edge_row]
    duration_s = np.where(roads.speed_kmh > 0, roads.duration_s, np.inf)[edge_row] * share[:, None]
    given = GivenCosts(duration_s, roads.is_restricted[edge_row], np.zeros(duration_s.shape, np.bool_), is_preselected)
    return replace(streets, length_m=roads.length_m[edge_row] * share, given=given)
