"""`halfway download`."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from halfway.cli import console, options
from halfway.errors import InputError
from halfway.support import progress
from halfway.support.files import checked_output

_MAX_STEM_CHARACTERS = 80


def download(
    region: Annotated[
        str | None,
        typer.Argument(metavar="REGION", help="A Geofabrik region, such as finland, 'New York' or europe/georgia."),
    ] = None,
    place: Annotated[
        str | None,
        typer.Option("--place", metavar="NAME", help="A town or a district, such as 'Porvoo, Finland', from Overpass."),
    ] = None,
    bbox: Annotated[
        str | None, typer.Option("--bbox", metavar="W,S,E,N", help="A box in degrees, longitude first, from Overpass.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="An .osm.pbf; for a place or a box also .osm, .osm.gz or .osm.bz2. [default: named after the area]",
        ),
    ] = None,
    geofabrik: Annotated[
        str, typer.Option("--geofabrik", metavar="URL", help="The server of regions.")
    ] = "https://download.geofabrik.de",
    overpass: Annotated[
        str, typer.Option("--overpass", metavar="URL", help="The server of places and boxes.")
    ] = "https://overpass-api.de/api",
    nominatim: Annotated[
        str,
        typer.Option(
            "--nominatim",
            metavar="URL",
            help="The server that is asked, once, for the boundary of --place. "
            "The public one allows 1 request a second and no personal data: "
            "https://operations.osmfoundation.org/policies/nominatim/",
        ),
    ] = "https://nominatim.openstreetmap.org",
    quiet: options.Quiet = False,
) -> None:
    """Download a map: a whole region, or the streets and addresses of a place or a box. Prints the file's name."""
    if sum(given is not None for given in (region, place, bbox)) != 1:
        raise InputError("Name one area to download: a REGION such as finland, or --place NAME, or --bbox W,S,E,N.")
    with console.watching(quiet):
        if region is not None:
            target = _download_region(region, output, geofabrik)
        else:
            target = _download_area(place, bbox, output, overpass, nominatim)
        progress.note("Map data © OpenStreetMap contributors, ODbL: https://www.openstreetmap.org/copyright")
    console.say(str(target))


def _download_region(name: str, output: Path | None, url: str) -> Path:
    from halfway.online.geofabrik import Geofabrik

    server = Geofabrik(url)
    target = _target(output, name, [".pbf"])
    region = server.find(name)
    progress.note(f"Found the region {region.id}.")
    server.download(region, target)
    return target


def _download_area(place: str | None, bbox: str | None, output: Path | None, url: str, nominatim_url: str) -> Path:
    from halfway.online.areas import box_area, place_area
    from halfway.online.overpass import FORMATS, Overpass

    server = Overpass(url)
    if place is None:
        area = box_area(str(bbox).strip())
        target = _target(output, f"box {bbox}", FORMATS)
    else:
        target = _target(output, place, FORMATS)
        area = place_area(place, nominatim_url)
        progress.note(f"Found {area.label}.")
    server.download(area, target)
    return target


def _target(output: Path | None, name: str, suffixes: Collection[str]) -> Path:
    """Return the file to write, checked before any server is asked."""
    from halfway.online.geofabrik import slug

    return checked_output(output or f"{slug(name)[:_MAX_STEM_CHARACTERS] or 'map'}.osm.pbf", suffixes)
