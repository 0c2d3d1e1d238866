from dataclasses import replace
from typing import get_args

import pytest

import halfway
from halfway.model.tag_sets import is_node_key, is_way_key
from halfway.network import loading
from halfway.profiles import registry
from halfway.profiles.modes.foot import FOOT
from halfway.profiles.registry import MODES, PROFILES, Mode
from halfway.store import checks
from tests.drawing import draw


def test_the_type_of_a_mode_names_every_profile():
    assert get_args(Mode) == MODES


@pytest.mark.parametrize("profile", PROFILES.values(), ids=MODES)
def test_streets_keep_every_tag_that_a_profile_reads(profile):
    limit_keys = profile.speed_limits.keys if profile.speed_limits else ()
    rule_keys = [rule[0] for rule in (*profile.implied_access, *profile.direction_rules)]
    way_keys = [*profile.access_keys, *profile.top_speeds_kmh, *limit_keys, *rule_keys]
    assert [key for key in way_keys if not is_way_key(key)] == []
    assert [key for key in profile.access_keys if not is_node_key(key)] == []


def test_a_profile_without_a_speed_for_some_type_of_road_is_refused():
    with pytest.raises(ValueError, match=r"no speed for: .*motorway"):
        replace(FOOT, speed_kmh={"footway": 5})


def test_a_new_mode_is_one_profile_and_its_registration(monkeypatch, tmp_path):
    speed_kmh = dict.fromkeys(FOOT.speed_kmh, 10.0) | {"steps": 0}
    monkeypatch.setitem(
        registry.PROFILES, "skate", replace(FOOT, mode="skate", phrase="on skates", speed_kmh=speed_kmh)
    )
    for module in (loading, checks):
        monkeypatch.setattr(module, "MODES", tuple(registry.PROFILES))
    town = draw("A-B\n| |\nC-D", {"AB": {"highway": "steps"}, "ACDB": {}})
    town.load(mode="skate").save(tmp_path / "town.halfway")
    route = halfway.load(tmp_path / "town.halfway").route(town["A"], town["B"])
    assert town.letters(route) == "ACDB"
    assert route.duration_s == pytest.approx(300 * 3.6 / 10, rel=1e-3)
    assert "on skates" in route.to_map().get_root().render()
