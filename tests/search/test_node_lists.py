import gc
import sys

import numpy as np
import pytest

from halfway.search import node_lists
from halfway.search.node_lists import NodeLister, NodeObjects


@pytest.mark.parametrize("count", [0, 1, 7, 8, 9, 20])
def test_a_list_equals_numpys_and_outlives_its_maker(count, monkeypatch):
    monkeypatch.setattr(node_lists, "_MOST_NODES", 8)
    nodes = np.random.default_rng(0).integers(5000, size=20, dtype=np.int32)
    lister = NodeLister(NodeObjects(5000), nodes)
    gc.collect()
    listed = lister.first(count)
    del lister
    gc.collect()
    assert listed == nodes[:count].tolist()
    assert all(type(node) is int for node in listed)


def test_listing_neither_leaks_nor_loses_references():
    lister = NodeLister(NodeObjects(5000), np.array([4000, 4001], np.int32))
    node = lister.first(2)[0]
    before = sys.getrefcount(node)
    for _ in range(100):
        lister.first(2)
    assert sys.getrefcount(node) == before
