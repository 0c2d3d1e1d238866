"""Extracts as they come: clipped, unsorted, edited, damaged and hostile."""

import bz2
import gzip
import re
import zlib
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import halfway
from halfway.errors import FileError
from halfway.loaders.osm.load import load_osm
from halfway.loaders.osm.reading import limits, pbf
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.profiles.modes.car import CAR
from halfway.profiles.registry import MODES, PROFILES
from halfway.store.records import Packer
from halfway.support import geo, memory
from tests.drawing import draw
from tests.loaders.costs import load
from tests.loaders.osm.drawn import Loaded
from tests.loaders.osm.reading.test_reader import SAMPLE

CROSS = draw(
    """
      D
    A B C
      E
    """,
    ways={"ABC": {}, "DBE": {}},
)


def edited(town, pattern, replacement):
    xml, count = re.subn(pattern, replacement, town.xml, flags=re.DOTALL)
    assert count
    return replace(town, xml=xml)


def test_ways_are_cut_only_where_they_meet():
    town = draw("A B C D\n    E", ways={"ABCD": {"name": "Main", "ref": "B 3"}, "CE": {"highway": "primary_link"}})
    loaded = Loaded(town)
    streets = loaded.streets
    assert loaded.edges == ["ABC", "CD", "CE"]
    assert streets.length_m == pytest.approx([200, 100, 50], abs=0.1)
    assert [streets.texts[name] for name in streets.name] == ["Main", "Main", "CE"]
    assert [streets.texts[ref] for ref in streets.ref] == ["B 3", "B 3", ""]
    assert streets.road_class.tolist() == [RoadClass.STREET, RoadClass.STREET, RoadClass.PRIMARY]
    assert streets.has(EdgeFlags.LINK).tolist() == [False, False, True]
    assert streets.junction_osm_id[streets.ends].tolist() == [[1, 3], [3, 4], [3, 5]]


def test_a_way_is_split_at_an_absent_node_and_never_bridged():
    loaded = Loaded(edited(draw("1 2 3 4 5", ways={"12345": {}}), '<node id="3".*?</node>', ""))
    assert loaded.edges == ["12", "45"]
    assert loaded.left_out("not in the file") == 1


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        pytest.param("(<node.*</node>)\n(<way.*</way>)", r"\2\1", id="ways before nodes"),
        pytest.param(' (id|ref)="', r' \1="-', id="negative ids"),
        pytest.param("(<way.*</way>)", r"\1\1", id="the same ways twice"),
        pytest.param('(<nd ref="3"/>)', r"\1\1", id="the same node twice in a row"),
        pytest.param("<node ", "<node action='modify' ", id="modified in JOSM"),
        pytest.param("^", "\ufeff", id="byte-order mark"),
    ],
)
def test_the_form_of_a_file_does_not_matter(pattern, replacement):
    assert sorted(Loaded(edited(CROSS, pattern, replacement)).edges) == ["AB", "BC", "BE", "DB"]


@pytest.mark.parametrize(
    "mark", ['action="delete"', "action='delete' visible='true'", "visible='true' action='delete'", 'visible="false"']
)
def test_deleted_ways_are_left_out(mark):
    loaded = Loaded(edited(CROSS, '<way id="7"', f'<way id="7" {mark}'))
    assert loaded.edges == ["ABC"]
    assert loaded.left_out("deleted") == 1


def test_a_way_of_one_node_is_counted_and_cuts_nothing():
    loaded = Loaded(edited(CROSS, '<nd ref="1"/><nd ref="3"/><nd ref="5"/>', '<nd ref="3"/>'))
    assert loaded.edges == ["ABC"]
    assert loaded.left_out("fewer than two nodes") == 1


def test_two_nodes_on_one_spot_stay_joined():
    town = draw("A B C D", ways={"AB": {}, "BC": {}, "CD": {}})
    streets = Loaded(edited(town, f'lon="{town["C"][1]:.7f}"', f'lon="{town["B"][1]:.7f}"')).streets
    assert streets.ends.tolist() == [[0, 1], [1, 2], [2, 3]]
    assert streets.length_m[1] == 0
    assert streets.duration_s[1].tolist() == [0, 0]


def test_closed_and_parallel_ways_are_edges_of_their_own():
    loaded = Loaded(draw("A B C\nD E F", ways={"AB": {}, "ADB": {}, "BCFEB": {}}))
    assert loaded.edges == ["AB", "ADB", "BCFEB"]
    assert loaded.streets.ends.tolist() == [[0, 1], [0, 1], [1, 1]]


