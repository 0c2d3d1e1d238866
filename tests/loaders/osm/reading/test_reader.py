import bz2
import gzip
from pathlib import Path

import numpy as np
import osmium
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from halfway.loaders.osm.reading import pieces
from halfway.loaders.osm.reading.elements import MISSING, ElementType
from halfway.loaders.osm.reading.reader import UNREAD_KEYS, read_elements
from tests.drawing import _tags

SAMPLE = Path(__file__).parents[4] / "data" / "helsinki.osm.pbf"


def read_slowly(path):
    """The oracle: pyosmium's own Python objects. A member that is not in the file is None."""
    found = {}
    for element in osmium.FileProcessor(path):
        tags = {key: value for key, value in element.tags if value and not UNREAD_KEYS.match(f"{key}=".encode())}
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


@pytest.mark.parametrize("piece_bytes", [1, pieces.PBF_PIECE_BYTES])
def test_pbf_reads_as_pyosmium_reads_it(sample, monkeypatch, piece_bytes):
    monkeypatch.setattr(pieces, "PBF_PIECE_BYTES", piece_bytes)
    assert read_quickly(SAMPLE) == sample


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_xml_reads_the_same_in_small_pieces_whatever_its_name(sample, tmp_path, monkeypatch, pack):
    with osmium.SimpleWriter(tmp_path / "plain.osm") as writer:
        osmium.apply(SAMPLE, writer)
    path = tmp_path / "misnamed.osm.pbf"
    path.write_bytes(pack((tmp_path / "plain.osm").read_bytes()))
    monkeypatch.setattr(pieces, "XML_PIECE_BYTES", 200_001)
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
    monkeypatch.setattr(pieces, "XML_PIECE_BYTES", 50)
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
