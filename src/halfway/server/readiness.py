"""Build all that requests need before the first one comes."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from contextvars import copy_context

import numpy as np

from halfway.network.engine import Engine
from halfway.routing.graph.components import joined_components, strong_components
from halfway.search.arcs import arcs_from_edges, at_nodes, backward_of
from halfway.search.searcher import Searcher
from halfway.server.maps import ServedMap
from halfway.server.osrm import warming
from halfway.server.page import endpoints
from halfway.support import progress

_PAIRS_EXPECTED = 2_000_000  # These repay all the labels of a city, and those at the top of a country's hierarchy.


class _NotesOnly:
    """Passes notes on to the present watcher, and hides the tasks of trial requests from it."""

    def __init__(self) -> None:
        self._outer = copy_context()

    def task(self, title: str, total: float | None) -> AbstractContextManager[progress.Advance]:
        return nullcontext(lambda _amount: None)

    def note(self, text: str) -> None:
        self._outer.run(progress.note, text)


def ready_map(engines: Sequence[Engine]) -> ServedMap:
    """Return the engines as a served map, with their indexes built and their kernels compiled."""
    for engine in engines:
        engine.build_stored_indexes()
        engine.router.searcher.prepare(_PAIRS_EXPECTED)
        engine.router.instruction_builder.prepare()
    served = ServedMap(engines)
    with progress.task("Getting ready to serve"), progress.watched_by(_NotesOnly()):
        warming.warm_up(served)
        endpoints.warm_up(served)
        _compile_for_scenarios()
    return served


def _compile_for_scenarios() -> None:
    """Run on a small grid the kernels of a graph that has no labels, or no index yet. A prepared map runs none."""
    nodes = np.arange(36, dtype=np.int32).reshape(6, 6)
    one, other = np.hstack([nodes[:-1], nodes.T[:-1]]).ravel(), np.hstack([nodes[1:], nodes.T[1:]]).ravel()
    strong_components(nodes.size, one, other)
    joined_components(nodes.size, np.column_stack([one, other]))
    weight = np.arange(2 * len(one), dtype=np.int64) + 1
    arcs = arcs_from_edges(nodes.size, np.append(one, other), np.append(other, one), weight, weight)[0]
    searcher, ends = Searcher(nodes.size, lambda: (arcs, backward_of(arcs))), (at_nodes(one[:6]), at_nodes(other[-6:]))
    for build_next in (searcher.build_hierarchy, searcher.prepare):
        searcher.path(*ends)
        searcher.pairs(*ends)
        searcher.table(*ends)
        build_next()