@pytest.mark.parametrize("origin", [(-16.8, 179.9995), (78.2, 15.6)])
def test_lengths_are_right_across_longitude_180_and_far_north(origin):
    assert Loaded(draw("A   B", ways={"AB": {}}, origin=origin)).streets.length_m == pytest.approx([200], abs=0.1)


def test_left_out_says_why():
    ways = {"AB": {}, "BC": {"highway": "footway"}, "CD": {"access": "no"}, "DE": {"highway": "proposed"}}
    loaded = Loaded(draw("A B C D E", ways))
    assert [loaded.left_out(words) for words in ("does not use", "access tags", "planned", "")] == [1, 1, 1, 3]


def test_a_ferry_takes_its_timetabled_time_over_the_whole_line():
    ferry = {"highway": None, "route": "ferry", "duration": "0:20", "interval": "4"}
    town = draw("A   B       C\n    D", ways={"ABC": ferry, "BD": {}}, metres=500)
    assert Loaded(town).duration_s("AB", "BC") == pytest.approx(1200 + 120)
    assert Loaded(town, speeds={"ferry": 36}).duration_s("CB", "BA") == pytest.approx(600 + 120, rel=1e-3)


@pytest.mark.parametrize("mode", MODES)
def test_the_sample_keeps_the_promises_of_streets(mode):
    streets = load(SAMPLE, mode).streets
    lat, lon = streets.lat_lon()
    step_m = geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])
    first = streets.first_point
    assert streets.length_m == pytest.approx([step_m[a : b - 1].sum() for a, b in pairwise(first)])
    assert (streets.junction_lat_lon()[0][streets.ends.ravel()] == lat[streets.end_points()]).all()
    assert np.isfinite(streets.duration_s).any(axis=1).all() != (mode == "truck")  # A smaller truck may use more.
    assert (streets.duration_s >= streets.length_m[:, None] / 40).all()
    assert (streets.turn_costs is not None) == (len(streets.restrictions) > 0) == (mode != "walk")


def pbf_bomb():
    def varint(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)

    def block(kind, content):
        packed = zlib.compress(content)
        blob = b"\x10" + varint(len(content)) + b"\x1a" + varint(len(packed)) + packed
        header = b"\x0a" + varint(len(kind)) + kind + b"\x18" + varint(len(blob))
        return len(header).to_bytes(4, "big") + header + blob

    padding = b"\x7a" + varint(30 << 20) + bytes(30 << 20)  # A field that readers skip.
    return block(b"OSMHeader", b"\x7a\x00") + block(b"OSMData", padding) * 50


