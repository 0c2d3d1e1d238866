"""What `halfway validate` is run on: a map of streets, or a file that holds a bare graph."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from halfway.cli.opening import open_engine
from halfway.cli.options import MapOptions
from halfway.errors import InputError
from halfway.loaders.source import GRAPHML_SUFFIXES, OSM_SUFFIXES
from halfway.network.facade import Network
from halfway.network.loading import SAMPLE
from halfway.routing.graph.routing_graph import node_junctions
from halfway.search.graph import Graph
from halfway.search.graph_files import is_dimacs
from halfway.store.folder import ENTRY_SUFFIX
from halfway.support import progress
from halfway.support.arrays import Floats
from halfway.support.files import expanded
from halfway.support.geo import in_words_lat_lon
from halfway.support.vector_files import LAYER_SUFFIXES
from halfway.validation.graph_files import edges_of, read_coordinates
from halfway.validation.survey import Survey, survey
from halfway.validation.verdict import Verdict, validate
from halfway.validation.wording import Wording

if TYPE_CHECKING:
    import pandas as pd


def is_map(source: str) -> bool:
    """Return whether the source is a map. A missing file counts as one, since the loader explains it best."""
    suffixes = (*OSM_SUFFIXES, *GRAPHML_SUFFIXES, *LAYER_SUFFIXES, ENTRY_SUFFIX)
    return source == SAMPLE or source.lower().endswith(suffixes) or not expanded(source).is_file()


class StreetMap:
    """A map to validate on. Its ends are addresses, names or coordinates."""

    def __init__(self, source: str, directed: bool | None, shared: MapOptions) -> None:
        self._engine = open_engine(source, shared, undirected=not directed)

    def judge(self, origin: str, destination: str) -> Verdict:
        return Network(self._engine).validate(origin, destination)

    def survey(self, sample: int, seed: int) -> Survey:
        """Private roads are open to all: which of them would be a short cut depends on the pair."""
        return survey(self._engine.router.graph_without_penalties(), sample, seed)

    def ends(self, source: int, target: int) -> tuple[str, str]:
        """Return what `judge` takes for a pair of a survey."""
        start, end = self._lat_lon()[[source, target]].tolist()
        return in_words_lat_lon(*start), in_words_lat_lon(*end)

    def table(self, found: Survey) -> "pd.DataFrame":
        frame, lat_lon = found.to_frame(), self._lat_lon()
        for end in ("source", "target"):
            frame[[f"{end}_lat", f"{end}_lon"]] = lat_lon[frame[end]].round(7)
        return frame

    def save(self, verdict: Any, target: Path, tiles: str | None) -> None:
        verdict.save(target, tiles=tiles)

    def _lat_lon(self) -> Floats:
        router = self._engine.router
        return np.column_stack(router.streets.junction_lat_lon())[node_junctions(router.roads.graph)]


class GraphFile:
    """A bare graph to validate on. Its ends are nodes, numbered as in the file."""

    def __init__(self, path: Path, directed: bool | None, weight: str | None, coordinates: Path | None) -> None:
        if weight not in (None, "hops"):
            raise InputError(f"A graph file has its own weights, not {weight!r}. Leave out --weight, or give hops.")
        with progress.task(f"Reading {path.name}"):
            graph = Graph.read(path, directed=directed)
            self._path, self._first = path, int(is_dimacs(path))
        if weight == "hops":
            tail, head, _ = edges_of(graph)
            graph = Graph.from_edges(tail, head, np.ones_like(tail), graph.directed, node_count=graph.node_count)
        self._graph = graph
        self._lon_lat = None if coordinates is None else read_coordinates(expanded(coordinates), graph.node_count)

    def judge(self, origin: str, destination: str) -> Verdict:
        verdict = validate(self._graph, self._node(origin), self._node(destination))
        return replace(verdict, _wording=Wording(self._first))

    def survey(self, sample: int, seed: int) -> Survey:
        return survey(self._graph, sample, seed)

    def ends(self, source: int, target: int) -> tuple[str, str]:
        return str(source + self._first), str(target + self._first)

    def table(self, found: Survey) -> "pd.DataFrame":
        frame = found.to_frame()
        frame[["source", "target"]] += self._first
        return frame

    def save(self, verdict: Verdict, target: Path, tiles: str | None) -> None:
        if target.suffix.lower() == ".html":
            from halfway.maps.document import save_page
            from halfway.validation.pages.bare_graph import graph_map

            save_page(graph_map(verdict, self._lon_lat, tiles=tiles), target)
        else:
            from halfway.tables.write.frames import write_frame

            write_frame(verdict.to_frame(), target)

    def _node(self, text: str) -> int:
        numbers = range(self._first, self._first + self._graph.node_count)
        if not (text.isdecimal() and len(text) < 20 and int(text) in numbers):
            raise InputError(
                f"{self._path.name} has no node {text!r}. Give a number from {numbers.start} to {numbers.stop - 1}."
            )
        return int(text) - self._first


Subject = StreetMap | GraphFile
