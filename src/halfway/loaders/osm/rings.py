"""Join the ways of a multipolygon or a boundary into rings, also where the extract holds only part of them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType, Nodes
from halfway.support import geo
from halfway.support.arrays import Int32s

MAX_LOOSE_CHAINS = 500  # Pairing loose ends takes quadratic time, and with this many the result is noise.


class Ring(NamedTuple):
    """A closed line of a multipolygon."""

    node: Int32s  # Rows, the first again at the end.
    is_hole: bool
    # If the extract cuts it, the pieces that are in the file. Straight lines join them in `node`.
    pieces: tuple[Int32s, ...] = ()

    @property
    def is_whole(self) -> bool:
        return not self.pieces


def relation_rings(elements: Elements, row: int) -> list[Ring]:
    """Return the outer rings of a relation, and then its holes."""
    members = dict.fromkeys(elements.relations.members_of(row))
    rings = []
    for is_hole, roles in ((False, ("outer", "")), (True, ("inner",))):
        ways = [way for role, kind, way in members if role in roles and kind == ElementType.WAY and way != MISSING]
        rings += rings_of(elements, ways, is_hole=is_hole)
    return rings


def rings_of(elements: Elements, ways: list[int], *, is_hole: bool = False) -> list[Ring]:
    """Return the rings that these ways make."""
    chains = _joined([run for way in ways for run in present_runs(elements, way)])
    whole = [Ring(chain, is_hole) for chain in chains if chain[0] == chain[-1]]
    loose = [chain for chain in chains if chain[0] != chain[-1]]
    cut = [Ring(np.concatenate([*run, run[0][:1]]), is_hole, tuple(run)) for run in _in_rings(loose, elements.nodes)]
    return [ring for ring in whole + cut if len(ring.node) > 3]


def present_runs(elements: Elements, way: int) -> list[Int32s]:
    """Return the stretches of a way between the nodes that are not in the file."""
    ways = elements.ways
    node = ways.node[ways.first_node[way] : ways.first_node[way + 1]]
    gaps = np.flatnonzero(node == MISSING)
    runs = [run[run != MISSING] for run in np.split(node, gaps)] if len(gaps) else [node]
    return [run for run in runs if len(run) > 1]


def _joined(runs: list[Int32s]) -> list[Int32s]:
    """Join runs that end at the same node, as far as they go."""
    unused = dict(enumerate(runs))
    ending_at = defaultdict(list)
    for number, run in unused.items():
        ending_at[run[0]].append(number)
        ending_at[run[-1]].append(number)
    chains = []
    while unused:
        chain = unused.popitem()[1]
        for _end in range(2):
            parts = [chain[::-1]]
            while (last := parts[-1][-1]) != parts[0][0] and ending_at[last]:
                if (following := unused.pop(ending_at[last].pop(), None)) is not None:
                    parts.append(following[1:] if following[0] == last else following[-2::-1])
            chain = np.concatenate(parts)
        chains.append(chain)
    return chains


def _in_rings(chains: list[Int32s], nodes: Nodes) -> list[list[Int32s]]:
    """Order chains into rings: each loose end leads to the nearest other, as from a river's bank to the other."""
    unused = sorted(chains, key=len)[-MAX_LOOSE_CHAINS:]
    rings = []
    while unused:
        parts = [unused.pop()]
        while True:
            ends = np.array([*(end for chain in unused for end in (chain[0], chain[-1])), parts[0][0]])
            nearest = int(geo.distance_m(*nodes.lat_lon(ends), *nodes.lat_lon(parts[-1][-1:])).argmin())
            if nearest == len(ends) - 1:
                break
            parts.append(unused.pop(nearest // 2)[:: -1 if nearest % 2 else 1])
        rings.append(parts)
    return rings
