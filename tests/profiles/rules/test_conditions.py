from datetime import UTC, date, datetime

import pytest

from halfway import InputError
from tests.drawing import restriction
from tests.network.scenarios.towns import DIRECT, ROUND, path, river_town

RUSH, NOON = "2027-03-02 08:15", "2027-03-02 12:00"  # A Tuesday.
HOURS = "(Mo-Fr 07:00-09:00)"


def paths(town, mode="drive"):
    """Return the way without an hour, in the rush hour, and at noon."""
    net = town.load(mode=mode)
    return [path(town, own) for own in (net, net.scenario(at=RUSH), net.scenario(at=NOON))]


@pytest.mark.parametrize(
    "tags",
    [
        {"access:conditional": f"no @ {HOURS}"},
        {"motor_vehicle:forward:conditional": f"no @ {HOURS}"},
        {"vehicle:conditional": f"destination @ {HOURS}"},
        {"oneway:conditional": f"-1 @ {HOURS}"},
        {"maxspeed:conditional": f"5 @ {HOURS}"},
        {"access:conditional": "no @ (06:00-20:00); yes @ (11:00-13:00)"},
        {"access:conditional": "no @ (Mo-Fr 07:00-09:00,16:00-18:00; Sa 10:00-13:00)"},
        {"access:conditional": "no @ 22:00-09:00"},
        {"access:conditional": "no @ (Nov-Mar AND 08:00-09:00)"},
        *(
            {"access:conditional": f"no @ ({when})"}
            for when in ("Mon-Fri 7-9", "7.00 - 9.00", "2027-03-02 08:00-09:00")
        ),
    ],
)
def test_a_condition_shuts_a_way_at_its_hours(tags):
    assert paths(river_town(tags)) == [DIRECT, ROUND, DIRECT]


@pytest.mark.parametrize(
    "tags",
    [
        {"access": "no", "access:conditional": f"yes @ {HOURS}"},
        {"highway": "pedestrian", "maxspeed": "20", "motor_vehicle:conditional": f"yes @ {HOURS}"},
        {"oneway": "reversible", "oneway:conditional": f"yes @ {HOURS}; -1 @ (11:00-13:00)"},
        {"oneway": "-1", "oneway:conditional": f"no @ {HOURS}"},
    ],
)
def test_a_condition_opens_a_way_at_its_hours(tags):
    assert paths(river_town(tags)) == [ROUND, DIRECT, ROUND]


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_gates(mode):
    shut, opened = {"access:conditional": f"no @ {HOURS}"}, {"access": "no", "access:conditional": f"yes @ {HOURS}"}
    assert paths(river_town(node={"barrier": "gate"} | shut), mode) == [DIRECT, ROUND, DIRECT]
    assert paths(river_town(node={"barrier": "gate"} | opened), mode) == [ROUND, DIRECT, ROUND]


def test_a_tag_for_the_mode_overrides_a_condition_for_all():
    assert paths(river_town({"access:conditional": f"no @ {HOURS}", "bicycle": "yes"}), "bike") == [DIRECT] * 3


@pytest.mark.parametrize(
    ("value", "tags", "expected"),
    [
        (None, {"restriction:conditional": f"no_straight_on @ {HOURS}"}, [DIRECT, ROUND, DIRECT]),
        (
            "no_straight_on",
            {"day_on": "Monday", "day_off": "Friday", "hour_on": "7", "hour_off": "09:00"},
            [DIRECT, ROUND, DIRECT],
        ),
        ("no_straight_on", {"restriction:conditional": f"none @ {HOURS}"}, [ROUND, DIRECT, ROUND]),
    ],
)
def test_turn_restrictions(value, tags, expected):
    assert paths(river_town(relations=[restriction(value, "AB", "B", to="BxC", **tags)])) == expected


def test_a_condition_of_both_hour_and_weight():
    town = river_town({"motor_vehicle:conditional": "no @ (07:00-09:00 AND weight>7.5)"})
    assert (paths(town, "truck"), paths(town)) == ([DIRECT, ROUND, DIRECT], [DIRECT] * 3)


def test_holidays_daylight_and_the_time_zone_are_those_of_the_map():
    town = river_town({"access:conditional": "no @ PH; no @ (sunset-sunrise)"})  # In Germany.
    net = town.load()
    times = "2027-10-03 12:00", "2027-10-04 12:00", "2027-06-21 21:00", "2027-12-21 17:00"
    assert [path(town, net.scenario(at=at)) for at in times] == [ROUND, DIRECT, DIRECT, ROUND]
    assert "at 2027-03-02 08:15" in repr(net.scenario(at=datetime(2027, 3, 2, 7, 15, tzinfo=UTC)))


def test_without_the_hour_a_note_names_the_road():
    town = river_town({"access:conditional": f"no @ {HOURS}"})
    assert town.route("A", "D").notes == ["BxC is closed at some times: Mo-Fr 07:00-09:00."]


def test_a_condition_that_cannot_be_read_is_counted_and_not_applied():
    unread = {"access:conditional": "no @ (when the river is high)"}
    town = river_town(unread, detour=unread | {"maxspeed:conditional": "30 @ wet", "bicycle:conditional": "no @ ?"})
    net = town.load().scenario(at=RUSH)
    assert path(town, net) == DIRECT
    assert '3 conditions cannot be read, and are not applied: "when the river is high", "wet".' in repr(net)


@pytest.mark.parametrize("at", ["08:15", "2027-03-02", "2027-02-30 08:15", "tomorrow", date(2027, 3, 2), 8.25])
def test_a_time_needs_a_date_and_an_hour(at):
    with pytest.raises(InputError, match="2027-03-02 08:15"):
        river_town().load().scenario(at=at)
