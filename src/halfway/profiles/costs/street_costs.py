"""Apply a profile to streets. Each rule runs once for each distinct set of tags."""

from typing import NamedTuple

import numpy as np

from halfway.model.road_classes import Tags
from halfway.model.scenario import Scenario
from halfway.model.streets import Streets, TurnRestrictions
from halfway.model.tag_sets import NO_TAGS
from halfway.profiles.costs.avoidance import is_of_kinds
from halfway.profiles.costs.built_up import is_built_up
from halfway.profiles.costs.node_effects import node_effects
from halfway.profiles.costs.slopes import slope_costs
from halfway.profiles.costs.traffic import apply_traffic, limit_speed
from halfway.profiles.costs.untagged import inferred_limits_kmh
from halfway.profiles.profile import Profile, TurnCosts
from halfway.profiles.rules.circumstances import current_way_rule, rules_by_tag_set, way_rules
from halfway.profiles.rules.conditions import resolved
from halfway.profiles.rules.ferries import add_departure_waits, keep_timetables
from halfway.profiles.rules.quantities import BELIEVABLE_KMH
from halfway.profiles.rules.restrictions import RestrictionRule, restriction_rule
from halfway.profiles.rules.ways import WayRule
from halfway.support.arrays import Bools, Float32s, Floats, Int64s, row_of_each, take_rows
from halfway.support.geo import KMH_PER_MS


class StreetCosts(NamedTuple):
    """What one profile may do on each edge, and how long it takes."""

    duration_s: Floats  # (edges, 2) By edge key, with the waits on it or at its end; inf if closed.
    is_restricted: Bools  # (edges,) A trip may start or end on it, but it is no short cut.
    is_pushed: Bools  # (edges, 2)
    restrictions: TurnRestrictions  # Those that bind the profile.
    turn_costs: TurnCosts | None  # None if every turn is allowed and costs nothing.
    # (edges, 2) What the quickest route adds to a directed edge's time when it chooses, and leaves out of its duration.
    # It has no rows if no edge has any. Indexes grow with the share of edges that do.
    penalty_s: Floats
    is_usable: Bools  # (edges,) Open in some direction. Any other edge counts for nothing, as if the map lacked it.
    is_avoided: Bools  # (edges,)
    continues: Bools  # (edges,) It is one stretch with the edge before it: see stretches.py.
    blocked_edge_key: Int64s  # Those that start at a barrier which is closed at this hour or to this vehicle.
    time_share: Float32s  # How time is spread along edges with slopes: see SlopeCosts.
    wait_s: Floats  # (edges, 2) The waits at signals, signs and barriers that are part of `duration_s`.


def street_costs(streets: Streets, profile: Profile, scenario: Scenario | None = None) -> StreetCosts:
    """Return the costs of the streets under a profile, with a scenario's closures, traffic and roads to avoid."""
    scenario, given = scenario or Scenario(), streets.given
    rules, rule_of = way_rules(streets, profile)
    speed_kmh = np.array([rule.speed_kmh for rule in rules], np.float64).take(rule_of, axis=0)
    speed_kmh[scenario.closed_edge] = 0
    has_speed = (speed_kmh[:, 0] > 0) | (speed_kmh[:, 1] > 0)
    built_up_kmh = np.array([rule.built_up_kmh for rule in rules], np.float64)
    if any(max(rule.speed_kmh) > rule.built_up_kmh for rule in rules):
        top = np.where(is_built_up(streets, has_speed), built_up_kmh[rule_of], np.inf)
        np.minimum(speed_kmh, top[:, None], out=speed_kmh)
    if any(rule.limit_kmh for rule in rules):
        limit_kmh = np.array([rule.limit_kmh for rule in rules], np.float64)[rule_of]
        _infer_limits(streets, profile, has_speed, speed_kmh, limit_kmh)
    keep_timetables(streets, speed_kmh, np.array([rule.crossing_s for rule in rules])[rule_of])
    speed_ms = speed_kmh / KMH_PER_MS
    duration_s = np.divide(streets.length_m[:, None], speed_ms, out=np.full_like(speed_ms, np.inf), where=speed_ms > 0)
    departure_wait_s = np.zeros_like(duration_s)
    add_departure_waits(streets, departure_wait_s, np.array([rule.departure_wait_s for rule in rules])[rule_of])
    is_restricted = np.array([rule.is_restricted for rule in rules])[rule_of]
    is_pushed = np.array([rule.is_pushed for rule in rules]).take(rule_of, axis=0)
    if len(given.duration_s):
        duration_s = _with_given_durations(streets, profile, duration_s + departure_wait_s)
        is_restricted, is_pushed = is_restricted | given.is_restricted, is_pushed | given.is_pushed
        departure_wait_s[:] = 0
    duration_s, climb_penalty_s, time_share = slope_costs(streets, profile.slopes, duration_s, is_pushed)
    if top_kmh := profile.vehicle.get("max_speed_kmh"):
        limit_speed(streets, duration_s, top_kmh)
    if len(scenario.traffic_segment_key):
        apply_traffic(streets, scenario, duration_s, top_kmh or np.inf)
    duration_s += departure_wait_s
    duration_s[scenario.closed_edge] = np.inf
    is_open = np.isfinite(duration_s)
    is_usable = is_open[:, 0] | is_open[:, 1]
    nodes = node_effects(streets, profile, is_open, is_restricted)
    penalty_s_per_m = np.array([rule.penalty_s_per_m for rule in rules])[rule_of]
    penalty_s = _penalties_s(streets, penalty_s_per_m, is_usable, nodes.continues)
    if len(climb_penalty_s):
        penalty_s = penalty_s + climb_penalty_s if len(penalty_s) else climb_penalty_s
    return StreetCosts(
        duration_s + nodes.wait_s,
        nodes.is_restricted & is_usable,
        is_pushed,
        _binding_restrictions(streets, profile, is_open, nodes.blocked_edge_key),
        profile.turn_costs if streets.has_turn_rules else None,
        penalty_s,
        is_usable,
        is_of_kinds(streets, profile, scenario.avoid) & is_usable,
        nodes.continues,
        nodes.blocked_edge_key,
        time_share,
        nodes.wait_s,
    )


