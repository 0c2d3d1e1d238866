"""What a network holds, and what its loader left out."""

from typing import Any

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.network.engine import Engine
from halfway.network.scenarios.report import scenario_notes
from halfway.routing.height_profile import known_length_m
from halfway.routing.snapping.grades import DETACHED, weak_components
from halfway.support import geo
from halfway.support.arrays import Bools


def summary(engine: Engine) -> dict[str, Any]:
    extract, options, router = engine.extract, engine.options, engine.router
    streets, gazetteer = extract.streets, extract.gazetteer
    is_usable = engine.costs.is_usable
    is_detached = router.roads.snap_index.grade == DETACHED
    km_by_kind = np.bincount(streets.road_class, streets.length_m * is_usable, len(RoadClass)) / 1000
    return {
        "source": engine.source_name,
        "format": extract.source_format,
        "mode": extract.mode,
        "weight": options.weight,
        "undirected": options.undirected,
        "speeds": options.speeds,
        "bounds": [round(degrees, 7) for degrees in streets.bounds()],
        "junctions": streets.junction_count - _closed_off_junctions(streets, is_usable),
        "edges": int(is_usable.sum()),
        "length_km": round(float(km_by_kind.sum()), 3),
        "length_km_by_kind": {
            kind.name.lower(): round(float(km_by_kind[kind]), 3) for kind in RoadClass if km_by_kind[kind]
        },
        "one_way_edges": int(np.isinf(engine.costs.duration_s[is_usable]).any(axis=1).sum()),
        "restricted_edges": int(engine.costs.is_restricted.sum()),
        "detached_edges": int(is_detached.sum()),
        "turn_restrictions": len(engine.costs.restrictions),
        "addresses": len(gazetteer.houses.number),
        "named_places": len(gazetteer.sites.name),
        "graph_nodes": router.graph.node_count,
        "indexed": engine.has_hierarchy,
        "left_out": extract.left_out,
        "notes": [*extract.notes, *_islands(streets, is_usable, is_detached), *scenario_notes(engine)],
        "scenario": extract.scenario.in_words(streets),
        "closed_km": round(float(streets.length_m[extract.scenario.closed_edges(streets)].sum()) / 1000, 3),
        "vehicle": dict(engine.profile.vehicle),
        "heights": _heights(streets),
    }


def _heights(streets: Streets) -> dict[str, float] | None:
    if not streets.heights:
        return None
    known_m, height_m = known_length_m(streets), streets.heights.height_m
    return {
        "covered_km": round(known_m / 1000, 3),
        "covered_share": round(known_m / (float(streets.length_m.sum()) or 1), 4),
        "lowest_m": round(float(np.nanmin(height_m)), 1),
        "highest_m": round(float(np.nanmax(height_m)), 1),
    }


def _closed_off_junctions(streets: Streets, is_usable: Bools) -> int:
    """Return how many junctions have edges, but no usable one."""
    return 0 if is_usable.all() else len(np.setdiff1d(streets.ends[~is_usable], streets.ends[is_usable]))


def _islands(streets: Streets, is_usable: Bools, is_detached: Bools) -> list[str]:
    """Warn of the parts that trips can start in, but cannot leave."""
    counts = is_usable & ~is_detached
    length_m = np.bincount(weak_components(streets, is_usable)[counts], streets.length_m[counts])
    others_m = np.sort(length_m[length_m > 0])[:-1]
    if len(others_m) == 0:
        return []
    parts = "one part" if len(others_m) == 1 else f"{len(others_m):,} parts"
    return [
        f"No route leads between the main network and {geo.in_words_m(others_m.sum())} of road in {parts}: "
        "islands, or roads cut off by the edge of the map."
    ]
