import pytest

from halfway.network.results.summary import summary
from tests.drawing import draw, restriction


def test_the_summary_counts_what_was_loaded_and_what_was_not():
    town = draw(
        """
        A---------B---------C
                  |
                  D-E   F-G
        """,
        ways={
            "AB": {"highway": "primary", "motor_vehicle:conditional": "no @ (Su)"},
            "BC": {"oneway": "yes", "foot:conditional": "no @ (Su)"},
            "BD": {"access": "private"},
            "DE": {"highway": "footway"},
            "FG": {"highway": "service"},
        },
        relations=[restriction("no_right_turn", "BD", "B", to="BC"), restriction("no_left_turn", "AB", "D", to="BC")],
    )
    facts = summary(town.load()._engine)
    assert facts["length_km_by_kind"] == pytest.approx({"primary": 0.5, "street": 0.6, "service": 0.1}, abs=0.002)
    counts = ("edges", "one_way_edges", "restricted_edges", "detached_edges", "turn_restrictions")
    assert [facts[count] for count in counts] == [4, 1, 1, 1, 1]
    assert facts["left_out"] == {
        "ways of a type that this mode does not use": 1,
        "rules of roads that hold only at some times": 1,
        "turn restrictions that are incomplete or malformed, or whose ways do not meet": 1,
    }
    assert facts["notes"] == []


def test_the_summary_warns_of_islands():
    town = draw("A---------B\nC---D", {"AB": {}, "CD": {}}, metres=1000)
    (note,) = summary(town.load()._engine)["notes"]
    assert "4.0 km of road in one part" in note


def test_bounds_across_longitude_180_run_from_west_to_east():
    west, _, east, _ = summary(draw("A---B", {"AB": {}}, origin=(-16.8, 179.999)).load()._engine)["bounds"]
    assert (west, east) == pytest.approx((179.999, -179.9991), abs=1e-4)
