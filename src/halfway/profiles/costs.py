"""Apply a profile to streets. Each rule runs once for each distinct set of tags."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from halfway.model.road_classes import Tags
from halfway.model.streets import Streets, TurnRestrictions
from halfway.model.tag_sets import NO_TAGS, TagSets
from halfway.profiles.built_up import is_built_up
from halfway.profiles.ferries import add_departure_waits, keep_timetables
from halfway.profiles.nodes import node_rule
from halfway.profiles.profile import Profile, TurnCosts
from halfway.profiles.quantities import BELIEVABLE_KMH
from halfway.profiles.restrictions import RestrictionRule, restriction_rule
from halfway.profiles.untagged import inferred_limits_kmh
from halfway.profiles.waits import behind_private_gates, node_columns, waits_s
from halfway.profiles.ways import CLOSED_WAY, WayRule, preselected_way_rule, way_rule
from halfway.support.arrays import Bools, Floats, Int32s, take_rows
from halfway.support.geo import KMH_PER_MS

_Rule = TypeVar("_Rule")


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


def street_costs(streets: Streets, profile: Profile) -> StreetCosts:
    """Return the costs of the streets under a profile."""
    given = streets.given
    rules, rule_of = _rules(streets.tag_sets, streets.tag_set, lambda tags: _way_rule(tags, profile, streets))
    speed_kmh = np.array([rule.speed_kmh for rule in rules], np.float64)[rule_of]
    built_up_kmh = np.array([rule.built_up_kmh for rule in rules], np.float64)
    if any(max(rule.speed_kmh) > rule.built_up_kmh for rule in rules):
        np.minimum(speed_kmh, np.where(is_built_up(streets), built_up_kmh[rule_of], np.inf)[:, None], out=speed_kmh)
    if any(rule.limit_kmh for rule in rules):
        _infer_limits(streets, profile, speed_kmh, np.array([rule.limit_kmh for rule in rules], np.float64)[rule_of])
    keep_timetables(streets, speed_kmh, np.array([rule.crossing_s for rule in rules])[rule_of])
    speed_ms = speed_kmh / KMH_PER_MS
    duration_s = np.divide(streets.length_m[:, None], speed_ms, out=np.full_like(speed_ms, np.inf), where=speed_ms > 0)
    add_departure_waits(streets, duration_s, np.array([rule.departure_wait_s for rule in rules])[rule_of])
    is_restricted = np.array([rule.is_restricted for rule in rules])[rule_of]
    is_pushed = np.array([rule.is_pushed for rule in rules])[rule_of]
    if len(given.duration_s):
        duration_s = _with_given_durations(streets, profile, duration_s)
        is_restricted, is_pushed = is_restricted | given.is_restricted, is_pushed | given.is_pushed
    if len(streets.tagged_nodes.point):
        nodes = node_columns(
            *_rules(streets.tag_sets, streets.tagged_nodes.tag_set, lambda tags: node_rule(tags, profile))
        )
        duration_s += waits_s(streets, nodes, np.isfinite(duration_s))
        is_restricted[behind_private_gates(streets, nodes, is_restricted)] = True
    turn_costs = profile.turn_costs if streets.has_turn_rules else None
    penalty_s = _penalties_s(streets, np.array([rule.penalty_s_per_m for rule in rules])[rule_of])
    restrictions = _binding_restrictions(streets, profile)
    return StreetCosts(duration_s, is_restricted, is_pushed, restrictions, turn_costs, penalty_s)


def _penalties_s(streets: Streets, s_per_m: Floats) -> Floats:
    """Return the penalties. A dead end is no short cut, and a source without turn rules is routed as it is."""
    if not (streets.has_turn_rules and s_per_m.any()):
        return np.zeros((0, 2))
    leads_on = np.bincount(streets.ends.ravel())[streets.ends] > 1
    return np.repeat(s_per_m * streets.length_m * (leads_on[:, 0] & leads_on[:, 1]), 2).reshape(-1, 2)


def _rules(tag_sets: TagSets, tag_set: Int32s, rule: Callable[[Tags], _Rule]) -> tuple[list[_Rule], Int32s]:
    """Return the rule of each distinct set of tags among these, and the index of each one's rule."""
    is_used = np.bincount(tag_set, minlength=len(tag_sets)) > 0
    rules = [rule(tags) for tags, used in zip(tag_sets, is_used.tolist(), strict=True) if used]
    return rules, (np.cumsum(is_used, dtype=np.int32) - 1)[tag_set]


def _way_rule(tags: Tags, profile: Profile, streets: Streets) -> WayRule:
    rule = preselected_way_rule(tags, profile) if streets.given.is_preselected else way_rule(tags, profile)
    return rule if isinstance(rule, WayRule) else CLOSED_WAY


def _infer_limits(streets: Streets, profile: Profile, speed_kmh: Floats, limit_kmh: Floats) -> None:
    """Set the speeds of the stretches that take their limit from the street on both sides."""
    edges, limits_kmh = inferred_limits_kmh(streets, limit_kmh)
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


def _binding_restrictions(streets: Streets, profile: Profile) -> TurnRestrictions:
    def binds(tags: Tags) -> bool:
        rule = restriction_rule(tags, profile) if tags else None
        return rule is None or (isinstance(rule, RestrictionRule) and not rule.is_conditional)

    every = streets.restrictions
    rules, rule_of = _rules(streets.tag_sets, every.tag_set, binds)
    rows = np.flatnonzero(np.array(rules, np.bool_)[rule_of])
    first, items = take_rows(every.first, rows)
    return TurnRestrictions(first, every.edge_key[items], every.only[rows], every.tag_set[rows])
