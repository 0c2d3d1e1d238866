"""Load an OSMnx graph for one mode. Its attributes may all be text, as GraphML gives them."""

import ast
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from halfway.errors import InputError
from halfway.loaders.clip import Clip
from halfway.loaders.lines.cells import as_numbers, as_osm_ids, column_of
from halfway.loaders.lines.dialect import LayerDialect
from halfway.loaders.lines.joining import NamedJunctions
from halfway.loaders.lines.load import load_table
from halfway.loaders.lines.shapes import RowShapes
from halfway.model.extract import Extract
from halfway.profiles.profile import Profile
from halfway.profiles.registry import MODES
from halfway.support.arrays import Floats, Int64s, offsets, row_of_each


def load_graph(graph: Any, profile: Profile, clip: Clip | None = None) -> Extract:
    """Read a networkx graph, which is left as it is. Junctions are in the order of the graph's nodes."""
    edges = list(graph.edges(data=True))
    if not edges:
        raise InputError("The graph has no edges. Give a street network, as OSMnx makes them.")
    number = {node: junction for junction, node in enumerate(graph)}
    ends = np.array([(number[tail], number[head]) for tail, head, _ in edges], np.int64)
    labels = pd.Index([edge[:2] for edge in edges], name="the edge", tupleize_cols=False)
    table = pd.DataFrame([data for _, _, data in edges], labels)
    table = table.drop(columns="oneway", errors="ignore")  # The graph itself says which way its edges go.
    lines = _lines(column_of(table, "geometry"), _node_points(graph)[ends])
    shapes, osm_id = RowShapes.of(lines, _crs(graph)), as_osm_ids(pd.Series(list(number)))
    if clip is not None:
        is_inside = shapes.rows_in(clip)
        kept, ends = np.unique(ends[is_inside], return_inverse=True)
        table, shapes, osm_id = table[is_inside], shapes.of_rows(is_inside), osm_id[kept]

    made_for = graph.graph.get("mode")
    extract = load_table(
        table.rename(columns=str),
        shapes,
        NamedJunctions(ends.reshape(-1, 2), osm_id),
        LayerDialect(is_osmnx=True, is_arcs=graph.is_directed(), made_for=made_for if made_for in MODES else None),
        profile,
    )
    notes = [] if graph.is_directed() else ["The graph is undirected, so every street is open both ways."]
    return replace(extract, source_format="OSMnx graph", notes=extract.notes + notes)


def _node_points(graph: Any) -> Floats:
    nodes = pd.DataFrame([(data.get("x"), data.get("y")) for _, data in graph.nodes(data=True)], columns=["x", "y"])
    points = np.column_stack([as_numbers(nodes["x"]), as_numbers(nodes["y"])])
    is_lost = ~np.isfinite(points).all(axis=1)
    if is_lost.any():
        raise InputError(
            f"The node {list(graph)[is_lost.argmax()]!r} has no coordinates. Give every node `x` and `y`, as OSMnx "
            "does; a graph that is not on a map can be searched with halfway.Graph.from_edges."
        )
    return points


def _lines(cells: pd.Series, end_points: Floats) -> NDArray[np.object_]:
    """Return a line for each edge that runs exactly from its tail to its head."""
    lines: NDArray[np.object_] = shapely.linestrings(end_points)
    is_drawn = (cells.notna() & ~cells.isin(["", "nan", "None"])).to_numpy()
    drawn = cells[is_drawn].map(lambda c: shapely.from_wkt(c, on_invalid="ignore") if isinstance(c, str) else c)
    is_bad = ~drawn.map(lambda line: isinstance(line, shapely.LineString) and not line.is_empty).astype(bool)
    if is_bad.any():
        raise InputError(f"The geometry of the edge {is_bad.idxmax()} is not a line. Mend or remove it.")
    lines[is_drawn] = drawn.to_numpy()
    first_point: Int64s = offsets(shapely.get_num_points(lines))
    points = shapely.get_coordinates(lines)
    tips = np.column_stack([first_point[:-1], first_point[1:] - 1])

    # An undirected graph lists an edge's ends in any order, whichever way its geometry runs.
    as_drawn, turned = (np.linalg.norm(points[t] - end_points, axis=2).sum(axis=1) for t in (tips, tips[:, ::-1]))
    line = row_of_each(first_point)
    point = np.arange(len(points))
    points = points[np.where((turned < as_drawn)[line], tips.sum(axis=1)[line] - point, point)]
    points[tips] = end_points
    return np.asarray(shapely.linestrings(points, indices=line))


def _crs(graph: Any) -> Any:
    crs = graph.graph.get("crs")
    if not crs:
        raise InputError(
            "The graph has no coordinate reference system (CRS), so nothing says where its nodes are. "
            'Set one, as in graph.graph["crs"] = "EPSG:4326" for longitude and latitude.'
        )
    # Old versions of OSMnx kept {'init': 'epsg:4326'}, "+init=epsg:4326" or a dictionary of PROJ's parameters.
    if code := re.search(r"init\W+(epsg:\d+)", str(crs), re.IGNORECASE):
        return code[1]
    if isinstance(crs, str) and crs.startswith("{'"):
        with suppress(SyntaxError, ValueError, TypeError):
            return ast.literal_eval(crs)
    return crs
