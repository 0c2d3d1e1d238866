"""One trace, matched to the roads."""

from collections import Counter
from collections.abc import Iterable, Mapping, Set
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from halfway.errors import InputError
from halfway.model.place import Place
from halfway.network.engine import Engine
from halfway.network.inputs.arguments import Given, read_places
from halfway.network.inputs.locator import Locator
from halfway.network.matching.columns import FIX_STATUS_NAMES, fix_columns, part_columns, part_lines
from halfway.network.matching.traces import MatchedRows, checked_accuracy, match_rows
from halfway.network.results.itinerary import Itinerary
from halfway.network.results.route import Route
from halfway.network.results.route_files import ROUTE_SUFFIXES, gpx_track_writer
from halfway.routing.matching.matcher import Matched
from halfway.support import geo
from halfway.support.arrays import Floats, Int64s
from halfway.support.files import PathLike, checked_output
from halfway.tables.times import TimeFormat, time_format
from halfway.tables.write.frames import as_rows, write_features, write_frame

if TYPE_CHECKING:
    import folium
    import geopandas


class Match:
    """A trace on the roads, as `Network.match` returns it.

    Attributes:
        routes: A Route for each unbroken part, in order of time. It is empty if no two fixes could be joined.
    """

    def __init__(self, _engine: Engine, _given: Given, _rows: MatchedRows, _times: TimeFormat, /) -> None:
        self._engine, self._given, self._rows, self._times = _engine, _given, _rows, _times
        matched = _rows.matched
        self.routes = [Route(part_itinerary(_engine, matched, part)) for part in range(matched.part_count)]

    @cached_property
    def points(self) -> "geopandas.GeoDataFrame":
        """A row for each fix, in the order given: where it was put and how far it moved, or why it was left out."""
        import geopandas

        outcomes, given = self._rows.outcomes, self._given.points
        columns = fix_columns(self._engine.router, outcomes, given)
        frame = columns.to_pandas(types_mapper={pa.int32(): pd.Int64Dtype(), pa.int64(): pd.Int64Dtype()}.get)
        frame = pd.concat([pd.DataFrame({"lat": given.lat, "lon": given.lon}), frame], axis=1)
        shapes = np.where(np.isnan(outcomes["lat"]), None, shapely.points(outcomes["lon"], outcomes["lat"]))
        frame = geopandas.GeoDataFrame(frame, geometry=shapes, crs=4326)
        return frame if self._given.labels is None else frame.set_axis(self._given.labels)

    def to_gdf(self) -> "geopandas.GeoDataFrame":
        """Return a row for each part, with its distance, observed and modelled time, confidence, ways and line."""
        import geopandas

        frame = self._parts().to_pandas()
        frame.insert(0, "part", self._rows.part)
        return geopandas.GeoDataFrame(frame, geometry=[route.geometry for route in self.routes], crs=4326)

    def to_map(self, onto: "folium.Map | None" = None, *, tiles: str | None = None) -> "folium.Map":
        """Draw the fixes and the routes on a map that needs no network, or onto a folium map of your own."""
        from halfway.maps.pages.traces import MOST_FIXES, traces_map
        from halfway.network.matching.drawing import drawn_fixes, drawn_parts

        given, outcomes, first = self._given.points, self._rows.outcomes, slice(MOST_FIXES)
        parts = drawn_parts(self._part_names(), self._parts(), part_lines(self._rows.matched))
        names = [f"Fix {row:,}" for row in range(len(outcomes[first]))]
        fixes = drawn_fixes(names, given.lat[first], given.lon[first], outcomes[first])
        statuses = Counter(FIX_STATUS_NAMES.take(outcomes["status"].copy()).to_pylist())
        totals = len(parts), sum(route.distance_m for route in self.routes), statuses
        return traces_map(self._engine.extract, parts, fixes, totals, tiles=tiles, onto=onto)

    def save(self, path: PathLike, *, tiles: str | None = None) -> None:
        """Write by suffix a map (.html), the routes (.geojson, .gpx, .gpkg) or their rows (.csv, .xlsx, .parquet)."""
        target = checked_output(path, ROUTE_SUFFIXES)
        match target.suffix.lower():
            case ".html":
                from halfway.maps.document import save_page

                save_page(self.to_map(tiles=tiles), target)
            case ".gpx":
                with gpx_track_writer(target) as write:
                    for name, line in zip(self._part_names(), part_lines(self._rows.matched), strict=True):
                        write(name, line)
            case ".geojson" | ".gpkg":
                write_features(self.to_gdf(), target)
            case _:
                write_frame(self.to_gdf().drop(columns="geometry"), target)

    def __repr__(self) -> str:
        placed, count = int(np.isfinite(self._rows.outcomes["lat"]).sum()), len(self.routes)
        distance = geo.in_words_m(sum(route.distance_m for route in self.routes))
        routes = f"{count:,} route{'s' * (count != 1)}"
        return f"<Match of {placed:,} of {len(self._rows.outcomes):,} fixes: {routes}, {distance}>"

    def _repr_html_(self) -> str:
        return str(self.to_map()._repr_html_())

    def _parts(self) -> pa.RecordBatch:
        return part_columns(self._engine.extract.streets, self._rows.matched, self._times)

    def _part_names(self) -> list[str]:
        return [f"Part {part}" for part in range(len(self.routes))]


