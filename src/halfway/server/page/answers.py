"""What the page asks of the library: its settings, suggestions, routes and isochrones.

A question that is sound but has no answer, such as an unknown address, gets status 200 with `problems`, since the other
place may still be shown.
"""

from collections.abc import Sequence
from typing import Any

from halfway.errors import (
    AddressNotFoundError,
    AmbiguousAddressError,
    InputError,
    NoRouteError,
    OffMapError,
    ServiceError,
    one_of,
)
from halfway.geocoding.geocoder import MOST_CHARACTERS
from halfway.maps.base import street_name
from halfway.maps.closures import with_scenario
from halfway.maps.page_code import credit_of, scene_json
from halfway.maps.pages.alternatives import alternatives_scene
from halfway.maps.pages.isochrones import isochrone_bands
from halfway.maps.scene import Scene, roughness
from halfway.model.place import Place
from halfway.model.scenario import AVOIDABLE
from halfway.network.engine import Engine
from halfway.network.results.alternatives import alternatives_between
from halfway.network.scenarios.facts import SourceFacts
from halfway.server.isochrones import areas_within, read_inbound, read_minutes
from halfway.server.maps import ServedMap
from halfway.server.messages import Query, Reply, RequestError
from halfway.server.page.tile_index import MOST_ZOOM
from halfway.server.page.tiles import tile_source
from halfway.support.geo import IN_WORDS_BY_UNITS, in_words_m, wrap

MOST_SUGGESTIONS = 7
_ROUTE_COUNTS = "1", "2", "3"
# Alternatives need a hierarchy, which a scenario lacks at first. Up to this size it is built in a few seconds.
_MOST_EDGES_TO_CONTRACT = 150_000


def settings(served: ServedMap, query: Query) -> Reply:
    """Answer with the map's name and extent, and with what the page can offer in each mode."""
    query.allow()
    engines = [served.engine(mode) for mode in served.modes]
    modes = [
        {
            "name": mode,
            "phrase": engine.profile.phrase,
            "avoidable": _avoidable(engine),
            "corners": tile_source(engine).corners.tolist(),
            "frame": tile_source(engine).frame.tolist(),
            "scenario": with_scenario(Scene(headline=""), engine.extract),
        }
        for mode, engine in zip(served.modes, engines, strict=True)
    ]
    about = {"name": served.name, "credit": credit_of(engines[0].extract), "most_zoom": MOST_ZOOM}
    return _reply(engines[0], about | {"modes": modes})


def suggestions(served: ServedMap, query: Query) -> Reply:
    """Answer with the places that a partly typed text may become, from the map's own addresses."""
    query.allow("q")
    text, engine = query.options.get("q", ""), served.engine(query.path["profile"])
    if len(text) > MOST_CHARACTERS:
        raise RequestError("TooBig", f"The text is too long for an address: the limit is {MOST_CHARACTERS} characters.")
    return _reply(engine, [_choice(engine, place) for place in engine.geocoder().suggest(text, MOST_SUGGESTIONS)])


def route(served: ServedMap, query: Query) -> Reply:
    """Answer with the places that are given, and if both are, with the scene of the routes between them."""
    query.allow("from", "to", "avoid", "units", "count")
    units = one_of("units", query.options.get("units", "metric"), IN_WORDS_BY_UNITS)
    count = int(one_of("count of routes", query.options.get("count", _ROUTE_COUNTS[-1]), _ROUTE_COUNTS))
    answer = _Answer(served, query)
    engine, places = answer.engine, [place for field in ("from", "to") if (place := answer.place(field))]
    if len(places) < 2:
        return answer.reply()
    notes = []
    if not engine.has_hierarchy and engine.extract.streets.edge_count > _MOST_EDGES_TO_CONTRACT:
        count, notes = 1, ["On a map of this size, there are no alternatives while roads are avoided."]
    try:
        itineraries = alternatives_between(engine, places, engine.snap(*places), count)
    except NoRouteError:
        remedy = "Move a marker" + ", or try another mode" * (len(served.modes) > 1)
        answer.problem("", f"No route {engine.profile.phrase}: no road on this map links the two places. {remedy}.")
        return answer.reply()
    drawings = [itinerary.drawing(units) for itinerary in itineraries]
    return answer.reply(scene=alternatives_scene(engine.extract, drawings, units), notes=notes)


