"""Isochrones, from places and minutes as users give them."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import geopandas

from halfway.errors import InputError
from halfway.model.place import Place
from halfway.network.engine import Engine
from halfway.network.places import is_one_place
from halfway.network.results.minutes import checked_minutes
from halfway.routing.isochrones.areas import reached_areas

if TYPE_CHECKING:
    import folium


def isochrones(
    engine: Engine, places: object, minutes: float | Iterable[float], inbound: bool = False
) -> geopandas.GeoDataFrame:
    """Return one row for each distinct time, the shortest first."""
    limits = checked_minutes(minutes)
    origins = [engine.locate(place) for place in _each_place(places)]
    areas = reached_areas(
        engine.router, engine.extract.scenery, engine.snap(*origins), [60 * limit for limit in limits], inbound
    )
    frame = geopandas.GeoDataFrame({"minutes": limits}, geometry=areas, crs=4326)
    # Plain values, since pandas writes attrs into Parquet files as JSON.
    frame.attrs["places"] = [[float(place.lat), float(place.lon), place.label] for place in origins]
    if inbound:
        frame.attrs["inbound"] = True
    return frame


def network_map(engine: Engine, areas: Any, onto: "folium.Map | None", tiles: str | None) -> "folium.Map":
    """Draw rows of what `isochrones` returned, or else the streets alone."""
    from halfway.maps.pages.isochrones import isochrones_map
    from halfway.maps.pages.overview import overview_map

    if areas is None:
        if onto is not None:
            raise InputError("Only isochrones can be drawn onto a map. Add your own layers to net.to_map() instead.")
        return overview_map(engine.extract, tiles=tiles)
    is_frame = isinstance(areas, geopandas.GeoDataFrame) and "minutes" in areas and len(areas) > 0
    if not (is_frame and areas.crs and areas.geom_type.isin(["Polygon", "MultiPolygon"]).all()):
        raise InputError("Give to_map one or more of the rows that net.isochrones returned, or nothing.")
    rows = areas.sort_values("minutes").to_crs(4326)
    places = [Place(lat, lon, label, "place") for lat, lon, label in areas.attrs.get("places", ())]
    parts = places, list(rows["minutes"]), list(rows.geometry), bool(areas.attrs.get("inbound"))
    return isochrones_map(engine.extract, *parts, tiles=tiles, onto=onto)


def _each_place(places: Any) -> list[object]:
    if isinstance(places, geopandas.GeoSeries | geopandas.GeoDataFrame):
        places = (places if places.crs is None else places.to_crs(4326)).geometry
    elif hasattr(places, "columns") or isinstance(places, Mapping):
        raise InputError("Give the places themselves, as in frame['address'] or frame[['lat', 'lon']].to_numpy().")
    if is_one_place(places):
        return [places]
    listed = list(places)
    if not listed:
        raise InputError("There are no places to start from. Give one, or a list of them.")
    return [listed] if is_one_place(listed) else listed