def match(engine: Engine, points: Any, times: Any, accuracy_m: object) -> Match:
    """Return the match of one trace. The arguments are those of `Network.match`."""
    accuracy_m = checked_accuracy(accuracy_m, "accuracy_m")
    if isinstance(points, shapely.LineString | shapely.MultiPoint):
        points = shapely.get_coordinates(points)[:, ::-1]
    given = read_places(Locator(engine), points, "origin")
    time_s, form = _read_times(times, len(given.points))
    trace, lat, lon = np.zeros(len(time_s), np.int64), given.points.lat, given.points.lon
    return Match(
        engine, given, match_rows(engine.router, engine.extract.mode, trace, lat, lon, time_s, accuracy_m), form
    )


def part_itinerary(engine: Engine, matched: Matched, part: int, stops: Int64s | None = None) -> Itinerary:
    """Return a part as a trip: from its first fix to its last; or with `stops`, some of its fixes, through those."""
    legs = [matched.leg(part)] if stops is None else matched.legs(part, stops)
    fixes = [matched.first_fix[part], matched.last_fix[part]] if stops is None else stops
    columns = (column[fixes].tolist() for column in (matched.fixes.lat, matched.fixes.lon, matched.placed.snap_m))
    places = [
        Place(lat, lon, geo.in_words_lat_lon(lat, lon), "coordinates", snap_m=round(snap_m, 2))
        for lat, lon, snap_m in zip(*columns, strict=True)
    ]
    return Itinerary(engine.extract, engine.profile, engine.router.instruction_builder, places, legs)


def _read_times(times: Any, count: int) -> tuple[Floats, TimeFormat]:
    advice = "Give a datetime or a number of seconds for each fix, or no times."
    if times is None:
        return np.full(count, np.nan), TimeFormat()
    if (
        isinstance(times, str | bytes | Mapping | Set)
        or not isinstance(times, Iterable)
        or getattr(times, "ndim", 1) != 1
    ):
        raise InputError(f"times cannot be {times!r:.60}. {advice}")
    times = times if hasattr(times, "dtype") else list(times)
    is_seconds = (
        times.dtype.kind in "iuf" if hasattr(times, "dtype") else all(type(time) in (int, float) for time in times)
    )
    cells = pa.array(np.asarray(times, np.float64)) if is_seconds else as_rows(pd.DataFrame({"time": times})).column(0)
    if len(cells) != count:
        raise InputError(f"There are {count:,} points and {len(cells):,} times. {advice}")
    form = TimeFormat() if is_seconds else time_format(cells, lambda: [cells])
    time_s = form.seconds(cells)
    if 2 * np.isnan(time_s).sum() > count:
        raise InputError(
            f"Most of the times cannot be read, such as {cells[np.isnan(time_s).argmax()].as_py()!r:.60}. {advice}"
        )
    return time_s, form
