"""The page's base map, tile by tile: streets, water, parks and towns, for assets/tiles.js."""

import threading
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from halfway.loaders.osm.shores import frame_round, land_points, sea_of, street_corners
from halfway.maps.base import by_road_class, joined_streets, oriented
from halfway.maps.lines import UNIT_DEG, MapLines, unwrapped, within_budget
from halfway.maps.page_code import scene_json
from halfway.model.extract import Cover, Extract
from halfway.model.gazetteer import towns_of
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import UNITS_PER_DEGREE
from halfway.network.engine import Engine
from halfway.server.maps import ServedMap
from halfway.server.messages import Query, Reply, RequestError
from halfway.server.page.tile_index import (
    MOST_LINES,
    MOST_ZOOM,
    BoxIndex,
    Tile,
    drawing_cost,
    first_zooms,
    line_boxes,
    pixel_deg,
)
from halfway.support.arrays import Floats, Ints, offsets, row_of_each

_KEPT_TILES = 128  # For each mode.
_MOST_TOWNS = 80
_MOST_SCENERY_POINTS = 60_000
_SMALLEST_SCENERY_PX = 3
_NAMES_ZOOM, _MOTORWAY_NAMES_ZOOM = 12, 9  # The page names no streets below these, so more of their edges can join.
_SEA = len(Cover)
_COVERS: dict[str, tuple[int, ...]] = {
    "sea": (_SEA,),
    "parks": (Cover.PARK,),
    "water": (Cover.WATER,),
    "rivers": (Cover.RIVER, Cover.COAST),
}

_sources: WeakKeyDictionary[Engine, "TileSource"] = WeakKeyDictionary()
_building = threading.Lock()


def tile(served: ServedMap, query: Query) -> Reply:
    query.allow()
    texts = [query.path[name] for name in "zxy"]
    zoom, x, y = (int(text) if len(text) < 7 and text.isdecimal() else -1 for text in texts)
    if not (0 <= zoom <= MOST_ZOOM and 0 <= x < 2 << zoom and 0 <= y < 1 << zoom):
        raise RequestError("InvalidValue", f"There is no such tile. Give z/x/y, with a zoom from 0 to {MOST_ZOOM}.")
    return Reply(tile_source(served.engine(query.path["profile"])).json(Tile(zoom, x, y)))


def tile_source(engine: Engine) -> "TileSource":
    """Return the tiles of an engine's map. The first call builds their indexes."""
    with _building:
        if engine not in _sources:
            _sources[engine] = TileSource(engine.extract)
        return _sources[engine]


