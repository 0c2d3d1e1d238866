import bz2
import gzip
from pathlib import Path

import numpy as np
import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from halfway.loaders.osm.load import WANTED
from halfway.loaders.osm.reading import conversion
from halfway.loaders.osm.reading.elements import MISSING, ElementType
from halfway.loaders.osm.reading.limits import UnusableError
from halfway.loaders.osm.reading.reader import UNREAD_KEYS, read_elements
from halfway.loaders.osm.reading.selection import rows_of
from tests.drawing import _tags, draw, restriction

SAMPLE = Path(__file__).parents[4] / "data" / "helsinki.osm.pbf"


def read_slowly(path):
    """The oracle: pyosmium's own Python objects. A member that is not in the file is None."""
    found = {}
    for element in osmium.FileProcessor(path):
        tags = {key: value for key, value in element.tags if value and not UNREAD_KEYS.match(key)}
        if element.is_node():
            content = (element.location.y, element.location.x)
        elif element.is_way():
            content = [("", ("n", node.ref)) for node in element.nodes]
        else:
            content = [(member.role, (member.type, member.ref)) for member in element.members]
        found[element.type_str(), element.id] = tags, content
    return {
        key: (tags, content if key[0] == "n" else [(role, name if name in found else None) for role, name in content])
        for key, (tags, content) in found.items()
    }


def read_quickly(path):
    elements = read_elements(path)
    nodes, ways, relations = elements.nodes, elements.ways, elements.relations
    tables = dict(zip(ElementType, (nodes, ways, relations), strict=True))

    def name(kind, row):
        return None if row == MISSING else (chr(kind), tables[kind].osm_id[row])

    def content(kind, row):
        if kind == ElementType.NODE:
            return nodes.y[row], nodes.x[row]
        if kind == ElementType.WAY:
            return [("", name(ElementType.NODE, node)) for node in ways.nodes_of(np.array([row]))[1]]
        return [(role, name(*member)) for role, *member in relations.members_of(row)]

    return {
        name(kind, row): (tags, content(kind, row))
        for kind, table in tables.items()
        for row, tags in enumerate(table.tags.dicts(np.arange(len(table.osm_id))))
    }


