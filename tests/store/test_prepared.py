from dataclasses import replace

import pytest

import halfway
from halfway.network.results.route import route_as_json
from halfway.store import prepared as prepared_module
from halfway.store.container import read_container, write_container
from halfway.store.prepared import read_prepared, write_prepared
from tests.store.village import HOUSE, MUSEUM, OTHER_HOUSE, leaves, village

TOWN = village()


@pytest.fixture
def saved(tmp_path):
    TOWN.load().save(tmp_path / "village.halfway")
    return tmp_path / "village.halfway"


def answers(net):
    return [route_as_json(net.route(*ends)) for ends in ((HOUSE, OTHER_HOUSE), (MUSEUM, TOWN["D"]))]


@pytest.mark.parametrize(
    "options",
    [{}, {"mode": "bike", "weight": "length"}, {"mode": "walk", "weight": "hops"}, {"undirected": True}],
    ids=str,
)
def test_a_file_holds_every_part_of_the_network(options, tmp_path):
    net = TOWN.load(**options)
    net.save(tmp_path / "a.halfway")
    again = halfway.load(tmp_path / "a.halfway")
    assert None not in (
        again._engine.prepared().roads,
        again._engine.prepared().hierarchy,
        again._engine.prepared().addresses,
    )
    assert leaves(again._engine.prepared()) == leaves(net._engine.prepared())
    assert answers(again) == answers(net)
    assert again.graph.directed == net.graph.directed


def test_the_sample_comes_back_whole(tmp_path):
    net = halfway.load("sample", cache=False)
    net.save(tmp_path / "a.halfway")
    read = read_prepared(tmp_path / "a.halfway")
    assert leaves(replace(read, addresses=read.address_index())) == leaves(net._engine.prepared())


def test_the_same_map_gives_the_same_bytes(saved, tmp_path):
    TOWN.load().save(tmp_path / "again.halfway")
    assert (tmp_path / "again.halfway").read_bytes() == saved.read_bytes()


def test_a_file_can_be_saved_over_itself_while_it_is_open(saved):
    net = halfway.load(saved)
    before = answers(net)
    net.save(saved)
    assert answers(net) == answers(halfway.load(saved)) == before


@pytest.mark.parametrize("options", [{"weight": "hops"}, {"undirected": True}, {"speeds": {"residential": 9}}], ids=str)
def test_the_streets_of_a_file_serve_other_options_and_the_cache_keeps_the_result(saved, options, cache_dir):
    net = halfway.load(saved, **options)
    net.prepare()
    assert answers(net) == answers(TOWN.load(**options))
    assert halfway.load(saved, **options)._engine.prepared().hierarchy is not None


def test_a_mode_that_the_file_lacks_is_refused(saved):
    with pytest.raises(halfway.FileError, match="prepared for the mode drive, not walk"):
        halfway.load(saved, mode="walk")


def test_another_release_derives_its_own_indexes_once_and_leaves_the_file_alone(saved, cache_dir, monkeypatch):
    expected = answers(halfway.load(saved))
    contents, arrays = read_container(saved)
    contents |= {"derived_by": "other code", "derived": {"roads": {"unheard_of": 0}, "labels": [1]}}
    write_container(saved, contents, arrays, durable=False)
    written = saved.read_bytes()

    assert answers(halfway.load(saved)) == expected
    monkeypatch.setattr("halfway.network.engine.build_routing_data", None)
    assert answers(halfway.load(saved)) == expected
    assert saved.read_bytes() == written


def test_the_digest_follows_the_code_at_any_depth_but_not_its_line_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(prepared_module, "__file__", str(tmp_path / "store" / "prepared.py"))
    digests, folder = [], tmp_path / "search" / "deep" / "deeper"
    folder.mkdir(parents=True)
    for code in (b"a = 1\n", b"a = 1\r\n", b"a = 2\n"):
        (folder / "a.py").write_bytes(code)
        digests.append(prepared_module.code_digest.__wrapped__("search"))
    assert digests[0] == digests[1] != digests[2]


@pytest.mark.parametrize(
    "pick",
    [
        lambda whole: whole.extract.streets.ends,
        lambda whole: whole.extract.streets.first_point,
        lambda whole: whole.extract.streets.point_y,
        lambda whole: whole.extract.streets.name,
        lambda whole: whole.extract.streets.tag_set,
        lambda whole: whole.extract.streets.tagged_nodes.point,
        lambda whole: whole.extract.streets.restrictions.edge_key,
        lambda whole: whole.roads.graph.head,
        lambda whole: whole.roads.snap_index.tree.edge,
        lambda whole: whole.hierarchy.rank,
    ],
)
@pytest.mark.parametrize("value", [-(2**30), 2**30])
def test_an_index_out_of_range_never_reaches_a_kernel_though_the_checksum_is_right(saved, pick, value):
    whole = read_prepared(saved)
    pick(whole).flat[-1] = value
    write_prepared(saved, whole, durable=False)
    with pytest.raises(halfway.FileError, match="parts do not fit together"):
        halfway.load(saved)


def test_a_hierarchy_without_its_roads_is_refused(saved):
    write_prepared(saved, replace(read_prepared(saved), roads=None), durable=False)
    with pytest.raises(halfway.FileError, match="parts do not fit together"):
        halfway.load(saved)