class TileSource:
    """Cuts tiles from one extract, and keeps the latest. Safe to share between threads."""

    def __init__(self, extract: Extract) -> None:
        streets = self._streets = extract.streets
        self.corners = street_corners(streets)
        self.frame = frame_round(self.corners)  # Beyond the streets a shore is a guess, so the scenery fades out.
        self._lat = float(self.corners[:, 1].mean())
        self._index_streets()
        self._index_scenery(extract)
        self._towns = towns_of(extract.gazetteer)
        points = np.array([(town.lon, town.lat) for town in self._towns]).reshape(-1, 2)
        self._town_points = unwrapped(points, streets.centre_lon)
        self.json = lru_cache(_KEPT_TILES)(self._json)

    def _index_streets(self) -> None:
        streets = self._streets
        x = streets.point_x.astype(np.int64) % (360 * UNITS_PER_DEGREE) if streets.centre_lon else streets.point_x
        boxes = line_boxes(streets.first_point, x, streets.point_y) / UNITS_PER_DEGREE
        first_zoom = first_zooms(boxes, streets.length_m, streets.road_class)
        first_zoom[streets.has(EdgeFlags.ACROSS_SQUARE)] = MOST_ZOOM + 1
        self._street_index = BoxIndex(boxes, first_zoom)

    def _index_scenery(self, extract: Extract) -> None:
        scenery, streets = extract.scenery, extract.streets
        points = np.column_stack([scenery.point_lon, scenery.point_lat]).astype(np.float64)
        shapes = MapLines(scenery.first_point, unwrapped(points, streets.centre_lon)).shapes()
        coast = shapes[scenery.cover == Cover.COAST]
        sea = sea_of(coast, self.frame, land_points(streets) if len(coast) else np.zeros((0, 2)))
        self._guessed = MapLines.of_shapes(sea.guessed)
        is_hole = np.concatenate([scenery.is_hole, ~shapely.is_ccw(sea.rings).astype(np.bool_)])
        self._scenery = oriented(np.concatenate([shapes, sea.rings]), is_hole)
        self._cover = np.concatenate([scenery.cover, np.full(len(sea.rings), _SEA)])
        boxes = line_boxes(self._scenery.first, *self._scenery.points.T)
        self._scenery_size = np.hypot(*(boxes[2:] - boxes[:2]))
        too_small = _SMALLEST_SCENERY_PX * pixel_deg(0, self._lat) / (self._scenery_size + UNIT_DEG)
        self._scenery_index = BoxIndex(boxes, np.ceil(np.log2(too_small)).clip(0, MOST_ZOOM).astype(np.uint8))

    def _json(self, tile: Tile) -> bytes:
        # A grid of half a pixel, or as fine as a page can show.
        unit_deg = UNIT_DEG if tile.zoom == MOST_ZOOM else max(UNIT_DEG, pixel_deg(tile.zoom, self._lat) / 2)
        parts = {
            "streets": self._streets_in(tile, unit_deg),
            "scenery": self._scenery_in(tile, unit_deg),
            "towns": self._towns_in(tile),
        }
        return scene_json(parts, self._streets.centre_lon, unit_deg).encode()

    def _streets_in(self, tile: Tile, unit_deg: float) -> dict[str, Any]:
        streets, edges = self._streets, self._street_index.shown_in(tile)
        cost = drawing_cost(streets.length_m[edges], streets.road_class[edges], tile.zoom, self._lat)
        # Only a class that is always shown, or a tile of the last zoom, can be so far over the budget.
        if cost.sum() > (most := MOST_LINES * (4 if tile.zoom == MOST_ZOOM else 2)):
            order = np.lexsort((-streets.length_m[edges], streets.road_class[edges]))
            edges = edges[order[np.cumsum(cost[order]) <= most]]
        lines, rows = coarse(MapLines.of_edges(streets, edges), tile.box(), unit_deg)
        if not len(edges := edges[rows]):
            return {}
        names_zoom = np.where(streets.road_class[edges] <= RoadClass.TRUNK, _MOTORWAY_NAMES_ZOOM, _NAMES_ZOOM)
        name = np.where(streets.name[edges], streets.name[edges], streets.ref[edges]) * (tile.zoom >= names_zoom)
        lines, examples = joined_streets(streets, edges, lines, name)
        classes = by_road_class(streets, _simplified(lines, unit_deg), examples)
        for kind, drawn in classes.items():
            if tile.zoom < (_MOTORWAY_NAMES_ZOOM if RoadClass[kind.upper()] <= RoadClass.TRUNK else _NAMES_ZOOM):
                drawn["names"] = []
        return {kind: drawn for kind, drawn in classes.items() if len(drawn["lines"])}

    def _scenery_in(self, tile: Tile, unit_deg: float) -> dict[str, MapLines]:
        rows = self._scenery_index.shown_in(tile)
        rows = rows[np.argsort(-self._scenery_size[rows], kind="stable")]
        lines, kept = coarse(self._scenery.take(rows), tile.box(), unit_deg)
        lines = _simplified(lines, unit_deg)
        fitting = within_budget(lines.first, np.arange(len(lines)), _MOST_SCENERY_POINTS // 3)
        cover = self._cover[rows[kept[fitting]]]
        drawn = {name: lines.take(np.flatnonzero(np.isin(cover, covers))) for name, covers in _COVERS.items()}
        return drawn | {"guessed": self._guessed, "fade": MapLines.between(self.corners, self.frame)}

    def _towns_in(self, tile: Tile) -> dict[str, Any]:
        box, (low, high), points = tile.box(), frame_round(self.corners, 1 / 20), self._town_points
        is_inside = ((np.maximum(box[:2], low) <= points) & (points <= np.minimum(box[2:], high))).all(axis=1)
        rows = np.flatnonzero(is_inside)[:_MOST_TOWNS]
        towns = [self._towns[row] for row in rows]
        names, ranks = [town.name for town in towns], [town.rank for town in towns]
        return {"points": MapLines.of_points(points[rows]), "names": names, "ranks": ranks}


def coarse(lines: MapLines, box: Floats, unit_deg: float) -> tuple[MapLines, Ints]:
    """Return the lines on a grid and without most points outside a box, and the rows of those that are still lines.

    A point is dropped if it and both its neighbours lie beyond one side, so a ring covers the same part of the box.
    """
    points, row = np.rint(lines.points / unit_deg) * unit_deg, row_of_each(lines.first)
    is_kept = np.ones(len(row), np.bool_)
    is_kept[1:] = (row[1:] != row[:-1]) | (points[1:] != points[:-1]).any(axis=1)
    for side, is_beyond in enumerate((np.less, np.less, np.greater, np.greater)):
        points, row = points[is_kept], row[is_kept]
        beyond, is_kept = is_beyond(points[:, side % 2], box[side]), np.ones(len(row), np.bool_)
        is_kept[1:-1] = ~(beyond[:-2] & beyond[1:-1] & beyond[2:] & (row[:-2] == row[2:]))
    sizes = np.bincount(row[is_kept], minlength=len(lines))
    rows = np.flatnonzero(sizes > 1)
    return MapLines(offsets(sizes), points[is_kept]).take(rows), rows


def _simplified(lines: MapLines, tolerance_deg: float) -> MapLines:
    return MapLines.of_shapes(shapely.simplify(lines.shapes(), tolerance_deg, preserve_topology=False))
