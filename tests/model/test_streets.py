import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from halfway.support.arrays import CompressedInts
from tests.drawing import draw, restriction
from tests.loaders.osm.drawn import Loaded


@given(st.lists(st.integers(-(2**63), 2**63 - 1), max_size=9))
def test_compressed_integers_come_back(values):
    assert CompressedInts.of(np.array(values, np.int64)).values().tolist() == values


def test_streets_keep_the_facts_that_no_rule_of_their_mode_reads():
    way = {"toll": "yes", "maxheight": "3.5", "destination": "Ashby", "access:conditional": "no @ (Su)"}
    relation = restriction(None, "ABC", "C", to="CD", **{"restriction:conditional": "no_straight_on @ (Mo)"})
    town = draw(
        "A-B-C-D", {"ABC": way | {"wikidata": "Q1"}, "CD": {}}, nodes={"B": {"maxwidth": "2"}}, relations=[relation]
    )
    costed = Loaded(town).streets
    streets = costed.facts
    assert streets.tag_sets[streets.tag_set[0]] == way | {"highway": "residential"}
    assert streets.point_osm_id().tolist() == [1, 2, 3, 3, 4]
    assert [streets.tag_sets[number] for number in streets.tagged_nodes.tag_set] == [{"maxwidth": "2"}]
    assert streets.restrictions.edge_key.tolist() == [0, 2]
    assert len(costed.restrictions) == 0