def reach(served: ServedMap, query: Query) -> Reply:
    """Answer with one place and the bands of its isochrones."""
    query.allow("from", "avoid", "minutes", "inbound")
    minutes, inbound, answer = read_minutes(query), read_inbound(query), _Answer(served, query)
    if (place := answer.place("from")) is None:
        return answer.reply()
    areas = areas_within(answer.engine, answer.engine.snap(place), minutes, inbound)
    return answer.reply(bands=isochrone_bands(minutes, areas))


class _Answer:
    """Collects the places that were found for the page's fields, and the problems with them."""

    def __init__(self, served: ServedMap, query: Query) -> None:
        self.engine = served.engine(query.path["profile"], query.options.get("avoid", ""))
        self._options = query.options
        self._places: dict[str, Any] = {}
        self._problems: list[dict[str, Any]] = []

    def place(self, field: str) -> Place | None:
        """Return the place in a field, or None if it is empty, not found or off the map."""
        if not (text := self._options.get(field, "").strip()):
            return None
        try:
            return self._on_the_map(field, self.engine.locate(text))
        except AmbiguousAddressError as error:
            choices = [_choice(self.engine, place) for place in error.candidates]
            self.problem(field, f"“{text}” fits several places. Pick one:", choices)
        except AddressNotFoundError as error:
            message = f"“{text}” is not on this map. Did you mean:" if error.suggestions else str(error)
            self.problem(field, message, [{"label": label} for label in error.suggestions])
        except (InputError, ServiceError) as error:
            self.problem(field, str(error))
        return None

    def problem(self, field: str, message: str, choices: Sequence[object] = ()) -> None:
        self._problems.append({"field": field, "message": message, "choices": choices})

    def reply(self, **parts: object) -> Reply:
        return _reply(self.engine, {"places": self._places, "problems": self._problems} | parts)

    def _on_the_map(self, field: str, place: Place) -> Place | None:
        engine, streets = self.engine, self.engine.extract.streets
        at = _choice(engine, place)["at"]
        label = "" if place.precision == "coordinates" else place.label
        try:
            edge = int(engine.snap(place).edge[0, 0])
        except OffMapError as error:
            # The library's advice for a near miss names an option that the page's user cannot change.
            if "--max-snap" in (message := str(error)):
                limit = in_words_m(engine.router.max_snap_m)
                message = f"There is no road within {limit} of this point. Move its marker nearer to one."
            self.problem(field, message)
            if abs(place.lat) < 85 and abs(place.lon) <= 360:
                self._places[field] = {"at": at, "label": label, "is_off_map": True}
            return None
        street = "" if label else street_name(streets, edge)
        hint = street and f"Near {street}"
        self._places[field] = {"at": at, "label": label, "hint": hint, "note": roughness(place.uncertainty_m)}
        return place


def _choice(engine: Engine, place: Place) -> dict[str, Any]:
    return {"label": place.label, "at": [place.lat, wrap(place.lon, engine.extract.streets.centre_lon)]}


def _avoidable(engine: Engine) -> dict[str, str]:
    """Return the kinds of road that the mode may use and the source knows of, each with its words."""
    unused = {"steps"} if engine.profile.is_motorised else {"toll", "motorway"}
    facts, kinds = SourceFacts(engine.source_name, engine.extract), {}
    for kind, words in AVOIDABLE.items():
        try:
            facts.check_avoid([kind])
        except InputError:
            continue
        if kind not in unused and kind not in engine.extract.scenario.avoid:
            kinds[kind] = words
    return kinds


def _reply(engine: Engine, value: object) -> Reply:
    return Reply(scene_json(value, engine.extract.streets.centre_lon).encode())
