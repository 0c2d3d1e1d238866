"""`halfway isochrones`."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from halfway.cli import console, options
from halfway.cli import table_commands as common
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
        list[str] | None,
        typer.Argument(metavar="PLACE...", help="An address, a name, or lat,lon. Of several, the nearest counts."),
    ] = None,
    minutes: Annotated[str, typer.Option(metavar="N,N,...", help="The travel times.")] = "5,10,15",
    outputs: Annotated[list[Path] | None, options.output("a map (.html) or the areas (.geojson, .gpkg)")] = None,
    inbound: Annotated[bool, typer.Option("--inbound", help="Time the way to the place, not from it.")] = False,
    table: Annotated[
        Path | None, typer.Option("--table", metavar="TABLE", help=f"Outline each row's own areas: {common.TABLE_HELP}")
    ] = None,
    columns: common.PlaceColumns = None,
    place_id: common.Id = None,
    *,
    given: common.JobOptions,
) -> None:
    """Outline what can be reached from a place within some times.

    For example: halfway isochrones sample Kiasma --mode walk --minutes 3,6,9 -o reach.html
    """
    from halfway.network.facade import Network
    from halfway.network.results.minutes import minutes_in

    limits = minutes_in(minutes)
    if bool(places) == (table is not None):
        raise InputError("Give either places, as in `isochrones sample Kiasma`, or a table of them with --table.")
    if table is not None:
        from halfway.jobs.isochrones import IsochronesJob
        from halfway.jobs.outputs import Outputs

        targets = given.targets(outputs, source, table)
        with console.watching(given.quiet), ExitStack() as stack:
            rows = given.reading.read_places(stack, table, columns, place_id)
            job = IsochronesJob(rows, limits, inbound, Outputs(targets, geometry=True, tiles=given.tiles))
            given.reading.conclude(given.run(job.run, source), targets)
        return
    if columns or place_id or given.scheduler or given.reading != common.TableOptions():
        raise InputError("--from, --id, --scheduler, --strict, --encoding, --sheet and --crs need a --table.")
    targets = checked_outputs(outputs, (".html", *LAYER_SUFFIXES), source, *given.shared.files(), tiles=given.tiles)
    with console.watching(given.quiet):
        net = Network(open_engine(source, given.shared))
        origins = [net.geocode(place.strip()) for place in places or ()]
        areas = net.isochrones(origins, limits, inbound=inbound)
        for origin in origins:
            console.say(f"{'To' if inbound else 'From'} {origin.label}")
        for limit, area_m2 in zip(limits, areas.to_crs(_EQUAL_AREA_CRS).area, strict=True):
            console.say(f"{limit:>4g} min {area_m2 / 1e6:>10,.2f} sq km")
        for target in targets:
            with progress.task(f"Writing {target.name}"):
                _save(net, areas, target, given.tiles)
            console.wrote(target)
        if not targets:
            progress.note("To keep the areas, add -o with a .html, .geojson or .gpkg file.")


def _save(net: "Network", areas: "GeoDataFrame", target: Path, tiles: str | None) -> None:
    if target.suffix.lower() == ".html":
        from halfway.maps.document import save_page

        save_page(net.to_map(areas, tiles=tiles), target)
    else:
        from halfway.tables.write.frames import write_features

        write_features(areas, target)
