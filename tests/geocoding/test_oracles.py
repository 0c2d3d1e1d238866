"""Each fast structure against the obvious way of doing its job."""

from itertools import combinations

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from halfway import AmbiguousAddressError
from halfway.geocoding.index.lookup import Lookup, distinct_rows
from halfway.geocoding.index.names import index_names
from halfway.geocoding.index.nearby import Points, apart_m, cells, components, neighbours
from halfway.geocoding.index.spelling import Speller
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
def test_a_lookup_is_a_dict_of_sets(listed, keys, values):
    lookup, expected = Lookup.of(*columns(listed)), {value for key, value in listed if key in keys}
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
    assert share[Points(lat, lon).nearest(*centres, reach_m), range(40)] == pytest.approx(share.min(axis=0), abs=0.002)


@given(seeds)
def test_the_quick_distance_is_the_great_circle_distance(seed):
    (y1, y2), (x1, x2) = scattered(seed, 2)
    assert apart_m(y1, x1, y2, x2) == pytest.approx(distance_m(y1, x1, y2, x2), rel=0.002)


words = st.text("bo", min_size=6, max_size=8)


@given(st.lists(words, min_size=1, max_size=30, unique=True), words)
def test_the_speller_finds_just_the_names_that_are_one_edit_away(names, typed):
    texts = Texts.of(names)
    found = Speller(index_names(texts, list(range(len(names)))), texts).mistyped((typed,))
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
