"""Say what a scenario changes, and what it could not use."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from halfway.model.road_classes import Tags
from halfway.model.streets import Streets
from halfway.network.engine import Engine
from halfway.profiles.rules.conditions import unread_conditions
from halfway.profiles.rules.vehicle import LIMIT_KEYS, has_limits, unread_limits

MOST_LISTED = 10


def scenario_summary(engine: Engine) -> list[str]:
    """Return a sentence on what is changed, if anything is, and then the notes."""
    phrases = engine.extract.scenario.in_words(engine.extract.streets)
    return [f"Scenario: {'; '.join(phrases)}."] * bool(phrases) + scenario_notes(engine)


def scenario_notes(engine: Engine) -> list[str]:
    """Return sentences on the entries that matched no road, and on the tags that could not be read or are lacking."""
    streets, profile = engine.extract.streets, engine.profile
    notes = list(engine.extract.scenario.notes)
    if profile.at is not None:
        notes += _unread(streets, "condition", lambda tags: unread_conditions(tags, profile))
    if profile.vehicle.keys() & LIMIT_KEYS.keys():
        notes += _unread(streets, "limit", lambda tags: unread_limits(tags, profile.vehicle))
        if not (streets.has_turn_rules or any(map(has_limits, streets.tag_sets))):
            notes.append("The source has no limits of height, width, length or weight, so none is applied.")
    return notes


def listed(items: Sequence[str], count: int | None = None) -> str:
    """Return the first few of `count` items, and how many more there are."""
    shown = items[:MOST_LISTED]
    more = (len(items) if count is None else count) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


def _unread(streets: Streets, noun: str, find: Callable[[Tags], Iterable[str]]) -> list[str]:
    """Count what cannot be read once for each way, node and turn restriction that has it."""
    found = {number: texts for number, tags in enumerate(streets.tag_sets) if (texts := list(find(tags)))}
    if not found:
        return []
    starts_way = (streets.osm_id != np.roll(streets.osm_id, 1)) | (streets.osm_id == 0)
    starts_way[0] = True
    point = streets.tagged_nodes.point
    _, distinct_nodes = np.unique(np.column_stack([streets.point_y[point], streets.point_x[point]]), True, axis=0)
    owners = streets.tag_set[starts_way], streets.tagged_nodes.tag_set[distinct_nodes], streets.restrictions.tag_set
    uses = np.bincount(np.concatenate(owners), minlength=len(streets.tag_sets))
    counts: Counter[str] = Counter()
    for number, texts in found.items():
        counts.update(dict.fromkeys(texts, int(uses[number])))
    examples = ", ".join(f'"{text:.60}"' for text, _ in counts.most_common(3))
    total = counts.total()
    subject = f"1 {noun} cannot be read, and is" if total == 1 else f"{total:,} {noun}s cannot be read, and are"
    return [f"{subject} not applied: {examples}{' and others' * (len(counts) > 3)}."] if total else []
