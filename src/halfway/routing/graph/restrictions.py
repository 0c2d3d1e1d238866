"""Turn restrictions as an automaton over directed edges, in the manner of Aho and Corasick's string matching.

Its states are the edge-based nodes of the routing graph. Each says which directed edge a route has just finished. One
whose number is an edge key says no more than that. Each further one also remembers how far the route has come along
the run of a restriction through one or more ways.
"""

from collections.abc import Iterator
from itertools import pairwise

from halfway.model.streets import TurnRestrictions
from halfway.search.arcs import NONE


class RestrictionAutomaton:
    """Says which turns the restrictions forbid, and which state each other turn leads to."""

    def __init__(self, restrictions: TurnRestrictions, edge_key_count: int) -> None:
        self.further_edge_keys: list[int] = []  # The directed edge of each further state.
        self._onward: dict[tuple[int, int], int] = {}
        self._shorter: dict[int, int] = {}  # The state that remembers the longest end of what this one remembers.
        self._forbidden: set[tuple[int, int]] = set()
        self._only: dict[int, set[int]] = {}

        edge_keys = restrictions.edge_key.tolist()
        runs = [
            (edge_keys[a], edge_keys[a + 1 : b], bool(only))
            for (a, b), only in zip(pairwise(restrictions.first), restrictions.only, strict=True)
        ]
        # All runs advance together, so that a state's shorter states exist before it does.
        position = 0
        while runs:
            going_on = []
            for state, rest, only in runs:
                edge_key = rest[position]
                if position + 1 < len(rest):
                    going_on.append((self._state_after(state, edge_key, edge_key_count), rest, only))
                elif only:
                    self._only.setdefault(state, set()).add(edge_key)
                else:
                    self._forbidden.add((state, edge_key))
            runs, position = going_on, position + 1

    def ruled_states(self) -> list[int]:
        """Return the states from which not every turn simply leads to the next directed edge's own state."""
        return [*{state for state, _ in (*self._onward, *self._forbidden)}, *self._only, *self._shorter]

    def turn(self, state: int, edge_key: int) -> int:
        """Return the state after going on along a directed edge, or NONE if that is forbidden."""
        for remembered in self._with_shorter(state):
            if (remembered, edge_key) in self._forbidden or edge_key not in self._only.get(remembered, (edge_key,)):
                return NONE
        return self._follow(state, edge_key)

    def _state_after(self, state: int, edge_key: int, edge_key_count: int) -> int:
        if (state, edge_key) not in self._onward:
            new = edge_key_count + len(self.further_edge_keys)
            self.further_edge_keys.append(edge_key)
            self._shorter[new] = self._follow(self._shorter[state], edge_key) if state in self._shorter else edge_key
            self._onward[state, edge_key] = new
        return self._onward[state, edge_key]

    def _follow(self, state: int, edge_key: int) -> int:
        return next(
            (self._onward[s, edge_key] for s in self._with_shorter(state) if (s, edge_key) in self._onward), edge_key
        )

    def _with_shorter(self, state: int) -> Iterator[int]:
        yield state
        while state in self._shorter:
            state = self._shorter[state]
            yield state