def write(folder, body):
    path = folder / "map.osm"
    path.write_text(f'<osm version="0.6">{body}</osm>', encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def sample():
    return read_slowly(SAMPLE)


def test_pbf_reads_as_pyosmium_reads_it(sample):
    assert read_quickly(SAMPLE) == sample


@pytest.mark.parametrize("option", ["pbf_dense_nodes=false", "pbf_compression=none", "pbf_compression=lz4"])
def test_every_encoding_of_a_pbf_reads_the_same(sample, tmp_path, option):
    with osmium.SimpleWriter(osmium.io.File(tmp_path / "map.pbf", f"pbf,{option}")) as writer:
        osmium.apply(SAMPLE, writer)
    assert read_quickly(tmp_path / "map.pbf") == sample


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_xml_reads_the_same_in_small_pieces_whatever_its_name(sample, tmp_path, monkeypatch, pack):
    with osmium.SimpleWriter(tmp_path / "plain.osm") as writer:
        osmium.apply(SAMPLE, writer)
    path = tmp_path / "misnamed.osm.pbf"
    path.write_bytes(pack((tmp_path / "plain.osm").read_bytes()))
    monkeypatch.setattr(conversion, "XML_PIECE_BYTES", 200_001)
    assert read_quickly(path) == sample


def test_pbf_files_joined_end_to_end_read_as_one(sample, tmp_path):
    path = tmp_path / "twice.pbf"
    path.write_bytes(SAMPLE.read_bytes() * 2)
    assert read_quickly(path) == sample


texts = st.text(st.sampled_from("ax%20 ,=@\n\t<'\"äЖ東\U0001f6b2"), min_size=1, max_size=6)
ids = st.integers(-3, 3) | st.integers(-(2**62), 2**62)
tag_lists = st.dictionaries(texts, texts, max_size=3).map(_tags)


@st.composite
def shuffled_elements(draw):
    lines = []
    for osm_id in draw(st.sets(ids, max_size=4)):
        lat, lon = (draw(st.integers(-degrees * 10**7, degrees * 10**7)) / 1e7 for degrees in (90, 180))
        lines.append(f'<node id="{osm_id}" lat="{lat:.7f}" lon="{lon:.7f}">{draw(tag_lists)}</node>')
    for osm_id in draw(st.sets(ids, max_size=3)):
        refs = "".join(f'<nd ref="{ref}"/>' for ref in draw(st.lists(ids, max_size=4)))
        lines.append(f'<way id="{osm_id}">{refs}{draw(tag_lists)}</way>')
    members = st.tuples(st.sampled_from(["node", "way", "relation"]), ids, st.sampled_from(["", "via", "a, b@"]))
    for osm_id in draw(st.sets(ids, max_size=2)):
        listed = "".join(
            '<member type="{}" ref="{}" role="{}"/>'.format(*m) for m in draw(st.lists(members, max_size=3))
        )
        lines.append(f'<relation id="{osm_id}">{listed}{draw(tag_lists)}</relation>')
    return "".join(draw(st.permutations(lines)))


@given(shuffled_elements())
@settings(max_examples=100)
def test_any_order_any_ids_and_any_text_read_as_pyosmium_reads_them(tmp_path_factory, body):
    path = write(tmp_path_factory.getbasetemp(), body)
    assert read_quickly(path) == read_slowly(path)


def test_a_piece_never_ends_inside_a_comment(tmp_path, monkeypatch):
    node = '<node id="{}" lat="1" lon="1"/>'.format
    path = write(tmp_path, "".join(f"{node(i)}<!-- {node(-i)} {node(-i)} -->" for i in range(1, 12)))
    monkeypatch.setattr(conversion, "XML_PIECE_BYTES", 50)
    assert read_elements(path).nodes.osm_id.tolist() == list(range(1, 12))


def test_of_repeated_elements_the_newest_and_then_the_fullest_is_kept(tmp_path):
    path = write(
        tmp_path,
        '<node id="1" version="2" lat="2" lon="2"/><node id="1" version="1" lat="1" lon="1"><tag k="a" v="b"/></node>'
        '<node id="2" lat="3" lon="3"><tag k="barrier" v="gate"/></node><node id="2" lat="3" lon="3"/>'
        '<node id="3" version="1" lat="4" lon="4"/><node id="3" version="2" visible="false"/>',
    )
    assert read_quickly(path) == {
        ("n", 1): ({}, (20_000_000, 20_000_000)),
        ("n", 2): ({"barrier": "gate"}, (30_000_000, 30_000_000)),
    }


def test_nodes_that_are_nowhere_on_earth_count_as_missing(tmp_path):
    path = write(tmp_path, '<node id="1"/><node id="2" lat="95" lon="0"/><way id="1"><nd ref="1"/><nd ref="2"/></way>')
    assert read_elements(path).ways.node.tolist() == [MISSING, MISSING]


def test_locations_that_stand_in_the_ways_are_used(tmp_path):
    path = write(
        tmp_path,
        '<node id="1" lat="1" lon="-0.5"><tag k="barrier" v="gate"/></node>'
        '<way id="1"><nd ref="1" lat="1" lon="-0.5"/><nd ref="2" lat="-2.25" lon="3"/><nd ref="3"/></way>',
    )
    assert read_quickly(path) == {
        ("n", 1): ({"barrier": "gate"}, (10_000_000, -5_000_000)),
        ("n", 2): ({}, (-22_500_000, 30_000_000)),
        ("w", 1): ({}, [("", ("n", 1)), ("", ("n", 2)), ("", None)]),
    }
    assert read_elements(path).repeated_count == 0


def test_bulk_questions_about_tags_agree_with_the_tags_themselves():
    tags = read_elements(SAMPLE).ways.tags
    rows = np.arange(tags.element_count)
    each = list(tags.dicts(rows))
    assert tags.has("name", "ref").tolist() == ["name" in one or "ref" in one for one in each]
    assert tags.has_value("highway", "steps", "x").tolist() == [one.get("highway") == "steps" for one in each]
    assert [tags.values[value] for value in tags.column("name")] == [one.get("name", "") for one in each]
    keys = {"highway", "oneway"}
    distinct, which = tags.combinations(rows[::-2], keys.__contains__)
    assert [distinct[i] for i in which] == [{key: one[key] for key in keys & one.keys()} for one in each[::-2]]


ROAD = '<node id="1" lat="1" lon="1"/><node id="2" lat="1" lon="2"/><way id="1"><nd ref="1"/><nd ref="2"/>{}</way>'


@pytest.mark.parametrize(
    ("inside", "after"),
    [
        ('<center lat="1" lon="1.5"/><bounds minlat="1" minlon="1" maxlat="1" maxlon="2"/>', ""),
        ("", '<count id="0">\n <tag k="ways" v="1"/>\n</count><area id="36"><tag k="name" v="a > b"/></area>'),
        (
            "",
            '<note>Open data.</note><meta osm_base="x"/><stat id="1"><point lat="1" lon="1"/><tag k="a" v="b"/></stat>',
        ),
    ],
    ids=["center", "count and area", "make"],
)
def test_what_overpass_adds_is_passed_over(tmp_path, inside, after):
    assert read_quickly(write(tmp_path, ROAD.format(inside) + after)) == read_slowly(write(tmp_path, ROAD.format("")))


def test_the_shapes_that_overpass_puts_in_members_are_passed_over(tmp_path):
    member = '<member type="way" ref="1" role="outer">\n<nd lat="1" lon="1"/>\n<nd/></member>'
    path = write(tmp_path, f'{ROAD.format("")}<relation id="1">{member}</relation>')
    assert read_quickly(path)["r", 1] == ({}, [("outer", ("w", 1))])


@pytest.mark.parametrize("file_format", ["osm", "pbf,pbf_compression=none"])
@pytest.mark.parametrize("name", ["CafX", "CafXs", "X Noir"])
def test_a_stray_byte_spoils_only_its_own_letter(tmp_path, file_format, name):
    path = tmp_path / "spoilt"
    with osmium.SimpleWriter(osmium.io.File(path, file_format)) as writer:
        osmium.apply(write(tmp_path, ROAD.format(_tags({"name": name, "ref": "Ж"}))), writer)
    path.write_bytes(path.read_bytes().replace(name.encode(), name.replace("X", "é").encode("latin-1")))
    assert read_quickly(path)["w", 1][0] == {"name": name.replace("X", "\N{REPLACEMENT CHARACTER}"), "ref": "Ж"}


def test_a_pbf_with_any_bytes_changed_is_read_or_refused(tmp_path):
    town = draw(
        "A B C", {"AB": {}, "BC": {}}, nodes={"B": {"a": "b"}}, relations=[restriction("x", "AB", "B", to="BC")]
    )
    path = tmp_path / "map.pbf"
    with osmium.SimpleWriter(osmium.io.File(path, "pbf,pbf_compression=none")) as writer:
        osmium.apply(town.write(tmp_path), writer)
    whole, refused = path.read_bytes(), 0
    for at, byte in enumerate(np.random.default_rng(0).integers(256, size=len(whole)).tolist()):
        path.write_bytes(whole[:at] + bytes([byte]) + whole[at + 1 :])
        try:
            read_elements(path, WANTED)
        except UnusableError:
            refused += 1
    assert 0 < refused < len(whole)


def test_only_wanted_elements_are_read_with_their_members_and_nodes(tmp_path):
    ways = {"AB": {}, "CD": {"highway": None, "name": None, "building": "yes"}, "EF": {"highway": None, "name": None}}
    town = draw("A B C D E F G H", ways, nodes={"G": {"name": "G"}}, relations=[({"name": "R"}, [("", "EF")])])
    elements = read_elements(town.write(tmp_path), {"name": ()})
    assert (elements.nodes.osm_id.tolist(), elements.ways.osm_id.tolist()) == ([1, 2, 5, 6, 7], [9, 11])


def test_a_wanted_way_whose_newer_version_is_not_wanted_is_gone(tmp_path):
    path = write(tmp_path, ROAD.format(_tags({"highway": "road"})) + '<way id="1" version="2"><nd ref="1"/></way>')
    assert not read_elements(path, WANTED).ways.tags.has("highway").any()


@given(st.lists(ids, max_size=30), st.sets(ids, max_size=30).map(sorted))
def test_rows_of_finds_what_a_list_finds(wanted, known):
    rows = rows_of(np.array(wanted, np.int64), np.array(known, np.int64))
    assert rows.tolist() == [known.index(osm_id) if osm_id in known else MISSING for osm_id in wanted]
