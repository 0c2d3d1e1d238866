"""Derive the engine of a scenario from that of its base."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from halfway.errors import InputError
from halfway.model.extract import Options
from halfway.model.scenario import AVOIDABLE, Scenario
from halfway.network.engine import Engine
from halfway.network.scenarios.arguments import read_avoid, read_time, read_vehicle
from halfway.network.scenarios.facts import SourceFacts
from halfway.profiles.rules.circumstances import directions_ever_open, rules_by_tag_set
from halfway.routing.graph.routing_graph import CLOSED
from halfway.support.arrays import Bools


class Changes(NamedTuple):
    """The arguments of `Network.scenario`, as the user gave them."""

    avoid: Any = None
    close: Any = None
    traffic: Any = None
    vehicle: Any = None
    at: Any = None
    speeds: Any = None


def with_changes(base: Engine, changes: Changes) -> Engine:
    """Return a new engine with these changes on top of the base's own."""
    return base.under(*read_changes(base, changes))


def plain_map_of(engine: Engine) -> Engine:
    """Return what an engine is compared with: its base; or else its map without its scenario, or without its speeds."""
    if engine.base is not None:
        return engine.base
    if engine.extract.scenario:
        return engine.under(Scenario(), engine.options)
    if engine.options.speeds and engine.extract.streets.has_tags:
        return engine.under(Scenario(), replace(engine.options, speeds={}))
    raise InputError(
        "--compare needs a change to compare with the plain map. "
        "Add --close, --avoid, --traffic, --vehicle, --at or --speeds."
    )


def read_changes(base: Engine, changes: Changes) -> tuple[Scenario, Options]:
    """Return the base's scenario and options with the changes. Closures and `avoid` add up; else the later wins."""
    extract, options = base.extract, base.options
    scenario, facts = extract.scenario, SourceFacts(base.source_name, extract)
    if changes.avoid is not None:
        facts.check_avoid(kinds := read_avoid(changes.avoid))
        scenario = replace(scenario, avoid=[kind for kind in AVOIDABLE if kind in {*scenario.avoid, *kinds}])
    if changes.vehicle is not None:
        facts.check_vehicle(vehicle := read_vehicle(changes.vehicle, base.profile))
        scenario = replace(scenario, vehicle=scenario.vehicle | vehicle)
    if changes.at is not None:
        scenario = replace(scenario, at=read_time(changes.at, extract.streets))
        facts.check_hours()
    if changes.speeds is not None:
        from halfway.profiles.speeds import read_speeds

        if speeds := read_speeds(changes.speeds):
            facts.check_speeds()
        options = replace(options, speeds=dict(sorted((options.speeds | speeds).items())))
    if changes.close is not None:
        scenario = _with_closure(scenario, changes.close, base, facts)
    if changes.traffic is not None:
        scenario = _with_traffic(scenario, changes.traffic, base, facts)
    return scenario, options


def _with_closure(scenario: Scenario, close: object, base: Engine, facts: SourceFacts) -> Scenario:
    from halfway.network.scenarios.closures import read_closure

    is_closed, notes = read_closure(close, base.extract.streets, facts, base.extract.mode)
    is_closed[scenario.closed_edge] = True
    return replace(scenario, closed_edge=np.flatnonzero(is_closed).astype(np.int32), notes=scenario.notes + notes)


def _with_traffic(scenario: Scenario, traffic: object, base: Engine, facts: SourceFacts) -> Scenario:
    from halfway.network.scenarios.traffic import read_traffic

    new = read_traffic(traffic, base.extract.streets, facts, _is_ever_open(base), base.extract.mode)
    latest_first = np.concatenate([scenario.traffic_segment_key, new.segment_key])[::-1]
    segment_key, rows = np.unique(latest_first, return_index=True)
    speed_kmh = np.concatenate([scenario.traffic_speed_kmh, new.speed_kmh])[::-1][rows]
    return replace(
        scenario, traffic_segment_key=segment_key, traffic_speed_kmh=speed_kmh, notes=scenario.notes + new.notes
    )


def _is_ever_open(engine: Engine) -> Bools:
    """Return for each edge key whether the mode can ever travel in that direction."""
    streets, scenario = engine.extract.streets, engine.extract.scenario
    is_open = (engine.router.roads.graph.costs.duration_ms != CLOSED).reshape(-1, 2)
    is_open[scenario.closed_edges(streets)] = True
    if streets.has_turn_rules and streets.has_tags:
        shut = np.flatnonzero(~(is_open[:, 0] & is_open[:, 1]))
        rules, rule_of = rules_by_tag_set(
            streets.tag_sets, streets.tag_set[shut], lambda tags: directions_ever_open(tags, engine.profile)
        )
        is_open[shut] |= np.array(rules, np.bool_).reshape(-1, 2)[rule_of]
    by_edge_key: Bools = is_open.ravel()
    return by_edge_key