def _penalties_s(streets: Streets, s_per_m: Floats, is_usable: Bools, continues: Bools) -> Floats:
    """Return the penalties. A dead end is no short cut, and a source without turn rules is routed as it is."""
    if not (streets.has_turn_rules and s_per_m.any()):
        return np.zeros((0, 2))
    leads_on = (
        np.bincount(streets.ends.compress(is_usable, axis=0).ravel(), minlength=streets.junction_count)[streets.ends]
        > 1
    )
    is_through = np.logical_and.reduceat(leads_on[:, 0] & leads_on[:, 1], np.flatnonzero(~continues))
    return np.repeat(s_per_m * streets.length_m * is_through[np.cumsum(~continues) - 1], 2).reshape(-1, 2)


def _way_rule(tags: Tags, profile: Profile, streets: Streets) -> WayRule:
    return current_way_rule(tags, profile, is_preselected=streets.given.is_preselected)


def _infer_limits(streets: Streets, profile: Profile, is_usable: Bools, speed_kmh: Floats, limit_kmh: Floats) -> None:
    """Set the speeds of the stretches that take their limit from the street on both sides."""
    edges, limits_kmh = inferred_limits_kmh(streets, limit_kmh, is_usable)
    keys = list(zip(streets.tag_set[edges].tolist(), np.minimum(limits_kmh, BELIEVABLE_KMH[1]).tolist(), strict=True))
    speeds_kmh = {
        (number, kmh): _way_rule(streets.tag_sets[number] | {"maxspeed": str(kmh)}, profile, streets).speed_kmh
        for number, kmh in set(keys)
    }
    speed_kmh[edges] = np.reshape([speeds_kmh[key] for key in keys], (-1, 2))


def _with_given_durations(streets: Streets, profile: Profile, duration_s: Floats) -> Floats:
    """Return the source's own times wherever it has them, unless tags close the road or the user has set its speed."""
    given_s = streets.given.duration_s
    overridden = np.array([tags.get("highway") in profile.user_speeds_kmh for tags in streets.tag_sets])
    is_closed = np.isinf(duration_s) & (streets.tag_set != NO_TAGS)[:, None]
    follows_tags = np.isnan(given_s) | is_closed | overridden[streets.tag_set][:, None]
    return np.where(follows_tags & ~np.isinf(given_s), duration_s, given_s)


def _binding_restrictions(streets: Streets, profile: Profile, is_open: Bools, blocked: Int64s) -> TurnRestrictions:
    """Return the restrictions that hold. One whose run is closed does not: the only way on may have been shut."""

    def in_force(tags: Tags) -> RestrictionRule | bool:
        rule = restriction_rule(resolved(tags, profile), profile) if tags else None
        return rule is None or (isinstance(rule, RestrictionRule) and not rule.is_conditional and rule)

    every = streets.restrictions
    rules, rule_of = rules_by_tag_set(streets.tag_sets, every.tag_set, in_force)
    is_barred = ~is_open.ravel()[every.edge_key]
    is_entered = np.ones(len(is_barred), np.bool_)
    is_entered[every.first[:-1]] = False
    is_barred |= is_entered & np.isin(every.edge_key, blocked)
    is_whole = np.bincount(row_of_each(every.first)[is_barred], minlength=len(every)) == 0
    rows = np.flatnonzero(np.array([bool(rule) for rule in rules], np.bool_)[rule_of] & is_whole)
    only = [
        rule.only if isinstance(rule := rules[number], RestrictionRule) else stored
        for number, stored in zip(rule_of[rows].tolist(), every.only[rows].tolist(), strict=True)
    ]
    first, items = take_rows(every.first, rows)
    return TurnRestrictions(first, every.edge_key[items], np.array(only, np.bool_), every.tag_set[rows])
