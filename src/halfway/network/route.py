"""One route, with its steps and its line, and how it is found."""

from dataclasses import asdict
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from halfway import geo
from halfway.arrays import Floats
from halfway.errors import NoRouteError, WrongGraphError
from halfway.extract import Extract
from halfway.files import PathLike
from halfway.place import Place
from halfway.routing import units
from halfway.routing.instructions import Narrator
from halfway.routing.legs import Leg
from halfway.routing.router import Router
from halfway.routing.snapping import Snaps
from halfway.routing.steps import Step
from halfway.search.graph import Solver

if TYPE_CHECKING:
    import folium
    import geopandas
    import shapely


class Route:
    """A route, as `Network.route` returns it.

    Attributes:
        distance_m: From the snapped start to the snapped end, to the centimetre.
        duration_s: To the millisecond, with no traffic.
        origin: The Place matched, with its `snap_m`.
        destination: The same.
        via: The Places between them.
    """

    def __init__(self, _extract: Extract, _narrator: Narrator, _places: list[Place], _legs: list[Leg], /) -> None:
        self._extract, self._narrator, self._places, self._legs = _extract, _narrator, _places, _legs
        tally = sum(leg.total for leg in _legs)
        self.distance_m: float = units.distance_m(tally)
        self.duration_s: float = units.duration_s(tally)
        self.origin, self.destination, self.via = _places[0], _places[-1], _places[1:-1]

    @cached_property
    def geometry(self) -> "shapely.LineString":
        """The line in longitude and latitude. Where it crosses longitude 180, it runs on beyond 180 or -180."""
        import shapely

        return shapely.linestrings(self._line)

    @property
    def steps(self) -> list[Step]:
        """The instructions. Their distances and durations add up to the route's; each arrival is a step of none."""
        return self._narrated[0]

    def to_map(self, onto: "folium.Map | None" = None, *, tiles: str | None = None) -> "folium.Map":
        """Draw the route on a map that needs no network, or onto a folium map of your own.

        Args:
            tiles: Background tiles instead of the map's own streets: an xyzservices name, or a URL with {z}/{x}/{y}.
        """
        from halfway.maps.route import route_map

        line, (steps, first_pieces) = self._line, self._narrated
        starts = np.cumsum([0, *(len(points) - 1 for points, _ in self._drawn)])
        step_points = [
            start + first[piece]
            for start, (_, first), pieces in zip(starts, self._drawn, first_pieces, strict=False)
            for piece in pieces
        ]
        stops = [(place, (line[start, 0], line[start, 1])) for place, start in zip(self._places, starts, strict=True)]
        step_points.append(len(line) - 1)
        numbers = self.distance_m, self.duration_s
        return route_map(self._extract, line, stops, steps, step_points, *numbers, tiles=tiles, onto=onto)

    def to_gdf(self) -> "geopandas.GeoDataFrame":
        """Return the route as one row: origin, destination, distance_m, duration_s and geometry."""
        import geopandas

        return geopandas.GeoDataFrame([self._properties()], geometry=[self.geometry], crs=4326)

    def save(self, path: PathLike, *, tiles: str | None = None) -> None:
        """Write by suffix a map (.html), the line (.geojson, .gpx, .gpkg) or the steps (.csv, .xlsx, .parquet)."""
        from halfway.network.route_files import save_route

        save_route(self, path, tiles)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        geometry = {"type": "LineString", "coordinates": self._line.round(7).tolist()}
        return {"type": "Feature", "geometry": geometry, "properties": self._properties()}

    def __repr__(self) -> str:
        numbers = f"{geo.in_words_m(self.distance_m)}, {geo.in_words_s(self.duration_s)}"
        return f"<Route from {self.origin.label} to {self.destination.label}: {numbers}>"

    def _repr_html_(self) -> str:
        return str(self.to_map()._repr_html_())

    def _as_json(self) -> dict[str, Any]:
        return {
            "distance_m": self.distance_m,
            "duration_s": self.duration_s,
            "origin": asdict(self.origin),
            "destination": asdict(self.destination),
            "via": [asdict(place) for place in self.via],
            "steps": [asdict(step) for step in self.steps],
            "geometry": self.__geo_interface__["geometry"],
        }

    def _properties(self) -> dict[str, Any]:
        ends = {"origin": self.origin.label, "destination": self.destination.label}
        return ends | {"distance_m": self.distance_m, "duration_s": self.duration_s}

    @cached_property
    def _drawn(self) -> list[tuple[Floats, Any]]:
        return [leg.drawn() for leg in self._legs]

    @cached_property
    def _line(self) -> Floats:
        (line, _), *others = self._drawn
        if others:
            line = np.concatenate([line, *(points[1:] for points, _ in others)])
        return line - (360, 0) if line[0, 0] > 180 else line

    @cached_property
    def _narrated(self) -> tuple[list[Step], list[list[int]]]:
        """The steps, and for each leg the pieces at which its steps begin."""
        steps, first_pieces = [], []
        for leg, place in zip(self._legs, self._places[1:], strict=True):
            leg_steps, pieces = self._narrator.steps(leg)
            arrival = Step(leg_steps[-1].name, f"Arrive at {place.label}", 0.0, 0.0)
            steps += [*leg_steps, arrival] if leg.total else [arrival]
            first_pieces.append([*pieces, len(leg.dart)] if leg.total else [0])
        return steps, first_pieces


def find_route(extract: Extract, router: Router, places: list[Place], snaps: Snaps, solver: Solver) -> Route:
    """Route through the places in turn. Those at the ends of a leg with no route move to their spare spots."""
    legs: list[Leg] = []
    while (row := len(legs)) < len(places) - 1:
        ends = snaps.take(slice(row, row + 1)), snaps.take(slice(row + 1, row + 2))
        try:
            leg = router.leg(*ends, solver)
        except WrongGraphError as stop:
            from halfway.network.verdict_words import in_streets

            raise in_streets(stop, router, ends, places[row : row + 2]) from None
        if leg is not None:
            legs.append(leg)
        elif snaps.has_spare[row : row + 2].any():
            snaps, legs = snaps.at_spares(np.isin(np.arange(len(places)), (row, row + 1))), []
        else:
            raise NoRouteError(
                f"No route from {places[row].label} to {places[row + 1].label} in the mode {extract.mode}: "
                "no road that may be used links them on this map. Try another mode, or a map that covers more."
            )
    snapped = [
        Place(place.lat, place.lon, place.label, place.precision, place.street, snap_m)
        for place, snap_m in zip(places, snaps.snap_m[:, 0].tolist(), strict=True)
    ]
    return Route(extract, router.narrator, snapped, legs)
