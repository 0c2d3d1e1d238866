from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from halfway.loaders.polylines import Polylines, cut_into_streets
from halfway.model.tag_sets import TagSets
from halfway.support import geo
from halfway.support.arrays import offsets
from halfway.support.texts import Texts

NODE_COUNT = 8
LAT, LON = np.random.default_rng(0).random((2, NODE_COUNT))


def cut_slowly(lines, cut_at):
    runs = [
        (number, [node for node, _ in groupby(run)])
        for number, line in enumerate(lines)
        for is_gap, run in groupby(line, lambda node: node < 0)
        if not is_gap
    ]
    runs = [(number, run) for number, run in runs if len(run) > 1]
    uses = Counter(node for _, run in runs for node in run)
    edges = []
    for number, run in runs:
        inner = [i for i in range(1, len(run) - 1) if uses[run[i]] > 1 or run[i] in cut_at]
        edges += [(number, run[start : stop + 1]) for start, stop in pairwise([0, *inner, len(run) - 1])]
    return edges


@given(st.lists(st.lists(st.integers(-1, NODE_COUNT - 1), max_size=7), max_size=4), st.sets(st.integers(0, 2)))
def test_lines_are_cut_as_a_plain_loop_cuts_them(lines, cut_at):
    zeros = np.zeros(len(lines), np.int32)
    polylines = Polylines(
        offsets(np.array([len(line) for line in lines], np.int64)),
        np.array([node for line in lines for node in line], np.int32),
        *(LAT, LON, np.arange(NODE_COUNT)),
        *(zeros, zeros, zeros, zeros, np.arange(len(lines)), zeros, Texts.of([""])),
    )
    cut = cut_into_streets(polylines, TagSets(), has_turn_rules=False, cut_at=np.isin(range(NODE_COUNT), list(cut_at)))
    streets, expected = cut.streets, cut_slowly(lines, cut_at)

    nodes = [cut.point_node[start:stop].tolist() for start, stop in pairwise(streets.first_point)]
    assert list(zip(streets.osm_id, nodes, strict=True)) == expected
    assert streets.junction_osm_id[streets.ends].tolist() == [[run[0], run[-1]] for run in nodes]
    lengths_m = [geo.distance_m(LAT[run[1:]], LON[run[1:]], LAT[run[:-1]], LON[run[:-1]]).sum() for run in nodes]
    assert streets.length_m == pytest.approx(lengths_m)
    assert streets.point_osm_id().tolist() == [node for run in nodes for node in run]
