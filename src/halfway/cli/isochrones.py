"""`halfway isochrones`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from halfway.cli import console, options
from halfway.cli.opening import checked_outputs, open_engine
from halfway.errors import InputError
from halfway.support import progress
from halfway.tables.suffixes import LAYER_SUFFIXES

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from halfway.network.facade import Network

_EQUAL_AREA_CRS = 6933


def isochrones(
    source: options.Map,
    places: Annotated[
        list[str],
        typer.Argument(metavar="PLACE...", help="An address, a name, or lat,lon. Of several, the nearest counts."),
    ],
    minutes: Annotated[str, typer.Option(metavar="N,N,...", help="The travel times.")] = "5,10,15",
    outputs: Annotated[list[Path] | None, options.output("a map (.html) or the areas (.geojson, .gpkg)")] = None,
    *,
    shared: options.QueryOptions,
    tiles: options.Tiles = None,
    quiet: options.Quiet = False,
) -> None:
    """Outline what can be reached from a place within some times.

    For example: halfway isochrones sample Kiasma --mode walk --minutes 3,6,9 -o reach.html
    """
    from halfway.network.facade import Network
    from halfway.network.results.isochrones import checked_minutes

    limits = checked_minutes(_numbers(minutes))
    targets = checked_outputs(outputs, (".html", *LAYER_SUFFIXES), source, *shared.files(), tiles=tiles)
    with console.watching(quiet):
        net = Network(open_engine(source, shared))
        origins = [net.geocode(place.strip()) for place in places]
        areas = net.isochrones(origins, limits)
        for origin in origins:
            console.say(f"From {origin.label}")
        for limit, area_m2 in zip(limits, areas.to_crs(_EQUAL_AREA_CRS).area, strict=True):
            console.say(f"{limit:>4g} min {area_m2 / 1e6:>10,.2f} sq km")
        for target in targets:
            with progress.task(f"Writing {target.name}"):
                _save(net, areas, target, tiles)
            console.wrote(target)
        if not targets:
            progress.note("To keep the areas, add -o with a .html, .geojson or .gpkg file.")


def _numbers(text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(
            f"Cannot read --minutes {text.strip()!r}. Give numbers with commas between: 5,10,15."
        ) from None


def _save(net: "Network", areas: "GeoDataFrame", target: Path, tiles: str | None) -> None:
    if target.suffix.lower() == ".html":
        from halfway.maps.page import save_page

        save_page(net.to_map(areas, tiles=tiles), target)
    else:
        from halfway.tables.write.frames import write_features

        write_features(areas, target)
