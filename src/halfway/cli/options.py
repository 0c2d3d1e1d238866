"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Map = Annotated[
    str,
    typer.Argument(
        metavar="MAP",
        help="An OpenStreetMap extract, a .halfway file, GraphML, a layer of lines, or 'sample' (central Helsinki).",
    ),
]
ModeOption = Annotated[
    str | None, typer.Option("--mode", metavar="drive|bike|walk", help="How to travel. [default: drive]")
]
WeightOption = Annotated[
    str | None, typer.Option("--weight", metavar="time|length|hops", help="What routes minimise. [default: time]")
]
Undirected = Annotated[
    bool, typer.Option("--undirected", help="The paper's model: every street open both ways, and no turn rules.")
]
Speeds = Annotated[
    Path | None, typer.Option("--speeds", metavar="FILE", help="Speeds in km/h by kind of road, to override ours.")
]
MaxSnap = Annotated[
    float | None,
    typer.Option("--max-snap", metavar="METRES", help="How far from a road a place may be. [default: 500]"),
]
NominatimOption = Annotated[
    str | None,
    typer.Option(
        "--nominatim",
        metavar="URL",
        help="Send addresses that the map lacks to this Nominatim server. The public one allows 1 request a second "
        "(4 a minute for recurring jobs), from one machine, and no personal data:\n\n\b\n"
        "https://operations.osmfoundation.org/policies/nominatim/",
    ),
]
Tiles = Annotated[
    str | None,
    typer.Option(
        "--tiles",
        metavar="NAME|URL",
        help="Background tiles for HTML maps: an xyzservices name such as OpenTopoMap, or a URL with {z}/{x}/{y}.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress and no notes.")]
