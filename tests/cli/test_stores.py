import json

import pytest

import halfway
from halfway.cli.app import main
from tests.store.village import HOUSE, OTHER_HOUSE, village


@pytest.fixture
def town(tmp_path, cache_dir, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return village().write(tmp_path).name


@pytest.fixture
def printed(capsys):
    def run(*arguments):
        assert main(arguments) == 0
        return capsys.readouterr().out

    return run


def test_info_counts_what_was_drawn(town, printed):
    facts = json.loads(printed("info", town, "--json"))
    expected = {"source": town, "mode": "drive", "edges": 6, "one_way_edges": 1, "turn_restrictions": 1, "addresses": 2}
    assert {key: facts[key] for key in expected} == expected
    assert facts["length_km"] == pytest.approx(1.25, abs=0.01)
    assert "Turn restrictions  1\nAddresses          2\n" in printed("info", town)


def test_prepare_puts_the_index_in_the_cache(town, printed, cache_dir):
    assert not json.loads(printed("info", town, "--json"))["indexed"]
    assert str(cache_dir) in printed("prepare", town)
    assert json.loads(printed("info", town, "--json"))["indexed"]


def test_a_prepared_file_routes_as_its_source_does_with_the_options_it_was_made_with(town, printed):
    options, trip = ("--mode", "bike", "--weight", "length", "--undirected"), (HOUSE, OTHER_HOUSE, "--json")
    assert "(bike, by length)" in printed("prepare", town, "-o", "bike.halfway", *options)
    assert printed("route", "bike.halfway", *trip) == printed("route", town, *trip, *options)
    assert "bike, by length, undirected" in printed("info", "bike.halfway")
    assert "prepared already" in printed("prepare", "bike.halfway")


def test_prepare_never_writes_over_a_map(town, capsys):
    assert main(["prepare", town, "-o", town]) == 2
    assert ".halfway" in capsys.readouterr().err


def test_an_unwritable_cache_is_mentioned_once_and_fails_only_a_prepare_that_has_nowhere_else(town, cache_dir, capsys):
    cache_dir.write_text("A file is in the way.")
    assert main(["route", town, HOUSE, OTHER_HOUSE]) == 0
    assert capsys.readouterr().err.count("HALFWAY_CACHE_DIR") == 1
    assert main(["prepare", town, "-o", "a.halfway"]) == main(["cache"]) == 0
    assert main(["prepare", town]) == 2
    assert "Nothing was kept" in capsys.readouterr().err


def test_clearing_the_cache_removes_only_what_halfway_put_there(town, printed, cache_dir):
    assert printed("cache") == f"{cache_dir}\n0 maps, 0.0 MB\n"
    halfway.load(town, mode="walk")
    halfway.load(town).save(cache_dir / "mine.halfway")
    assert "2 maps" in printed("cache")
    assert printed("cache", "--clear").startswith("Removed 2 maps")
    assert [path.name for path in cache_dir.iterdir()] == ["mine.halfway"]
