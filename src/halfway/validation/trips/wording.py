"""The paper's failures in terms of streets, junctions, minutes and metres."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from halfway.errors import WrongGraphError
from halfway.model.extract import Weight
from halfway.model.place import Place
from halfway.model.streets import Streets
from halfway.routing.graph.units import DECIMALS
from halfway.routing.graph_with_snaps import GraphWithSnaps
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.search.path import Path
from halfway.support.geo import in_words_lat_lon, wrap
from halfway.validation.wording import HEADLINES, Wording, as_text

_COMPARATIVES = {"time": ("quicker", "quickest"), "length": ("shorter", "shortest"), "hops": ("shorter", "shortest")}
_LISTED_STREETS = 6
_UNNAMED = "an unnamed road"


@dataclass(frozen=True, eq=False, kw_only=True)
class StreetWording(Wording):
    """The words for one trip's graph: junctions by their streets' names, and costs in minutes or metres."""

    streets: Streets
    with_snaps: GraphWithSnaps
    places: Sequence[Place]  # The origin and the destination.
    weight: Weight
    decimals: int

    def end(self, end: str) -> str:
        return "the start" if end == "source" else "the destination"

    def node(self, node: int) -> str:
        ends = self.with_snaps.source, self.with_snaps.target
        if node in ends:
            return self.places[ends.index(node)].label
        routing_graph = self.with_snaps.roads.graph
        junction = self.with_snaps.node_junction[node]
        edge_keys = np.flatnonzero(self.streets.ends.ravel() == junction)
        names = list(dict.fromkeys(filter(None, self._names(edge_keys))))
        said = (
            f"the junction of {_listed(names)}"
            if len(names) > 1
            else f"a junction on {names[0] if names else _UNNAMED}"
        )
        lon, lat = self.with_snaps.line([node])[0].tolist()
        notes = [in_words_lat_lon(round(lat, 5), round(wrap(lon), 5))]
        if routing_graph.is_edge_based:  # Each way into a junction is its own node.
            way_in = routing_graph.node_edge_key[node : node + 1]
            notes += [f"arriving along {name}" for name in self._names(way_in) if name and len(names) > 1]
        return f"{said} ({', '.join(notes)})"

    def cost(self, cost: float) -> str:
        if self.weight != "time":
            return f"{cost:,.{self.decimals}f} m" if self.weight == "length" else ""
        minutes, seconds = divmod(round(cost, self.decimals), 60)
        return f"{minutes:,.0f} min " * (minutes > 0) + f"{seconds:.{self.decimals}f} s"

    def course(self, path: Path) -> str:
        names = [name for name, _ in groupby(filter(None, self._names(self.with_snaps.leg(path.nodes).edge_key)))]
        if len(names) > _LISTED_STREETS:
            names[_LISTED_STREETS // 2 : -_LISTED_STREETS // 2] = ["..."]
        return f"along {', '.join(names)}" if names else ""

    def _names(self, edge_keys: Iterable[int]) -> list[str]:
        streets = self.streets
        return [streets.texts[streets.name[edge_key >> 1] or streets.ref[edge_key >> 1]] for edge_key in edge_keys]


def street_wording(
    streets: Streets, with_snaps: GraphWithSnaps, places: Sequence[Place], compared: Iterable[tuple[Path, Path]]
) -> StreetWording:
    """Return a wording with just enough decimals to tell the costs of each pair of `compared` apart."""
    weight = with_snaps.roads.weight
    costs = [(one.cost, other.cost) for one, other in compared if one.cost != other.cost]
    decimals = next(
        (count for count in range(DECIMALS[weight]) if all(round(a, count) != round(b, count) for a, b in costs)),
        DECIMALS[weight],
    )
    cheaper, cheapest = _COMPARATIVES[weight]
    return StreetWording(
        node_noun="junction",
        edge_noun="hop",
        edge_gloss=" (the road from one junction to the next)",
        cheaper=cheaper,
        cheapest=cheapest,
        streets=streets,
        with_snaps=with_snaps,
        places=places,
        weight=weight,
        decimals=decimals,
    )


def in_streets(
    stop: WrongGraphError, router: Router, snaps: tuple[Snaps, Snaps], places: Sequence[Place]
) -> WrongGraphError:
    """Return the same error, with a message that a traveller can follow."""
    with_snaps = router.graph_with_snaps(*snaps, for_paper=True)
    wording = street_wording(router.streets, with_snaps, places, [(stop.finished, stop.cheaper)])
    place = places[0 if stop.finished.nodes[0] == with_snaps.source else 1]
    account = [
        f"The search from {place.label} had finished with {wording.node(stop.node)}, and then found a "
        f"{wording.cheaper} way of more hops{wording.edge_gloss}:",
        f"First: {wording.path(stop.finished)}",
        f"Then:  {wording.path(stop.cheaper)}",
    ]
    reason = "The algorithm assumes that there is no such way, and never goes back to a finished junction."
    remedy = "The default solver is exact on every map, and `validate` explains this failure."
    message = as_text([[f"{HEADLINES['wrong_graph']}."], account, [f"{reason} {remedy}"]])
    return WrongGraphError(message, stop.node, stop.finished, stop.cheaper)


def _listed(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}"
