"""`halfway route`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from halfway.cli import console, options
from halfway.cli.opening import checked_outputs, open_engine
from halfway.errors import InputError, NoAnswerError, WrongGraphError, one_of
from halfway.support import progress

if TYPE_CHECKING:
    from halfway.model.place import Place
    from halfway.network.engine import Engine
    from halfway.network.results.route import Route

_AFTER_A_STOP = (
    "  For an exact route: leave out --solver.\n"
    "  To see the failure: run `halfway validate` on the same map and places, with {flags}-o why.html"
)
_PRECISION_NOTES = {
    "interpolated": "house number estimated from its neighbours",
    "street": "the street, not a house",
    "place": "a named place",
}


def route(
    source: options.Map,
    origin: Annotated[str, typer.Argument(metavar="FROM", help=options.PLACE_HELP)],
    destination: Annotated[str, typer.Argument(metavar="TO", help=options.PLACE_HELP)],
    via: Annotated[list[str] | None, typer.Option(metavar="PLACE", help="A stop on the way. May be repeated.")] = None,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="auto, dijkstra, hierarchy or levels, which are exact; or paper.")
    ] = "auto",
    outputs: Annotated[
        list[Path] | None,
        options.output("a map (.html), the line (.geojson, .gpx, .gpkg) or the steps (.csv, .xlsx, .parquet)"),
    ] = None,
    as_json: options.Json = False,
    *,
    units: Annotated[
        str, typer.Option(metavar="metric|imperial", help="The units of distances on the screen and on the map.")
    ] = "metric",
    alternatives: Annotated[
        int | None, typer.Option(metavar="N", help="Give up to N different routes, the best among them.")
    ] = None,
    shared: options.QueryOptions,
    tiles: options.Tiles = None,
    quiet: options.Quiet = False,
) -> None:
    """Find the best route between two places.

    For example: halfway route sample "Bulevardi 7" "Unioninkatu 36" -o route.html
    """
    from halfway.network.results.route import Route, find_itinerary, route_as_json
    from halfway.network.results.route_files import ROUTE_SUFFIXES
    from halfway.search.graph import SOLVERS
    from halfway.support.geo import IN_WORDS_BY_UNITS

    chosen = one_of("solver", solver, SOLVERS)
    one_of("units", units, IN_WORDS_BY_UNITS)
    targets = checked_outputs(outputs, ROUTE_SUFFIXES, source, *shared.files(), tiles=tiles)
    if alternatives is not None:
        if via or chosen != "auto":
            raise InputError("--alternatives finds routes between two places by itself. Leave out --via and --solver.")
        with console.watching(quiet):
            ends = origin.strip(), destination.strip()
            _give_alternatives(open_engine(source, shared), ends, alternatives, as_json, targets, tiles, units)
        return
    with console.watching(quiet):
        engine = open_engine(source, shared)
        try:
            itinerary = find_itinerary(engine, [place.strip() for place in (origin, *(via or ()), destination)], chosen)
        except WrongGraphError as stop:
            advice = _AFTER_A_STOP.format(flags="--directed " * engine.router.graph.directed)
            raise NoAnswerError(f"{stop}\n{advice}") from stop
        found = Route(itinerary)
        if as_json:
            console.say_json(route_as_json(found))
        else:
            _print_route(found, units)
        if chosen == "paper":
            console.complain(
                "The paper's algorithm found this route, and it is not guaranteed to be the best. "
                "`halfway validate` checks it; without --solver, the answer is exact."
            )
        for target in targets:
            with progress.task(f"Writing {target.name}"):
                if target.suffix.lower() == ".html":
                    from halfway.maps.document import save_page

                    save_page(itinerary.to_map(None, tiles, units), target)
                else:
                    found.save(target)
            console.wrote(target)


def _give_alternatives(
    engine: "Engine",
    ends: tuple[str, str],
    count: int,
    as_json: bool,
    targets: list[Path],
    tiles: str | None,
    units: str,
) -> None:
    from halfway.network.results.alternatives import alternatives, save_alternatives
    from halfway.network.results.route import Route, route_as_json

    itineraries = alternatives(engine, *ends, count)
    routes = list(map(Route, itineraries))
    if as_json:
        console.say_json(route_as_json(routes[0]) | {"alternatives": list(map(route_as_json, routes[1:]))})
    else:
        for rank, found in enumerate(routes, 1):
            console.say("\n" * (rank > 1) + f"Route {rank} of {len(routes)}")
            _print_route(found, units)
    if len(routes) == 1 < count:
        progress.note("No other route is different enough from the best and nearly as quick.")
    for target in targets:
        with progress.task(f"Writing {target.name}"):
            save_alternatives(itineraries, target, tiles, units)
        console.wrote(target)


def _print_route(found: "Route", units: str) -> None:
    from halfway.routing.height_profile import climb_in_words
    from halfway.support.geo import IN_WORDS_BY_UNITS, in_words_s

    in_words_m = IN_WORDS_BY_UNITS[units]
    stops = [("From", found.origin), *(("Via", place) for place in found.via), ("To", found.destination)]
    for role, place in stops:
        console.say(f"{role:<9}{_described(place, in_words_m)}")
    console.say(f"Distance {in_words_m(found.distance_m)}\nTime     {in_words_s(found.duration_s)}")
    if found.ascent_m is not None and found.descent_m is not None:
        console.say(f"Climb    {climb_in_words(found.ascent_m, found.descent_m, units)}")
    console.say("".join(f"Note     {note}\n" for note in found.notes))
    for number, step in enumerate(found.steps, 1):
        console.say(
            f"{number:>3}. {step.instruction}" + (f" ({in_words_m(step.distance_m)})" if step.distance_m else "")
        )


def _described(place: "Place", in_words_m: Callable[[float], str]) -> str:
    from halfway.model.place import ROUGH_M

    rough = f"to within {in_words_m(place.uncertainty_m)}" if place.uncertainty_m > ROUGH_M else None
    notes = [_PRECISION_NOTES.get(place.precision), rough, f"{in_words_m(place.snap_m or 0)} from the road"]
    return f"{place.label} ({'; '.join(filter(None, notes))})"
