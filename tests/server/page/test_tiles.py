import json

import numpy as np
import pytest
import shapely

from halfway.maps.lines import MapLines
from halfway.model.road_classes import RoadClass
from halfway.server.page import tile_index, tiles
from halfway.server.page.tile_index import MOST_ZOOM, BoxIndex, Tile, first_zooms, pixel_deg, tile_x_y
from halfway.server.page.tiles import TileSource, coarse
from tests.drawing import draw


def tile_at(lon, lat, zoom):
    x, y = tile_x_y(np.array([lon]), np.array([lat]), zoom)
    return Tile(zoom, int(x[0]), int(y[0]))


def lines_of(packed):
    points = np.cumsum(np.reshape(packed["moves"], (-1, 2)), axis=0) * packed["unit"]
    return MapLines(np.cumsum([0, *packed["sizes"]]), points).shapes()


def test_tiles_are_numbered_as_on_any_web_map():
    tile = tile_at(13.4050, 52.5200, 10)
    assert tile == (10, 550, 335)
    assert tile.box() == pytest.approx([13.3594, 52.4828, 13.7109, 52.6964], abs=0.008)


def test_the_index_finds_what_a_scan_finds():
    random = np.random.default_rng(1)
    corner = random.uniform(-0.3, 0.3, (2, 3000))
    boxes = np.vstack([corner, corner + random.exponential(0.01, (2, 3000))])
    first_zoom = random.integers(6, MOST_ZOOM + 2, 3000).astype(np.uint8)
    index, count = BoxIndex(boxes, first_zoom), 0
    for zoom in range(5, MOST_ZOOM + 1):
        tile = tile_at(*random.uniform(-0.3, 0.3, 2), zoom)
        meets = shapely.intersects(shapely.box(*boxes), shapely.box(*tile.box()))
        assert index.shown_in(tile).tolist() == np.flatnonzero(meets & (first_zoom <= zoom)).tolist()
        count += len(index.shown_in(tile))
    assert count > 500


def test_a_coarse_ring_covers_the_same_part_of_the_box():
    random, box = np.random.default_rng(2), np.array([-2.0, -2, 2, 2])
    angle = np.linspace(0, 2 * np.pi, 60)[:-1]
    stars = [
        random.uniform(-4, 4, 2) + (random.uniform(2, 9, 59) * [np.cos(angle), np.sin(angle)]).T for _ in range(30)
    ]
    rings = MapLines.of(*([*star, star[0]] for star in stars))
    lines, rows = coarse(rings, box, 1e-9)
    x, y = random.uniform(-2, 2, (2, 300))
    assert len(lines.points) < len(rings.points) / 2
    for before, after in zip(rings.take(rows).shapes(), lines.shapes(), strict=True):
        covered = (shapely.contains_xy(shapely.Polygon(ring.coords), x, y).tolist() for ring in (before, after))
        assert next(covered) == next(covered)


@pytest.mark.parametrize("zoom", [12, MOST_ZOOM])
def test_a_tile_has_its_streets_to_the_pixel_with_their_names(helsinki, zoom):
    extract, tile = helsinki._engine.extract, tile_at(24.945, 60.17, zoom)
    streets, drawn = extract.streets, json.loads(TileSource(extract).json(tile))
    edges = np.flatnonzero(streets.road_class == RoadClass.STREET)
    box = shapely.box(*tile.box())
    expected = shapely.multilinestrings(MapLines.of_edges(streets, edges).shapes()).intersection(box)
    found = shapely.multilinestrings(lines_of(drawn["streets"]["street"]["lines"])).intersection(box)
    assert found.buffer(2 * pixel_deg(zoom, 60.17)).contains(expected)
    assert expected.buffer(2 * pixel_deg(zoom, 60.17)).contains(found)
    assert "Aleksanterinkatu" in drawn["streets"]["street"]["names"]
    assert drawn["scenery"]["parks"]["sizes"]
    assert "Kluuvi" in drawn["towns"]["names"]


def test_a_class_appears_at_the_zoom_at_which_it_fits(monkeypatch):
    monkeypatch.setattr(tile_index, "MOST_LINES", 100)
    # Each tile of zoom 14 has 20 streets, and one in 16 a main road. So those of zoom 13 have 80, and of 12, 320.
    x, y = ((np.mgrid[:8, :8].reshape(2, -1) + 0.5) * 360 / 2**MOST_ZOOM).repeat(20, axis=1)
    road_class = np.where(np.arange(len(x)) % 320, RoadClass.STREET, RoadClass.PRIMARY).astype(np.uint8)
    first_zoom = first_zooms(np.array([x, y, x, y]), np.full(len(x), 1000.0), road_class)
    assert set(zip(road_class, first_zoom, strict=True)) == {(RoadClass.PRIMARY, 0), (RoadClass.STREET, 13)}


def test_a_map_of_one_class_keeps_its_longest_streets_where_not_all_fit(monkeypatch):
    monkeypatch.setattr(tiles, "MOST_LINES", 1)
    town = draw("A--------B\nC-D\nE------F\nG--H", {key: {} for key in ["AB", "CD", "EF", "GH"]})
    drawn = json.loads(TileSource(town.load()._engine.extract).json(tile_at(8.001, 50, 12)))
    assert sorted(drawn["streets"]["street"]["names"]) == ["AB", "EF"]


def test_tiles_run_on_beyond_longitude_180():
    source = TileSource(
        draw("A--B" + "-" * 30 + "C--D", {"AB": {}, "BC": {}, "CD": {}}, origin=(-16.8, 179.99)).load()._engine.extract
    )
    west, east, far = (json.loads(source.json(tile_at(lon, -16.8, MOST_ZOOM))) for lon in (179.99, 180.01, 170))
    assert sorted(west["streets"]["street"]["names"]) == ["AB", "BC"]
    assert sorted(east["streets"]["street"]["names"]) == ["BC", "CD"]
    assert shapely.bounds(lines_of(east["streets"]["street"]["lines"]))[:, 2].min() > 180
    assert far["streets"] == {}
