"""What a network holds, and what its loader left out."""

from typing import TYPE_CHECKING, Any

import numpy as np

from halfway import geo
from halfway.arrays import Bools
from halfway.routing.grades import DETACHED, pieces_of
from halfway.routing.shapes import Shapes
from halfway.streets import Kind, Streets, Trait

if TYPE_CHECKING:
    from halfway.network.facade import Network


def bounds(shapes: Shapes) -> tuple[float, float, float, float]:
    """Return west, south, east and north. Across longitude 180, west is greater than east."""
    west, east = float(shapes.lon.min()), float(shapes.lon.max())
    return west, float(shapes.lat.min()), east if east <= 180 else geo.wrap(east), float(shapes.lat.max())


def summary(net: "Network") -> dict[str, Any]:
    extract, options, router = net._extract, net._loaded.options, net._router
    streets, gazetteer = extract.streets, extract.gazetteer
    is_detached = router.roads.tree.grade == DETACHED
    km_by_kind = np.bincount(streets.kind, streets.length_m, len(Kind)) / 1000
    return {
        "source": net._loaded.source_name,
        "format": extract.source_format,
        "mode": extract.mode,
        "weight": options.weight,
        "undirected": options.undirected,
        "speeds": options.speeds,
        "bounds": [round(degrees, 7) for degrees in bounds(router.roads.shapes)],
        "junctions": streets.junction_count,
        "edges": streets.edge_count,
        "length_km": round(float(km_by_kind.sum()), 3),
        "length_km_by_kind": {
            kind.name.lower(): round(float(km_by_kind[kind]), 3) for kind in Kind if km_by_kind[kind]
        },
        "one_way_edges": int(np.isinf(streets.duration_s).any(axis=1).sum()),
        "restricted_edges": int(streets.has(Trait.RESTRICTED).sum()),
        "detached_edges": int(is_detached.sum()),
        "turn_restrictions": len(streets.bans),
        "addresses": len(gazetteer.houses.number),
        "named_places": len(gazetteer.sites.name),
        "graph_nodes": router.graph.node_count,
        "indexed": router.searcher.index is not None,
        "left_out": extract.left_out,
        "notes": [*extract.notes, *_islands(streets, is_detached)],
    }


def _islands(streets: Streets, is_detached: Bools) -> list[str]:
    """Warn of the parts that trips can start in, but cannot leave."""
    length_m = np.bincount(pieces_of(streets)[~is_detached], streets.length_m[~is_detached])
    others_m = np.sort(length_m[length_m > 0])[:-1]
    if len(others_m) == 0:
        return []
    parts = "one part" if len(others_m) == 1 else f"{len(others_m):,} parts"
    return [
        f"No route leads between the main network and {geo.in_words_m(others_m.sum())} of road in {parts}: "
        "islands, or roads cut off by the edge of the map."
    ]
