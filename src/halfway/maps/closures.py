"""Add a scenario to any scene: its closed roads on the map, and its changes in the panel."""

from dataclasses import replace

import numpy as np

from halfway.maps.base import street_name
from halfway.maps.lines import MapLines, within_budget
from halfway.maps.scene import INK, CanvasLayer, Marker, Row, Scene, Symbol, counted, point, shortened
from halfway.model.extract import Extract
from halfway.model.streets import Streets
from halfway.support.arrays import Floats, Ints

CLOSED_COLOUR = "#c1121f"
_MOST_POINTS = 100_000
_MOST_SIGNS = 12
_SIGN_SPACING = 0.02  # Of the map's size.
_SIGN = Symbol("disc", CLOSED_COLOUR, "×")


def with_scenario(scene: Scene, extract: Extract) -> Scene:
    """Return the scene with the extract's scenario, if it has one."""
    scenario, streets = extract.scenario, extract.streets
    if not scenario:
        return scene
    phrases = [phrase[0].upper() + phrase[1:] for phrase in scenario.in_words(streets)]
    rows, layers, signs = [], [], []
    if len(closed := scenario.closed_edges(streets)):
        edges = within_budget(streets.first_point, closed[np.argsort(streets.road_class[closed])], _MOST_POINTS)
        lines = MapLines.of_edges(streets, edges).simplified(_MOST_POINTS)
        tips = [f"{street_name(streets, edge)}\nClosed".strip() for edge in edges.tolist()]
        layers, signs = [CanvasLayer(lines, INK, 6, tips, is_hollow=True)], _signs(streets, edges, lines, tips)
        left_out = f"Not drawn: {counted(len(closed) - len(edges), 'minor street section')}" * (
            len(edges) < len(closed)
        )
        shows = lines if len(lines.points) < _MOST_POINTS // 10 else None
        rows.append(Row(_SIGN if signs else layers[0].key, phrases.pop(0), left_out, shows=shows))
    rows += [Row(None, phrase) for phrase in phrases] + [Row(None, "", shortened(note)) for note in scenario.notes]
    return replace(
        scene,
        rows=[*scene.rows, *rows],
        canvas_layers=[*scene.canvas_layers, *layers],
        markers=[*signs, *scene.markers],
    )


def _signs(streets: Streets, edges: Ints, lines: MapLines, tips: list[str]) -> list[Marker]:
    """Return a sign on each closure, so that a short one is seen from afar; or none if there are many."""
    import shapely

    west, south, east, north = streets.bounds()
    spacing = _SIGN_SPACING * max((east - west) % 360, north - south)
    middles: Floats = shapely.get_coordinates(shapely.line_interpolate_point(lines.shapes(), 0.5, normalized=True))
    left, signs = np.argsort(-streets.length_m[edges]), list[Marker]()
    while len(left):
        if len(signs) == _MOST_SIGNS:
            return []
        signs.append(Marker(point(middles[left[0]]), _SIGN, tips[left[0]]))
        left = left[np.hypot(*(middles[left] - middles[left[0]]).T) > spacing]
    return signs
