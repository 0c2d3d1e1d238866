from dataclasses import replace

import pytest

from halfway.errors import FileError
from halfway.loaders.osm import restrictions as turn_bans
from tests.drawing import draw, restriction
from tests.loaders.osm.drawn import Loaded

CROSS = """
      N
    W X E
      S
    """
ARMS = {"WX": {}, "XE": {}, "NX": {}, "SX": {}}
LADDER = """
    A B C
      D
      E
    F G H
    """
RUNGS = {"AB": {}, "BC": {}, "BD": {}, "GED": {}, "FG": {}, "GH": {}}


def load(*relations, picture=CROSS, ways=ARMS, mode="drive", nodes=None):
    return Loaded(draw(picture, ways, relations=relations, nodes=nodes), mode)


def test_restrictions_through_a_node():
    loaded = load(
        restriction("no_left_turn", "WX", "X", to="NX"),
        restriction("only_straight_on", "XE", "X", to="WX"),
        restriction("no_u_turn", "SX", "X", to="SX"),
    )
    assert loaded.restrictions == {"no WX XN", "only EX XW", "no SX XS"}


@pytest.mark.parametrize("via", [("BD", "GED"), ("GED", "BD")])
def test_via_ways_are_followed_in_any_order_and_direction(via):
    relation = restriction("no_u_turn", "AB", *via, to="FG")
    assert load(relation, picture=LADDER, ways=RUNGS).restrictions == {"no AB BD DEG GF"}


def test_two_restrictions_may_share_a_via_way():
    restrictions = (
        restriction("no_u_turn", "AB", "BD", "GED", to="FG"),
        restriction("no_u_turn", "GH", "GED", "BD", to="BC"),
    )
    assert load(*restrictions, picture=LADDER, ways=RUNGS).restrictions == {"no AB BD DEG GF", "no HG GED DB BC"}


def test_no_entry_bans_every_approach():
    tags, members = restriction("no_entry", "WX", "X", to="NX")
    assert load((tags, [*members, ("from", "SX")])).restrictions == {"no WX XN", "no SX XN"}


def test_ways_that_are_not_split_at_the_junction_will_do_only_if_one_turn_is_possible():
    relation = restriction("no_left_turn", "WXE", "X", to="NXS")
    assert load(relation, ways={"WXE": {"oneway": "yes"}, "NXS": {"oneway": "-1"}}).restrictions == {"no WX XN"}
    ambiguous = load(relation, ways={"WXE": {"oneway": "yes"}, "NXS": {}})
    assert (ambiguous.restrictions, ambiguous.left_out("malformed")) == (set(), 1)


@pytest.mark.parametrize(
    ("tags", "bound"),
    [
        ({}, "drive bike"),
        ({"except": "bicycle"}, "drive"),
        ({"except": "psv; motorcar"}, "bike"),
        ({"except": "bus;taxi"}, "drive bike"),
        ({"restriction": None, "restriction:motorcar": "no_left_turn"}, "drive"),
        ({"restriction": None, "restriction:bicycle": "no_left_turn"}, "bike"),
        ({"restriction": None, "restriction:hgv": "no_left_turn"}, ""),
        ({"type": "restriction:hgv"}, ""),
        ({"type": "restriction:motorcar"}, "drive"),
        ({"restriction": "no_left_turn_on_red"}, ""),
        ({"restriction:conditional": "none @ (Su)"}, "drive bike"),
    ],
)
def test_whom_a_restriction_binds(tags, bound):
    relation = restriction("no_left_turn", "WX", "X", to="NX", **tags)
    loaded = {mode: load(relation, mode=mode) for mode in ("drive", "bike", "walk")}
    assert [mode for mode in loaded if loaded[mode].restrictions] == bound.split()
    assert not any(one.left_out("") for one in loaded.values())


@pytest.mark.parametrize(
    "tags", [{"restriction": None, "restriction:conditional": "no_left_turn @ (07:00-09:00)"}, {"hour_on": "7"}]
)
def test_a_restriction_for_some_hours_is_counted_and_not_applied(tags):
    loaded = load(restriction("no_left_turn", "WX", "X", to="NX", **tags))
    assert (loaded.restrictions, loaded.left_out("only at some times")) == (set(), 1)


@pytest.mark.parametrize(
    "relation",
    [
        restriction("no_left_turn", "AB", to="BD"),
        restriction("no_left_turn", "AB", "G", to="BD"),
        restriction("only_left_turn", "AB", "GED", to="FG"),
        restriction("sideways", "AB", "B", to="BD"),
        ({"type": "restriction", "restriction": "no_left_turn"}, [("from", "AB"), ("via", "B")]),
    ],
)
def test_a_broken_restriction_is_counted(relation):
    loaded = load(relation, picture=LADDER, ways=RUNGS)
    assert (loaded.restrictions, loaded.left_out("malformed")) == (set(), 1)


def test_a_restriction_that_the_extract_clips_is_counted():
    town = draw(CROSS, ARMS, relations=[restriction("only_left_turn", "WX", "X", to="NX")])
    loaded = Loaded(replace(town, xml=town.xml.replace('ref="8" role', 'ref="99" role')))
    assert (loaded.restrictions, loaded.left_out("members that are not in the file")) == (set(), 1)


@pytest.mark.parametrize("closed", [{"oneway": "yes"}, {"access": "no"}])
def test_the_only_turn_into_a_closed_road_traps_nobody(closed):
    assert load(restriction("only_left_turn", "WX", "X", to="NX"), ways=ARMS | {"NX": closed}).restrictions == set()


def test_a_restriction_across_a_barrier_is_not_needed():
    relation = restriction("no_u_turn", "AB", "BD", "GED", to="FG")
    assert load(relation, picture=LADDER, ways=RUNGS, nodes={"E": {"barrier": "bollard"}}).restrictions == set()


def test_a_restriction_of_absurd_length_is_refused():
    with pytest.raises(FileError, match="restriction 1 has 202 members, and the limit is 100"):
        load(restriction("no_u_turn", "WX", *["XE"] * 200, to="NX"))


def test_a_restriction_through_a_way_of_absurdly_many_edges_is_refused(monkeypatch):
    monkeypatch.setattr(turn_bans, "MAX_RESTRICTION_EDGES", 1)
    ways = {"AB": {}, "BCD": {}, "DE": {}, "CF": {}}
    with pytest.raises(FileError, match="restriction 1 has 2 edges, and the limit is 1"):
        load(restriction("no_straight_on", "AB", "BCD", to="DE"), picture="ABCDE\n  F", ways=ways)
