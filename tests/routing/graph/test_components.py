import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from halfway.routing.graph.components import joined_components, strong_components


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=14))
def test_components_are_those_of_networkx(edges):
    graph, ends = nx.DiGraph(edges), np.array(edges, np.int32).reshape(-1, 2)
    graph.add_nodes_from(range(8))
    for ours, theirs in (
        (joined_components(8, ends), nx.weakly_connected_components(graph)),
        (strong_components(8, ends[:, 0], ends[:, 1]), nx.strongly_connected_components(graph)),
    ):
        assert {frozenset(np.flatnonzero(ours == name).tolist()) for name in ours} == set(map(frozenset, theirs))
