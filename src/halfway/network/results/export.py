"""The streets as a GeoDataFrame or an OSMnx graph. `load` takes either back."""

from typing import Any

import geopandas as gpd
import numpy as np
import shapely

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.profiles.costs.street_costs import StreetCosts
from halfway.support.arrays import Int64s, row_of_each
from halfway.support.geo import KMH_PER_MS

CRS = "EPSG:4326"


def to_gdf(streets: Streets, costs: StreetCosts, mode: str) -> gpd.GeoDataFrame:
    """Return a row for each usable edge, with a one-way street drawn the way it runs. A shapefile takes all names."""
    edge = np.arange(streets.edge_count)
    is_open = np.isfinite(costs.duration_s)
    side = (~is_open[:, 0]).astype(np.intp)
    points = np.column_stack(streets.lat_lon()[::-1])
    lines = shapely.linestrings(points, indices=row_of_each(streets.first_point))
    texts = np.array([text or None for text in streets.texts], object)
    types = np.array(["residential" if kind == RoadClass.STREET else kind.name.lower() for kind in RoadClass], object)
    columns = {
        "u": streets.ends[edge, side].astype(np.int64),
        "v": streets.ends[edge, 1 - side].astype(np.int64),
        "osm_id": streets.osm_id,
        "name": texts[streets.name],
        "ref": texts[streets.ref],
        "highway": types[streets.road_class] + np.where(streets.has(EdgeFlags.LINK), "_link", "").astype(object),
        "oneway": ~is_open.all(axis=1),
        "length_m": streets.length_m,
        "duration_s": costs.duration_s[edge, side],
        "reverse_s": np.where(is_open.all(axis=1), costs.duration_s[:, 1], np.nan),
        "junction": np.array([None, "roundabout"])[streets.has(EdgeFlags.ROUNDABOUT).astype(np.intp)],
        "bridge": streets.has(EdgeFlags.BRIDGE),
        "tunnel": streets.has(EdgeFlags.TUNNEL),
        "restricted": costs.is_restricted,
        "mode": mode,
    }
    frame = gpd.GeoDataFrame(columns, geometry=np.where(side, shapely.reverse(lines), lines), crs=CRS, copy=True)
    return frame if costs.is_usable.all() else frame[costs.is_usable].reset_index(drop=True)


def to_networkx(streets: Streets, costs: StreetCosts, mode: str) -> Any:
    """Return a MultiDiGraph with the attributes that OSMnx plots and routes by, and a node for each junction."""
    import networkx as nx

    graph = nx.MultiDiGraph(crs=CRS, simplified=True, mode=mode)
    node_ids = _node_ids(streets.junction_osm_id).tolist()
    street_counts = np.bincount(streets.ends[costs.is_usable].ravel(), minlength=streets.junction_count).tolist()
    lats, lons = (degrees.tolist() for degrees in streets.junction_lat_lon())
    for node, lat, lon, street_count in zip(node_ids, lats, lons, street_counts, strict=True):
        if street_count:
            graph.add_node(node, x=lon, y=lat, street_count=street_count)

    for edge in to_gdf(streets, costs, mode).itertuples():
        # OSMnx leaves out the tags that a way does not have.
        tags = {key: text for key in ("name", "ref", "junction") if isinstance(text := getattr(edge, key), str)}
        tags |= {key: "yes" for key in ("bridge", "tunnel", "restricted") if getattr(edge, key)}
        data = {"osmid": edge.osm_id, "highway": edge.highway, "oneway": edge.oneway, "length": edge.length_m} | tags
        tail, head = node_ids[edge.u], node_ids[edge.v]
        graph.add_edge(
            tail, head, **data, **_times(edge.length_m, edge.duration_s), reversed=False, geometry=edge.geometry
        )
        if not edge.oneway:
            line = edge.geometry.reverse()
            graph.add_edge(head, tail, **data, **_times(edge.length_m, edge.reverse_s), reversed=True, geometry=line)
    return graph


def _times(length_m: float, duration_s: float) -> dict[str, float]:
    # OSMnx divides by the speed when it works out times anew, so an edge of no length needs one too.
    return {
        "travel_time": duration_s,
        "speed_kph": KMH_PER_MS * length_m / duration_s if length_m * duration_s else 1.0,
    }


def _node_ids(osm_id: Int64s) -> Int64s:
    """Return OSM's ids where there are any. A barrier has its id on one side, and a negative number on the other."""
    if not osm_id.any():
        return np.arange(len(osm_id))
    is_repeat = np.ones(len(osm_id), np.bool_)
    is_repeat[np.unique(osm_id, return_index=True)[1]] = False
    return np.where(is_repeat, min(osm_id.min(), 0) - np.cumsum(is_repeat), osm_id)