def halved(content):
    return content[: len(content) // 2]


XML = CROSS.xml.encode()
OPENING = b'<osm version="0.6">'
LONG_SHORE = b'<way id="99">' + b'<nd ref="1"/><nd ref="2"/>' * 5000 + b"</way>"
LAKE = (
    b'<relation id="%d"><member type="way" ref="99" role="outer"/>'
    b'<tag k="type" v="multipolygon"/><tag k="name" v="L"/></relation>'
)
UNUSABLE_FILES = {
    "empty": (bytes, "it is empty"),
    "half a PBF": (lambda: halved(SAMPLE.read_bytes()), "cut short"),
    "half an XML file": (lambda: halved(XML), "cut short"),
    "half a gzip file": (lambda: halved(gzip.compress(XML)), "cut short"),
    "half a bzip2 file": (lambda: halved(bz2.compress(XML)), "cut short"),
    "a PBF with a hole": (lambda: (whole := SAMPLE.read_bytes())[:5000] + bytes(100) + whole[5100:], "damaged"),
    "a PBF with a tail": (lambda: SAMPLE.read_bytes() + b"\xff" * 9, "damaged"),
    "bad gzip": (lambda: b"\x1f\x8b" + b"x" * 50, "cannot be unpacked"),
    "bad XML": (lambda: XML.replace(b"</way>", b"", 1), "damaged"),
    "a bad number": (lambda: XML.replace(b'lat="', b'lat="x'), "damaged"),
    "a bad id": (lambda: XML.replace(b'id="1"', b'id="' + b"9" * 30 + b'"'), "damaged"),
    "a web page": (lambda: b"<!DOCTYPE html><html><body>404</body></html>", "web page"),
    "something else": (lambda: b"name,lat,lon\n", "not an OpenStreetMap extract"),
    "no elements": (lambda: b'<osm version="0.6"/>', "no roads"),
    "no roads": (lambda: XML.replace(b"highway", b"waterway"), "no roads"),
    "no roads for cars": (lambda: XML.replace(b"residential", b"steps"), "open in the mode 'drive'"),
    "no nodes": (lambda: re.sub(b"<node.*</node>", b"", XML), "not the nodes"),
    "an Overpass time-out": (lambda: XML.replace(b"</osm>", b"<remark> runtime error</remark></osm>"), "Overpass"),
    "an entity bomb": (lambda: b'<!DOCTYPE osm [<!ENTITY a "aaa"><!ENTITY b "&a;&a;">]>' + XML[39:], "XML entities"),
    "a gzip bomb": (lambda: gzip.compress(OPENING) + gzip.compress(b" " * (1 << 20)) * 5000, "200 times its size"),
    "a PBF bomb": (pbf_bomb, "200 times its size"),
    "an endless way": (
        lambda: XML.replace(b'<nd ref="1"/>', b'<nd ref="1"/>' * limits.MAX_WAY_NODES),
        "way 7 has 100,002 nodes, and the limit is 100,000",
    ),
    "a hub of endless roads": (
        lambda: XML.replace(b'<nd ref="1"/>', b'<nd ref="1"/><nd ref="2"/>' * 5000),
        r"10,00\d roads meet at node \d, and the limit is 200",
    ),
    "endless areas": (
        lambda: XML.replace(b"</osm>", LONG_SHORE + b"".join(LAKE % number for number in range(1, 600)) + b"</osm>"),
        "outlines of 5,990,000 nodes, and the limit .* is 5,000,000",
    ),
    "an endless element": (
        lambda: OPENING + b'<way id="1">' + b" " * (limits.MAX_ELEMENT_BYTES + (33 << 20)),
        "one element in it is over 64 MB",
    ),
    "an endless block": (lambda: b"\x7f\xff\xff\xff\x0a\x09OSMHeader", "a block claims to hold 2,147,483,647 bytes"),
    "a bzip2 bomb": (lambda: bz2.compress(OPENING) + bz2.compress(b" " * (1 << 20)) * 5000, "200 times its size"),
}


@pytest.mark.parametrize("case", UNUSABLE_FILES)
def test_an_unusable_file_gets_an_error_that_says_what_is_wrong_and_is_not_cached(tmp_path, monkeypatch, case):
    monkeypatch.setenv("HALFWAY_CACHE_DIR", str(tmp_path / "cache"))
    content, words = UNUSABLE_FILES[case]
    path = tmp_path / "city.osm.pbf"
    path.write_bytes(content())
    with pytest.raises(FileError, match=f"city.osm.pbf: .*{words}"):
        halfway.load(path)
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [path]


def test_a_pbf_that_holds_absurdly_many_elements_is_refused(monkeypatch):
    monkeypatch.setattr(pbf, "FREE_ELEMENT_BYTES", 0)
    load_osm(SAMPLE, CAR)
    monkeypatch.setattr(limits, "MAX_EXPANSION", 1)
    with pytest.raises(FileError, match="1 times its size"):
        load_osm(SAMPLE, CAR)


def test_a_path_that_cannot_be_read_is_a_file_error(tmp_path):
    with pytest.raises(FileError, match="readable file"):
        load_osm(tmp_path, CAR)


@pytest.mark.parametrize("mode", MODES)
def test_the_elements_that_are_not_read_would_change_nothing(monkeypatch, mode):
    def arrays_of_extract():
        packer = Packer()
        extract = load_osm(SAMPLE, PROFILES[mode])
        gazetteer = extract.gazetteer
        packer.pack(extract.scenery)
        texts = sorted(gazetteer.texts)
        return [*packer.arrays, extract.streets.point_x, gazetteer.houses.lat, gazetteer.sites.lat, np.array(texts)]

    chosen = arrays_of_extract()
    monkeypatch.setattr("halfway.loaders.osm.load.WANTED", None)
    assert all(np.array_equal(*pair) for pair in zip(chosen, arrays_of_extract(), strict=True))


def test_a_file_that_cannot_fit_is_refused_before_it_is_read_and_a_clip_of_it_loads(monkeypatch):
    monkeypatch.setattr(memory, "memory_bytes", lambda: 400_000)
    monkeypatch.setattr(memory, "_held_bytes", lambda: 0)
    assert halfway.load(SAMPLE, clip=(24.944, 60.169, 24.946, 60.170), cache=False).graph.node_count
    monkeypatch.delattr(pbf.PbfFile, "first_pass")
    with pytest.raises(halfway.InputError, match=r"needs about .* --clip"):
        halfway.load(SAMPLE, cache=False)
