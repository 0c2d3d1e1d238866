"""The arguments and options that several commands share, each declared once.

A command gets a whole group of options through one parameter, whose type is the group's dataclass.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar, get_args, get_origin

import typer

from halfway.profiles.registry import MODES

_Result = TypeVar("_Result")

PLACE_HELP = "An address, a name, or lat,lon."

Map = Annotated[
    str,
    typer.Argument(
        metavar="MAP",
        help="An OpenStreetMap extract, a .halfway file, GraphML, a layer of lines, or 'sample' (central Helsinki).",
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


def output(what: str, default: str = "") -> Any:
    """Return the repeatable option `-o`. `what` lists what can be saved, with the suffixes."""
    text = f"Save {what}. May be repeated." + (f" [default: {default}]" if default else "")
    return typer.Option("--output", "-o", metavar="FILE", help=text)


@dataclass(frozen=True)
class MapOptions:
    """The options of every command that loads a map. Each field is the keyword of that name in `load_engine`."""

    mode: Annotated[
        str | None, typer.Option("--mode", metavar="|".join(MODES), help="How to travel. [default: drive]")
    ] = None
    weight: Annotated[
        str | None, typer.Option("--weight", metavar="time|length|hops", help="What routes minimise. [default: time]")
    ] = None
    undirected: Annotated[
        bool, typer.Option("--undirected", help="The paper's model: every street open both ways, and no turn rules.")
    ] = False
    speeds: Annotated[
        Path | None, typer.Option("--speeds", metavar="FILE", help="Speeds in km/h by kind of road, to override ours.")
    ] = None
    max_snap_m: Annotated[
        float | None,
        typer.Option("--max-snap", metavar="METRES", help="How far from a road a place may be. [default: 500]"),
    ] = None
    clip: Annotated[
        str | None,
        typer.Option(
            "--clip",
            metavar="W,S,E,N|FILE",
            help="Read only this part of the map: a box in degrees, longitude first, or a file of polygons.",
        ),
    ] = None
    avoid: Annotated[
        list[str] | None,
        typer.Option(
            "--avoid",
            metavar="KINDS",
            help="Use only where there is no other way: any of toll, motorway, ferry, unpaved, tunnel, steps.",
        ),
    ] = None
    close: Annotated[
        list[str] | None,
        typer.Option(
            "--close",
            metavar="WHAT",
            help="Never use: OSM way ids, a street's name, or a file of areas or lines. May be repeated.",
        ),
    ] = None
    traffic: Annotated[
        Path | None,
        typer.Option(
            "--traffic",
            metavar="FILE",
            help="Speeds of single roads: osm_id,speed_kmh[,direction] or from_node,to_node,km/h. 0 closes.",
        ),
    ] = None
    vehicle: Annotated[
        list[str] | None,
        typer.Option(
            "--vehicle",
            metavar="KEY=N,...",
            help="Any of height_m, width_m, length_m, weight_t and max_speed_kmh, as in height_m=3.8,weight_t=12.",
        ),
    ] = None
    at: Annotated[
        str | None,
        typer.Option("--at", metavar="TIME", help='The local time for conditional tags, as in "2027-03-02 08:15".'),
    ] = None
    elevation: Annotated[
        list[Path] | None,
        typer.Option(
            "--elevation",
            metavar="FILE",
            help="Heights, for slopes and a route's climb: a GeoTIFF or an SRTM .hgt, also zipped. May be repeated.",
        ),
    ] = None

    def given(self) -> dict[str, Any]:
        """Return the fields that the user set, by name."""
        return {field.name: value for field in fields(self) if (value := getattr(self, field.name)) != field.default}

    def given_flags(self) -> list[str]:
        """Return the flags that the user gave, such as `--mode`."""
        given = self.given()
        # Inside Annotated, typer keeps an option's first flag as its `default`.
        return [get_args(field.type)[1].default for field in fields(self) if field.name in given]

    def files(self) -> list[Path]:
        """Return the files that the options name, which no output may replace."""
        values = (item for value in self.given().values() for item in (value if isinstance(value, list) else [value]))
        return [Path(value) for value in values if isinstance(value, str | Path)]


@dataclass(frozen=True)
class QueryOptions(MapOptions):
    """The options of every command that answers questions on a map: all but `prepare` and `info`."""

    nominatim: Annotated[
        str | None,
        typer.Option(
            "--nominatim",
            metavar="URL",
            help="Send addresses that the map lacks to this Nominatim server. The public one allows 1 request a second "
            "(4 a minute for recurring jobs), from one machine, and no personal data:\n\n\b\n"
            "https://operations.osmfoundation.org/policies/nominatim/",
        ),
    ] = None


class Without(NamedTuple):
    """Leaves a field out of a group, as in `Annotated[QueryOptions, Without("undirected")]`."""

    field: str


def with_groups_expanded(command: Callable[..., _Result]) -> Callable[..., _Result]:
    """Return the command as typer needs it: with one parameter for each field of each group of options.

    A field may be a group itself.
    """
    parameters: list[inspect.Parameter] = []
    groups: dict[str, tuple[Callable[..., Any], list[str]]] = {}
    for name, parameter in inspect.signature(command).parameters.items():
        annotation = parameter.annotation
        group, *marks = get_args(annotation) if get_origin(annotation) is Annotated else [annotation]
        if isinstance(group, type) and is_dataclass(group):
            build = with_groups_expanded(group)
            members = [
                field for field in inspect.signature(build).parameters.values() if Without(field.name) not in marks
            ]
            groups[name] = build, [member.name for member in members]
        else:
            members = [parameter]
        parameters += [member.replace(kind=member.KEYWORD_ONLY) for member in members]

    @wraps(command, updated=())
    def expanded(**values: Any) -> _Result:
        for name, (build, members) in groups.items():
            values[name] = build(**{member: values.pop(member) for member in members})
        return command(**values)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return expanded
