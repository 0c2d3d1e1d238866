"""The validator on a trip between two places."""

from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from halfway.model.extract import Extract
from halfway.model.place import Place
from halfway.routing.graph_with_snaps import GraphWithSnaps
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.search.path import Path
from halfway.support.arrays import Bools
from halfway.support.files import PathLike, checked_output
from halfway.support.geojson import line_as_geojson
from halfway.tables.suffixes import LAYER_SUFFIXES, TABLE_SUFFIXES
from halfway.validation.trial import try_pair
from halfway.validation.trips.wording import street_wording
from halfway.validation.verdict import Verdict
from halfway.validation.witness import find_witness

if TYPE_CHECKING:
    import folium
    import geopandas
    import pandas

    from halfway.maps.lines import MapLines

VERDICT_SUFFIXES = (".html", *LAYER_SUFFIXES, *TABLE_SUFFIXES)


@dataclass(frozen=True, eq=False, repr=False)
class TripVerdict(Verdict):
    """A Verdict on a trip, as `Network.validate` returns it. Costs are in seconds, metres or hops.

    Attributes:
        graph: The network's graph with two more nodes, for the snaps where the trip starts and ends. Private roads
            are closed in it where they would be a short cut.
        origin: The Place matched, with its `snap_m`.
        destination: The same.
    """

    origin: Place
    destination: Place
    _extract: Extract
    _with_snaps: GraphWithSnaps

    def to_map(self, onto: "folium.Map | None" = None, *, tiles: str | None = None) -> "folium.Map":
        """Draw the two searches, the paper's path against the shortest, and the witness. Arguments as in `Route`."""
        from halfway.validation.pages.verdict import GraphGeometry, verdict_map

        return verdict_map(
            self, GraphGeometry(self._with_snaps.line, self._edges_among, self._extract), tiles=tiles, onto=onto
        )

    def save(self, path: PathLike, *, tiles: str | None = None) -> None:
        """Write by suffix: a map (.html), the paths (.geojson, .gpkg) or a table of one row (.csv, .xlsx, .parquet)."""
        target = checked_output(path, VERDICT_SUFFIXES)
        if target.suffix.lower() == ".html":
            from halfway.maps.document import save_page

            save_page(self.to_map(tiles=tiles), target)
            return
        from halfway.tables.write.frames import write_features, write_frame

        if target.suffix.lower() in LAYER_SUFFIXES:
            write_features(self._paths_as_features(), target)
        else:
            write_frame(self.to_frame(), target)

    def to_dict(self) -> dict[str, Any]:
        """Return the attributes, but for `graph`, as plain values. Each path also has its `geometry`, as GeoJSON."""
        return {"origin": asdict(self.origin), "destination": asdict(self.destination)} | super().to_dict()

    def to_frame(self) -> "pandas.DataFrame":
        """Return the verdict as a table of one row."""
        frame = super().to_frame()
        frame.insert(0, "origin", self.origin.label)
        frame.insert(1, "destination", self.destination.label)
        return frame

    def _repr_html_(self) -> str:
        return str(self.to_map()._repr_html_())

    def _end_labels(self) -> tuple[str, str]:
        return self.origin.label, self.destination.label

    def _path_as_dict(self, path: Path) -> dict[str, Any]:
        return super()._path_as_dict(path) | {"geometry": line_as_geojson(self._with_snaps.line(path.nodes))}

    def _paths_as_features(self) -> "geopandas.GeoDataFrame":
        import geopandas
        import shapely

        paths = {"exact_path": self.exact_path, "unstopped_path": self.unstopped_path}
        if self.witness:
            paths |= {"fewest_hops": self.witness.fewest_hops, "cheaper": self.witness.cheaper}
        found = {name: path for name, path in paths.items() if path}
        columns = {
            "path": np.array(list(found), str),
            "hops": np.array([path.hops for path in found.values()], np.int64),
            "cost": np.array([path.cost for path in found.values()], np.float64),
        }
        lines = [shapely.linestrings(self._with_snaps.line(path.nodes)) for path in found.values()]
        return geopandas.GeoDataFrame(columns, geometry=lines, crs=4326)

    def _edges_among(self, nodes: Bools) -> "MapLines":
        from halfway.maps.lines import MapLines

        arcs = self._with_snaps.arcs
        kept = nodes[arcs.tail] & nodes[arcs.head]
        return MapLines.of_edges(self._extract.streets, np.unique(arcs.edge_key[kept] >> 1))


def validate_trip(extract: Extract, router: Router, places: list[Place], snaps: Snaps) -> TripVerdict:
    """Judge the paper's algorithm between two places, from the same snaps as a route."""
    if router.leg(snaps.take(slice(0, 1)), snaps.take(slice(1, 2))) is None:
        snaps = snaps.at_fallbacks()
    with_snaps = router.graph_with_snaps(snaps.take(slice(0, 1)), snaps.take(slice(1, 2)), for_paper=True)
    start, end = (
        replace(place, snap_m=metres) for place, metres in zip(places, snaps.snap_m[:, 0].tolist(), strict=True)
    )

    pair = with_snaps.graph, with_snaps.source, with_snaps.target
    trial = try_pair(*pair)
    witness = find_witness(*pair, trial)
    compared = [
        (witness.fewest_hops, witness.cheaper) if witness else None,
        (trial.stop.finished, trial.stop.cheaper) if trial.stop else None,
        (trial.exact, trial.unstopped) if trial.exact and trial.unstopped else None,
    ]
    wording = street_wording(router.streets, with_snaps, places, filter(None, compared))
    return TripVerdict(*pair, witness, trial, wording, start, end, extract, with_snaps)
