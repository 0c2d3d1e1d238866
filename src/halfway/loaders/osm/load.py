"""Load an OpenStreetMap file for one mode."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from halfway import progress
from halfway.errors import FileError
from halfway.extract import Extract
from halfway.loaders.osm.addresses import read_gazetteer
from halfway.loaders.osm.elements import Elements
from halfway.loaders.osm.limits import UnusableError
from halfway.loaders.osm.passages import read_passages, with_passages
from halfway.loaders.osm.reader import read_elements
from halfway.loaders.osm.roads import choose_roads
from halfway.loaders.osm.scenery import read_scenery
from halfway.loaders.osm.turn_bans import read_bans
from halfway.loaders.polylines import cut_into_streets
from halfway.streets import Mode, Streets


def load_osm(path: Path, mode: Mode, speeds: Mapping[str, float]) -> Extract:
    """Read a PBF or XML file, the latter plain or packed with gzip or bzip2. `speeds` come from `read_speeds`."""
    try:
        elements = read_elements(path)
        with progress.task("Building streets and addresses"):
            return _extract(elements, mode, speeds)
    except UnusableError as error:
        raise FileError(f"Cannot load {path}: {error}") from error.__cause__
    except OSError as error:
        raise FileError(
            f"Cannot load {path}: {error.strerror or error}. "
            "Check that it is a readable file, and that the folder for temporary files has room."
        ) from error


def _extract(elements: Elements, mode: Mode, speeds: Mapping[str, float]) -> Extract:
    left_out = Counter(
        {"elements marked as deleted": elements.deleted_count, "repeated copies of elements": elements.repeated_count}
    )
    streets = _streets(elements, mode, speeds, left_out)
    gazetteer, scenery = read_gazetteer(elements), read_scenery(elements, streets)
    return Extract(mode, "OpenStreetMap", streets, gazetteer, scenery, dict((+left_out).most_common()))


def _streets(elements: Elements, mode: Mode, speeds: Mapping[str, float], left_out: Counter[str]) -> Streets:
    roads = choose_roads(elements, mode, speeds, left_out)
    passages = read_passages(elements.nodes.tags, roads.node_row, mode)
    cut = cut_into_streets(roads.lines, has_turn_rules=mode != "walk", cut_at=passages.is_barrier())
    if cut.streets.edge_count == 0:
        raise UnusableError(_why_no_streets(elements, len(roads.way_row), mode))
    streets = with_passages(cut, passages)
    return replace(streets, bans=read_bans(elements, streets, roads.way_row[cut.edge_line], mode, left_out))


def _why_no_streets(elements: Elements, road_count: int, mode: Mode) -> str:
    if road_count:
        return (
            "it has roads, but not the nodes that say where they run. "
            "Export the ways together with their nodes: in Overpass, end the query with `(._;>;); out;`."
        )
    if elements.ways.tags.has("highway").any():
        return f"none of its roads is open in the mode {mode!r}. Try another mode, or a larger extract."
    return "it has no roads. Use an extract that includes the ways tagged `highway`."
