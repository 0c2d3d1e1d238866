from collections import Counter

import numpy as np

from halfway.routing.graph.routing_graph import Adjacency
from halfway.routing.legs import Leg
from halfway.routing.planning.overlaps import Overlaps


def test_overlaps_and_loops_equal_those_of_sets():
    random, loops = np.random.default_rng(0), Counter()
    starts_at = random.integers(12, size=20).astype(np.int32)
    overlaps = Overlaps(Adjacency(np.zeros(13, np.int32), np.zeros(20, np.int32), starts_at))

    def leg():
        count = random.integers(1, 7)
        start, stop = random.choice([0, 0.5, 1], (2, count))
        return Leg(None, random.integers(20, size=count).astype(np.int32), start, stop, random.integers(99, size=count))

    def sums(one, other):
        return one.total, one.extra_weight[np.isin(one.edge_key >> 1, other.edge_key >> 1)].sum()

    def visits(one):
        keys = [*one.edge_key, one.edge_key[-1] ^ 1]
        return Counter(starts_at[keys[int(one.start[0] == 0.5) : len(keys) - int(one.stop[-1] == 0.5)]].tolist())

    for one, best in ((leg(), leg()) for _ in range(300)):
        assert overlaps.between(one, best) == (*sums(one, best), *sums(best, one))
        has_loop = any(count > max(visits(best)[junction], 1) for junction, count in visits(one).items())
        assert overlaps.has_needless_loop(one, best) == has_loop
        loops[has_loop] += 1
    assert min(loops[True], loops[False]) > 50
