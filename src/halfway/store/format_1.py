"""Read the streets of a prepared file of format 1, which holds times in place of the tags that they came from.

All its other records have the keys of today, and lack only fields that have a default.
"""

from typing import Any

import numpy as np

from halfway.model.streets import GivenCosts, Streets, TurnRestrictions, in_units
from halfway.model.tag_sets import NO_TAGS, TagSets
from halfway.store.records import Unpacker
from halfway.support.arrays import CompressedInts
from halfway.support.texts import Texts

# The bits of `traits`. The lowest four are the EdgeFlags of today.
_FACTS, _RESTRICTED, _PUSH_FORWARD, _PUSH_BACKWARD = 15, 16, 32, 64


def read_streets(packed: dict[str, Any], unpacker: Unpacker) -> Streets:
    """Return the streets, with their stored times, access and pushing as given costs."""
    array = {key: unpacker.arrays[number] for key, number in packed.items() if type(number) is int}
    bans = {key: unpacker.arrays[number] for key, number in packed["bans"].items()}
    lat, lon, traits = array["point_lat"], array["point_lon"], array["traits"]
    if not ((np.abs(lat) <= 90).all() and (np.abs(lon) <= 180).all()):
        raise ValueError("coordinates")
    return Streets(
        junction_ids=CompressedInts.of(array["junction_osm_id"]),
        ends=array["ends"],
        first_point=array["first_point"].astype(np.int32),
        point_y=in_units(lat),
        point_x=in_units(lon),
        length_m=array["length_m"],
        road_class=array["kind"],
        flags=traits & _FACTS,
        name=array["name"],
        ref=array["ref"],
        osm_id=array["osm_id"],
        tag_set=np.full(len(traits), NO_TAGS, np.int32),
        texts=unpacker.unpack(Texts, packed["texts"]),
        tag_sets=TagSets(),
        has_turn_rules=packed["has_turn_rules"],
        restrictions=TurnRestrictions(
            bans["first"], bans["dart"], bans["only"], np.full(len(bans["only"]), NO_TAGS, np.int32)
        ),
        given=GivenCosts(
            duration_s=array["duration_s"],
            is_restricted=traits & _RESTRICTED != 0,
            is_pushed=np.column_stack([traits & _PUSH_FORWARD != 0, traits & _PUSH_BACKWARD != 0]),
        ),
    )
