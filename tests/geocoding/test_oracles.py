"""Each fast structure against the obvious way of doing its job."""

from itertools import combinations

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from halfway import AmbiguousAddressError
from halfway.geocoding.index.multimap import MultiMap, TextMultiMap, distinct_rows, narrowed
from halfway.geocoding.index.names import index_names
from halfway.geocoding.index.nearby import PointGrid, apart_m, cells, components, neighbours
from halfway.geocoding.index.typos import Speller
from halfway.support.geo import distance_m
from halfway.support.texts import Texts

pairs = st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=20)
seeds = st.integers(0, 1000)


def columns(listed):
    return np.array(listed, np.int64).reshape(-1, 2).T


def scattered(seed, count):
    rng = np.random.default_rng(seed)
    return rng.uniform(59.97, 60.03, count), rng.uniform(-0.06, 0.06, count)


def partition(labels):
    return {frozenset(np.flatnonzero(labels == label).tolist()) for label in labels}


def linked(count, links):
    graph = networkx.empty_graph(count)
    graph.add_edges_from(links)
    return set(map(frozenset, networkx.connected_components(graph)))


@given(pairs, st.sets(st.integers(0, 8)), st.sets(st.integers(0, 8)))
def test_a_multimap_is_a_dict_of_sets(listed, keys, values):
    lookup, expected = MultiMap.of(*columns(listed)), {value for key, value in listed if key in keys}
    assert lookup.union(keys) == sorted(expected)
    assert lookup.among(keys, np.array(sorted(values), np.int32)) == sorted(expected & values)


@given(pairs)
def test_distinct_rows_are_the_sorted_set(listed):
    first, which = distinct_rows(*columns(listed))
    assert first.tolist() == [listed.index(row) for row in sorted(set(listed))]
    assert [listed[row] for row in first[which]] == listed


@given(pairs)
def test_components_match_networkx(listed):
    assert partition(components(8, columns(listed))) == linked(8, listed)


@given(seeds)
def test_neighbours_link_just_the_points_of_a_group_whose_cells_touch(seed):
    (lat, lon), group = scattered(seed, 30), np.arange(30) % 2
    row, column = cells(lat, lon, 900)
    touching = [
        (a, b)
        for a, b in combinations(range(30), 2)
        if group[a] == group[b] and max(abs(row[a] - row[b]), abs(column[a] - column[b])) <= 1
    ]
    assert partition(components(30, neighbours(group, lat, lon, 900))) == linked(30, touching)


@given(seeds)
def test_the_nearest_centre_is_that_of_a_full_scan(seed):
    (lat, lon), centres, reach_m = scattered(seed, 40), scattered(seed + 1, 3), np.array([800.0, 2000, 3000])
    share = np.array([distance_m(lat, lon, y, x) for y, x in zip(*centres, strict=True)]) / reach_m[:, None]
    share = np.vstack([share, np.ones(40)])  # The last row, -1, is the limit of every reach.
    assert share[PointGrid(lat, lon).nearest(*centres, reach_m), range(40)] == pytest.approx(
        share.min(axis=0), abs=0.002
    )


@given(seeds)
def test_the_quick_distance_is_the_great_circle_distance(seed):
    (y1, y2), (x1, x2) = scattered(seed, 2)
    assert apart_m(y1, x1, y2, x2) == pytest.approx(distance_m(y1, x1, y2, x2), rel=0.002)


@given(st.lists(st.tuples(st.text("aß\U0001f600", max_size=3), st.integers(0, 300))), st.text("aß", max_size=2))
def test_a_text_multimap_is_a_dict_of_sets_even_if_all_checksums_collide(listed, text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("halfway.geocoding.index.multimap.checksum", len)
        found = TextMultiMap.of(listed)
        assert found[text] == found.array(text).tolist() == sorted({value for key, value in listed if key == text})
    starting = {value for key, value in listed if key.startswith(text)}
    assert set(found.values_of(found.starting_with(text)).tolist()) == starting


@given(st.lists(st.sampled_from([-1, 0, 255, 256, 65_535, 65_536, 2**31, 2**32, -(2**31) - 1])))
def test_narrowing_keeps_every_value(values):
    assert narrowed(np.array(values, np.int64)).tolist() == values


def single_edits(word):
    for at in range(len(word) + 1):
        head, tail = word[:at], word[at:]
        yield from (head + tail[1:], head + "z" + tail, head + "z" + tail[1:], head + tail[1:2] + tail[:1] + tail[2:])


@pytest.mark.parametrize("length", range(5, 15))
def test_every_single_edit_of_a_key_leads_back_to_it(length):
    key = "bdfhjkmopquycw"[:length]
    index = index_names(Texts.of([key]), [0], {})
    assert [typed for typed in single_edits(key) if index.keys_near(typed) != [0]] == []


words = st.text("bo", min_size=6, max_size=8)


@given(st.lists(words, min_size=1, max_size=30, unique=True), words)
def test_the_speller_finds_just_the_names_that_are_one_edit_away(names, typed):
    texts = Texts.of(names)
    found = Speller(index_names(texts, list(range(len(names))), {}), texts).mistyped((typed,))
    assert set(found) == {row for row, name in enumerate(names) if OSA.distance(typed, name) == 1}


def test_every_plain_address_of_the_sample_leads_to_a_house_that_has_it(helsinki):
    gazetteer = helsinki._engine.extract.gazetteer
    houses, texts, rows = gazetteer.houses, list(gazetteer.texts), {}
    for row, (street, number) in enumerate(zip(houses.street, houses.number, strict=True)):
        if texts[number].isdigit() and texts[street].isalpha():
            rows.setdefault(f"{texts[street].capitalize()} {texts[number]}", []).append(row)
    assert len(rows) > 200
    for text, alike in rows.items():
        try:
            places = [helsinki.geocode(text)]
        except AmbiguousAddressError as error:
            places = error.candidates
        off_m = min(distance_m(place.lat, place.lon, houses.lat[alike], houses.lon[alike]).min() for place in places)
        assert off_m < 100, text
        assert all(helsinki.geocode(place.label) == place for place in places), text
