from collections import Counter

import numpy as np

from halfway.routing.graph.routing_graph import Adjacency
from halfway.routing.legs import Leg
from halfway.routing.planning.overlaps import Overlaps, _longest_doubling_cm
from halfway.support import geo


def test_overlaps_and_loops_equal_those_of_sets():
    random, loops = np.random.default_rng(0), Counter()
    starts_at = random.integers(12, size=20).astype(np.int32)
    overlaps = Overlaps(Adjacency(np.zeros(13, np.int32), np.zeros(20, np.int32), starts_at), None)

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


def test_the_longest_doubling_back_is_that_of_all_pairs_of_junctions(helsinki):
    router, random, found = helsinki._engine.router, np.random.default_rng(0), []
    streets, graph = router.streets, router.roads.graph
    for _ in range(40):
        keys = [random.integers(2 * streets.edge_count)]
        for _ in range(random.integers(30, 150)):
            junction = graph.adjacency.starts_at[keys[-1] ^ 1]
            keys.append(
                random.choice(graph.adjacency.edge_key[slice(*graph.adjacency.first_out[junction : junction + 2])])
            )
        keys = np.array(keys, np.int32)
        length_cm = graph.costs.length_cm[keys >> 1].astype(np.int64)
        (lat, lon), at_cm = streets.lat_lon(streets.end_points()[keys[1:]]), np.cumsum(length_cm)[:-1]
        along_cm, apart_cm = at_cm - at_cm[:, None], 100 * geo.distance_m(lat, lon, lat[:, None], lon[:, None])
        doubles = (along_cm >= np.maximum(150_000, 10 * apart_cm)) & (along_cm <= 1_000_000)
        found.append(_longest_doubling_cm(router.roads.snap_index.shapes, keys, length_cm))
        assert found[-1] == along_cm.max(where=doubles, initial=0)
    assert 5 < np.count_nonzero(found) < 35
