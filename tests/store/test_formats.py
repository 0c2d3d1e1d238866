"""A user's prepared file opens whole in every later release. The files beside this one are never written again."""

import numpy as np
import pytest

import halfway
from halfway.model.extract import Cover
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.profiles.costs.street_costs import street_costs
from halfway.profiles.registry import PROFILES
from halfway.store.container import FORMAT_VERSION, read_container
from halfway.store.prepared import read_prepared
from halfway.store.schema import STORED_KEYS
from tests.store.village import HOUSE, MUSEUM, OTHER_HOUSE, kept_file, leaves, village

TOWN = village()
every_version = pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))


def stored(path):
    """Return what a file keeps for good, by dotted path, without the help of today's classes."""
    contents, arrays = read_container(path)

    def flat(packed, prefix):
        for name, value in packed.items():
            if isinstance(value, dict) and name not in ("left_out", "speeds"):
                yield from flat(value, f"{prefix}{name}.")
            else:
                yield prefix + name, arrays[value] if type(value) is int and name != "count" else value

    return dict(flat({name: contents[name] for name in ("options", "extract")}, ""))


@every_version
def test_an_old_file_routes_by_its_own_rules_and_finds_its_addresses(version, cache_dir):
    net = halfway.load(kept_file(version))
    assert (net.mode, net.weight) == ("drive", "time")
    for solver in ("dijkstra", "hierarchy"):
        assert TOWN.letters(net.route(TOWN["A"], TOWN["D"], solver=solver)) == "ABCED"  # The turn at B is forbidden.
        assert TOWN.letters(net.route(TOWN["D"], TOWN["E"], solver=solver)) == "DBCE"  # ED is one-way.
    assert net.route(TOWN["A"], TOWN["B"]).duration_s == pytest.approx(250 / (20 / 3.6), abs=0.1)
    assert net.route(HOUSE, OTHER_HOUSE).distance_m == pytest.approx(600, abs=1)
    for text, letter in ((f"{HOUSE}, Ashby", "h"), (MUSEUM, "m"), ("Rose Museum", "m"), ("Mill Road & Short Cut", "B")):
        place = net.geocode(text)
        assert (place.lat, place.lon) == pytest.approx(TOWN[letter], abs=1e-6)
    assert "Mill Road" in net.route(HOUSE, OTHER_HOUSE).to_map().get_root().render()


def as_format_1(extract):
    """Return the arrays of format 1 that have another form today, made again from today's streets and their costs."""
    streets, costs = extract.streets, street_costs(extract.streets, PROFILES[extract.mode])
    traits = streets.flags + 16 * costs.is_restricted + costs.is_pushed @ [32, 64]
    return {
        "junction_osm_id": streets.junction_osm_id,
        "first_point": streets.first_point.astype(np.int64),
        "point_lat": streets.lat_lon()[0],
        "point_lon": streets.lat_lon()[1],
        "duration_s": costs.duration_s,
        "kind": streets.road_class,
        "traits": traits.astype(np.uint8),
        "bans.first": costs.restrictions.first,
        "bans.dart": costs.restrictions.edge_key,
        "bans.only": costs.restrictions.only,
    }


def test_a_file_of_format_1_keeps_the_turn_costs_of_its_release():
    assert halfway.load(kept_file(1))._engine.costs.turn_costs == (0.5, 5.0, 4.0, 25.0)


def test_a_file_of_format_1_cannot_take_other_speeds():
    with pytest.raises(halfway.FileError, match=r"other speeds.*Prepare the original map"):
        halfway.load(kept_file(1), speeds={"residential": 9})


@every_version
def test_an_old_file_is_converted_by_saving_it(version, tmp_path, cache_dir):
    old = halfway.load(kept_file(version))
    old.save(tmp_path / "new.halfway")
    assert leaves(read_prepared(tmp_path / "new.halfway").extract) == leaves(old._engine.extract)


@every_version
def test_nothing_that_an_old_file_keeps_is_lost_on_opening(version):
    kept = {path: leaves(value)[""] for path, value in stored(kept_file(version)).items()}
    prepared = read_prepared(kept_file(version))
    opened = leaves(prepared, keys=STORED_KEYS)
    if version == 1:
        opened |= {f"extract.streets.{key}": leaves(value)[""] for key, value in as_format_1(prepared.extract).items()}
        for path, value in stored(kept_file(1)).items():
            if path.startswith("extract.gazetteer.") and path.endswith((".lat", ".lon")):  # It held degrees.
                opened[path] = leaves(np.frombuffer(opened[path][2], np.int32).reshape(value.shape) / 1e7)[""]
    assert {path: opened.get(path) for path in kept} == kept


def test_what_is_kept_changes_only_with_the_format_version(tmp_path):
    def layout(path):
        return {
            name: (value.dtype, value.ndim) if hasattr(value, "dtype") else type(value)
            for name, value in stored(path).items()
        }

    TOWN.load().save(tmp_path / "today.halfway")
    assert layout(tmp_path / "today.halfway") == layout(kept_file(FORMAT_VERSION))


def test_the_kept_file_has_something_in_every_array():
    """Given costs are the exception: OpenStreetMap has none, and the file of format 1 has them all."""
    empty = [name for name, value in stored(kept_file(FORMAT_VERSION)).items() if getattr(value, "size", 1) == 0]
    assert [name for name in empty if ".given." not in name] == []


@pytest.mark.parametrize(
    ("enum", "names"),
    [
        (RoadClass, "MOTORWAY TRUNK PRIMARY SECONDARY TERTIARY STREET SERVICE TRACK CYCLEWAY PATH STEPS FERRY"),
        (EdgeFlags, "LINK ROUNDABOUT TUNNEL BRIDGE CLIPPED ACROSS_SQUARE"),
        (Cover, "WATER PARK RIVER COAST"),
    ],
)
def test_stored_numbers_keep_their_meanings(enum, names):
    expected = {name: 1 << place if enum is EdgeFlags else place for place, name in enumerate(names.split())}
    assert {member.name: member.value for member in enum} == expected
