from copy import deepcopy

import numpy as np
import pytest

from halfway.search.hierarchy.checks import check_hierarchy
from tests.search.graphs import grid


@pytest.fixture(scope="module")
def sound():
    return grid(12, seed=0, directed=True).graph()._searcher.build_hierarchy().hierarchy


@pytest.mark.parametrize("value", [-3, 10**6])
@pytest.mark.parametrize(
    "name", ["rank", "node", "up.first_out", "down.first_out", "up.head", "middle.values", "middle.first_value"]
)
def test_an_index_out_of_range_is_refused(sound, name, value):
    check_hierarchy(sound, 144)
    array = damaged = deepcopy(sound)
    for field in name.split("."):
        array = getattr(array, field)
    array[len(array) // 2] = value
    with pytest.raises(ValueError, match="hierarchy"):
        check_hierarchy(damaged, 144)


def test_a_shortcut_that_skips_a_higher_node_is_refused(sound):
    damaged = deepcopy(sound)
    damaged.middle.values[-1] = 0
    with pytest.raises(ValueError, match="hierarchy"):
        check_hierarchy(damaged, 144)


def test_any_arc_that_fails_to_ascend_is_refused(sound):
    for arcs in (sound.up, sound.down):
        for rank in range(144):
            for arc in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
                head = sound.up.head.copy()
                head[arc] = rank
                with pytest.raises(ValueError, match="hierarchy"):
                    check_hierarchy(
                        sound._replace(up=sound.up._replace(head=head), down=sound.down._replace(head=head)), 144
                    )


def test_another_size_or_type_is_refused(sound):
    for hierarchy, node_count in ((sound, 145), (sound._replace(rank=sound.rank.astype(np.int64)), 144)):
        with pytest.raises(ValueError, match="hierarchy"):
            check_hierarchy(hierarchy, node_count)
