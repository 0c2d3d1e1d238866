"""The rules of ways and nodes for a profile's vehicle and hour: conditions are resolved, then limits applied."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from halfway.model.road_classes import Tags
from halfway.model.streets import Streets
from halfway.model.tag_sets import TagSets
from halfway.profiles.profile import CLOSED, NEITHER, RESTRICTED, Directions, Profile
from halfway.profiles.rules.access import is_conditional_key
from halfway.profiles.rules.conditions import resolved, variants
from halfway.profiles.rules.nodes import NodeRule, node_rule
from halfway.profiles.rules.vehicle import access_by_size, has_limits
from halfway.profiles.rules.ways import CLOSED_WAY, DIRECTIONS, WayRule, preselected_way_rule, way_rule
from halfway.support.arrays import Bools, Int32s, Int64s, row_of_each

_Rule = TypeVar("_Rule")
# For each map, the last profile that was applied, without its vehicle and hour, and its rules. Scenarios reuse them.
_plain_rules: WeakKeyDictionary[TagSets, tuple[Profile, list[WayRule], Int32s]] = WeakKeyDictionary()


def rules_by_tag_set(tag_sets: TagSets, tag_set: Int32s, rule: Callable[[Tags], _Rule]) -> tuple[list[_Rule], Int32s]:
    """Return the rule of each distinct set of tags among these, and the index of each one's rule."""
    is_used = np.bincount(tag_set, minlength=len(tag_sets)) > 0
    if 8 * np.count_nonzero(is_used) < len(is_used):
        rules = [rule(tag_sets[number]) for number in np.flatnonzero(is_used).tolist()]
    else:  # Reading them all at once is quicker for each.
        rules = [rule(tags) for tags, used in zip(tag_sets, is_used.tolist(), strict=True) if used]
    return rules, (np.cumsum(is_used, dtype=np.int32) - 1)[tag_set]


def sets_with_key(tag_sets: TagSets, is_wanted: Callable[[str], bool]) -> Bools:
    """Return for each set of tags whether it has a key that is wanted."""
    wanted = np.zeros(len(tag_sets.texts), np.bool_)
    for key in np.flatnonzero(np.bincount(tag_sets.key)).tolist():
        wanted[key] = is_wanted(tag_sets.texts[key])
    found: Bools = np.bincount(row_of_each(tag_sets.first)[wanted[tag_sets.key]], minlength=len(tag_sets)) > 0
    return found


def way_rules(streets: Streets, profile: Profile) -> tuple[list[WayRule], Int64s]:
    """Return the rule of each distinct set of tags that the edges have, and the index of each edge's rule."""
    tag_sets, plain = streets.tag_sets, replace(profile, vehicle={}, at=None)

    def rule(tags: Tags, profile: Profile) -> WayRule:
        return current_way_rule(tags, profile, is_preselected=streets.given.is_preselected)

    is_used = np.bincount(streets.tag_set, minlength=len(tag_sets)) > 0
    numbers, known = np.flatnonzero(is_used).astype(np.int32), _plain_rules.get(tag_sets)
    if known is None or known[0] != plain or not np.array_equal(known[2], numbers):
        rules = rules_by_tag_set(tag_sets, numbers, lambda tags: rule(tags, plain))[0]
        known = _plain_rules[tag_sets] = plain, rules, numbers
    rules = list(known[1])
    if profile != plain:
        for row in np.flatnonzero(sets_with_key(tag_sets, _depends_on_circumstances)[numbers]).tolist():
            rules[row] = rule(tag_sets[numbers[row]], profile)
    return rules, (np.cumsum(is_used) - 1).take(streets.tag_set)


def current_way_rule(plain: Tags, profile: Profile, *, is_preselected: bool = False) -> WayRule:
    """Return what the profile can do on a way. `is_preselected`: the source's maker has chosen it for the mode."""
    tags = resolved(plain, profile)
    rule = preselected_way_rule(tags, profile) if is_preselected else _rule_or_closed(tags, profile)
    if is_preselected and tags != plain:
        before, now = (_rule_or_closed({**own, "oneway": "no"}, profile).speed_kmh for own in (plain, tags))
        rule = _without(rule, [bool(was) and not kmh for was, kmh in zip(before, now, strict=True)])
    if profile.vehicle and has_limits(tags):
        access = [access_by_size(tags, profile, direction) for direction in DIRECTIONS]
        rule = _without(rule, [own == CLOSED for own in access])
        open_access = [own for own, kmh in zip(access, rule.speed_kmh, strict=True) if kmh]
        rule = rule._replace(is_restricted=rule.is_restricted or set(open_access) == {RESTRICTED})
    return rule


def current_node_rule(plain: Tags, profile: Profile, *, on_main_road: bool = False) -> NodeRule:
    """Return what the profile does at a node."""
    tags = resolved(plain, profile)
    rule = node_rule(tags, profile, on_main_road=on_main_road)
    if profile.vehicle and _limits_passage(tags):
        return rule._replace(access=max(rule.access, access_by_size(tags, profile)))
    return rule


def directions_ever_open(tags: Tags, profile: Profile) -> Directions:
    """Return the directions in which a way is open to the mode at some time, or for some vehicle."""
    forward, backward = NEITHER
    for variant in variants(tags, profile):
        forward_kmh, backward_kmh = _rule_or_closed(variant, profile).speed_kmh
        forward, backward = forward or forward_kmh > 0, backward or backward_kmh > 0
    return forward, backward


def is_changeable_node(tags: Tags, profile: Profile) -> bool:
    """Return whether the hour or the vehicle can decide if the mode may pass a node."""
    is_timed = any(is_conditional_key(key, profile) for key in tags if key.endswith(":conditional"))
    return is_timed or (profile.is_motorised and _limits_passage(tags))


def _depends_on_circumstances(key: str) -> bool:
    return key.endswith(":conditional") or has_limits({key: ""})


def _limits_passage(tags: Tags) -> bool:
    """On a node that is no barrier, a limit other than of height is a sign that repeats the limit of a way."""
    return has_limits(tags) and ("barrier" in tags or any(key.startswith("maxheight") for key in tags))


def _rule_or_closed(tags: Tags, profile: Profile) -> WayRule:
    rule = way_rule(tags, profile)
    return rule if isinstance(rule, WayRule) else CLOSED_WAY


def _without(rule: WayRule, is_closed: list[bool]) -> WayRule:
    return rule._replace(speed_kmh=(rule.speed_kmh[0] * (not is_closed[0]), rule.speed_kmh[1] * (not is_closed[1])))
