"""Turn bans as an automaton over darts, in the manner of Aho and Corasick's string matching.

A state says which dart a route has just finished. States 0 .. darts - 1 say no more than that. Each further state also
remembers that the route has come so far along the run of a ban through one or more ways.
"""

from collections.abc import Iterator
from itertools import pairwise

from halfway.search.arcs import NONE
from halfway.streets import TurnBans


class BanAutomaton:
    def __init__(self, bans: TurnBans, dart_count: int) -> None:
        self.further_darts: list[int] = []  # The dart of each further state.
        self._onward: dict[tuple[int, int], int] = {}
        self._shorter: dict[int, int] = {}  # The state that remembers the longest end of what this one remembers.
        self._banned: set[tuple[int, int]] = set()
        self._only: dict[int, set[int]] = {}

        darts = bans.dart.tolist()
        runs = [
            (darts[a], darts[a + 1 : b], bool(only))
            for (a, b), only in zip(pairwise(bans.first), bans.only, strict=True)
        ]
        # All runs advance together, so that a state's shorter states exist before it does.
        position = 0
        while runs:
            going_on = []
            for state, rest, only in runs:
                dart = rest[position]
                if position + 1 < len(rest):
                    going_on.append((self._state_after(state, dart, dart_count), rest, only))
                elif only:
                    self._only.setdefault(state, set()).add(dart)
                else:
                    self._banned.add((state, dart))
            runs, position = going_on, position + 1

    def ruled_states(self) -> list[int]:
        """Return the states from which not every turn simply leads to the next dart's own state."""
        return [*{state for state, _ in (*self._onward, *self._banned)}, *self._only, *self._shorter]

    def turn(self, state: int, dart: int) -> int:
        """Return the state after going on along a dart, or NONE if that is banned."""
        for remembered in self._with_shorter(state):
            if (remembered, dart) in self._banned or dart not in self._only.get(remembered, (dart,)):
                return NONE
        return self._follow(state, dart)

    def _state_after(self, state: int, dart: int, dart_count: int) -> int:
        if (state, dart) not in self._onward:
            new = dart_count + len(self.further_darts)
            self.further_darts.append(dart)
            self._shorter[new] = self._follow(self._shorter[state], dart) if state in self._shorter else dart
            self._onward[state, dart] = new
        return self._onward[state, dart]

    def _follow(self, state: int, dart: int) -> int:
        return next((self._onward[s, dart] for s in self._with_shorter(state) if (s, dart) in self._onward), dart)

    def _with_shorter(self, state: int) -> Iterator[int]:
        yield state
        while state in self._shorter:
            state = self._shorter[state]
            yield state
